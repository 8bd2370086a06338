"""Find a page's codes and corner marks in a picture, and undo its turn, perspective and shade."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np
import zxingcpp
from numpy.typing import NDArray
from PIL import Image, ImageFilter
from scipy import ndimage

from eigensheet.sheets import page_marks
from eigensheet.sheets.page_marks import CODE, MARK, Placing
from eigensheet.submissions.paper.scans import PIXELS

Array = NDArray[Any]
Codes = Mapping[int, Array]  # by copy, a code's corners in the picture, clockwise from its top left

_QR: Any = zxingcpp.BarcodeFormat.QRCode
_GOOD_FIT = 0.7  # mm
_WORST_FIT = 1.5  # mm between where a mark or a code is, and where it should be
_COST_OF_A_LOST_MARK = 0.8  # mm
_WIDEST_INK = 16  # mm; whatever is dark and wider is shade


def find_codes(picture: Image.Image) -> dict[tuple[str, int], Codes]:
    """By printing and page. A picture may show more than one page."""
    found: dict[tuple[str, int], dict[int, Array]] = defaultdict(dict)
    for scale, view in _views(picture):
        for each in zxingcpp.read_barcodes(view, formats=_QR):
            if code := page_marks.read_code(each.text):
                at = each.position
                corners = at.top_left, at.top_right, at.bottom_right, at.bottom_left
                points = np.array([(point.x, point.y) for point in corners]) / scale
                found[code.printing, code.page].setdefault(code.copy, points)
        if any(len(codes) == 2 for codes in found.values()):
            break
    return dict(found)


def _views(picture: Image.Image) -> Iterator[tuple[float, Image.Image]]:
    yield 1, picture
    yield 1, picture.filter(ImageFilter.GaussianBlur(1))  # against grain and dithering
    scale = 2 if max(picture.size) < 2000 else 1
    larger = picture.resize((picture.width * scale, picture.height * scale))
    yield scale, larger.filter(ImageFilter.UnsharpMask(3, 150, 0))


def straighten(
    picture: Image.Image,
    codes: Codes,
    size: tuple[float, float],
    placing: Placing = Placing.CORNERS,
) -> Array | None:
    """How dark each point of the page is, from 0 to 1. None if too few corners can be found."""
    if (to_picture := _locate(picture, codes, size, placing)) is None:
        return None
    matrix = to_picture @ np.diag([1 / PIXELS, 1 / PIXELS, 1])
    page = picture.transform(
        (round(size[0] * PIXELS), round(size[1] * PIXELS)),
        Image.Transform.PERSPECTIVE,
        (matrix / matrix[2, 2]).ravel()[:8].tolist(),
        Image.Resampling.BILINEAR,
        fillcolor=int(np.median(np.asarray(picture)[::16, ::16])),
    )
    return darkness(page, _WIDEST_INK * PIXELS)


def darkness(picture: Image.Image, widest: float) -> Array:
    """Against the paper round about, however that is lit. `widest` is of ink, in pixels."""
    step = max(1, round(widest / 24))
    paper = ndimage.grey_closing(np.asarray(picture.reduce(step)), round(widest / step) | 1)
    lit = Image.fromarray(paper).resize(picture.size, Image.Resampling.BILINEAR)
    dark = 1 - np.asarray(picture, np.float32) / np.maximum(np.asarray(lit, np.float32), 1)
    return np.asarray(np.clip(dark - np.median(dark[::8, ::8]), 0, 1))


def _locate(
    picture: Image.Image, codes: Codes, size: tuple[float, float], placing: Placing
) -> Array | None:
    """The map from the page to the picture, by those blots that best agree with the codes."""
    places = [page_marks.code_place(size, copy, placing) for copy in codes]
    printed = np.array([p for x, y, u, v in places for p in ((x, y), (u, y), (u, v), (x, v))])
    seen = np.concatenate(list(codes.values()))
    side = float(np.mean([np.linalg.norm(c - np.roll(c, 1, 0), axis=1) for c in codes.values()]))
    blots = _square_blots(picture, side / CODE)
    marks = np.array(page_marks.mark_centres(size, placing))
    # Too rough for perspective, but enough to tell which blots may be which marks.
    affine = np.linalg.lstsq(np.c_[printed, np.ones(len(printed))], seen, rcond=None)[0]
    near = [
        [*np.argsort(np.linalg.norm(blots - guess, axis=1))[:3].tolist(), None]
        for guess in np.c_[marks, np.ones(4)] @ affine
    ]
    best, least = None, np.inf
    for choice in product(*near):
        pairs = {blot: corner for corner, blot in enumerate(choice) if blot is not None}
        lost = 4 - len(pairs)
        if lost > len(codes) or lost != choice.count(None):
            continue
        page, image = np.r_[printed, marks[[*pairs.values()]]], np.r_[seen, blots[[*pairs]]]
        to_page = _homography(image, page)
        misfit = np.linalg.norm(_mapped(to_page, image) - page, axis=1).max()
        if misfit < _WORST_FIT and (cost := misfit + lost * _COST_OF_A_LOST_MARK) < least:
            best, least = np.linalg.inv(to_page), cost
            if least < _GOOD_FIT:
                break
    return best


def _square_blots(picture: Image.Image, pixels: float) -> Array:
    """The centres of what is solid, and about as large as a corner mark."""
    step = max(1, round(pixels / 2.5))
    pixels /= step
    dark = darkness(picture.reduce(step), 2 * MARK * pixels) > 0.4
    solid = ndimage.maximum_filter(dark, 2)  # a copier may leave it speckled
    width = round(0.5 * MARK * pixels) | 1
    solid = ndimage.maximum_filter(ndimage.minimum_filter(solid, width), width) & dark
    labels, _ = ndimage.label(solid)
    centres = []
    for number, (rows, columns) in enumerate(ndimage.find_objects(labels), 1):
        down, across = np.nonzero(labels[rows, columns] == number)
        if 0.3 < len(down) / (MARK * pixels) ** 2 < 2.5:
            centres.append((columns.start + across.mean() + 0.5, rows.start + down.mean() + 0.5))
    return np.asarray(np.reshape(centres, (-1, 2)) * step)


def _homography(source: Array, target: Array) -> Array:
    """By least squares, on points scaled to about 1."""
    before, after = (np.diag([1 / np.abs(each).max()] * 2 + [1]) for each in (source, target))
    points = np.c_[_mapped(before, source), np.ones(len(source))]
    u, v = _mapped(after, target).T[:, :, None]
    rows = np.r_[np.c_[points, 0 * points, -u * points], np.c_[0 * points, points, -v * points]]
    return np.asarray(np.linalg.inv(after) @ np.linalg.svd(rows)[2][-1].reshape(3, 3) @ before)


def _mapped(matrix: Array, points: Array) -> Array:
    moved = np.c_[points, np.ones(len(points))] @ matrix.T
    return np.asarray(moved[:, :2] / moved[:, 2:])
