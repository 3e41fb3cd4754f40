"""Computed values in a chapter's Markdown.

A chapter marks one with MyST's ``eval`` role. Plain Jupyter has no such role, and Jupyter Book
would run the chapter again to fill it in. So a paragraph that holds one becomes a folded code
cell that prints it, which works alike in the build, under papermill and in JupyterLab.
"""

import json
import re
from collections.abc import Iterator
from itertools import groupby

import jupytext
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from ._cells import gate, new_notebook, tags
from ._roles import without_roles

EVAL = re.compile(r"\{eval\}`([^`]+)`")
_OPENS_BOOK = re.compile(r"^book = ", re.M)
_SAID_BY = {"answer": "answer", "warning": "warn"}
_KEPT_WHOLE = {*_SAID_BY, "note", "check", "exercise"}
_USUAL = {"real", "study", "not-practice", "not-own"}
_UNUSUAL = {"practice", "own", "not-real", "not-study"}


def chapter_notebook(text: str) -> NotebookNode:
    """A py:percent chapter as a notebook whose prose follows its results and its conditions."""
    cells, opened = list[NotebookNode](), False
    for cell in jupytext.reads(text, fmt="py:percent").cells:
        cells += _live(cell) if opened and cell.cell_type == "markdown" else [cell]
        opened |= cell.cell_type == "code" and bool(_OPENS_BOOK.search(cell.source))
    return new_notebook(cells)


def _live(cell: NotebookNode) -> Iterator[NotebookNode]:
    if gate(cell)[0] or _SAID_BY.keys() & set(tags(cell)):
        yield _printing(cell.source, cell)
    elif _KEPT_WHOLE & set(tags(cell)):
        yield _printing(cell.source, cell) if EVAL.search(cell.source) else cell
    else:
        for computed, run in groupby(cell.source.split("\n\n"), lambda p: bool(EVAL.search(p))):
            text = "\n\n".join(run)
            yield (
                _printing(text, cell)
                if computed
                else new_markdown_cell(text, metadata={"tags": tags(cell)})
            )


def _printing(markdown: str, cell: NotebookNode) -> NotebookNode:
    parts = EVAL.split(markdown)
    words, values = parts[::2], parts[1::2]
    escaped = (text.replace("{", "{{").replace("}", "}}") for text in words)
    template = json.dumps("{}".join(escaped) if values else markdown, ensure_ascii=False)
    method = next((_SAID_BY[tag] for tag in tags(cell) if tag in _SAID_BY), "say")
    code = f"book.{method}({', '.join([template, *(f'({value})' for value in values)])})"
    if conditions := gate(cell)[0]:
        code = f"if book.shows({', '.join(map(json.dumps, conditions))}):\n    {code}"
    # Until the cell runs, it shows its words with gaps for the values, if most runs have them.
    waiting = new_output("display_data", {"text/markdown": without_roles("…".join(words))})
    usual = set(conditions) <= _USUAL if method != "say" else not _UNUSUAL & set(conditions)
    return new_code_cell(
        code,
        outputs=[waiting] if usual else [],
        metadata={"tags": [*tags(cell), "prose", "remove-input"]},
    )
