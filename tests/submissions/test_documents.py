"""Word and OpenDocument files, and a student's own PDF."""

import io
import zipfile
from xml.etree.ElementTree import fromstring

import docx
import pytest
import typst
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from odf import style, table, text
from odf.opendocument import OpenDocumentText

from eigensheet.course.authoring import sample_work
from eigensheet.submissions.documents.equations import from_mathml
from eigensheet.tables import limits

TYPED = {"1a": "5.3 Hz", "1b": "−3,2 µm", "2a": "B"}


@pytest.fixture
def answers(read, save):
    """The answers in a file that needs no review."""

    def answers(data, name="s1001.file"):
        batch = read(save(data, name))
        assert batch.review == ()
        return batch.submissions[0].answers

    return answers


def saved(document):
    document.save(data := io.BytesIO())
    return data.getvalue()


def word(*paragraphs, document=None):
    document = document or docx.Document()
    for inside in paragraphs:
        document.element.body.sectPr.addprevious(
            parse_xml(f"<w:p {nsdecls('w', 'm')}>{inside}</w:p>")
        )
    return saved(document)


def pdf(markup):
    return typst.compile(f'#set page(numbering: "1")\n{markup}'.encode(), ignore_system_fonts=True)


def run(words, look=""):
    return f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{words}</w:t></w:r>'


def maths(words):
    return f"<m:r><m:t>{words}</m:t></m:r>"


def omml(tag, **parts):
    inside = "".join(f"<m:{name}>{part}</m:{name}>" for name, part in parts.items())
    return f"<m:{tag}>{inside}</m:{tag}>"


@pytest.mark.parametrize(
    "make", [sample_work.word_table, sample_work.opendocument, sample_work.own_pdf]
)
def test_each_is_known_by_its_content(answers, make):
    assert answers(make(TYPED)) == TYPED


@pytest.mark.parametrize(
    ("inside", "shown"),
    [
        (run("2×10") + run("3", '<w:vertAlign w:val="superscript"/>') + run(" N"), "2×10^3 N"),
        (run("k") + run("1", '<w:vertAlign w:val="subscript"/>') + run("/m"), "k_1/m"),
        (run("10") + run("3", '<w:position w:val="6"/>'), "10^3"),
        (run("5", "<w:strike/>") + run("6", '<w:strike w:val="0"/>'), "6"),
        (f"<w:del><w:r><w:delText>5</w:delText></w:r></w:del><w:ins>{run('6')}</w:ins>", "6"),
        ("<w:r><w:noBreakHyphen/></w:r>" + run("4"), "-4"),
        (run("5 ") + run("m", '<w:rFonts w:ascii="Symbol"/>') + run("m"), "5 μm"),
        (run("5 ") + '<w:r><w:sym w:font="Symbol" w:char="F070"/></w:r>', "5 π"),
    ],
)
def test_word_text_reads_as_it_shows(answers, inside, shown):
    assert answers(word(run("1a: ") + inside)) == {"1a": shown}


X_1 = omml("sSub", e=omml("acc", accPr='<m:chr m:val="&#x308;"/>', e=maths("x")), sub=maths("1"))
ROWS = "".join(f"<m:mr><m:e>{maths(a)}</m:e><m:e>{maths(b)}</m:e></m:mr>" for a, b in ("12", "34"))


@pytest.mark.parametrize(
    ("inside", "shown"),
    [
        (maths("2×") + omml("sSup", e=maths("10"), sup=maths("3")) + maths("N"), "2×10^3 N"),
        (omml("rad", deg="", e=omml("f", num=maths("k"), den=maths("2m"))), "√((k/(2m)))"),
        (maths("1") + omml("f", num=maths("1"), den=maths("2")), "1 1/2"),
        (X_1 + maths("+𝜔=0"), "x_1'' +ω=0"),
        (
            omml("d", dPr='<m:begChr m:val="["/><m:endChr m:val="]"/>', e=f"<m:m>{ROWS}</m:m>"),
            "[1, 2; 3, 4]",
        ),
    ],
)
def test_word_equations(answers, inside, shown):
    assert answers(word(f"{run('1a: ')}<m:oMath>{inside}</m:oMath>")) == {"1a": shown}


def numbered_by_word():
    document = docx.Document()
    levels = "".join(
        f'<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="{kind}"/>'
        f'<w:lvlText w:val="{shown}"/></w:lvl>'
        for depth, (kind, shown) in enumerate([("decimal", "%1."), ("lowerLetter", "%2)")])
    )
    numbering, w = document.part.numbering_part.element, nsdecls("w")
    numbering.insert(
        0, parse_xml(f'<w:abstractNum {w} w:abstractNumId="90">{levels}</w:abstractNum>')
    )
    numbering.append(parse_xml(f'<w:num {w} w:numId="91"><w:abstractNumId w:val="90"/></w:num>'))
    items = [(0, "Whirling"), (1, "5.3 Hz"), (1, "−3,2 µm"), (0, "Rotors"), (1, "B")]
    listed = '<w:pPr><w:numPr><w:ilvl w:val="{}"/><w:numId w:val="91"/></w:numPr></w:pPr>'
    document.sections[0].header.paragraphs[0].text = "Student ID: s1002"
    return word(*(listed.format(depth) + run(words) for depth, words in items), document=document)


