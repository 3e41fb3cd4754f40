"""The settings and five-year age groups on which rates are fitted and projected."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from ._survey import SETTINGS

HOME, WORK, SCHOOL, OTHER = range(len(SETTINGS))
POOLED = "pooled"

BAND_YEARS = 5
BANDS = 16  # of a matrix: 0-4 to 75-79
FITTED_BANDS = 18  # the fit also has 80-84 and 85+, which the matrices leave out
END_AGE = BANDS * BAND_YEARS
LIMITS = tuple(range(0, END_AGE, BAND_YEARS))
LABELS = tuple(f"{age}-{age + BAND_YEARS - 1}" for age in LIMITS)
POPULATION_LABELS = (*LABELS, f"{END_AGE}+")


def band_of(ages: np.ndarray, bands: int = FITTED_BANDS) -> np.ndarray:
    """Five-year bands counted from 0, with older ages folded into the last."""
    return np.minimum(ages // BAND_YEARS, bands - 1).astype(np.int64)


def ratio(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    """A quotient that is zero where there is nothing to divide by."""
    result = np.zeros(np.broadcast_shapes(np.shape(numerator), np.shape(denominator)))
    return np.divide(numerator, denominator, out=result, where=denominator > 0)


def shares(amounts: np.ndarray) -> np.ndarray:
    """Amounts over their sum along the last axis."""
    return ratio(amounts, amounts.sum(axis=-1, keepdims=True))


def correlation(first: np.ndarray, second: np.ndarray) -> float:
    """Pearson's r over the cells that both know."""
    known = np.isfinite(first) & np.isfinite(second)
    return float(np.corrcoef(first[known], second[known])[0, 1])


def relative_error(computed: np.ndarray, expected: np.ndarray) -> float:
    """The summed absolute differences over the sum of what was expected."""
    return float(np.abs(computed - expected).sum() / np.abs(expected).sum())


def tidy_cells(outer: Mapping[str, Iterable[str]], **columns: np.ndarray) -> pd.DataFrame:
    """One row for each cell of arrays whose axes are `outer`, participant's and contact's age."""
    axes = {**outer, "participant_age": LABELS, "contact_age": LABELS}
    index = pd.MultiIndex.from_product(list(map(list, axes.values())), names=list(axes))
    return pd.DataFrame({name: each.ravel() for name, each in columns.items()}, index).reset_index()
