"""From deaths to bereaved children, in one call."""

from dataclasses import dataclass
from functools import partial
from numbers import Real

import numpy as np
import pandas as pd

from ..._errors import InputError
from ...inference import summarise
from ...inputs import ReadOptions, read_deaths_by_age, read_fertility
from ._children import GROUPS, OLDEST_AGE, SEXES, ChildrenPerAdult, age_limits
from ._composition import Composition
from ._counts import OUTCOMES, share_aged_60_to_84
from ._draws import about_children, about_curve
from ._estimates import Estimates, shipped_estimates
from ._own_data import TableOrFile, no_fertility_by_age, own_children, read_own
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


def estimate_orphans(
    deaths: TableOrFile | float,
    *,
    country: str | None = None,
    fertility: TableOrFile | ChildrenPerAdult | None = None,
    fertility_unit: str | None = None,
    year: int | None = None,
    child_survival: float = 1.0,
    father_age_gap: int | None = None,
    oldest_age: int = OLDEST_AGE,
    options: ReadOptions | None = None,
    estimates: Estimates | None = None,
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
        A table may have any layout and spelling that a file may.
    country
        Any country for a total. Otherwise one of the study's 21, unless `fertility` is given.
    fertility
        A table or file with ``age, sex, fertility_rate`` and optionally ``year``; or the result
        of `children_per_adult`.
    fertility_unit
        "per-person" or "per-1000", where the rates do not show which.
    year
        The year of the deaths. By default, the last of your rates.
    child_survival
        The share of the children born at your rates who are alive.
    father_age_gap
        If your rates are women's alone, men take them this many years later in life.
    oldest_age
        Where an open band of deaths, such as 80+, is taken to end.
    options
        A file's encoding, decimal mark or sheet, where it cannot be told.
    estimates
        The result of `fit_estimates`, in place of the shipped one.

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
    if not (isinstance(seed, int | np.integer) and seed >= 0):
        raise InputError(f"seed must be a whole number, 0 or more; got {seed!r}.")
    has_rates = not (fertility is None or isinstance(fertility, ChildrenPerAdult))
    unchanged = (fertility_unit, year, child_survival, father_age_gap) == (None, None, 1, None)
    if not (has_rates or unchanged):
        raise InputError(
            "fertility_unit, year, child_survival and father_age_gap apply only to your own "
            "rates. Give fertility as a table or a file, or leave them out."
        )
    if isinstance(deaths, Real) and not isinstance(deaths, bool):
        if country is None or fertility is not None:
            raise InputError(
                "A total of deaths needs a country, and cannot use fertility by age. Give "
                "country alone, or give the deaths by age and sex."
            )
        return _from_total(float(deaths), country, estimates or shipped_estimates(), draws, seed)

    options = options or ReadOptions()
    loaded = read_own(read_deaths_by_age, deaths, "deaths", options, country)
    table, notes = loaded.value, list(loaded.repairs)
    code = None
    if country is not None:
        estimates = estimates or shipped_estimates()
        code = estimates.study_code(country)
    if isinstance(fertility, ChildrenPerAdult):
        children = fertility
        childless = [s for s, one in zip(SEXES, children.values, strict=True) if not one.any()]
        notes += [f"No {sex} has a child at these rates." for sex in childless]
    elif fertility is not None:
        reader = partial(read_fertility, fertility_unit=fertility_unit)
        rates = read_own(reader, fertility, "fertility", options, country)
        children, assumed = own_children(
            rates.value,
            table,
            year=year,
            child_survival=child_survival,
            father_age_gap=father_age_gap,
        )
        notes += [*rates.repairs, *assumed]
    elif code and estimates:
        children = estimates.children[code]
        notes.append(about_children(code))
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
    if (table["age"].str.endswith("+") & (age_limits(table["age"])[0] < oldest_age)).any():
        notes.append(f"Deaths in an open age band are spread evenly up to age {oldest_age}.")
    return _from_table(table, per_death, outcomes, tuple(notes), draws, seed)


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
        return OrphanEstimate(totals, None, None, "curve", (about_curve(code),))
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