def test_word_numbers_a_list_itself(read, save):
    batch = read(save(numbered_by_word(), "mine.docx"))
    assert [(each.student_id, each.answers) for each in batch.submissions] == [("s1002", TYPED)]
    assert not batch.review


def test_an_opendocument_list_table_and_exponent(answers):
    document = OpenDocumentText()
    letters = text.ListStyle(name="L")
    letters.addElement(text.ListLevelStyleNumber(level=1, numformat="a", numsuffix=")"))
    raised = style.Style(name="T", family="text")
    raised.addElement(style.TextProperties(textposition="super 58%"))
    for each in (letters, raised):
        document.automaticstyles.addElement(each)
    document.text.addElement(text.H(outlinelevel=1, text="Problem 1"))
    document.text.addElement(items := text.List(stylename="L"))
    for words in ("5.3 Hz", "2×10"):
        items.addElement(item := text.ListItem())
        item.addElement(paragraph := text.P(text=words))
    paragraph.addElement(text.Span(stylename="T", text="-3"))
    document.text.addElement(grid := table.Table())
    grid.addElement(row := table.TableRow())
    for words in ("2a", "B"):
        row.addElement(cell := table.TableCell())
        cell.addElement(text.P(text=words))
    assert answers(saved(document)) == {"1a": "5.3 Hz", "1b": "2×10^-3", "2a": "B"}


def test_mathml():
    formula = (
        "<math><semantics><msqrt><mfrac><msub><mi>k</mi><mn>1</mn></msub>"
        "<mrow><mn>2</mn><mi>m</mi></mrow></mfrac></msqrt><annotation>x</annotation>"
        "</semantics></math>"
    )
    assert from_mathml(fromstring(formula)) == "√((k_1/(2 m)))"


@pytest.mark.parametrize(
    ("markup", "shown"),
    [
        ("1a: 2×10#super(typographic: false)[3] N", {"1a": "2×10^3 N"}),
        ("1a: $2 times 10^(-3)$ m", {"1a": "2 × 10^−3 m"}),
        ("1a: $omega_n^2$", {"1a": "ω_n^2"}),
        ("#table(columns: 2)[Part][Answer][1a][5.3 Hz][1b][-2]", {"1a": "5.3 Hz", "1b": "−2"}),
        ('= Problem 1\n#enum(numbering: "a)")[5.3 Hz][]', {"1a": "5.3 Hz", "1b": ""}),
    ],
)
def test_a_students_own_pdf(answers, markup, shown):
    assert answers(pdf(markup)) == shown


@pytest.mark.parametrize(
    "data",
    [
        word(run("1a: 2") + "<w:r><w:object/></w:r>", run("1b: 7")),
        word(run("1a: ") + f"<m:oMath>{omml('nary', e=maths('5'))}</m:oMath>", run("1b: 7")),
        *(
            pdf(f"1a: {markup}\n\n1b: 7")
            for markup in ("#strike[5] 6", "$2 display(3/4)$ Hz", "$3/4$", "$sqrt(5 + 4)$")
        ),
    ],
    ids=["object", "integral", "struck out", "tall fraction", "fraction", "root"],
)
def test_what_is_not_plain_text_goes_to_a_person(read, save, data):
    (submission,) = read(save(data, "s1001.file")).submissions
    assert (submission.answers, submission.withheld) == ({"1b": "7"}, ("1a",))


def spoilt(data):
    with zipfile.ZipFile(written := io.BytesIO(), "w") as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.writestr("word/document.xml", data)
    return written.getvalue()


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (spoilt("<a>"), "s1001.docx", "damaged"),
        (spoilt("<a>" * 5000 + "</a>" * 5000), "s1001.docx", "damaged"),
        (spoilt(" " * 2_000_000), "s1001.docx", "limit"),
        (b"PK\x03\x04" + bytes(200_000), "s1001.odt", "limit"),
        (sample_work.word_table(TYPED)[:9000], "s1001.docx", "damaged"),
        (sample_work.word_table({}), "s1001.docx", "no line"),
        (b"{\\rtf1 1a: 5}", "s1001.rtf", "Save it as docx"),
        (b"\xd0\xcf\x11\xe0", "s1001.doc", "Save it as docx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_document_that_cannot_be_read_is_never_a_zero(read, save, monkeypatch, data, name, cause):
    monkeypatch.setattr(limits, "DOCUMENT_XML_BYTES", 1_000_000)
    monkeypatch.setattr(limits, "DOCUMENT_BYTES", 100_000)
    batch = read(save(data, name))
    assert batch.unreadable == {"s1001"} and cause in batch.review[0].cause
