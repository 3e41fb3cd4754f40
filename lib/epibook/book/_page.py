"""Laying out an executed chapter as a page of the site."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from ._cells import cells_in_force, gate, new_notebook, tags
from ._chapters import page_name
from ._execute import Run
from ._outputs import read_json
from ._plain import plain_notebook
from ._text import literal

_UNSEEN = {"parameters", "injected-parameters", "remove-cell"}
_BOXES = {
    "solution": ('<details class="folded solution"><summary>Solution</summary>', "</details>"),
    "check": ('<div class="box check"><p class="box-title">Check yourself</p>', "</div>"),
    "exercise": ('<div class="box exercise">', "</div>"),
    "note": ('<div class="box note">', "</div>"),
    "banner": ('<div class="box banner" role="note">', "</div>"),
    "warning": ('<div class="box warning" role="alert">', "</div>"),
    "answer": ('<div class="box answer">', "</div>"),
}


@dataclass(frozen=True)
class Page:
    """A chapter for the site and for download, with what the front page borrows from it."""

    chapter: str
    is_checks: bool
    site: NotebookNode
    download: NotebookNode
    title: str
    answer: str
    headline_figure: str

    @property
    def name(self) -> str:
        return page_name(self.chapter, self.is_checks)


def lay_out(run: Run) -> Page:
    provenance = read_json(run.record)
    title = provenance["title"] and literal(provenance["title"])
    executed = nbformat.read(run.folder / "executed.ipynb", as_version=4)
    cells = cells_in_force(executed, set(provenance["conditions"]), title)
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    marks = [_marks(output) for output in outputs]
    banners = [boxed("banner", mark["markdown"]) for mark in marks if mark.get("role") == "banner"]
    answer = "\n\n".join(mark["markdown"] for mark in marks if mark.get("role") == "answer")

    opening, *body = [cell for cell in cells if not _UNSEEN & set(tags(cell))]
    question, *sections = re.split(r"^(?=## )", opening.source, maxsplit=1, flags=re.M)
    headline = next((mark for mark in marks if mark.get("headline")), {})
    headlines = [_figure(headline, run.chapter)] if headline else []
    views = headlines.copy()
    for output in (output for output in outputs if _marks(output).get("role") == "explorer"):
        # Once it starts, an explorer hides the figure after it. A simulated one hides no real one.
        hides = headline.get("simulated") or not _marks(output)["simulated"]
        views.insert(0 if hides else len(views), raw_html(output.data["text/html"]))
    top = [question, *banners, answer and boxed("answer", answer), *views, *sections]
    site = [new_markdown_cell("\n\n".join(top))]
    for folded, group in groupby(body, key=lambda cell: "solution" in tags(cell)):
        shown = [part for cell in group for part in _parts(cell, run.chapter)]
        start, end = (new_markdown_cell(raw_html(tag)) for tag in _BOXES["solution"])
        site += [start, *shown, end] if folded else shown
    site.append(new_markdown_cell(_downloads(run, provenance)))

    return Page(
        run.chapter,
        run.is_checks,
        new_notebook(site),
        plain_notebook(cells),
        title=question.strip().splitlines()[0].lstrip("# "),
        answer=answer,
        headline_figure="".join(headlines),
    )


def notebook_name(is_checks: bool) -> str:
    return "checks.ipynb" if is_checks else "notebook.ipynb"


def raw_html(markup: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", markup))])
    return f"{fence}{{raw}} html\n{markup}\n{fence}"


def boxed(kind: str, markdown: str) -> str:
    start, end = _BOXES[kind]
    # A heading stays outside the box, where the table of contents can reach it.
    heading, body = "", markdown.strip()
    if body.startswith("#"):
        heading, _, body = body.partition("\n")
    return "\n\n".join([heading, raw_html(start), body, raw_html(end)])


def _marks(output: NotebookNode) -> dict[str, Any]:
    return output.get("metadata", {}).get("epibook", {})


def _parts(cell: NotebookNode, chapter: str) -> Iterator[NotebookNode]:
    """A cell's input, then its outputs: the report's as prose, and any others as they are."""
    kind = next((tag for tag in ("check", "exercise", "note") if tag in tags(cell)), None)
    if cell.cell_type != "code":
        yield new_markdown_cell(boxed(kind, cell.source) if kind else cell.source)
        return
    if "remove-input" not in tags(cell):
        hidden = [tag for tag in tags(cell) if tag == "hide-input"]
        yield new_code_cell(gate(cell)[1], metadata={"tags": hidden})
    for output in cell.outputs:
        mark = _marks(output)
        match mark.get("role"):
            case "prose":
                yield new_markdown_cell(boxed(kind, mark["markdown"]) if kind else mark["markdown"])
            case "warning":
                yield new_markdown_cell(boxed("warning", mark["markdown"]))
            case "html":
                yield new_markdown_cell(raw_html(output.data["text/html"]))
            case "figure":
                yield new_markdown_cell(_figure(mark, chapter))
            case None:
                # myst-nb skips a cell that has no source.
                yield new_code_cell("#", outputs=[output], metadata={"tags": ["remove-input"]})


def _figure(mark: dict[str, Any], chapter: str) -> str:
    address = f"results/{chapter}/figures/{mark['name']}.png"
    alt = html.escape(" ".join(mark["alt"].split()))
    return raw_html(
        f'<figure class="epibook-figure"><a href="{address}"><img src="{address}" alt="{alt}" '
        f'width="{mark["width"]}" height="{mark["height"]}"></a>'
        f"<figcaption>{mark['caption']}</figcaption></figure>"
    )


def _downloads(run: Run, provenance: dict[str, Any]) -> str:
    def links(names: list[str]) -> str:
        return ", ".join(f'<a href="results/{run.chapter}/{n}" download>{n}</a>' for n in names)

    files = sorted(path.name for path in run.results.iterdir() if path.is_file())
    tables = [name for name in files if Path(name).suffix == ".csv"]
    others = [name for name in files if Path(name).suffix not in (".csv", ".json")]
    notebook = notebook_name(run.is_checks)
    used = provenance["versions"]
    return raw_html(
        f'<ul class="downloads"><li>The executed notebook: {links([notebook])}</li>'
        f"<li>Results and provenance: {links(['results.json', 'provenance.json', *others])}</li>"
        f"<li>Tables: {links(tables)}</li></ul>"
        f"<p>This page ran in {provenance['run_seconds']:.0f} s with epibook {used['epibook']} "
        f"on Python {used['python']}.</p>"
    )
