"""An author's own PNG or SVG, set where a figure would be. It is only ever shown as an image."""

import base64
import binascii
import io
import re
from html import escape
from xml.etree import ElementTree

from eigensheet.errors import InputError
from eigensheet.figures.figure import Figure
from eigensheet.figures.render import Line

WIDEST, TALLEST = 150.0, 70.0  # mm
MOST_PIXELS = 16_000_000
_ADDRESS = re.compile(r"data:image/(png|svg\+xml);base64,(.*)", re.DOTALL)
_SVG = "{http://www.w3.org/2000/svg}"
_ACTIVE = re.compile(r"(?i)@import|url\(\s*['\"]?\s*[^#'\"\s]")
_MM = {"mm": 1.0, "cm": 10.0, "in": 25.4, "pt": 25.4 / 72, "px": 25.4 / 96, "": 25.4 / 96}


class Picture(Figure):
    def __init__(self, description: str, kind: str, data: bytes, size: tuple[float, float]) -> None:
        super().__init__(description or "A figure for this problem.")
        if not all(0.1 < side < 1e6 for side in size):
            raise InputError("the picture has no size. Give an SVG a viewBox.")
        scale = min(1.0, WIDEST / size[0], TALLEST / size[1])
        self.size = size[0] * scale, size[1] * scale
        self.address = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
        self.source = "" if kind == "png" else data.decode()

    @classmethod
    def at(cls, address: str, description: str) -> "Picture":
        if not (found := _ADDRESS.fullmatch(address)):
            raise InputError(
                "a problem reads no other file, so its picture must be inside it. Add it with "
                "`eigensheet new --problem NAME.md --picture FILE`."
            )
        try:
            return cls.of(base64.b64decode(found[2]), description)
        except binascii.Error:
            raise InputError("the picture's data is damaged.") from None

    @classmethod
    def of(cls, data: bytes, description: str) -> "Picture":
        if not data.startswith(b"\x89PNG"):
            return cls.of_svg(data.decode("utf-8-sig", errors="replace"), description)
        from PIL import Image

        try:
            with Image.open(io.BytesIO(data), formats=["PNG"]) as image:
                if image.width * image.height > MOST_PIXELS:
                    raise Image.DecompressionBombError
                image.load()
                size = image.width * 25.4 / 150, image.height * 25.4 / 150
        except Image.DecompressionBombError:
            raise InputError(f"the picture has more than {MOST_PIXELS:,} pixels.") from None
        except (OSError, SyntaxError, ValueError):
            raise InputError("the PNG is damaged.") from None
        return cls(description, "png", data, size)

    @classmethod
    def of_svg(cls, text: str, description: str = "") -> "Picture":
        if "<!ENTITY" in text:
            raise InputError("an SVG cannot define entities.")
        if "xmlns=" not in text:
            text = text.replace("<svg", f'<svg xmlns="{_SVG[1:-1]}"', 1)
        try:
            root = ElementTree.fromstring(text.strip())
        except (ElementTree.ParseError, ValueError) as error:
            raise InputError(f"the picture is neither a PNG nor a sound SVG ({error}).") from None
        imports = _ACTIVE.search(text)
        for element in root.iter():
            links = [value for key, value in element.items() if key.endswith("href")]
            is_active = element.tag in (f"{_SVG}script", f"{_SVG}foreignObject")
            if is_active or imports or any(link[:1] != "#" for link in links):
                raise InputError("an SVG cannot hold a script, or refer to another file.")
        box = [float(x) for x in re.findall(r"-?\d+\.?\d*", root.get("viewBox", ""))][2:]
        sides = [
            re.fullmatch(r"(\d+\.?\d*)(mm|cm|in|pt|px|)", root.get(n, ""))
            for n in ("width", "height")
        ]
        stated = [float(side[1]) * _MM[side[2]] for side in sides if side]
        width, height = stated if len(stated) == 2 else ([x * _MM[""] for x in box] + [0, 0])[:2]
        title = description or root.findtext(f"{_SVG}title") or ""
        return cls(title, "svg+xml", text.strip().encode(), (width, height))

    @property
    def width(self) -> float:
        return self.size[0]

    @property
    def height(self) -> float:
        return self.size[1]

    def faults(self) -> list[str]:
        return []

    def svg(self) -> str:
        # Typst sets no text in an SVG that is an image within another.
        return self.source or self.html()

    def apart(self) -> tuple[str, list[Line]]:
        return self.svg(), []

    def html(self) -> str:
        width, height = (f"{side:.2f}" for side in self.size)
        return (
            f'<svg xmlns="{_SVG[1:-1]}" viewBox="0 0 {width} {height}" width="{width}mm" '
            f'height="{height}mm" role="img" aria-label="{escape(self.description)}">'
            f'<image width="{width}" height="{height}" href="{self.address}"/></svg>'
        )
