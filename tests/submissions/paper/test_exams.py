"""From an exam's build to its scores, through pictures of its pages."""

import hashlib
import shutil
import zipfile
from pathlib import Path

import handwriting
import huggingface_hub
import numpy as np
import pikepdf
import pypdfium2
import pytest
import yaml
from exam_hall import EXAM, Hall, make_exam
from needs import needs
from PIL import Image, ImageDraw

from eigensheet.course.evaluation.holding import CAUSES, FOLLOWS, NOT_RIGHT
from eigensheet.course.issuing.built_assignment import open_course
from eigensheet.errors import InputError
from eigensheet.sheets.latex_pdf import has_tex
from eigensheet.submissions.paper import recogniser
from eigensheet.submissions.paper.handwriting import read_writing
from eigensheet.submissions.paper.pictures import open_page
from eigensheet.submissions.paper.scans import VARIABLE, Doubt
from eigensheet.submissions.paper.straightening import find_codes
from eigensheet.tables import limits

FULL = ["6", "2", "2", "2"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return make_exam(tmp_path_factory.mktemp("hall"))


@pytest.fixture
def hall(built, tmp_path, monkeypatch):
    monkeypatch.setenv(VARIABLE, handwriting.model_folder())
    return Hall(shutil.copytree(built, tmp_path / "hall"))


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_every_page_has_its_own_code_and_can_be_read(engine, hall, tmp_path):
    if engine == "latex":
        needs(has_tex(), "pdflatex is not installed")
        hall = Hall(make_exam(tmp_path / "tex", f'paper = "letter"\n{EXAM}', engine=engine))
    pages = [p for id in ("ada", "Spare-1") for p, _ in handwriting.blank_pages(hall.paper(id))]
    codes = [code for page in pages for code in find_codes(page.convert("L"))]
    assert len(set(codes)) == len(codes) == len(pages) == 8
    with pikepdf.open(hall.paper("ada")) as paper:
        assert {str(f.T) for f in paper.Root.AcroForm.Fields} == {"1a", "1b", "1c", "eigensheet"}
    texts = [p.get_textpage().get_text_range() for p in pypdfium2.PdfDocument(hall.paper("ada"))]
    assert sum("Formula sheet" in text for text in texts[2:]) == 1
    hall.hand_in("a.jpg", handwriting.photographed(hall.page("ada"), np.random.default_rng(1)))
    hall.grade()
    assert hall.scores("ada") == FULL


def test_a_stack_with_a_repeat_a_blank_back_and_a_hidden_corner(hall):
    stapled, rng = hall.page("bo"), np.random.default_rng(2)
    ImageDraw.Draw(stapled).rectangle((1400, 0, 2100, 230), "white")
    pages = [stapled, hall.page("ada").rotate(180), Image.new("RGB", stapled.size, "white")]
    scans = [handwriting.scanned(page, rng).convert("L") for page in (*pages, pages[1])]
    scans[0].save(hall.tray / "stack.tif", save_all=True, append_images=scans[1:])
    hall.grade(feedback=True)
    assert [hall.scores(id) for id in ("ada", "bo", "cy")] == [FULL, FULL, [""] * 4]
    assert not hall.waiting()
    first = pypdfium2.PdfDocument(hall.results / "feedback" / "ada.pdf")[0]
    assert any(first.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))
    assert first.get_textpage().get_text_range().count("correct, 2 of 2") == 3


def test_a_wrong_answer_and_what_follows_from_it_wait_until_it_is_typed(hall):
    hall.hand_in("a.png", hall.page("ada", {"1a": "3.142", "1b": "2.000", "1c": ""}))
    hall.grade()
    assert hall.scores("ada") == ["", "", "", "0"]
    assert hall.waiting() == {("ada", "1a"): CAUSES[NOT_RIGHT], ("ada", "1b"): CAUSES[FOLLOWS]}
    (hall.tray / "0.csv").write_text("student_id,1a\nada,3.142\n", encoding="utf-8")
    hall.grade()
    assert hall.scores("ada") == ["2", "0", "2", "0"]
    assert not hall.waiting()


