"""The one table reader, which every layout shares."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from .._errors import InputError, suggestion
from .._text import counted, key, listed, quoted
from ._grid import TOP_ROWS, Source, check_size, name_of, open_grid, rows_of, tidy
from ._headings import Headings, Recognise, count_notes, find_headings, heading_key, heading_score
from ._loaded import DEFAULT_OPTIONS, Loaded, ReadOptions

T = TypeVar("T")


class Column:
    """A column that a layout looks for, and the headings that it goes by, best first."""

    def __init__(self, headings: str, name: str = "") -> None:
        self.name = name or headings.split(",")[0]
        self.keys = tuple(dict.fromkeys(map(key, headings.split(","))))

    def __call__(self, heading: str) -> bool:
        return key(heading) in self.keys or heading_key(heading) in self.keys


@dataclass
class Table:
    """A table of text that is being read, and the account of that reading so far."""

    file: str
    cells: pd.DataFrame  # indexed by the row numbers that the user sees
    options: ReadOptions
    separator: str | None = None
    title: str = ""
    footnotes: str = ""
    remarks: dict[str, str] = field(default_factory=dict)  # units and group names, by column
    decimal_marks: set[str] = field(default_factory=set)  # those that its numbers have shown
    scaled: bool = False  # whether it says that its counts are in thousands or the like
    roles: dict[str, str] = field(default_factory=dict)
    understood: list[str] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)

    def find(self, wanted: Column) -> str | None:
        """The column that goes by one of these headings, if there is one."""
        free = [c for c in self.cells if self.roles.get(c, wanted.name) == wanted.name]
        free = [column for column in free if wanted(column)]
        for name in wanted.keys:
            found = [column for column in free if name in (key(column), heading_key(column))]
            if len(found) > 1:  # a count beside its percentage
                found = [c for c in found if "%" not in self.said_of(c)] or found
            if any(not self.cells[c].equals(self.cells[found[0]]) for c in found[1:]):
                raise self.error(f"{listed(found)} could each be the {wanted.name}. Keep only one.")
            if found:
                self.roles[found[0]] = wanted.name
                return found[0]
        return None

    def require(self, wanted: Column) -> str:
        """The column that goes by one of these headings."""
        if (column := self.find(wanted)) is None:
            raise self.lacks(wanted.name)
        return column

    def lacks(self, name: str) -> InputError:
        """The error for a column that is not there."""
        hint = suggestion(name, (c for c in self.cells if c not in self.roles))
        return self.error(
            f"there is no column {name!r} among {listed(self.cells.columns, 12)}.{hint} "
            f"Add it, or rename the one that holds it."
        )

    def said_of(self, column: str) -> str:
        """A column's heading with its unit and group."""
        return f"{column} {self.remarks.get(column, '')}".strip()

    def each(self, column: str, read: Callable[[str], Any], dtype: Any = object) -> pd.Series:
        """Apply a function to a column, calling it once for each distinct value."""
        codes, distinct = pd.factorize(self.cells[column])
        values = pd.array([read(tidy(text)) for text in distinct.tolist()], dtype=dtype)
        return pd.Series(values.take(codes), index=self.cells.index, dtype=dtype)

    def refuse(self, bad: pd.Series, column: str, problem: str) -> None:
        """Stop at the first bad cell, if there is one. `problem` follows its value."""
        if bad.any():
            rows = bad.index[bad.to_numpy(dtype=bool)].unique()
            text = self.cells.at[rows[0], column]
            others = f" ({counted(len(rows) - 1, 'more row')} like it.)" if len(rows) > 1 else ""
            raise InputError(
                f"{self.file}, row {rows[0]}, column {quoted(column)}: "
                f"{quoted(text) if text else 'a blank cell'} {problem}{others}"
            )

    def drop(self, unwanted: pd.Series, what: str) -> None:
        """Leave rows out, and say so."""
        if unwanted.any():
            self.repairs.append(f"Left out {what}: {name_rows(unwanted.index[unwanted])}.")
            self.cells = self.cells[~unwanted]
            if self.cells.empty:
                raise self.error(f"it holds only {what}. Add the rows of data.")

    def error(self, problem: str) -> InputError:
        """An error about the file as a whole."""
        return InputError(f"{self.file}: {problem}")

    def loaded(self, value: T) -> Loaded[T]:
        """The value that the table gave, with the account of its reading."""
        renamed = [
            f"{quoted(c)} as {role}" for c, role in self.roles.items() if role not in c.lower()
        ]
        columns = [f"Took {', '.join(renamed)}."] if renamed else []
        understood = (*self.understood[:1], *columns, *self.understood[1:])
        return Loaded(value, self.file, _once(understood), _once(self.repairs))


def name_rows(rows: Iterable[int]) -> str:
    """Words such as "row 7" and "12 rows (3, 4, 9, ...)"."""
    numbers = pd.unique(np.asarray(rows))
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    first = ", ".join(map(str, numbers[:4]))
    return f"{len(numbers):,} rows ({first}{', ...' if len(numbers) > 4 else ''})"


def read_table(
    path: Source, *, options: ReadOptions = DEFAULT_OPTIONS, headings: Sequence[str] = ()
) -> Loaded[pd.DataFrame]:
    """Read a CSV, TSV or .xlsx file as text, without its title, empty rows and notes.

    Parameters
    ----------
    path
        The file, or a DataFrame. A file's encoding and separator are found from its content.
    options
        What to assume where the file does not show it.
    headings
        Some headings to expect, which help to find the table under a long title.

    Returns
    -------
    Loaded
        A frame of text, indexed by the row numbers that a spreadsheet shows. Blank cells are
        empty strings and nothing else is missing, so Namibia's code "NA" survives.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "codes.csv")
    ...     _ = file.write_text("Country codes\\n\\ncode;name\\nNA; Namibia\\n", encoding="utf-16")
    ...     read_table(file).value
      code     name
    4   NA  Namibia
    """
    table = load_table(path, options, [Column(heading) for heading in headings])
    return table.loaded(table.cells)


