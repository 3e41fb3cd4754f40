"""The supplement's influenza pandemic, under interventions that scale contacts."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..._errors import InputError, suggestion
from ...contacts import ContactMatrix
from ...demography import AgeBands
from ...epidemics import AttackRates, Pathogen, final_size
from ...inputs import parse_age_band
from ...sources import published
from ._estimates import Estimates
from ._layout import BANDS, CHAPTER, END_AGE, LIMITS, SETTINGS, ratio, shares

# By setting: one factor, or a factor for each span of the participant's age.
Scenario: TypeAlias = Mapping[str, float | Mapping[str, float]]

BASELINE = "No intervention"
SCENARIOS: Mapping[str, Scenario] = {
    BASELINE: {},
    "School closure": {"school": 0},
    "School closure and distancing": {
        "school": 0,
        "home": {"0-19": 1.5, "20+": 1.1},
        "other": {"0-19": 0.5},
    },
    "Workplace distancing": {"work": 0.5},
}
_OLDEST = 120


def apply_scenario(
    matrices: Mapping[str, ContactMatrix], scenario: str | Scenario
) -> ContactMatrix:
    """The sum of the settings' matrices, with the rows of each scaled.

    Parameters
    ----------
    matrices
        By setting, as from `contact_matrices`. Draws are carried through.
    scenario
        A name in `SCENARIOS`, or factors by setting and by the age of the participant, such as
        ``{"work": 0.5, "other": {"65+": 0.2}}``. "all" scales every setting. What is not named
        stays as it is. A band that a span covers in part takes the mean over its years.

    Examples
    --------
    >>> same = ContactMatrix([[2, 2], [1, 1]], [0, 20])
    >>> apply_scenario({"home": same, "school": same}, {"school": {"0-19": 0.5}}).rates.tolist()
    [[3.0, 3.0], [2.0, 2.0]]
    """
    if isinstance(scenario, str):
        if scenario not in SCENARIOS:
            hint = suggestion(scenario, SCENARIOS) or f" Choose from {', '.join(SCENARIOS)}."
            raise InputError(f"There is no scenario {scenario!r}.{hint}")
        scenario = SCENARIOS[scenario]
    known = list(dict.fromkeys([*SETTINGS, *matrices, "all"]))
    for setting in scenario:
        if setting not in known:
            raise InputError(f"There is no setting {setting!r} to scale. Use {', '.join(known)}.")
    first, *rest = (
        matrix.scale(by_band(scenario.get(setting, 1), matrix.bands))
        for setting, matrix in matrices.items()
    )
    total = sum(rest, first)
    if "all" in scenario and "all" not in matrices:
        return total.scale(by_band(scenario["all"], total.bands))
    return total


def baseline_immunity(bands: AgeBands) -> np.ndarray:
    """The share of each band with antibody to H1N1 in England before the 2009 pandemic.

    The source is Miller et al. (2010). Only the figure for ages 0-4 was checked against it:
    the others are second-hand and unverified.
    """
    table = published(CHAPTER, "baseline-immunity")
    labels = AgeBands(table["age_from"]).labels
    return by_band(dict(zip(labels, table["immune_fraction"], strict=True)), bands)


def compare_scenarios(
    matrices: Mapping[str, ContactMatrix],
    *,
    r0: Sequence[float],
    scenarios: Mapping[str, Scenario] = SCENARIOS,
    immunity: bool = True,
    draws: Mapping[str, ContactMatrix] | None = None,
    age_limits: Sequence[int] | None = None,
) -> pd.DataFrame:
    """The final size of an SIR epidemic under each scenario, by age and for "all" ages.

    Transmission is set to give each `r0` with no intervention and nobody immune, and then held.

    Parameters
    ----------
    matrices, draws
        By setting: the matrices, and the same with draws, which give 95% credible intervals.
    immunity
        Start from `baseline_immunity`, or else with everyone susceptible.
    age_limits
        Wider bands to report on. The epidemic runs on those of the matrices.

    Returns
    -------
    DataFrame
        `r0, scenario, age, attack_rate, lower, upper`, and `reduction, reduction_lower,
        reduction_upper`: the share of infections averted, unknown where there were none.
    """
    bands, people = (matrix := apply_scenario(matrices, {})).bands, matrix.people
    shown = bands if age_limits is None else AgeBands(age_limits, bands.end)
    if not set(shown.limits) <= set(bands.limits):
        raise InputError(f"The bands {shown} cut across the matrix's ({bands}). Regroup it first.")
    members = shown.index_of(bands.limits) == np.arange(len(shown))[:, None]
    weights = shares(np.vstack([members * people, people]))
    weights[~weights.any(axis=1)] = np.nan  # a band with nobody in it has no attack rate
    tables = []
    for value in r0:
        points = _outcomes(matrices, value, scenarios, immunity, weights)
        drawn = _outcomes(draws, value, scenarios, immunity, weights) if draws else None
        for name, (attack_rate, reduction) in points.items():
            bounds = np.full((2, 2, len(weights)), np.nan)
            if drawn:
                bounds = np.array([_interval(outcome) for outcome in drawn[name]])
            columns = {"r0": value, "scenario": name, "age": [*shown.labels, "all"]}
            columns |= {"attack_rate": attack_rate, "lower": bounds[0, 0], "upper": bounds[0, 1]}
            columns |= {"reduction": reduction}
            columns |= {"reduction_lower": bounds[1, 0], "reduction_upper": bounds[1, 1]}
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def compare_countries(
    estimates: Estimates,
    *,
    r0: Sequence[float],
    scenarios: Mapping[str, Scenario] = SCENARIOS,
    immunity: bool = True,
) -> pd.DataFrame:
    """`compare_scenarios` for every country at once, for all ages together and without draws."""
    # Final sizes by age do not depend on the population, so countries can stand in for draws.
    matrices = {
        setting: ContactMatrix(rates, AgeBands(LIMITS, END_AGE), np.ones(BANDS))
        for setting, rates in zip(SETTINGS, estimates.matrices.swapaxes(0, 1), strict=True)
    }
    weights, tables = shares(estimates.age_shares[:, :BANDS]), []
    for value in r0:
        baseline, by_scenario = _final_sizes(matrices, value, scenarios, immunity)
        for name, infected in by_scenario.items():
            before, after = ((each.shares * weights).sum(axis=1) for each in (baseline, infected))
            columns = {"r0": value, "scenario": name, "attack_rate": after}
            columns["reduction"] = _reduction(before, after)
            tables.append(estimates.countries[["country"]].assign(**columns))
    return pd.concat(tables).reset_index()


def by_band(values: float | Mapping[str, float], bands: AgeBands) -> np.ndarray:
    """Values given for spans of age, averaged over each band's years. Other ages take 1."""
    if not isinstance(values, Mapping):
        return np.full(len(bands), values, dtype=float)
    by_year = np.full(_OLDEST, np.nan)
    for label, value in values.items():
        span = parse_age_band(label)
        years = by_year[span.youngest : None if span.oldest is None else span.oldest + 1]
        if not np.isnan(years).all():
            raise InputError(f"The ages {label} overlap another span. Give each age one factor.")
        years[:] = value
    # An open band is taken to end at 80, or after its first year if it starts later.
    ends = [*bands.limits[1:], bands.end or max(END_AGE, bands.limits[-1] + 1)]
    by_year = np.nan_to_num(by_year, nan=1)
    spans = zip(bands.limits, ends, strict=True)
    return np.array([by_year[min(start, _OLDEST - 1) : end].mean() for start, end in spans])


