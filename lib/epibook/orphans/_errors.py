"""Draws of children per death, with the error of inferred fertility and of assumed ages."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ._children import IN_CHILD_BAND, OLDEST_AGE, SEXES, ChildrenPerAdult

# Standard deviations of the two errors of `with_error`, for mothers and for fathers: the root mean
# squares that `validate_children` finds in the 21 study countries.
FERTILITY_ERROR = np.array([[0.06, 0.05], [0.13, 0.25]])
_AGES = np.arange(OLDEST_AGE + 1)
# How a cause's deaths may depart from all deaths, as a log ratio by age: by rising faster or slower
# (3% a year), and by gathering more or less in middle age. Both sizes are judgements.
_DEPARTURES = np.array([0.03 * _AGES, 0.001 * np.minimum((_AGES - 45) ** 2, 25**2)])


def with_error(children: np.ndarray, level: np.ndarray, old: np.ndarray) -> np.ndarray:
    """Draw x age: the factor by which two errors move one sex's `children` per adult.

    `level` is a log error at every age. `old` is the doubt about old parents: past the peak, it
    closes that share of the log distance to the peak, so it grows as children become rare.
    """
    past_peak = (children.argmax() < _AGES) & (children > 0)
    rarity = np.zeros(len(_AGES))
    rarity[past_peak] = np.log(children.max() / children[past_peak])
    return np.exp(level[:, None] + np.minimum(old, 1)[:, None] * rarity)


def draw_per_death(
    children: ChildrenPerAdult,
    ages: Iterable[str],
    sexes: Iterable[str],
    *,
    draws: int,
    seed: int,
    oldest_age: int = OLDEST_AGE,
    error: np.ndarray = FERTILITY_ERROR,
) -> np.ndarray:
    """Draw x row x child's age group: children left by one death of each age group and sex.

    The errors depend on the seed alone, so scenarios that share it can be compared draw by draw.
    """
    rows = pd.DataFrame({"age": list(ages), "sex": list(sexes)})
    weights = children.ages_at_death(rows, oldest_age)
    z = np.random.default_rng([seed, 6]).standard_normal((draws, 6))
    tilt = np.exp(z[:, 4:] @ _DEPARTURES * (children.deaths_by_age is not None))
    per_death = np.zeros((draws, len(rows), IN_CHILD_BAND.shape[1]))
    for side, sex in enumerate(SEXES):
        own, table = (rows["sex"] == sex).to_numpy(), children.values[side] @ IN_CHILD_BAND
        level, old = (z[:, 2 * side : 2 * side + 2] * error[side] * (sex in children.inferred)).T
        moved = tilt * with_error(table.sum(axis=1), level, old)
        left = np.tensordot(moved, weights[own, :, None] * table, (1, 1))
        per_death[:, own] = left / (tilt @ weights[own].T)[:, :, None]
    return per_death
