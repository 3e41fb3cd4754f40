"""Means and intervals over draws."""

from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._errors import InputError

# A float, or an array with one value for each draw when the input has draws.
PerDraw: TypeAlias = Any


def summarise(
    draws: pd.DataFrame | ArrayLike, *, index: Any = None, level: float = 0.95
) -> pd.DataFrame:
    """The mean and the central interval of each quantity, as columns `mean, lower, upper`.

    Parameters
    ----------
    draws
        Draws down the first axis and quantities across. Further axes are flattened.
    index
        A label for each quantity. A table's own columns serve by default.
    level
        The share of draws inside the interval.

    Examples
    --------
    >>> summarise(pd.DataFrame({"cases": range(101)}), level=0.5)
           mean  lower  upper
    cases  50.0   25.0   75.0
    """
    values = np.atleast_1d(np.asarray(draws, dtype=float))
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, such as 0.95; got {level}.")
    if len(values) == 0:
        raise InputError("There are no draws to summarise.")
    values = values.reshape(len(values), -1)
    lower, upper = quantiles(values, [(1 - level) / 2, (1 + level) / 2])
    return pd.DataFrame(
        {"mean": values.mean(axis=0), "lower": lower, "upper": upper},
        index=getattr(draws, "columns", None) if index is None else index,
    )


def quantiles(draws: np.ndarray, shares: list[float]) -> np.ndarray:
    """Share x quantity, from draw x quantity. Sorting along rows first saves most of the time."""
    by_quantity = draws.T.copy()
    by_quantity.sort()
    return np.quantile(by_quantity, shares, axis=1, overwrite_input=True)


def per_draw(values: np.ndarray) -> PerDraw:
    """A plain float where there are no draws."""
    return float(values) if values.ndim == 0 else values


def common_draws(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    """The shape of the draws axis that several named inputs share; empty if none has draws."""
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        found = ", ".join(f"{name} has {shape[0]}" for name, shape in shapes.items() if shape)
        raise InputError(f"The numbers of draws differ: {found}. Make them equal.") from None


def require_count(value: float, name: str) -> int:
    """A number of draws, runs, days or people, checked."""
    if not (isinstance(value, Real) and value >= 1 and value % 1 == 0):
        raise InputError(f"{name} must be a whole number, 1 or more; got {value!r}.")
    return int(value)
