"""Answers in a PDF: a sheet, however it was filled and saved, or a student's own pages."""

import re
import unicodedata
from dataclasses import replace

from eigensheet.lms.student_lookup import Match
from eigensheet.submissions.answer_text import read_typed
from eigensheet.submissions.intake import Intake, Issued, Origin, Submission, listing, reconcile
from eigensheet.submissions.labels import Labels
from eigensheet.submissions.pdf.boxes import Box, Boxes, in_fields, read_page
from eigensheet.submissions.pdf.form import Form, UnopenedError, read_form
from eigensheet.submissions.pdf.leaves import Leaf, is_untouched, leaves_of, rows_of
from eigensheet.submissions.pdf.lines import page_text
from eigensheet.submissions.pdf.pages import Page, open_pages
from eigensheet.submissions.typed_lines import Typed, sort_lines

_AGAIN = "Ask for the sheet again, typed into and saved, or type the answers in."
_SEVERAL = "The PDF joins several sheets. Give each as a file of its own."
_NOT_ISSUED = (
    "is not the one issued here: it is another assignment's, or an outdated issue. "
    "Grade it with the folder that it was built in."
)
_NOT_A_SHEET = re.compile(r":\s*(?:worked\s*solution|marked\s*answers)")
_NUMBER = re.compile(r"\d+(?:\.\d+)?")


def read_pdf(intake: Intake, origin: Origin, data: bytes) -> None:
    try:
        form = read_form(data)
        with open_pages(form.shown) as pages:
            _read(_as_printed(intake, form, pages), origin, form, pages)
    except UnopenedError as error:
        intake.reject(origin.source, "", origin.sender, f"{error} {_AGAIN}")


def _as_printed(intake: Intake, form: Form, pages: list[Page]) -> Intake:
    """Return the intake with the labels of this very sheet, which may have been replaced since."""
    if not intake.earlier:
        return intake
    codes = {each.sheet for each in form.identities}
    codes = codes or next(filter(None, ({e.code for e in leaves_of(p)} for p in pages)), set())
    if len(codes) != 1 or (code := min(codes)) not in intake.earlier:
        return intake
    id, labels = intake.earlier[code]
    issued = Issued(dict.fromkeys(labels, frozenset()))
    sheet_codes = {**intake.sheet_codes, id: code}
    return replace(intake, labels=Labels(labels), sheet_codes=sheet_codes, issued=lambda _: issued)


def _read(intake: Intake, origin: Origin, form: Form, pages: list[Page]) -> None:
    labels = intake.labels
    boxes = in_fields(form, labels)
    leaves: list[Leaf] = []
    others: list[Page] = []
    found: dict[int, list[Leaf]] = {}
    # Each page is finished with before the next, as only a few stay open.
    for page in pages:
        if not _is_settled(page, form, boxes):
            found[page.number] = leaves_of(page)
            read_page(boxes, form, page, found[page.number], labels)
    looked_at = [page for page in pages if page.number in found]
    # A student's own pages may have a footer like ours, but have no boxes.
    for page in looked_at:
        ours = found[page.number] if boxes.by_label or form.identities else []
        leaves += ours
        if not ours and not any(each.page == page.number for each in form.fields):
            others.append(page)
    if any(_NOT_A_SHEET.search(page.text) and found[page.number] for page in looked_at):
        cause = "This is a worked solution or a marked sheet. Ask for the student's own answers."
        intake.reject(origin.source, "", origin.sender, cause)
        return
    is_filled = any(box.texts for box in boxes.by_label.values())
    is_complete = all(boxes.by_label.get(label, Box()).texts for label in labels.ordered)
    own = sort_lines("" if is_complete else _own_text(form, others), labels)
    if not (boxes.by_label or form.identities):
        _read_own(intake, origin, form, own)
        return
    who, fault = _owner(intake, origin, form, leaves)
    if not fault and not is_filled and any(answer for _, _, answer in own.answers):
        read_typed(intake, origin, own, stated=who)  # the sheet is only a cover
    elif fault := fault or _nothing_typed(form, boxes):
        texts = ((label, " | ".join(box.texts)) for label, box in boxes.by_label.items())
        text = listing(texts) or " | ".join(text for _, text in boxes.strays)[:500]
        intake.reject(origin.source, "", who, fault, text=text, has_answers=True)
    else:
        assert who and who.student_id
        for _, label, answer in own.answers:
            if answer and (box := boxes.by_label.get(label)) and not box.texts:
                box.doubt = "This box is empty, but another page answers it. Mark it by eye."
                box.texts.append(answer)
        is_unread = bool(others) or form.drawn_on or (form.annotated and not leaves)
        _accept(intake, origin, form, boxes, who.student_id, [who.remark], is_unread)


