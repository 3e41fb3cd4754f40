"""The reproduction number from the exponential growth of reported cases."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, get_args

import numpy as np
import pandas as pd
import scipy
from scipy.special import gammaln, ndtri

from .._errors import InputError
from ._generation_time import GenerationTime
from ._regressions import FEWEST_DAYS, Regression

_Z = float(ndtri(0.975))
_FEWEST_DAYS_WITH_CASES = 4


@dataclass(frozen=True, eq=False)
class Growth:
    """Exponential growth, fitted to daily cases.

    Attributes
    ----------
    rate_per_day, standard_error
        The slope r of log cases against time, and its standard error.
    fitted
        The fitted daily cases, by date.
    dispersion
        Pearson's statistic per degree of freedom: near 1 if the counts are Poisson.
    repairs
        What was done about days that the regression cannot use.
    """

    rate_per_day: float
    standard_error: float
    fitted: pd.Series
    dispersion: float
    repairs: tuple[str, ...] = ()


def fit_growth(
    cases: pd.Series, *, start: dt.date, end: dt.date, regression: Regression = "poisson"
) -> Growth:
    """Fit log E[cases on day t] = a + r t, from `start` to `end` inclusive.

    `cases` holds daily counts by date. Absent or blank days are left out, not taken for zeros.
    A negative count is a correction: it is taken off the days before it, in proportion.

    Examples
    --------
    >>> doubling = pd.Series(2 ** np.arange(8), pd.date_range("2020-05-01", periods=8))
    >>> growth = fit_growth(doubling, start=dt.date(2020, 5, 1), end=dt.date(2020, 5, 8))
    >>> round(float(np.exp(growth.rate_per_day)), 6)
    2.0
    """
    if regression not in _REGRESSIONS:
        raise InputError(f"There is no regression {regression!r}. Use {', '.join(_REGRESSIONS)}.")
    reported = _by_date(cases)
    first, last = pd.Timestamp(start), pd.Timestamp(end)
    corrected = _without_negatives(reported[:last])
    window = corrected[first:]
    _check_window(window, reported, first, last)
    days, counts = (window.index - first).days.to_numpy(float), window.to_numpy()
    line = _REGRESSIONS[regression](days, counts, corrected.cumsum()[first:].to_numpy())
    shape = np.exp(line.slope * (days - days.mean()))
    fitted = shape * counts.sum() / shape.sum()
    repairs = tuple(
        f"A correction of {count:,.0f} cases on {day:%d %B %Y} was taken off the days before it."
        for day, count in reported[first:last].items()
        if count < 0
    )
    dispersion = _dispersion(counts, fitted)
    return Growth(line.slope, line.error, pd.Series(fitted, window.index), dispersion, repairs)


def compare_regressions(
    cases: pd.Series, generation: GenerationTime, *, start: dt.date, end: dt.date
) -> pd.DataFrame:
    """The growth rate and R (`mean`, `lower`, `upper`) under each choice of regression."""
    rows = {}
    for regression in get_args(Regression):
        growth = fit_growth(cases, start=start, end=end, regression=regression)
        rows[regression] = {
            "growth_per_day": growth.rate_per_day,
            "standard_error": growth.standard_error,
            "dispersion": growth.dispersion,
        }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("regression")
    return with_reproduction_numbers(table, generation)


def with_reproduction_numbers(rates: pd.DataFrame, generation: GenerationTime) -> pd.DataFrame:
    """Add R and its 95% interval to a table of `growth_per_day` and `standard_error`."""
    ends = {"mean": 0, "lower": -_Z, "upper": _Z}
    growth = {end: rates["growth_per_day"] + z * rates["standard_error"] for end, z in ends.items()}
    return rates.assign(**{end: generation.reproduction_number(x) for end, x in growth.items()})


def _by_date(cases: pd.Series) -> pd.Series:
    try:
        dates = pd.to_datetime(cases.index.astype(str), format="%Y-%m-%d")
    except ValueError as error:
        raise InputError("Index the cases by date, as in 2020-05-01.") from error
    if dates.has_duplicates:
        raise InputError(
            f"The cases have more than one row for {dates[dates.duplicated()][0]:%Y-%m-%d}. "
            "Give one count a day, for one place."
        )
    return cases.set_axis(dates).dropna().sort_index().astype(float)


def _without_negatives(cases: pd.Series) -> pd.Series:
    counts = cases.to_numpy(copy=True)
    for day in np.flatnonzero(counts < 0):
        before = counts[:day].sum()
        counts[:day] *= max(before + counts[day], 0) / before if before else 0
        counts[day] = 0
    return pd.Series(counts, cases.index)


def _check_window(
    window: pd.Series, cases: pd.Series, first: pd.Timestamp, last: pd.Timestamp
) -> None:
    span = f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
    if cases.empty or first < cases.index[0] or last > cases.index[-1]:
        known = "nothing" if cases.empty else f"{cases.index[0].date()} to {cases.index[-1].date()}"
        raise InputError(f"The cases cover {known}, not {span}. Choose a window inside them.")
    if len(window) < FEWEST_DAYS or (window > 0).sum() < _FEWEST_DAYS_WITH_CASES:
        raise InputError(
            f"From {span} there are {len(window)} reports, {(window > 0).sum()} of them with "
            f"cases. A growth rate needs {FEWEST_DAYS}, {_FEWEST_DAYS_WITH_CASES} with cases: "
            "choose another window."
        )


class _Line(NamedTuple):
    slope: float
    error: float
    fitted: np.ndarray


def _weighted_line(days: np.ndarray, values: np.ndarray, weights: np.ndarray) -> _Line:
    """Least squares with known variances, 1 / weights."""
    centred = days - np.average(days, weights=weights)
    spread = weights @ centred**2
    slope = float(weights @ (centred * values) / spread)
    return _Line(slope, float(spread**-0.5), np.average(values, weights=weights) + slope * centred)


def _straight_line(days: np.ndarray, values: np.ndarray) -> _Line:
    line = _weighted_line(days, values, np.ones(len(days)))
    return line._replace(error=line.error * float(np.std(values - line.fitted, ddof=2)))


def _count_regression(days: np.ndarray, counts: np.ndarray, excess: float = 0) -> _Line:
    """Iteratively reweighted least squares, for counts with variance m + excess x m²."""
    mean = (counts + counts.mean()) / 2
    for _ in range(200):
        working = np.log(mean) + (counts - mean) / mean
        line = _weighted_line(days, working, mean / (1 + excess * mean))
        previous, mean = mean, np.exp(np.clip(line.fitted, -200, 200))
        if np.allclose(mean, previous, rtol=1e-10):
            break
    return line._replace(fitted=mean)


def _dispersion(counts: np.ndarray, fitted: np.ndarray) -> float:
    return float(((counts - fitted) ** 2 / fitted).sum() / (len(counts) - 2))


def _quasi_poisson(days: np.ndarray, counts: np.ndarray) -> _Line:
    line = _count_regression(days, counts)
    return line._replace(error=line.error * _dispersion(counts, line.fitted) ** 0.5)


def _negative_binomial(days: np.ndarray, counts: np.ndarray) -> _Line:
    def misfit(log_excess: float) -> float:
        size = np.exp(-log_excess)
        mean = _count_regression(days, counts, 1 / size).fitted
        orderings = gammaln(counts + size) - gammaln(size)
        return -np.sum(orderings - size * np.log1p(mean / size) - counts * np.log1p(size / mean))

    best = scipy.optimize.minimize_scalar(misfit, bounds=(-14, 4), method="bounded")
    return _count_regression(days, counts, np.exp(best.x))


def _nonlinear(days: np.ndarray, counts: np.ndarray) -> _Line:
    centred, start = days - days.mean(), _count_regression(days, counts)
    fit = scipy.optimize.least_squares(
        lambda line: np.exp(np.minimum(line[0] + line[1] * centred, 100)) - counts,
        [np.log(start.fitted).mean(), start.slope],
    )
    variance = np.linalg.pinv(fit.jac.T @ fit.jac)[1, 1] * 2 * fit.cost / (len(days) - 2)
    return _Line(float(fit.x[1]), float(variance**0.5), counts + fit.fun)


def _log_line(days: np.ndarray, values: np.ndarray) -> _Line:
    return _straight_line(days[values > 0], np.log(values[values > 0]))


# Each takes the days, the daily counts and the running totals.
_REGRESSIONS: dict[str, Callable[[np.ndarray, np.ndarray, np.ndarray], _Line]] = {
    "poisson": lambda days, counts, _: _count_regression(days, counts),
    "quasi-poisson": lambda days, counts, _: _quasi_poisson(days, counts),
    "negative-binomial": lambda days, counts, _: _negative_binomial(days, counts),
    "log-cases": lambda days, counts, _: _log_line(days, counts),
    "log-cases-plus-one": lambda days, counts, _: _log_line(days, counts + 1),
    "log-cumulative": lambda days, _, totals: _log_line(days, totals),
    "nonlinear": lambda days, counts, _: _nonlinear(days, counts),
}
