"""Files that people take away to edit: notebooks and example data."""

from pathlib import Path

from .._errors import InputError
from ..sources import data_path
from ._chapters import CHAPTERS, chapter_text, checks_text


def write_notebooks(folder: Path, *, solutions: bool) -> None:
    texts = {f"{chapter}.ipynb": chapter_text(chapter) for chapter in CHAPTERS}
    texts |= {f"checks/{c}.ipynb": text for c in CHAPTERS if (text := checks_text(c))}
    _write_new(folder, {name: _notebook(text, solutions=solutions) for name, text in texts.items()})


def write_examples(folder: Path) -> None:
    _write_new(folder, {path.name: path.read_bytes() for path in data_path("examples").iterdir()})


def _notebook(text: str, *, solutions: bool) -> bytes:
    import nbformat

    from ._cells import plain_notebook, tags
    from ._prose import chapter_notebook

    cells, answering = [], False
    for cell in chapter_notebook(text).cells:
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
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
