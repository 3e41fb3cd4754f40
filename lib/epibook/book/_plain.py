"""Laying out a chapter as a notebook that runs and reads well in plain JupyterLab."""

import copy
import re
from collections.abc import Iterator
from itertools import groupby

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_markdown_cell

from ._cells import new_notebook, tags
from ._roles import reference_list, without_roles

_FOLDED = {"hide-input", "remove-input", "remove-cell"}
_GUIDE = (
    "*Run > Run All Cells computes the numbers in the text, and "
    "[the answer](#The-answer) below. To ask what if, change a parameter and run all again.*"
)


def plain_notebook(cells: list[NotebookNode]) -> NotebookNode:
    """No roles, boxes as plain words, a heading over the answer, and the works that are cited."""
    # Prose with values is a template, in which braces are doubled.
    works = reference_list("\n".join(cell.source for cell in cells).replace("}}", "}"))
    plain: list[NotebookNode] = []
    for folded, run in groupby(_in_words(cells), lambda cell: bool(_FOLDED & set(tags(cell)))):
        neighbours = list(run)
        plain += [_folded(neighbours)] if folded else neighbours
    if any("answer" in tags(cell) for cell in cells):
        question, *sections = re.split(r"^(?=## )", plain[0].source, maxsplit=1, flags=re.M)
        plain[0].source = "\n\n".join([question.rstrip(), _GUIDE, *sections])
    if works:
        plain.append(new_markdown_cell(f"## References\n\n{works}"))
    return new_notebook(plain)


def _in_words(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    previous, answered = list[str](), False
    for cell in map(copy.deepcopy, cells):
        if "answer" in tags(cell) and not answered:
            answered = True
            yield new_markdown_cell("## The answer")
        lead = "**Check yourself.** " * ("check" in tags(cell))
        if "solution" in tags(cell) and "solution" not in previous:
            lead = "**Solution.** "
        if cell.cell_type == "markdown":
            cell.source = lead + without_roles(cell.source)
        elif "prose" in tags(cell):  # the lead goes inside, to come and go with its words
            cell.source = cell.source.replace('book.say("', f'book.say("{lead}', 1)
            for output in cell.outputs[:1]:
                output.data["text/markdown"] = lead + output.data["text/markdown"]
        elif lead:
            yield new_markdown_cell(lead.strip())
        previous = tags(cell)
        cell.metadata = from_dict({"tags": previous} if previous else {})
        yield cell


def _folded(cells: list[NotebookNode]) -> NotebookNode:
    """Neighbours as one cell, which JupyterLab shows as its first line until it is clicked."""
    label = "Text" if all("prose" in tags(cell) for cell in cells) else "Folded code"
    return new_code_cell(
        "\n\n".join([f"# {label}", *(cell.source for cell in cells)]),
        outputs=[output for cell in cells for output in cell.outputs],
        execution_count=cells[-1].execution_count,
        metadata={
            "tags": sorted({tag for cell in cells for tag in tags(cell)}),
            "jupyter": {"source_hidden": True},
        },
    )