def test_what_is_struck_faint_outside_or_changed_waits(hall):
    page, mm = hall.page("ada", {"1b": "", "1c": ""}), handwriting.MM
    boxes = {k: np.array(v) * mm for k, v in hall.blank("ada")[1].items()}
    draw = ImageDraw.Draw(page)
    draw.line(np.add(boxes["1a"][[0, 1, 0, 1]], (30, 66, 330, 62)).tolist(), "navy", 4)
    draw.text(np.add(boxes["1b"][:2], (60, 30)), "0.5", (225, 225, 225), font_size=60)
    draw.text(np.add(boxes["1c"][:2], (-400, 70)), "0.5", "navy", font_size=60)
    hall.hand_in("a.png", page)
    hall.hand_in("b1.png", hall.page("bo"))
    hall.hand_in("b2.png", hall.page("bo", {"1c": ""}))
    hall.grade()
    waiting = hall.waiting()
    assert waiting.keys() == {("ada", "1a"), ("ada", "1b"), ("ada", "1c"), ("bo", "1c")}
    assert [waiting["ada", "1a"], waiting["ada", "1c"]] == [
        CAUSES[Doubt.CROSSED],
        CAUSES[Doubt.OUTSIDE],
    ]
    assert waiting["bo", "1c"] == CAUSES[Doubt.COPIES]


@pytest.mark.parametrize(
    ("read", "is_sure"), [("-14.2", True), ("14.2", False), ("-142", False), ("-1.42", False)]
)
def test_a_sure_recogniser_cannot_lose_a_sign_or_a_point(read, is_sure):
    class Stubborn:
        def look(self, *_):
            return self

        def as_text(self):
            return read, 1.0

        as_number = as_text

    mask = Image.new("L", (400, 120))
    for place, char in zip(range(20, 400, 60), "-14.2", strict=False):
        ImageDraw.Draw(mask).text((place, 10), char, 255, font_size=80)
    assert (read_writing(np.asarray(mask) / 255, Stubborn())[1] is None) == is_sure


def test_a_stylus_and_a_keyboard(hall):
    with pikepdf.open(hall.paper("ada")) as paper:
        left, low, _, _ = map(float, paper.Root.AcroForm.Fields[0].Rect)
        look = paper.make_stream(b"1.5 w 20 25 m 32 25 l 24 8 l S", BBox=[0, 0, 60, 35])
        ink = pikepdf.Dictionary(
            Subtype=pikepdf.Name.Ink, Rect=[left, low, left + 60, low + 35], AP={"/N": look}
        )
        paper.pages[1].Annots.append(paper.make_indirect(ink))
        paper.save(hall.tray / "a.pdf")
    with pikepdf.open(hall.paper("bo")) as paper:
        for field in paper.Root.AcroForm.Fields[:3]:
            field.V = hall.key("bo")[str(field.T)]
        paper.save(hall.tray / "b.pdf")
    hall.grade()
    assert [(r["student_id"], r["label"], r["text"]) for r in hall.table("review.csv")] == [
        ("ada", "1a", "7")
    ]
    assert hall.scores("bo") == FULL


def test_an_upload_of_anothers_page_is_nobodys(hall):
    with zipfile.ZipFile(hall.tray / "gradebook.zip", "w") as archive:
        for sender, owner in (("ada", "ada"), ("cy", "bo")):
            name = f"Midterm_{sender}_attempt_2027-03-05-10-00-00_page.jpg"
            archive.writestr(name, handwriting.saved(hall.page(owner)))
    hall.grade()
    assert [hall.scores(id)[0] for id in ("ada", "bo", "cy")] == ["6", "", ""]
    assert hall.waiting() == {("", ""): "This page is bo's, but was uploaded by cy."}


def test_a_missing_page_holds_its_student_back(hall):
    hall.hand_in("a.png", handwriting.blank_pages(hall.paper("ada"))[-1][0])
    hall.grade()
    assert hall.scores("ada") == [""] * 4
    assert hall.waiting()["ada", "1b"] == CAUSES[Doubt.MISSING]


