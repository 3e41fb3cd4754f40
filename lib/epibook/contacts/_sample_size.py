"""How many people to interview: the power of a one-way analysis of variance (Cohen 2013)."""

import math
from bisect import bisect_left

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import fdtri, ncfdtr

from .._errors import InputError


def cohens_f(group_means: ArrayLike, *, sd: float) -> float:
    """Cohen's f: the standard deviation of the groups' means over that within a group.

    Examples
    --------
    >>> cohens_f([5, 7], sd=4)
    0.25
    """
    if not sd > 0:
        raise InputError(f"The standard deviation within groups cannot be {sd}. Give one above 0.")
    if np.size(group_means) < 2:
        raise InputError(f"Give the means of at least 2 groups; got {group_means!r}.")
    return float(np.std(np.asarray(group_means)) / sd)


def anova_power(effect: float, *, groups: int, group_size: int, level: float = 0.05) -> float:
    """The chance that a one-way ANOVA with equal groups detects a difference of size f.

    With k groups of n, the statistic follows a noncentral F law with k - 1 and k (n - 1) degrees
    of freedom and noncentrality k n f².

    Examples
    --------
    >>> round(anova_power(0.13, groups=7, group_size=120), 4)
    0.8155
    """
    if groups < 2 or group_size < 2 or not 0 < level < 1:
        raise InputError(
            f"An ANOVA cannot have {groups} groups of {group_size} at level {level}. Give at "
            "least 2 groups of 2, and a level between 0 and 1."
        )
    if not 0 <= effect < math.inf:
        raise InputError(f"The effect size cannot be {effect}. Give a number from 0 up.")
    between, within = groups - 1, groups * (group_size - 1)
    critical = fdtri(between, within, 1 - level)
    missed = ncfdtr(between, within, groups * group_size * effect**2, critical)
    return 1 - float(np.nan_to_num(missed))  # NaN where the chance of a miss underflows


def group_size_needed(
    effect: float, *, groups: int, power: float = 0.8, level: float = 0.05
) -> int:
    """The fewest people in each group that give this power.

    Examples
    --------
    >>> group_size_needed(0.13, groups=7)
    117
    """
    _check_power(power, level)
    if not 0 < effect < math.inf:
        raise InputError(f"No sample detects an effect size of {effect}. Give one above 0.")

    def enough(size: int) -> bool:
        return anova_power(effect, groups=groups, group_size=size, level=level) >= power

    most = 2
    while not enough(most):
        most *= 2
    return bisect_left(range(most + 1), True, lo=2, key=enough)


def detectable_effect(
    *, groups: int, group_size: int, power: float = 0.8, level: float = 0.05
) -> float:
    """The smallest effect size f that the design detects with this power.

    Examples
    --------
    >>> round(detectable_effect(groups=7, group_size=120), 4)
    0.1278
    """
    _check_power(power, level)
    return scipy.optimize.brentq(
        lambda f: anova_power(f, groups=groups, group_size=group_size, level=level) - power, 0, 100
    )


def _check_power(power: float, level: float) -> None:
    if not level < power < 1:
        raise InputError(f"A power of {power} cannot be planned for. Give one from {level} to 1.")
