"""Draws for assumptions that are known only to within a factor."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np
import pandas as pd

from ..._errors import InputError


def uncertain_factors(within: Mapping[str, float], *, draws: int, seed: int) -> pd.DataFrame:
    """Independent lognormal multipliers with median 1, and 95% between 1 / factor and factor.

    Examples
    --------
    >>> factors = uncertain_factors({"ifr": 2}, draws=100_000, seed=1)
    >>> factors["ifr"].quantile([0.025, 0.5, 0.975]).round(1).tolist()
    [0.5, 1.0, 2.0]
    """
    for name, factor in within.items():
        if not factor >= 1:
            raise InputError(f"The factor for {name} must be 1 (certain) or more; got {factor}.")
    spreads = np.log(list(within.values())) / NormalDist().inv_cdf(0.975)
    # A stream of its own, so that other steps given the same seed are independent of these.
    noise = np.random.default_rng(seed).spawn(1)[0].standard_normal((draws, len(within)))
    return pd.DataFrame(np.exp(noise * spreads), columns=list(within))
