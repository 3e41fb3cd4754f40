"""What a lesson's source shows and hides: python -m tests.book.lessons"""

import ast
import builtins
import re
import symtable

import jupytext

from epibook.book._cells import tags
from epibook.book._chapters import CHAPTERS, chapter_text

HIDDEN = {"hide-input", "remove-input", "remove-cell"}


def code_cells(text):
    cells = jupytext.reads(text, "py:percent").cells
    return [cell for cell in cells if cell.cell_type == "code" and "parameters" not in tags(cell)]


def size(text):
    """Lines in all, the share of code that is hidden, and the words that stand in strings."""
    cells = code_cells(text)
    lines = [len([line for line in cell.source.splitlines() if line.strip()]) for cell in cells]
    hidden = sum(n for n, cell in zip(lines, cells, strict=True) if HIDDEN & set(tags(cell)))
    nodes = (node for cell in cells for node in ast.walk(ast.parse(cell.source)))
    strings = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
    words = sum(len(re.findall(r"[A-Za-z]{2,}", text)) for text in strings if " " in text.strip())
    return len(text.splitlines()), hidden / sum(lines), words


def names(source):
    """The global names that some code sets, and those that it reads."""
    top = symtable.symtable(source, "cell", "exec")
    assigned = {s.get_name() for s in top.get_symbols() if s.is_assigned() or s.is_imported()}
    read, scopes = set(), [top]
    for scope in scopes:
        scopes += scope.get_children()
        read |= {s.get_name() for s in scope.get_symbols() if s.is_referenced() and s.is_global()}
    return assigned, read


def unseen_names(text):
    """Names that shown code uses, though no shown cell outside a solution has set them."""
    seen, in_solution, unseen = set(dir(builtins)), set(), set()
    for cell in code_cells(text):
        if not HIDDEN & set(tags(cell)):
            assigned, read = names(cell.source)
            unseen |= read - assigned - seen - in_solution
            if "solution" in tags(cell):
                in_solution |= assigned
            else:
                seen, in_solution = seen | assigned, set()
    return unseen


if __name__ == "__main__":
    for chapter in CHAPTERS:
        lines, hidden, words = size(chapter_text(chapter))
        print(f"{chapter}: {lines} lines, {hidden:.0%} of code hidden, {words} words in strings")
