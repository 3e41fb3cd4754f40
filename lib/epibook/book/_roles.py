"""Rewriting the book's cross-references for places that have no book around them."""

import re
from collections.abc import Mapping
from functools import cache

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
    """Plain Markdown for Jupyter, with citations written out."""
    return _CITATION.sub(_written_out, without_book_links(markdown))


def _written_out(role: re.Match[str]) -> str:
    works = [_authors_and_year()[key.strip()] for key in role[2].split(",")]
    if role[1] == ":t":
        return ", ".join(f"{authors} ({year})" for authors, year in works)
    return f"({'; '.join(f'{authors}, {year}' for authors, year in works)})"


@cache
def _authors_and_year() -> dict[str, tuple[str, str]]:
    from pybtex.database import parse_file

    works = {}
    for key, entry in parse_file(PAGES / "references.bib", encoding="utf-8").entries.items():
        names = [" ".join(person.last_names).strip("{}") for person in entry.persons["author"]]
        several = len(names) > 2 or names[-1] == "others"
        works[key] = (
            f"{names[0]} et al." if several else " and ".join(names),
            entry.fields["year"],
        )
    return works
