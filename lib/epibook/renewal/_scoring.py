"""Scoring forecasts that are given as quantiles."""

import numpy as np
from numpy.typing import ArrayLike

HUB_QUANTILES = (0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99)


def weighted_interval_score(
    values: ArrayLike, observed: ArrayLike, quantiles: ArrayLike = HUB_QUANTILES
) -> np.ndarray:
    """The WIS of forecasts whose last axis is the quantile: twice the mean pinball loss.

    It is in the units of the forecast, and lower is better. For a forecast with no spread it is
    the absolute error.

    Examples
    --------
    >>> float(weighted_interval_score([8, 10, 12], 10, [0.25, 0.5, 0.75]).round(3))
    0.667
    """
    error = np.asarray(observed, dtype=float)[..., None] - np.asarray(values)
    return 2 * (error * (np.asarray(quantiles) - (error < 0))).mean(axis=-1)
