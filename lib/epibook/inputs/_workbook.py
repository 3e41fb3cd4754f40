"""A sheet of an Excel workbook as rows of text."""

import datetime as dt
import re
import warnings
import zipfile
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._text import key, listed, quoted
from . import _limits

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NO_RESULT = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>'
)
_SHEET_ROWS = 1_048_576


def is_workbook(path: Path) -> bool:
    """Whether a file is an .xlsx workbook, by its content."""
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return False
        if sum(part.file_size for part in archive.infolist()) > _limits.WORKBOOK_BYTES:
            raise InputError(
                f"{path.name} is past the limit of {_limits.WORKBOOK_BYTES // 10**6} MB for an "
                "unpacked workbook. Save the sheet as CSV."
            )
    return True


def read_sheet(
    path: Path, name: str | None, score: Callable[[list[list[str]]], int], topic: str
) -> tuple[list[list[str]], str]:
    """The rows of the sheet asked for, or of the only one that fits, and the sheet's name."""
    import openpyxl

    with path.open("rb") as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
        try:
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            sheet = _chosen(book.worksheets, path.name, name, score, topic)
            rows = _rows(sheet, _SHEET_ROWS)
            with sheet._get_source() as source:
                markup = source.read()
        except (KeyError, SyntaxError, TypeError, IndexError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{path.name} is a damaged workbook. Save it again.") from None
    if b"</f>" in markup and (formula := _NO_RESULT.search(markup)):
        raise InputError(
            f"{path.name}, cell {formula[1].decode()}: the formula has no saved result. "
            "Open the workbook in a spreadsheet program and save it."
        )
    width = max(map(len, rows), default=0)
    if width * len(rows) > _limits.CELLS:
        raise InputError(f"{path.name} has cells far outside its table. Delete them.")
    rows = [row + [""] * (width - len(row)) for row in rows]
    for cells in _MERGED.findall(markup):
        left, top, _, bottom = openpyxl.utils.range_boundaries(cells.decode())
        # A label merged over several rows belongs to each. A count does not: it would multiply.
        if left <= width and top <= len(rows) and (left == 1 or _is_label(rows[top - 1][left - 1])):
            for row in rows[top:bottom]:
                row[left - 1] = rows[top - 1][left - 1]
    return rows, sheet.title


def _is_label(text: str) -> bool:
    return re.fullmatch(r"[-+\d.,e% ]*", text) is None


def _chosen(
    sheets: list[Any],
    file: str,
    name: str | None,
    score: Callable[[list[list[str]]], int],
    topic: str,
) -> Any:
    if len(sheets) == 1:
        return sheets[0]
    for sheet in sheets:
        if name is not None and sheet.title.strip().casefold() == name.strip().casefold():
            return sheet
    if name is not None:
        raise InputError(
            f"{file} has no sheet {quoted(name)}. Set the parameter sheet to one of "
            f"{listed(sheet.title for sheet in sheets)}."
        )
    tops = {sheet: _rows(sheet, 60) for sheet in sheets if sheet.sheet_state == "visible"}
    tables = [sheet for sheet, rows in tops.items() if sum(len(row) > 1 for row in rows) > 1]
    fitting = [sheet for sheet in tables if score(tops[sheet])] or tables or sheets[:1]
    named = [sheet for sheet in fitting if key(sheet.title).removesuffix("s") == topic]
    if len(named or fitting) > 1:
        raise InputError(
            f"{file} has several sheets with tables: {listed(sheet.title for sheet in fitting)}. "
            "Choose one with the parameter sheet."
        )
    return (named or fitting)[0]


def _rows(sheet: Any, most: int) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs write a wrong size, which would cut the table short
    rows = [[_text(cell) for cell in row] for row in islice(sheet.iter_rows(), most)]
    for row in rows:
        while row and not row[-1]:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, dt.datetime):
        return value.date().isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    text = f"{value * 100:.15g}" if percent else f"{value:.15g}" if value % 1 else f"{value:.0f}"
    # A fourth decimal shows that the point in 1.234 does not mark thousands.
    return text + "0" * bool(re.search(r"\.\d{3}$", text)) + "%" * percent
