"""From deaths to bereaved children, in one call."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from os import PathLike

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._errors import InputError
from ...science import summarise
from ._children import GROUPS, OLDEST_AGE, SEXES, ChildrenPerAdult
from ._composition import Composition
from ._counts import OUTCOMES, share_aged_60_to_84
from ._estimates import Estimates, shipped_estimates
from ._own_data import checked_deaths, checked_fertility, no_fertility_by_age, own_children
from ._places import place_name

_MOST_DRAWS = 20_000
_MOST_DEATHS = 1e10


@dataclass(frozen=True)
class OrphanEstimate:
    """Children under 18 bereaved by a set of deaths.

    Attributes
    ----------
    totals
        By outcome: the expected ``children``, and the ``lower`` and ``upper`` ends of a 95%
        interval. Outcomes that count grandparents need a country of the study, or the curve.
    by_group
        Orphans by the ``parent`` lost and the ``child_age``: ``children`` with ``lower`` and
        ``upper``, and ``share`` with ``share_lower`` and ``share_upper``. None on the curve.
    by_parent
        For each ``age`` and ``sex``: ``deaths``, ``children_per_adult`` and the ``children``
        orphaned. None on the curve.
    method
        "children per adult" or "curve".
    notes
        What was assumed or repaired, in plain sentences.
    """

    totals: pd.DataFrame
    by_group: pd.DataFrame | None
    by_parent: pd.DataFrame | None
    method: str
    notes: tuple[str, ...]

    @property
    def orphanhood(self) -> float:
        """The expected number of children who lost a parent."""
        return float(self.totals.at["orphanhood", "children"])

    def __repr__(self) -> str:
        tables = [self.totals.round().astype(int).to_string()]
        if self.by_group is not None:
            groups = self.by_group.set_index(GROUPS.names)[list(self.totals)]
            tables.append(groups.round().astype(int).to_string())
        return "\n\n".join([*tables, "\n".join(self.notes)])


@dataclass(frozen=True)
class OrphanDraws:
    """Orphans for each draw of deaths.

    Attributes
    ----------
    orphans
        One number for each draw.
    by_group
        Draw x group (the parent lost, the child's age). None on the curve.
    method, explanation
        "children per adult" or "curve", and a sentence that says what that means here.
    """

    orphans: np.ndarray
    by_group: pd.DataFrame | None
    method: str
    explanation: str


def estimate_orphans(
    deaths: pd.DataFrame | str | PathLike[str] | float,
    *,
    country: str | None = None,
    fertility: pd.DataFrame | str | PathLike[str] | ChildrenPerAdult | None = None,
    estimates: Estimates | None = None,
    oldest_age: int = OLDEST_AGE,
    draws: int = 1000,
    seed: int = 2020,
) -> OrphanEstimate:
    """Estimate how many children under 18 lost a parent or a caregiver. It works offline.

    Deaths of any cause, by age and sex, are multiplied by the children of an adult of that age
    and sex (Unwin et al. 2022)::

        orphans(child's age, parent's sex) = sum over ages of deaths x children per adult

    The interval treats deaths as Poisson. A child who lost both parents is counted twice.

    A bare total is multiplied by the country's orphans per COVID-19 death, which suits only a
    cause that kills at similar ages. That interval carries the error of the study's curve, and
    treats the number of children as Poisson.

    Parameters
    ----------
    deaths
        A table or file with columns ``age`` (any bands), ``sex`` and ``deaths``; or a total.
    country
        Any country for a total. Otherwise one of the study's 21, unless `fertility` is given.
    fertility
        A table or file with ``age, sex, fertility_rate`` and optionally ``year``; or the result
        of `children_per_adult`, which can allow for child survival.
    estimates
        The result of `fit_estimates`, in place of the shipped one.
    oldest_age
        Where an open band of deaths, such as 80+, is taken to end.

    Examples
    --------
    >>> deaths = pd.DataFrame({"age": "30-44", "sex": ["female", "male"], "deaths": [100, 150]})
    >>> kenya = estimate_orphans(deaths, country="Kenya")
    >>> round(kenya.orphanhood, -1), kenya.method
    (770.0, 'children per adult')
    >>> estimate_orphans(1000, country="Ghana").method
    'curve'
    """
    if not (isinstance(draws, int | np.integer) and 20 <= draws <= _MOST_DRAWS):
        raise InputError(f"draws must be a whole number from 20 to {_MOST_DRAWS:,}; got {draws!r}.")
    if isinstance(deaths, Real):
        if country is None or fertility is not None:
            raise InputError(
                "A total of deaths needs a country, and cannot use fertility by age. Give "
                "country alone, or give the deaths by age and sex."
            )
        return _from_total(float(deaths), country, estimates or shipped_estimates(), draws, seed)

    table, notes = checked_deaths(deaths, country)
    code = None
    if country is not None:
        estimates = estimates or shipped_estimates()
        code = estimates.study_code(country)
    if isinstance(fertility, ChildrenPerAdult):
        children = fertility
    elif fertility is not None:
        rates, repairs = checked_fertility(fertility, country)
        children, assumed = own_children(rates, table)
        notes += repairs + assumed
    elif code and estimates:
        children = estimates.children[code]
        notes.append(_about_children(code))
    else:
        raise no_fertility_by_age(country)

    per_death = children.per_death(table, oldest_age=oldest_age)
    outcomes = per_death.sum(axis=1).to_frame("orphanhood")
    if code and estimates:
        outcomes = outcomes.join(_grandchildren(table, code, estimates, oldest_age)).cumsum(axis=1)
        notes.append(
            f"Older people's homes are taken to be like those of {place_name(code, article=True)}."
        )
    else:
        notes.append("Grandparents are not counted: that needs a study country's households.")
    if table["age"].str.endswith("+").any():
        notes.append(f"Deaths in an open age band are spread evenly up to age {oldest_age}.")
    return _from_table(table, per_death, outcomes, tuple(notes), draws, seed)


def orphan_draws(
    deaths: Mapping[str, ArrayLike],
    *,
    ages: Sequence[str],
    country: str,
    estimates: Estimates | None = None,
    oldest_age: int = OLDEST_AGE,
    seed: int = 2020,
) -> OrphanDraws:
    """Turn many draws of deaths by age and sex, as from an epidemic model, into orphans.

    A study country uses its children per adult. Any other uses its total deaths and a draw of
    orphans per death from the curve, with all of the curve's error. One seed always gives the
    same orphans per death, so two scenarios can be compared draw by draw.

    Parameters
    ----------
    deaths
        For "female" and for "male", an array of draw x age band.
    ages
        The bands, such as "40-44" and "80+".

    Examples
    --------
    >>> deaths = {"female": [[10, 50], [20, 80]], "male": [[15, 60], [25, 90]]}
    >>> result = orphan_draws(deaths, ages=["20-59", "60+"], country="Italy")
    >>> result.orphans.shape, result.method
    ((2,), 'children per adult')
    """
    arrays = [np.atleast_2d(np.asarray(deaths[sex], float)) for sex in SEXES if sex in deaths]
    if [array.shape[1:] for array in arrays] != [(len(ages),)] * 2 or len({*map(len, arrays)}) > 1:
        raise InputError(
            f'deaths must hold "female" and "male", each as draws x {len(ages)} age bands; got '
            f"{ {sex: np.shape(values) for sex, values in deaths.items()} }."
        )
    died = np.hstack(arrays)
    if not (np.isfinite(died) & (died >= 0)).all():
        raise InputError("deaths holds a negative or missing number. Give counts of 0 or more.")
    estimates = estimates or shipped_estimates()
    code = estimates.code_of(country)
    if code in estimates.children:
        rows = pd.DataFrame({"age": [*ages, *ages], "sex": np.repeat(SEXES, len(ages))})
        per_death = estimates.children[code].per_death(rows, oldest_age=oldest_age)
        groups = pd.DataFrame(died @ per_death.to_numpy(), columns=GROUPS)
        orphans = groups.sum(axis=1).to_numpy()
        return OrphanDraws(orphans, groups, "children per adult", _about_children(code))
    ratios = estimates.draw_per_death(errors="full", draws=len(died), seed=seed, only=code)[code]
    return OrphanDraws(died.sum(axis=1) * ratios.to_numpy(), None, "curve", _about_curve(code))


def _from_table(
    deaths: pd.DataFrame,
    per_death: pd.DataFrame,
    outcomes: pd.DataFrame,
    notes: tuple[str, ...],
    draws: int,
    seed: int,
) -> OrphanEstimate:
    died = deaths["deaths"]
    samples = np.random.default_rng(seed).poisson(died, (draws, len(died)))
    groups = samples @ per_death.to_numpy()
    by_group = _interval(died @ per_death, groups)
    shares = Composition((died @ per_death).to_frame().T, groups[:, None]).to_frame()
    shares = shares.set_index(GROUPS.names)[["share", "lower", "upper"]]
    shares.columns = ["share", "share_lower", "share_upper"]
    children = outcomes["orphanhood"]
    return OrphanEstimate(
        totals=_interval(died @ outcomes, samples @ outcomes.to_numpy()).rename_axis("outcome"),
        by_group=by_group.join(shares).reset_index(),
        by_parent=deaths.assign(children_per_adult=children, children=children * died),
        method="children per adult",
        notes=notes,
    )


def _from_total(
    deaths: float, country: str, estimates: Estimates, draws: int, seed: int
) -> OrphanEstimate:
    if not 0 <= deaths <= _MOST_DEATHS:
        raise InputError(f"The total of deaths must be 0 or more, up to 10 billion; got {deaths}.")
    code = estimates.code_of(country)
    central = pd.Series({name: estimates.per_death(name)[code] for name in OUTCOMES})
    ratios = np.hstack(
        [
            estimates.draw_per_death(name, errors="full", draws=draws, seed=seed, only=code)
            for name in OUTCOMES
        ]
    )
    children = np.random.default_rng([seed, 5]).poisson(deaths * ratios)
    # The three curves are fitted apart and can cross, but the outcomes are nested.
    totals = _interval(deaths * central, children).cummax().rename_axis("outcome")
    if code not in estimates.children:
        return OrphanEstimate(totals, None, None, "curve", (_about_curve(code),))
    note = (
        f"Deaths are taken to fall at the ages and sexes of COVID-19 deaths in "
        f"{place_name(code, article=True)}. The interval does not allow for any difference."
    )
    return OrphanEstimate(totals, None, None, "children per adult", (note,))


def _interval(central: pd.Series, draws: np.ndarray) -> pd.DataFrame:
    summary = summarise(draws, index=central.index).assign(mean=central)
    return summary.rename(columns={"mean": "children"})


def _grandchildren(
    deaths: pd.DataFrame, code: str, estimates: Estimates, oldest_age: int
) -> pd.DataFrame:
    """What one death in each row adds to the two caregiver outcomes, at the study's rates."""
    counts = estimates.counts.loc[code]
    grandparents = {"female": counts["grandmothers"], "male": counts["grandfathers"]}
    share = share_aged_60_to_84(deaths, estimates.old_age[code], oldest_age)
    added = {
        outcome: share * [counts[f"{kind}_{sex}"] / grandparents[sex] for sex in deaths["sex"]]
        for outcome, kind in (("primary", "custodial"), ("primary_secondary", "co_resident"))
    }
    return pd.DataFrame(added, index=deaths.index)


def _about_children(code: str) -> str:
    return (
        "Each death is multiplied by the children that an adult of that age and sex had in "
        f"{place_name(code, article=True)} in 2020."
    )


def _about_curve(code: str) -> str:
    return (
        f"The study has no fertility by age for {place_name(code, article=True)}, so total deaths "
        "are multiplied by the orphans per death that its curve gives for the country's total "
        "fertility. That assumes that people die at the ages at which they died of COVID-19."
    )