def _is_settled(page: Page, form: Form, boxes: Boxes) -> bool:
    """Whether the fields tell all, as they mostly do, so that the page need not be looked at."""
    fields = [each for each in form.fields if each.page == page.number]
    return (
        bool(fields and form.identities)
        and not form.annotated
        and all(each.name in boxes.by_label for each in fields)
        and (all(each.text for each in fields) or is_untouched(page))
        and not any(page.has_text_in(each.rect.grown(-1)) for each in fields)
    )


def _own_text(form: Form, pages: list[Page]) -> str:
    numbers = {page.number for page in pages}
    notes = (note.text for note in form.notes if note.page in numbers)
    return "\n".join(filter(None, [*map(page_text, pages), *notes]))


def _read_own(intake: Intake, origin: Origin, form: Form, own: Typed) -> None:
    if own.answers or own.strays:
        read_typed(intake, origin, own)
    else:
        cause = "The PDF has no text: it is a scan, or was printed as a picture."
        intake.reject(origin.source, "", origin.sender, f"{cause} {_AGAIN}")


def _accept(
    intake: Intake,
    origin: Origin,
    form: Form,
    boxes: Boxes,
    student_id: str,
    remarks: list[str],
    is_unread: bool,
) -> None:
    """`is_unread` says that the file has writing or pages of which no text was taken."""
    answers, places, withheld = {}, {}, []
    asked = intake.issued(student_id).givens if intake.issued and _lacks(intake, boxes) else None
    for label in intake.labels.ordered:
        box = boxes.by_label.get(label)
        if box is None and asked is not None and label not in asked:
            continue
        texts, place = (box.texts, f"page {box.page}" if box.page else "") if box else ([], "")
        if cause := _box_fault(box):
            intake.remark(origin.source, place, student_id, cause, label, " | ".join(texts))
            withheld.append(label)
        else:
            answers[label], places[label] = texts[0] if texts else "", place
    if form.repaired:
        remarks.append("The PDF is damaged. It was repaired and marked: check the answers read.")
    if is_unread and not all(answers.values()) and not boxes.strays:
        remarks.append("Some boxes are empty. Check that they are not answered elsewhere.")
    for remark in filter(None, remarks):
        intake.remark(origin.source, "", student_id, remark)
    if boxes.strays:
        place = f"page {', '.join(dict.fromkeys(str(page) for page, _ in boxes.strays))}"
        text = " | ".join(text for _, text in boxes.strays)[:500]
        cause = "This text is in no answer box, and was not marked. The rest was."
        intake.remark(origin.source, place, student_id, cause, text=text)
    intake.accept(
        Submission(
            student_id, answers, origin.source, places, origin.submitted, origin.late,
            withheld=tuple(withheld), sheet_code=intake.sheet_codes.get(student_id, ""),
        )
    )  # fmt: skip


def _lacks(intake: Intake, boxes: Boxes) -> bool:
    return len(boxes.by_label) < len(intake.labels.ordered)


