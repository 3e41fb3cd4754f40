import itertools
import textwrap
from pathlib import Path

import openpyxl
import pytest


@pytest.fixture
def save(tmp_path):
    """Write text to a new file. A slash with a space on each side ends a row."""
    numbers = itertools.count()

    def write(text, name="table.csv", encoding="utf-8"):
        path = tmp_path / str(next(numbers)) / name
        path.parent.mkdir()
        path.write_bytes(textwrap.dedent(text).replace(" / ", "\n").encode(encoding))
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    """Write sheets of rows to a workbook, after `change` has seen the first sheet."""

    def write(change=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if change:
            change(book.worksheets[0])
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


@pytest.fixture
def files():
    """Invented files, each in the layout of a public one."""
    return Path(__file__).parent / "files"
