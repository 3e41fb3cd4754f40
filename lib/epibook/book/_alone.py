"""Rendering one chapter as a site of its own.

Jupyter Book takes longer to start than a rerun takes to compute, and a chapter on its own has no
cross-references for it to resolve. So this uses the Markdown parser that lies under it.
"""

import html
import re
import shutil
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from string import Template
from typing import Any

import pygments
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.myst_role import myst_role_plugin
from nbformat import NotebookNode
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from .._errors import BuildError
from ._cells import tags
from ._chapters import PAGES
from ._mathjax import copy_mathjax
from ._page import Page
from ._roles import reference_list, with_citations_written_out, without_book_links

_RAW = "{raw} html"


def render_alone(pages: list[Page], site: Path) -> None:
    """Write a lesson as index.html, and any checks beside it."""
    static = Path(shutil.copytree(PAGES / "_static", site / "_static"))
    assets = [
        *(
            f'<link rel="stylesheet" href="_static/{css.name}">'
            for css in sorted(static.glob("*.css"))
        ),
        *(
            f'<script src="_static/{script.name}"></script>'
            for script in sorted(static.glob("*.js"))
        ),
        '<script defer src="_static/mathjax/tex-chtml.js"></script>',
    ]
    copy_mathjax(static / "mathjax")
    styles = (PAGES / "_report" / "page.css").read_text(encoding="utf-8") + _code_colours()
    (static / "page.css").write_text(styles, encoding="utf-8")
    template = Template((PAGES / "_report" / "page.html").read_text(encoding="utf-8"))
    names = {page.name: page.name if page.is_checks else "index" for page in pages}
    for page in pages:
        parts = _parts(page.site.cells, names)
        text = template.substitute(parts, assets="\n".join(assets))
        (site / f"{names[page.name]}.html").write_text(text, encoding="utf-8")


def _parts(cells: list[NotebookNode], names: dict[str, str]) -> dict[str, str]:
    """The page's title, its list of sections and its body, as HTML."""
    parser, tokens, cited = _parser(), list[Token](), []
    for cell in cells:
        if cell.cell_type == "code":
            tokens.append(Token("html_block", "", 0, content="".join(_code_cell(cell))))
        elif cell.source.partition("\n")[0].endswith(_RAW) and cell.source.count("\n") == 2:
            tokens += parser.parse(cell.source)  # users' text may be in it, so it is left as it is
        else:
            prose = re.split(r"^(`+\{raw\} html\n.*?\n`{3,}$)", cell.source, flags=re.M | re.S)
            cited += prose[::2]
            prose[::2] = (
                with_citations_written_out(without_book_links(p, names)) for p in prose[::2]
            )
            tokens += parser.parse("".join(prose))
    if works := reference_list("\n".join(cited)):
        tokens += parser.parse(f"## References\n\n{works}")
    headings = [
        (opening, parser.renderInline(inside.content))
        for opening, inside in pairwise(tokens)
        if opening.type == "heading_open" and opening.tag in ("h1", "h2")
    ]
    return {
        "title": re.sub("<[^>]+>", "", headings[0][1]),
        "contents": "".join(
            f'<li><a href="#{h.attrs["id"]}">{text}</a></li>' for h, text in headings[1:]
        ),
        "body": parser.renderer.render(tokens, parser.options, {}),
    }


def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark").enable("table").use(myst_role_plugin)
    parser.use(anchors_plugin, max_level=3).use(dollarmath_plugin, renderer=_maths)
    parser.add_render_rule("fence", _fence)
    parser.add_render_rule("myst_role", _unknown_role)
    parser.add_render_rule("link_open", _link)
    return parser


def _maths(tex: str, options: dict[str, Any]) -> str:
    return rf"\[{html.escape(tex)}\]" if options["display_mode"] else rf"\({html.escape(tex)}\)"


def _fence(_: Any, tokens: Sequence[Token], position: int, *__: Any) -> str:
    kind, content = tokens[position].info, tokens[position].content
    if kind == _RAW:
        return content
    if kind.startswith("{"):
        raise BuildError(f"The site could not be rendered: a chapter cannot use {kind}.")
    return _highlighted(content) if kind == "python" else f"<pre>{html.escape(content)}</pre>"


def _unknown_role(_: Any, tokens: Sequence[Token], position: int, *__: Any) -> str:
    role = tokens[position].meta["name"]
    raise BuildError(f"The site could not be rendered: a chapter cannot use the role {role}.")


def _link(renderer: Any, tokens: Sequence[Token], position: int, *rest: Any) -> str:
    link = tokens[position]
    link.attrs["href"] = re.sub(r"^([\w-]+)\.ipynb", r"\1.html", str(link.attrs["href"]))
    return renderer.renderToken(tokens, position, *rest)


def _code_cell(cell: NotebookNode) -> Iterator[str]:
    code = f'<div class="cell_input">{_highlighted(cell.source)}</div>'
    if "hide-input" in tags(cell):
        code = f'<details class="hide"><summary>Show the code</summary>{code}</details>'
    yield f'<div class="cell {" ".join(f"tag_{tag}" for tag in tags(cell))}">'
    yield "" if "remove-input" in tags(cell) else code
    for output in cell.outputs:
        data = output.get("data", {"text/plain": output.get("text", "")})
        if "image/png" in data:
            shown = f'<img alt="A figure" src="data:image/png;base64,{data["image/png"]}">'
        else:
            shown = data.get("text/html") or f"<pre>{html.escape(data['text/plain'])}</pre>"
        yield f'<div class="cell_output"><div class="output">{shown}</div></div>'
    yield "</div>"


def _highlighted(code: str) -> str:
    return pygments.highlight(code, PythonLexer(), HtmlFormatter())


def _code_colours() -> str:
    light, dark = (
        "\n".join(HtmlFormatter(style=style).get_token_style_defs(".highlight"))
        for style in ("xcode", "github-dark")
    )
    return "".join(
        f"\n@media (prefers-color-scheme: {scheme}) {{\n{rules}\n}}\n"
        for scheme, rules in (("light", light), ("dark", dark))
    )
