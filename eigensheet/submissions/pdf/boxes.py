"""What each answer box shows, whether it is in a field, laid over one, or part of the page."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import combinations

from eigensheet.submissions.labels import Labels
from eigensheet.submissions.pdf.form import Form, Placed
from eigensheet.submissions.pdf.geometry import Rect
from eigensheet.submissions.pdf.leaves import Leaf, box_of, rows_of
from eigensheet.submissions.pdf.lines import Run, is_plain, lines_of, runs_of
from eigensheet.submissions.pdf.pages import UNKNOWN_LETTER, Page

_FRAME = 2.0  # points, for a box's own outline
_SPECK = 2.5  # square points of ink, which is less than a minus sign
_ONE_LINE = 2.9  # the height of a box for one line, in sizes of the type in it
_DRAWN = "Something is drawn in this box, or its text is struck out or hidden. Mark it by eye."
_PRINTED = "This box is full, so its lines may be broken or cut off. Mark it by eye."
_BESIDE = "This box is empty, but there is text beside it. Mark it by eye."


@dataclass
class Box:
    """`texts` are all the different answers that it shows. `doubt` says why none can be taken."""

    page: int | None = None
    texts: list[str] = field(default_factory=list)
    doubt: str | None = None

    def add(self, text: str) -> None:
        if text and "".join(text.split()) not in ("".join(each.split()) for each in self.texts):
            self.texts.append(text)


@dataclass
class Boxes:
    """`strays` are the texts that were added outside every box, each with its page."""

    by_label: dict[str, Box] = field(default_factory=dict)
    strays: list[tuple[int, str]] = field(default_factory=list)

    def at(self, label: str, page: int) -> Box:
        box = self.by_label.setdefault(label, Box())
        box.page = box.page or page
        return box


def in_fields(form: Form, labels: Labels) -> Boxes:
    boxes = Boxes()
    for label in filter(form.values.__contains__, labels.ordered):
        page = next((each.page for each in form.fields if each.name == label), None)
        boxes.by_label[label] = Box(page, list(form.values[label]))
    return boxes


def read_page(boxes: Boxes, form: Form, page: Page, leaves: list[Leaf], labels: Labels) -> None:
    """Add what this page shows to what the fields hold."""
    fields = [_upright(each, page) for each in form.fields if each.page == page.number]
    rects = {each.name: each.rect for each in fields if each.name in labels.ordered}
    notes = [_upright(each, page) for each in form.notes if each.page == page.number]
    notes += [each for each in fields if each.text and each.name not in rects]
    if not leaves and rects:
        _read_boxes(boxes, page, rects, {}, runs_of(page.glyphs), [], notes, labels)
    for leaf in leaves:
        rows = rows_of(leaf, labels.ordered)
        drawn = {label: rect for label in rows if (rect := box_of(leaf, *rows[label]))}
        own = {label: rect for label, rect in rects.items() if leaf.area.holds(*rect.centre)}
        near = [note for note in notes if len(leaves) == 1 or note.rect.meets(leaf.area)]
        strips = {label: row for label, (_, row) in rows.items()}
        _read_boxes(boxes, page, drawn | own, strips, leaf.printed, leaf.added, near, labels)


def _upright(placed: Placed, page: Page) -> Placed:
    return Placed(placed.page, placed.rect.turned(page.quarters), placed.name, placed.text)


def _read_boxes(
    boxes: Boxes,
    page: Page,
    rects: dict[str, Rect],
    rows: dict[str, Rect],
    printed: list[Run],
    added: list[Run],
    notes: list[Placed],
    labels: Labels,
) -> None:
    within: dict[str, list[Run]] = {label: [] for label in rects}
    loose: list[tuple[Rect, str]] = []
    for run in (*printed, *added):
        homes = _homes(rects, [glyph.outline.centre for glyph in run.glyphs])
        for label in homes:
            within[label].append(run)
        if not homes and run in added:
            loose.append((run.rect, run.text))
    for label, rect in rects.items():
        box = boxes.at(label, page.number)
        for text in _texts(rect, within[label]):
            box.add(text)
        box.doubt = box.doubt or _doubt(page, rect, within[label])
        if label in labels.long and any(_may_go_on(rect, run) for run in within[label]):
            box.doubt = box.doubt or _PRINTED
    for note in notes:
        if not note.text:
            for label in (label for label, rect in rects.items() if rect.meets(note.rect)):
                boxes.by_label[label].doubt = _DRAWN
        elif len(homes := _homes(rects, _first_line(note.rect))) == 1 and (
            "\n" not in note.text or rects[homes[0]].grown(_FRAME).holds(*note.rect.centre)
        ):
            boxes.by_label[homes[0]].add(note.text)
        else:
            loose.append((note.rect, note.text))
    for rect, text in loose:
        boxes.strays.append((page.number, text))
        for label in rects:
            box = boxes.by_label[label]
            if rect.meets(rows.get(label, rects[label])) and not box.texts:
                box.doubt = box.doubt or _BESIDE


def _homes(rects: dict[str, Rect], points: Iterable[tuple[float, float]]) -> list[str]:
    points = list(points)
    return [label for label, rect in rects.items() if any(rect.holds(*each) for each in points)]


def _first_line(rect: Rect) -> Iterator[tuple[float, float]]:
    """Where a text box's text starts, however large the text box is."""
    y = rect.top - min(rect.height / 2, 7)
    yield rect.left + min(rect.width / 2, 5), y
    yield rect.left + min(rect.width / 2, 20), y


