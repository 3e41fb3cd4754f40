"""A contact matrix that holds only numbers, whose age groups the user must give."""

import re
from collections.abc import Sequence
from itertools import pairwise

from .._text import to_paste
from ..demography import AgeBands
from ._categories import is_missing
from ._grid import TOP_ROWS
from ._numbers import find_number
from ._table import Table, is_unnamed

_SINGLE_YEARS = 40  # so many headings of 0, 1, 2 are ages


def is_bare(top: list[list[str]]) -> bool:
    """Whether the first rows hold only rates, with no row of ages such as 0, 5, 10 above."""
    rows = [row for row in top if any(row) and not row[0].startswith("#")]
    if not rows or not all(find_number(c) or is_missing(c) for row in rows[:5] for c in row[:20]):
        return False
    first = [cell for cell in rows[0] if cell]
    ages = [int(cell) for cell in first if cell.isdecimal()]
    rising = len(ages) == len(first) and all(a < b for a, b in pairwise(ages[len(ages) > 2 :]))
    if not rising:
        return len(rows) >= len(rows[0]) or len(top) == TOP_ROWS or not ages
    down_too = [row[0] for row in rows[1:]] == rows[0][1:]
    return len(rows) == len(first) == len(rows[0]) < TOP_ROWS and not down_too


def label_bare(table: Table, age_limits: Sequence[int] | None) -> None:
    """Head the columns with their ages, if they have no headings or only a program's numbers."""
    names = [name for name in table.cells if name not in table.roles]
    count = len(table.cells)
    numbered = [[str(n) for n in range(start, start + count)] for start in (0, 1)]
    if len(names) == count + 1 and table.cells[names[0]].tolist() in numbered:
        names = names[1:]  # the rows' numbers
    bare = [re.sub(r"^(V|X|\.\.\.|column )(?=\d+$)", "", name) for name in names]
    are_ages = bare == numbered[0] and count >= _SINGLE_YEARS and age_limits is None
    if are_ages or not names or not (bare in numbered or all(map(is_unnamed, names))):
        if age_limits is not None:
            table.idle("age_limits", "it names its own age groups")
        return
    if len(names) != count:
        raise table.error(
            f"it has no headings, and its {count} rows and {len(names)} columns make no square. "
            "Add a first row that names the columns."
        )
    option = "matrix_age_limits" if table.options.shared else "age_limits"
    if age_limits is None or len(age_limits) != count:
        step = 1 if count >= _SINGLE_YEARS else 5 if count > 10 else 10 if count > 5 else 20
        numbers = ", only labels that seem to number the bands" * (not is_unnamed(names[-1]))
        given = "" if age_limits is None else f", not {len(age_limits)}"
        raise table.error(
            f"it has no headings{numbers}. Give the youngest age of each of its {count} age "
            f"groups{given}, as in:{to_paste(option, list(range(0, step * count, step)))}"
        )
    labels = list(AgeBands(age_limits).labels)
    table.cells = table.cells[names].set_axis(labels, axis=1).assign(ages=labels)
    table.used.add("matrix_age_limits")
    table.understood.append(f"It has no ages of its own: they are those of {option}.")
