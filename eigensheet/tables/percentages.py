"""Put back the per cent sign that a workbook shows.

A spreadsheet stores a typed `5%` as 0.05 with a format, and the reader gives only the number. In a
box whose unit is %, that would be a hundred times too small.
"""

import re
from typing import Any
from xml.etree import ElementTree

_BUILT_IN_FORMATS = {"9", "10"}  # 0% and 0.00%
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')  # a % in these is only printed, or not even that
_NUMBER = rb"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_XLSX_CELL = re.compile(
    rb'(?P<tag><(?:\w+:)?c)(?P<attributes> [^>]*?\bs="(?P<style>\d+)"[^>/]*)>'
    rb"(?:<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>))?"
    rb"(?P<open><(?:\w+:)?v>)(?P<number>" + _NUMBER + rb")(?=<)"
)
_XLSX_TYPE = re.compile(rb' t="(\w+)"')
_ODS_CELL = re.compile(rb'<table:table-cell [^>]*?office:value-type="percentage"[^>]*>')
_ODS_VALUE = re.compile(rb'office:value="(' + _NUMBER + rb')"')


def percent_styles(styles: bytes) -> set[int]:
    """The cell styles, in xl/styles.xml, that show a number times a hundred."""
    root = ElementTree.fromstring(styles)
    formats = _BUILT_IN_FORMATS | {
        each.get("numFmtId", "")
        for each in root.iterfind("{*}numFmts/{*}numFmt")
        if "%" in _LITERAL.sub("", each.get("formatCode", ""))
    }
    cell_styles = root.iterfind("{*}cellXfs/{*}xf")
    return {index for index, style in enumerate(cell_styles) if style.get("numFmtId") in formats}


def shown_in_xlsx(sheet: bytes, styles: set[int]) -> bytes:
    def shown(cell: re.Match[bytes]) -> bytes:
        kinds = _XLSX_TYPE.findall(cell["attributes"])
        if int(cell["style"]) not in styles or kinds not in ([], [b"n"]):
            return cell[0]
        start = cell["tag"] + _XLSX_TYPE.sub(b"", cell["attributes"])
        return start + b' t="str">' + cell["open"] + _percent(cell["number"])

    return _XLSX_CELL.sub(shown, sheet) if styles else sheet


def shown_in_ods(content: bytes) -> bytes:
    def shown(cell: re.Match[bytes]) -> bytes:
        tag = _ODS_VALUE.sub(
            lambda value: b'office:string-value="%s"' % _percent(value[1]), cell[0]
        )
        return tag.replace(b'"percentage"', b'"string"')

    return _ODS_CELL.sub(shown, content) if b'"percentage"' in content else content


def xls_percent_styles(book: Any) -> set[int]:
    """The cell styles, in a workbook that xlrd has opened, that show a number times a hundred."""
    codes = {key: each.format_str or "" for key, each in book.format_map.items()}
    formats = {key for key, code in codes.items() if "%" in _LITERAL.sub("", code)}
    return {index for index, style in enumerate(book.xf_list) if style.format_key in formats}


def shown_in_xls(number: float) -> str:
    return _percent(number).decode()


def _percent(number: bytes | float) -> bytes:
    return f"{float(number) * 100:.15g}%".encode()
