"""Choosing which of a chapter's cells a reader gets."""

import ast
import copy
import re
import textwrap
from collections.abc import Iterable

import nbformat
from nbformat import NotebookNode

_GATE = re.compile(r"if (?:book|report)\.shows\(((?:\s*\"[\w-]+\",?)+)\s*\):\n")


def conditions_hold(conditions: Iterable[str], true: set[str]) -> bool:
    return all((c.removeprefix("not-") in true) != c.startswith("not-") for c in conditions)


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def gate(cell: NotebookNode) -> tuple[list[str], str]:
    """The conditions on which a cell is shown, and its source without them."""
    conditions = [tag.removeprefix("only-") for tag in tags(cell) if tag.startswith("only-")]
    if cell.cell_type == "code" and (opening := _GATE.match(cell.source)):
        match ast.parse(cell.source).body:
            case [ast.If(orelse=[])]:
                conditions += re.findall(r"[\w-]+", opening[1])
                return conditions, textwrap.dedent(cell.source[opening.end() :])
    return conditions, cell.source


def cells_in_force(notebook: NotebookNode, true: set[str], title: str | None) -> list[NotebookNode]:
    """Copies of the cells whose conditions held, under the run's own title if it has one."""
    cells = [copy.deepcopy(cell) for cell in notebook.cells if conditions_hold(gate(cell)[0], true)]
    for cell in cells:
        if "outputs" in cell:  # warnings quote paths of the machine
            cell.outputs = [out for out in cell.outputs if out.get("name") != "stderr"]
    if title:
        first = next(cell for cell in cells if cell.cell_type == "markdown")
        first.source = re.sub(r"^# .*", lambda _: f"# {title}", first.source, count=1, flags=re.M)
    return cells


def new_notebook(cells: list[NotebookNode]) -> NotebookNode:
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    language = {"name": "python", "pygments_lexer": "ipython3", "file_extension": ".py"}
    metadata = {"kernelspec": kernel, "language_info": language}
    return nbformat.v4.new_notebook(cells=cells, metadata=metadata)