def load_table(
    path: Source,
    options: ReadOptions,
    expected: Sequence[Recognise],
    topic: str = "",
    keep: Callable[[Table], pd.DataFrame] | None = None,
) -> Table:
    """Read the table whose headings are like those expected.

    `topic` is the name that its sheet would have in a workbook with several. `keep` is given
    each block of rows as it is read, and returns those that are worth holding in memory.
    """
    file = name_of(path, topic)

    def recognise(heading: str) -> bool:
        return any(test(heading) for test in expected)

    score = partial(heading_score, recognise=recognise)
    with open_grid(path, options, score, topic, filtered=keep is not None) as grid:
        first = next(grid.blocks)
        top = rows_of(first.iloc[:TOP_ROWS])
        if not any(map(any, top)):
            raise InputError(f"{file} is empty. Save the table in it, headings first.")
        headings = find_headings(top, recognise)
        names = _column_names(headings.names)
        table = Table(file, pd.DataFrame(), options, grid.separator, headings.title)
        table.remarks = dict(zip(names, headings.remarks, strict=True))
        parts, rows = [], 0
        for block in chain([first.iloc[headings.end :]], grid.blocks):
            if keep and block.shape[1] >= len(names):
                named = block.iloc[:, : len(names)].set_axis(names, axis=1).fillna("")
                block = block.loc[keep(Table(file, named, options)).index]
            parts.append(block)
            rows += len(block)
            check_size(file, rows, block.shape[1])
    _set_cells(table, pd.concat(parts), headings, names)
    row = first.index[headings.row]
    under = f" under the headings in row {row}" if row >= 0 else ", counted from 0"
    table.understood.append(f"Read as {grid.form}: {counted(len(table.cells), 'row')}{under}.")
    return table


def _column_names(headings: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for number, heading in enumerate(headings, 1):
        name = heading.removeprefix("# ") or f"column {number}"
        names[f"{name} [column {number}]" if name in names else name] = None
    return list(names)


def is_unnamed(column: str) -> bool:
    """Whether a column had no heading, or only one that a program gives to row numbers."""
    return re.fullmatch(r"column \d+|Unnamed: \d+|X|\.\.\.1|index", column) is not None


def _set_cells(table: Table, grid: pd.DataFrame, headings: Headings, names: list[str]) -> None:
    for position in range(grid.shape[1], len(names)):
        grid[position] = pd.Series(index=grid.index, dtype="str")
    grid = pd.DataFrame({c: grid[c].astype("str").str.strip() for c in grid}, copy=False)
    lengths, filled = np.zeros((2, len(grid)), dtype=int)
    for position in grid:
        lengths += grid[position].notna().to_numpy()
        filled += (grid[position].str.len() > 0).to_numpy()
    used = filled > 0
    lone = np.flatnonzero(filled == 1)
    used[lone] = ~grid[0].iloc[lone].str.match("#|```").to_numpy(dtype=bool)  # comments

    last = np.flatnonzero(used)[-TOP_ROWS:]
    after_gap = [bool(position and not used[position - 1]) for position in last]
    if notes := count_notes(rows_of(grid.iloc[last]), after_gap, len(names)):
        used[last[-notes:]] = False
        table.footnotes = " ".join(map(" ".join, rows_of(grid.iloc[last[-notes:]])))
        rows = name_rows(grid.index[last[-notes:]])
        table.repairs.append(f"Left out the notes below the table: {rows}.")
    if not used.all():
        grid, lengths, filled = grid[used], lengths[used], filled[used]
    if grid.empty:
        raise table.error("there are no rows under the headings. Add the data.")

    if (lengths == len(names) + 1).all() and grid[0].tolist() == names:
        names = ["index", *names]  # R writes a square matrix with no corner
    grid = _aligned(table, grid, lengths, filled, len(names)).fillna("")
    table.cells = grid.set_axis(names, axis=1)
    again = (grid[0] == headings.names[0]) & (grid[len(names) - 1] == headings.names[-1])
    table.drop(again & any((headings.names[0], headings.names[-1])), "repeats of the headings")
    empty = [name for name in names if is_unnamed(name) and (table.cells[name] == "").all()]
    table.cells = table.cells.drop(columns=empty)


def _aligned(
    table: Table, grid: pd.DataFrame, lengths: np.ndarray, filled: np.ndarray, width: int
) -> pd.DataFrame:
    """The cells under the headings, refusing a row whose cells may have slipped sideways."""
    if (lengths == width + 1).all() and grid[0].tolist() == [str(n + 1) for n in range(len(grid))]:
        return grid.iloc[:, 1 : width + 1].set_axis(range(width), axis=1)  # R's row names
    usual = max(width, np.bincount(lengths).argmax())
    spilt = (grid.iloc[:, width:].fillna("") != "").any(axis=1).to_numpy() | (lengths > usual)
    if spilt.any():
        first = int(spilt.argmax())
        row = (table.separator or " ").join(rows_of(grid.iloc[[first]])[0])
        raise InputError(
            f"{table.file}, row {grid.index[first]}: {quoted(row)} has {lengths[first]} cells "
            f"under {width} headings. Put quotes round a name or number that holds the "
            "separator, or add the missing heading."
        )
    if (short := (lengths < width) & (filled > 1)).any():
        rows = name_rows(grid.index[short])
        table.repairs.append(f"Took the last cells as blank where a row ends early: {rows}.")
    return grid.iloc[:, :width]


def _once(sentences: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(sentences))
