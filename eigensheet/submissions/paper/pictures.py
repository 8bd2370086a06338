"""The pages of a scanned PDF, a TIFF or a photograph, one at a time."""

import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import pypdfium2
from PIL import Image, ImageChops, ImageOps

from eigensheet.errors import InputError
from eigensheet.tables import limits

LONGEST = 2800  # pixels: about 240 to the inch on a whole page
_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP")
_FAULTS = OSError, ValueError, EOFError, SyntaxError, TypeError, RuntimeError


def count_pages(path: Path, source: str) -> int:
    with _opened(path, source) as file:
        if isinstance(file, Image.Image):
            # A photograph's other frames are previews and depth maps.
            count: int = getattr(file, "n_frames", 1) if file.format == "TIFF" else 1
        else:
            count = len(file)
    if count > limits.SCAN_PAGES:
        raise InputError(
            f"{source}: {count:,} pages are past the limit of {limits.SCAN_PAGES:,} for a file. "
            "Split it."
        )
    return count


def open_page(path: Path, index: int, source: str, in_colour: bool = False) -> Image.Image:
    convert = _opaque if in_colour else _grey
    with _opened(path, source) as file:
        if not isinstance(file, Image.Image):
            return convert(_rendered(file, index, source))
        if index:
            file.seek(index)
        _check_pixels(source, *file.size)
        across, down = (float(each) for each in file.info.get("dpi", (1, 1)))
        if (excess := max(file.size) / LONGEST) > 1:
            file.draft("RGB", (int(file.width / excess), int(file.height / excess)))
        ImageOps.exif_transpose(file, in_place=True)
        page = convert(file)
    if across > 1.5 * down > 0:  # a fax's pixels are not square
        page = page.resize((page.width, round(page.height * min(across / down, 4))))
    if max(page.size) > 1.25 * LONGEST:
        page.thumbnail((LONGEST, LONGEST), Image.Resampling.BILINEAR)
    return page


@contextmanager
def _opened(path: Path, source: str) -> Iterator[Image.Image | pypdfium2.PdfDocument]:
    try:
        with path.open("rb") as file:
            head = file.read(1024)
        formats = [*_FORMATS]
        if head[4:8] == b"ftyp":
            from pi_heif import register_heif_opener  # type: ignore[import-untyped]

            register_heif_opener()
            formats.append("HEIF")  # Pillow fails on the name of one that is not registered
        if b"%PDF-" in head:
            with closing(pypdfium2.PdfDocument(path)) as document:
                document.init_forms()
                yield document
        else:
            with warnings.catch_warnings(action="ignore"), Image.open(path, "r", formats) as image:
                yield image
    except Image.DecompressionBombError:
        raise _too_large(source) from None
    except InputError:
        raise
    except _FAULTS:
        raise InputError(
            f"{source}: this is damaged, has a password, or is of a kind that is not read. "
            "Scan it again, as PDF, TIFF, JPEG, PNG or HEIC."
        ) from None


def _rendered(document: pypdfium2.PdfDocument, index: int, source: str) -> Image.Image:
    with closing(document[index]) as page:
        for image in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]):
            _check_pixels(source, *image.get_px_size())
        picture: Image.Image = page.render(LONGEST / max(*page.get_size(), 1)).to_pil()
        return picture


def _opaque(image: Image.Image) -> Image.Image:
    """A copy on white, in grey or in colour."""
    if image.mode.startswith("I"):
        return image.convert("I").point(lambda level: level / 257).convert("L")
    if image.has_transparency_data:
        clear, image = image.convert("RGBA"), Image.new("RGB", image.size, "white")
        image.paste(clear, mask=clear)
    return image.convert("L" if image.mode in ("1", "L") else "RGB")


def _grey(image: Image.Image) -> Image.Image:
    """The darkest channel, so that a pen of any colour shows."""
    if (image := _opaque(image)).mode == "L":
        return image
    red, green, blue = image.split()
    return ImageChops.darker(ImageChops.darker(red, green), blue)


def _check_pixels(source: str, width: int, height: int) -> None:
    if width * height > limits.SCAN_PIXELS:
        raise _too_large(source)


def _too_large(source: str) -> InputError:
    return InputError(
        f"{source}: this is past the limit of {limits.SCAN_PIXELS / 1e6:.0f} million pixels a "
        "page. Scan it at 200 or 300 dpi."
    )