def _texts(rect: Rect, runs: list[Run]) -> list[str]:
    """One text, of several lines if the box has room for them; or else each text apart."""
    if not runs:
        return []
    # A flattened field may be painted twice over.
    distinct = {(run.text, round(run.rect.left), round(run.baseline)): run for run in runs}
    runs = list(distinct.values())
    lines = lines_of(runs)
    runs = [run for line in lines for run in line]
    is_tall = rect.height > _ONE_LINE * max(run.size for run in runs)
    if is_tall and not any(a.rect.meets(b.rect) for a, b in combinations(runs, 2)):
        return ["\n".join("  ".join(run.text for run in line) for line in lines)]
    return [run.text for run in runs]


def _doubt(page: Page, rect: Rect, runs: list[Run]) -> str | None:
    inside = rect.grown(-_FRAME)
    glyphs = [glyph for run in runs for glyph in run.glyphs]
    if any(glyph.text == UNKNOWN_LETTER for glyph in glyphs):
        return "The text in this box is in a font that cannot be read. Mark it by eye."
    if any(_is_cut_off(rect, run) for run in runs):
        return "The text runs into the edge of this box, and may be cut off. Mark it by eye."
    # The box's outline is no drawing, and nor is the border of a text box.
    centres = [rect.centre, *(run.rect.centre for run in runs)]
    borders = [each for each in page.rectangles if any(each.holds(*at) for at in centres)]
    known = [glyph.outline.grown(0.8) for glyph in glyphs]
    known += [side.grown(1.5) for border in borders for side in _sides(border)]
    seen = (tuple(g for g in run.glyphs if inside.holds(*g.outline.centre)) for run in runs)
    if page.ink(inside, known) > _SPECK or not all(is_plain(page, Run(each)) for each in seen):
        return _DRAWN
    return None


def _is_cut_off(rect: Rect, run: Run) -> bool:
    """A program that prints a field may leave out the letters that do not fit in it."""
    is_last_line = run.baseline - rect.bottom < 1.4 * run.size
    return is_last_line and abs(run.glyphs[-1].end - rect.right) < 0.6 * run.size


def _may_go_on(rect: Rect, run: Run) -> bool:
    """Printing a box of several lines wraps the long ones, and leaves out those that do not fit."""
    return run.baseline - rect.bottom < 1.4 * run.size or rect.right - run.rect.right < 6 * run.size


def _sides(rect: Rect) -> list[Rect]:
    left, bottom, right, top = rect
    return [
        *(Rect(x, bottom, x, top) for x in (left, right)),
        *(Rect(left, y, right, y) for y in (bottom, top)),
    ]
