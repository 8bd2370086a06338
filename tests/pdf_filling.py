"""Fill a sheet as a student does in Chrome or Edge: through PDFium, a key at a time."""

import ctypes

import pypdfium2
import pypdfium2.raw as pdfium


def fill_with_pdfium(source, target, answers):
    """Type `answers`, by label, into the boxes of `source`, and save the result as `target`."""
    document = pypdfium2.PdfDocument(source)
    try:
        document.init_forms()
        filled = set()
        for page in document:
            for index in range(pdfium.FPDFPage_GetAnnotCount(page)):
                annotation = pdfium.FPDFPage_GetAnnot(page, index)
                name = _field_name(document.formenv, annotation)
                if name in answers:
                    _type_into(document.formenv, page, annotation, answers[name])
                    filled.add(name)
                pdfium.FPDFPage_CloseAnnot(annotation)
        if missing := set(answers) - filled:
            raise KeyError(f"{source} has no box for {sorted(missing)}")
        document.save(target)
    finally:
        document.close()


def _field_name(form, annotation):
    buffer = (ctypes.c_ushort * 256)()
    size = pdfium.FPDFAnnot_GetFormFieldName(form, annotation, buffer, ctypes.sizeof(buffer))
    return bytes(buffer)[: max(size - 2, 0)].decode("utf-16-le")


def _type_into(form, page, annotation, text):
    assert pdfium.FORM_SetFocusedAnnot(form, annotation), "the box does not take the focus"
    pdfium.FORM_SelectAllText(form, page)
    for character in text or "\b":
        pdfium.FORM_OnChar(form, page, ord(character), 0)
    pdfium.FORM_ForceToKillFocus(form)
