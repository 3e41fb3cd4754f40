"""Tables as users give them: a path, a DataFrame, or a value of the library."""

from os import PathLike
from typing import Any

import pandas as pd

from ..contacts import ContactMatrix
from ..inputs import ReadOptions, read_matrix, read_population


def is_table(value: Any) -> bool:
    return isinstance(value, str | PathLike | pd.DataFrame)


def as_population(population: Any, options: ReadOptions) -> tuple[Any, tuple[str, ...]]:
    """People by age, and what was repaired in reading them."""
    if not is_table(population):
        return population, ()
    loaded = read_population(population, options=options)
    return loaded.value, loaded.repairs


def as_matrix(matrix: Any, population: Any = None) -> ContactMatrix:
    """One matrix of all settings, on `population` if one is given."""
    if is_table(matrix):
        loaded = read_matrix(matrix)
        total = sum(loaded.value.values())
        assert isinstance(total, ContactMatrix)
        matrix = ContactMatrix(total.rates, total.bands, notes=loaded.repairs)
    if population is None or not isinstance(matrix, ContactMatrix):
        return matrix  # the model says what is wrong with anything else
    people, repairs = as_population(population, ReadOptions())
    return ContactMatrix(matrix.rates, matrix.bands, people, notes=(*matrix.notes, *repairs))
