"""Rewriting the book's cross-references for places that have no book around them."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from ._chapters import PAGES

_CITATION = re.compile(r"\{cite(:[tp])?\}`([^`]+)`")
_TERM = re.compile(r"\{term\}`([^`<]+?)(?:\s*<[^`]+>)?`")
_PAGE_LINK = re.compile(r"\[([^\[\]]+)\]\(([\w-]+)(\.(?:md|py|ipynb)(?:#[\w-]+)?)\)")


def with_links_moved(markdown: str, moved: Mapping[str, str | None]) -> str:
    """Point links at a page's new name. Where that is None, leave only the link's words."""

    def relinked(link: re.Match[str]) -> str:
        page = moved.get(link[2], link[2])
        return f"[{link[1]}]({page}{link[3]})" if page else link[1]

    return _PAGE_LINK.sub(relinked, markdown)


def without_book_links(markdown: str, moved: Mapping[str, str] | None = None) -> str:
    """Leave the words of links to the glossary and to all pages but those `moved` with this one."""
    absent = dict.fromkeys(link[2] for link in _PAGE_LINK.finditer(markdown))
    return with_links_moved(_TERM.sub(r"\1", markdown), {**absent, **(moved or {})})


def without_roles(markdown: str) -> str:
    """Plain Markdown for Jupyter."""
    return with_citations_written_out(without_book_links(markdown))


def with_citations_written_out(markdown: str) -> str:
    return _CITATION.sub(_written_out, markdown)


def reference_list(markdown: str) -> str:
    """The works that some prose cites, as a list in Markdown."""
    keys = {key.strip() for role in _CITATION.finditer(markdown) for key in role[2].split(",")}
    lines = []
    for key in keys:
        fields = _works()[key].fields
        parts = [f"{_authors(key)} ({fields['year']})", fields["title"], fields.get("journal")]
        parts.append("doi" in fields and f"<https://doi.org/{fields['doi']}>")
        lines.append(f"- {_plain('. '.join(filter(None, parts)))}.")
    return "\n".join(sorted(lines))


def _written_out(role: re.Match[str]) -> str:
    keys = [key.strip() for key in role[2].split(",")]
    works = [(_authors(key), _works()[key].fields["year"]) for key in keys]
    if role[1] == ":t":
        return ", ".join(f"{authors} ({year})" for authors, year in works)
    return f"({'; '.join(f'{authors}, {year}' for authors, year in works)})"


def _authors(key: str) -> str:
    names = [_plain(" ".join(person.last_names)) for person in _works()[key].persons["author"]]
    return f"{names[0]} et al." if len(names) > 2 or names[-1] == "others" else " and ".join(names)


def _plain(bibtex: str) -> str:
    return re.sub("[{}]", "", bibtex)


@cache
def _works() -> Any:
    from pybtex.database import parse_file

    return parse_file(PAGES / "references.bib", encoding="utf-8").entries
