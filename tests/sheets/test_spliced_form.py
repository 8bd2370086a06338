"""The quick way to make a form, against the way that parses the whole file."""

from io import BytesIO

import pikepdf
import pytest

import eigensheet
from eigensheet.sheets import forms, typst_pdf
from eigensheet.sheets.model import Heading, Sheet, whole_exercise
from eigensheet.sheets.splicing import Splice, Unexpected
from eigensheet.sheets.typesetter import typeset_any_script


def form_of(pdf):
    with pikepdf.open(BytesIO(pdf), attempt_recovery=False) as document:
        assert not document.get_warnings()
        pages = {page.obj.objgen: number for number, page in enumerate(document.pages)}
        dictionaries = [each for each in document.objects if isinstance(each, pikepdf.Dictionary)]
        tags = [each.S for each in dictionaries if each.get("/Type") == "/StructElem"]
        form = document.Root.AcroForm
        fields = [
            {key: str(value) for key, value in field.items() if key not in ("/P", "/Rect")}
            | {
                "page": pages[field.P.objgen],
                "listed": field.objgen in [each.objgen for each in field.P.Annots],
                "tabs": field.P.Tabs,
                "box": [float(edge) for edge in field.Rect],
            }
            for field in form.Fields
        ]
        defaults = str(form.DA), str(form.DR.Font.Helv.BaseFont)
        return fields, sorted(map(str, tags)), defaults, str(document.docinfo["/Eigensheet"])


@pytest.mark.parametrize("link", ["", "https://example.org/s/eigensheet:1a"])
@pytest.mark.parametrize("student", ["s1", r"(a)\b>> é 李"])
def test_a_spliced_form_is_the_form_that_a_parser_makes(link, student, monkeypatch):
    chain = eigensheet.get_problem("two-mass-chain").with_modelling()
    variants = eigensheet.get_problem("whirl-range").draw(1), chain.draw(1)
    exercises = tuple(whole_exercise(each, n) for n, each in enumerate(variants, 1))
    sheet = Sheet(Heading("Homework 3"), student, "Alfa Example", exercises, "c0de", link)
    plain = typeset_any_script(typst_pdf.source_of(sheet, "sheet"))
    resaved = BytesIO()
    pikepdf.open(BytesIO(plain)).save(resaved)
    with pytest.raises(Unexpected):
        Splice(resaved.getvalue())
    parsed = forms.with_fields(resaved.getvalue(), sheet)

    monkeypatch.delattr(forms, "_rewritten")
    spliced = form_of(forms.with_fields(plain, sheet))
    assert spliced == form_of(parsed)
    assert len(spliced[0]) == 1 + sum(len(each.asks) for each in exercises)
