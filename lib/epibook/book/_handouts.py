"""Files that people take away to edit: notebooks and example data."""

from pathlib import Path

from .._errors import InputError
from ..sources import data_path
from ._chapters import CHAPTERS, chapter_text
from ._outputs import read_json


def write_notebooks(folder: Path, *, solutions: bool) -> None:
    _write_new(folder, {f"{c}.ipynb": _notebook(c, solutions=solutions) for c in CHAPTERS})


def write_examples(folder: Path) -> None:
    _write_new(folder, {path.name: path.read_bytes() for path in data_path("examples").iterdir()})


def _notebook(chapter: str, *, solutions: bool) -> bytes:
    import jupytext
    import nbformat

    from ._cells import conditions_hold, gate, plain_notebook, tags

    # Code chooses its own branch when it runs. Prose cannot, so it is that of the default run.
    usual = set(read_json(data_path("estimates", chapter, "provenance.json"))["conditions"])
    cells, answering = [], False
    for cell in jupytext.reads(chapter_text(chapter), fmt="py:percent").cells:
        if cell.cell_type == "markdown" and not conditions_hold(gate(cell)[0], usual):
            continue
        if solutions or "solution" not in tags(cell):
            cells.append(cell)
        elif not answering:
            cells.append(nbformat.v4.new_code_cell("# Your answer"))
        answering = "solution" in tags(cell)
    return nbformat.writes(plain_notebook(cells)).encode()


def _write_new(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        if (folder / name).exists() and (folder / name).read_bytes() != content:
            raise InputError(
                f"{folder / name} exists and differs, so nothing was written. "
                "Move it, or choose another folder."
            )
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
