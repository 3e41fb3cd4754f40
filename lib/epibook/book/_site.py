"""Rendering executed chapters and prose pages into a static site, with Jupyter Book."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import nbformat
import yaml

from .._errors import BuildError
from ..sources._places import HOME
from ._chapters import PAGES
from ._estimates import STAGED
from ._execute import Run
from ._gathered import fill_in
from ._page import Page, lay_out
from ._roles import without_book_links

_BIBLIOGRAPHY = "## References\n\n```{bibliography}\n```"
# MathJax ships every input and output format, 24 MB. The pages load only these parts.
_MATHJAX_IN_USE = ("tex-chtml.js", "input/tex/extensions/", "output/chtml/fonts/woff-v2/")


def render(runs: list[Run], scratch: Path, *, whole_book: bool) -> Path:
    """Build the book, or the one chapter alone, in `scratch`. Returns the site's folder."""
    pages = [lay_out(run) for run in runs]
    source = scratch / "source"
    shutil.copytree(PAGES / "_static", source / "_static")
    shutil.copyfile(PAGES / "references.bib", source / "references.bib")
    config = yaml.safe_load((HOME / "_config.yml").read_bytes())
    toc = _stage_book(pages, runs, source) if whole_book else _stage_alone(pages[0], source, config)
    for name, content in {"_config.yml": config, "_toc.yml": toc}.items():
        (source / name).write_text(yaml.safe_dump(content), encoding="utf-8")
    _jupyter_book(source)
    site = source / "_build" / "html"
    _drop_unused(site)
    for run, page in zip(runs, pages, strict=True):
        results = site / "results" / run.chapter
        shutil.copytree(run.results, results, ignore=shutil.ignore_patterns(STAGED))
        nbformat.write(page.download, results / "notebook.ipynb")
    (site / ".nojekyll").touch()  # or GitHub Pages leaves out _static
    return site


def _stage_book(pages: list[Page], runs: list[Run], source: Path) -> Any:
    for page in pages:
        nbformat.write(page.site, source / f"{page.chapter}.ipynb")
    for prose in PAGES.glob("*.md"):
        text = fill_in(prose.read_text(encoding="utf-8"), pages, runs)
        (source / prose.name).write_text(text, encoding="utf-8")
    # Pages sit at the top of the site, so that the front page is index.html itself.
    return yaml.safe_load((HOME / "_toc.yml").read_text(encoding="utf-8").replace("chapters/", ""))


def _stage_alone(page: Page, source: Path, config: dict[str, Any]) -> Any:
    prose = [cell for cell in page.site.cells if cell.cell_type == "markdown"]
    for cell in prose:
        if not re.match(r"`+\{raw\} html\n[^\n]*\n`+$", cell.source):
            cell.source = without_book_links(cell.source)
    if any("{cite" in cell.source for cell in prose):
        page.site.cells.append(nbformat.v4.new_markdown_cell(_BIBLIOGRAPHY))
    nbformat.write(page.site, source / "index.ipynb")
    config["sphinx"]["config"]["html_sidebars"] = {"**": []}
    return {"format": "jb-book", "root": "index"}


def _jupyter_book(source: Path) -> None:
    start = "from jupyter_book.cli.main import main; main()"
    strictly = ["--all", "--warningiserror", "--nitpick", "--keep-going", "--quiet"]
    built = subprocess.run(
        [sys.executable, "-c", start, "build", ".", *strictly],
        cwd=source,
        env=os.environ | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    if built.returncode:
        log = re.sub(r"\x1b\[[\d;]*m", "", built.stderr)  # without its colours
        lines = log.replace(f"{source}{os.sep}", "").splitlines()
        problems = [line for line in lines if re.search("WARNING|ERROR|CRITICAL", line)]
        raise BuildError("The site could not be rendered:\n" + "\n".join(problems or lines[-25:]))


def _drop_unused(site: Path) -> None:
    mathjax = site / "_static" / "mathjax"
    for path in site.rglob("*"):
        inside = path.is_relative_to(mathjax)
        unused = inside and not path.relative_to(mathjax).as_posix().startswith(_MATHJAX_IN_USE)
        if path.is_file() and (unused or path.suffix in (".map", ".po", ".mo")):
            path.unlink()