def test_a_spare_and_an_earlier_printing(hall):
    hall.hand_in("spare.png", hall.page("Spare-1"))
    hall.hand_in("ada.png", hall.page("ada"))
    make_exam(hall.folder, f'instructions = "{"Read with care. " * 30}"\n{EXAM}', reissue=True)
    hall.grade()
    assert hall.scores("ada") == FULL
    assert "Spare-1 has been written on" in hall.waiting()["", ""]
    for ties in ("spare,student_id\nSpare-1,cy\n", ",student_id,spare\n,cy,Spare-1\n"):
        (hall.out / "spares.csv").write_text(ties, encoding="utf-8")
        hall.grade()
        assert hall.scores("cy") == FULL
    (hall.out / "spares.csv").write_text("spare,student_id\nSpare-9,cy\n", encoding="utf-8")
    with pytest.raises(InputError, match="no spare paper 'Spare-9'"):
        open_course(hall.out)


def test_with_no_model_all_but_empty_boxes_wait(hall, monkeypatch):
    def refuse(*_, **__):
        raise OSError

    monkeypatch.delenv(VARIABLE)
    monkeypatch.setattr(huggingface_hub, "hf_hub_download", refuse)
    hall.hand_in("a.png", hall.page("ada", {"1c": ""}))
    assert any("could not be fetched" in note for note in hall.grade().notes)
    assert hall.waiting() == {
        ("ada", "1a"): CAUSES[Doubt.NO_MODEL],
        ("ada", "1b"): CAUSES[Doubt.NO_MODEL],
    }


def test_a_fetched_model_must_have_its_hash(tmp_path, monkeypatch):
    for name in recogniser.SHA256:
        (tmp_path / name).write_bytes(b"weights")
    monkeypatch.delenv(VARIABLE, raising=False)
    monkeypatch.setattr(huggingface_hub, "hf_hub_download", lambda _, name, **__: tmp_path / name)
    with pytest.raises(recogniser.NoModel, match="not the file that was expected"):
        recogniser.find_model()
    pinned = dict.fromkeys(recogniser.SHA256, hashlib.sha256(b"weights").hexdigest())
    monkeypatch.setattr(recogniser, "SHA256", pinned)
    assert recogniser.find_model() == tmp_path / "inference.onnx"
    with pytest.raises(InputError, match="no PP-OCR recognition model"):
        recogniser.Recogniser(tmp_path / "inference.onnx")


def test_a_model_with_its_characters_beside_it_reads_the_same(hall, tmp_path, monkeypatch):
    whole = recogniser.find_model()
    listed = {"PostProcess": {"character_dict": recogniser.load(whole).characters[1:-1]}}
    (makers := tmp_path / "makers").mkdir()
    (makers / "inference.yml").write_text(yaml.safe_dump(listed), encoding="utf-8")
    (makers / "inference.onnx").write_bytes(whole.read_bytes().replace(b"character", b"forgotten"))
    monkeypatch.setenv(VARIABLE, str(makers))
    hall.hand_in("a.png", hall.page("ada"))
    hall.grade()
    assert hall.scores("ada") == FULL


def test_a_phones_heic_is_turned_upright():
    """It is stored 128 by 64, blue at the top left, with a quarter turn clockwise."""
    page = open_page(Path(__file__).parents[2] / "data" / "turned.heic", 0, "turned.heic")
    assert page.size == (64, 128)
    assert [page.getpixel(at) < 128 for at in ((48, 16), (16, 16), (48, 100))] == [1, 0, 0]


def test_limits_and_damage_are_told(hall, monkeypatch):
    monkeypatch.setattr(limits, "SCAN_PAGES", 2)
    Image.new("1", (9000, 8000)).save(hall.tray / "huge.png")
    dot = Image.new("1", (8, 8))
    dot.save(hall.tray / "long.tif", save_all=True, append_images=[dot, dot])
    (hall.tray / "cut.jpg").write_bytes(handwriting.saved(hall.page("ada"))[:5000])
    Image.new("L", (800, 600)).save(hall.tray / "dark.png")
    hall.grade()
    causes = {Path(row["source"]).name: row["cause"] for row in hall.table("review.csv")}
    assert "65 million pixels" in causes["huge.png"]
    assert "limit of 2 for a file" in causes["long.tif"]
    assert "damaged" in causes["cut.jpg"]
    assert "No page code" in causes["dark.png"]
