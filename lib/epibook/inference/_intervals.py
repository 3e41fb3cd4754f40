"""Draws that match a published estimate and its interval."""

import numpy as np
from scipy.special import ndtri

from .._errors import InputError


def draw_from_interval(
    median: float, lower: float, upper: float, *, draws: int, seed: int | np.random.Generator
) -> np.ndarray:
    """Draws of a positive quantity with this median and 95% interval, which may be skewed.

    The distribution is lognormal, with one spread below the median and another above it.

    Examples
    --------
    >>> drawn = draw_from_interval(1.47, 1.16, 2.06, draws=400_000, seed=1)
    >>> np.quantile(drawn, [0.025, 0.5, 0.975]).round(2)
    array([1.16, 1.47, 2.06])
    """
    if median == lower == upper == 0:
        return np.zeros(draws)
    if not 0 < lower <= median <= upper:
        raise InputError(
            f"The interval {lower} to {upper} must lie above 0 and enclose the median, {median}."
        )
    normal = np.random.default_rng(seed).standard_normal(draws) / ndtri(0.975)
    return median * (np.where(normal < 0, lower, upper) / median) ** np.abs(normal)