def _final_sizes(
    matrices: Mapping[str, ContactMatrix],
    r0: float,
    scenarios: Mapping[str, Scenario],
    immunity: bool,
) -> tuple[AttackRates, dict[str, AttackRates]]:
    usual = apply_scenario(matrices, {})
    pathogen = Pathogen().with_r0(r0, usual)
    immune = baseline_immunity(usual.bands) if immunity else 0.0
    baseline = final_size(usual, pathogen, immunity=immune)
    return baseline, {
        name: final_size(apply_scenario(matrices, scenario), pathogen, immunity=immune)
        if scenario
        else baseline
        for name, scenario in scenarios.items()
    }


def _outcomes(
    matrices: Mapping[str, ContactMatrix],
    r0: float,
    scenarios: Mapping[str, Scenario],
    immunity: bool,
    weights: np.ndarray,
) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    baseline, by_scenario = _final_sizes(matrices, r0, scenarios, immunity)
    after = {name: infected.shares @ weights.T for name, infected in by_scenario.items()}
    before = baseline.shares @ weights.T
    return {name: (rate, _reduction(before, rate)) for name, rate in after.items()}


def _reduction(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    return np.where(before > 0, 1 - ratio(after, before), np.nan)


def _interval(draws: np.ndarray) -> np.ndarray:
    return pd.DataFrame(draws).quantile([0.025, 0.975]).to_numpy()  # skips what is unknown