def _owner(
    intake: Intake, origin: Origin, form: Form, leaves: list[Leaf]
) -> tuple[Match | None, str | None]:
    """Whose submission this is, and why it cannot be marked, if it cannot."""
    students = intake.directory.students
    footers = {leaf.footer for leaf in leaves}
    printed = {id for footer in footers if (id := _id_in(intake, footer))}
    ids = {identity.student for identity in form.identities} | printed
    codes = {identity.sheet for identity in form.identities} | {leaf.code for leaf in leaves} - {""}
    if max(len(ids), len(codes), len(form.identities), len(footers)) > 1:
        return origin.sender or Match(None, candidates=frozenset(ids & students.keys())), _SEVERAL
    if ids and (former := intake.directory.former_ids):
        renamed = (id for id in former if ids <= {*former[id]} and intake.sheet_codes[id] in codes)
        ids = {*renamed} or ids
    ids = ids or {id for id, code in intake.sheet_codes.items() if code in codes}
    title = next(
        (f"of '{each.assignment}'" for each in form.identities), f"('{min(footers or '?')}')"
    )
    if not ids:
        # TeX sets an id in another script as a picture. The givens may yet show whose it is.
        sender = origin.sender and origin.sender.student_id
        if sender and not codes and leaves and _has_givens(intake, sender, leaves):
            return origin.sender, None
        if footers:
            cause = f"This sheet {title} is of nobody on the roster."
            return origin.sender, f"{cause} Check the assignment and the class."
        return origin.sender, f"This form does not say whose sheet it is. {_AGAIN}"
    (student_id,) = ids
    if student_id not in students:
        cause = f"This sheet {title} is {student_id}'s, who is not on the roster."
        return origin.sender, f"{cause} Check the assignment and the class."
    who = reconcile(origin, Match(student_id))
    if who.student_id is None:
        sender = origin.sender
        return (sender if sender and sender.student_id else who), who.remark
    if codes:
        # The fields' code does not vouch for printed pages that are merged with them.
        with_fields = {each.page for each in form.fields}
        joined = [each for each in leaves if not each.code and each.page.number not in with_fields]
        is_issued = codes == {intake.sheet_codes.get(student_id)} and not (
            with_fields and joined and intake.issued and not _has_givens(intake, student_id, joined)
        )
    elif intake.issued and any(intake.issued(student_id).givens.values()):
        is_issued = _has_givens(intake, student_id, leaves)
    else:
        unsure = "This copy has lost its sheet's code. Check that it is this assignment's sheet."
        return Match(student_id, f"{who.remark} {unsure}".strip()), None
    return who, None if is_issued else f"This sheet {title} {_NOT_ISSUED}"


def _id_in(intake: Intake, footer: str) -> str | None:
    """The longest id that ends the footer, as an id may hold a space."""
    words = footer.split(" ")
    endings = (" ".join(words[start:]) for start in range(1, len(words)))
    return next(filter(intake.directory.students.__contains__, endings), None)


def _has_givens(intake: Intake, student_id: str, leaves: list[Leaf]) -> bool:
    """Whether each problem that has a box here is printed with the numbers that were issued."""
    if not intake.issued:
        return False
    text = " ".join(run.text for leaf in leaves for run in leaf.printed)
    text = unicodedata.normalize("NFKC", text)
    # Long numbers are set in groups of three digits.
    numbers = {*_NUMBER.findall(text), *_NUMBER.findall(re.sub(r"(?<=\d)[ ,](?=\d{3})", "", text))}
    shown = {label for leaf in leaves for label in rows_of(leaf, intake.labels.ordered)}
    givens = intake.issued(student_id).givens
    return shown <= givens.keys() and all(givens[label] <= numbers for label in shown)


def _nothing_typed(form: Form, boxes: Boxes) -> str | None:
    if not boxes.by_label:
        return f"The sheet is flattened to a picture, or its boxes cannot be found. {_AGAIN}"
    if any(box.texts for box in boxes.by_label.values()):
        return None
    if form.annotated or boxes.strays or any(box.doubt for box in boxes.by_label.values()):
        return "Every box is empty, but there is writing drawn on the page. Mark it by eye."
    return f"Every box is empty: the sheet may have been saved without its answers. {_AGAIN}"


def _box_fault(box: Box | None) -> str | None:
    if box is None:
        return "This answer box is missing: its page was removed, or is a picture. Mark it by eye."
    if len(box.texts) > 1:
        return "This box holds more than one text. Open the PDF to see which is meant."
    return box.doubt
