"""Put each student's data files inside their sheet."""

import pikepdf
from pikepdf import Array, Name

from eigensheet.sheets.model import Sheet


def attach_data_files(document: pikepdf.Pdf, sheet: Sheet) -> None:
    files = {
        file.name: file for exercise in sheet.exercises for file in exercise.variant.data_files
    }
    specifications = []
    for name, file in files.items():
        attached = pikepdf.AttachedFileSpec(
            document,
            file.data,
            description=file.description,
            filename=name,
            mime_type="text/csv",
            creation_date="",
            mod_date="",
        )
        attached.obj.AFRelationship = Name.Data
        document.attachments[name] = attached
        specifications.append(attached.obj)
    if files:
        document.Root.AF = Array(specifications)
        document.Root.PageMode = Name.UseAttachments  # or few would find them
