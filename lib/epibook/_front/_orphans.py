"""From deaths to bereaved children, in one call."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .._errors import InputError
from ..inputs import Loaded, ReadOptions, read_deaths_by_age, read_fertility
from ..inputs._choices import refuse_unused
from ..orphans import ChildrenPerAdult, OrphanEstimate
from ..orphans._caregivers import OUTCOMES, share_aged_60_to_84
from ..orphans._children import OLDEST_AGE, SEXES
from ..orphans._estimate import orphans_from_deaths, with_interval
from ..orphans._own_fertility import children_and_assumptions
from ..studies.orphanhood import Estimates, shipped_estimates
from ..studies.orphanhood._draws import note_on_children, note_on_curve
from ..studies.orphanhood._places import iso_code, missing_fertility_error, place_name

TableOrFile: TypeAlias = pd.DataFrame | pd.Series | Mapping[str, Any] | Loaded | str | PathLike[str]

_MOST_DRAWS = 20_000
_MOST_DEATHS = 1e10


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
    counts: str | None = None,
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
        The columns and rows to read, and a file's encoding, decimal mark or sheet.
    counts
        "records" if `deaths` is a line list, with a row for each death.
    estimates
        The result of `fit_estimates`, in place of the stored one.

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

    choices = {
        "options": replace(options or ReadOptions(), shared=True),
        "country": iso_code(country),
    }
    loaded = _read(read_deaths_by_age, deaths, "deaths", counts=counts, **choices)
    files = [loaded]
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
        rates = _read(
            read_fertility, fertility, "fertility", fertility_unit=fertility_unit, **choices
        )
        files.append(rates)
        children, assumed = children_and_assumptions(
            rates.value,
            table,
            year=year,
            child_survival=child_survival,
            father_age_gap=father_age_gap,
        )
        notes += [*rates.repairs, *assumed]
    elif code and estimates:
        children = estimates.children[code]
        notes.append(note_on_children(code))
    else:
        raise missing_fertility_error(country)
    refuse_unused(options or ReadOptions(), files)

    grandchildren = None
    if code and estimates:
        grandchildren = _grandchildren_per_death(table, code, estimates, oldest_age)
        notes.append(
            f"Older people's homes are taken to be like those of {place_name(code, article=True)}."
        )
    else:
        notes.append("Grandparents are not counted: that needs a study country's households.")
    return orphans_from_deaths(
        table,
        children,
        grandchildren=grandchildren,
        oldest_age=oldest_age,
        notes=notes,
        draws=draws,
        seed=seed,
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
    totals = with_interval(deaths * central, children).cummax().rename_axis("outcome")
    if code not in estimates.children:
        return OrphanEstimate(totals, None, None, "curve", (note_on_curve(code),), estimates.origin)
    note = (
        f"Deaths are taken to fall at the ages and sexes of COVID-19 deaths in "
        f"{place_name(code, article=True)}. The interval does not allow for any difference."
    )
    return OrphanEstimate(totals, None, None, "children per adult", (note,), estimates.origin)


def _grandchildren_per_death(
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


def _read(
    reader: Callable[..., Loaded[pd.DataFrame]], source: TableOrFile, name: str, **choices: Any
) -> Loaded[pd.DataFrame]:
    """A table goes through the same reader as a file, and so gets the same checks."""
    if isinstance(source, Loaded):
        loaded = reader(source.value, **choices)
        return replace(loaded, repairs=tuple(dict.fromkeys(source.repairs + loaded.repairs)))
    if isinstance(source, Mapping):
        try:
            source = pd.DataFrame(dict(source))
        except ValueError as error:
            raise InputError(f"{name} cannot be made into a table: {error}.") from None
    if isinstance(source, pd.Series):
        source = source.rename(source.name or name)
    if not isinstance(source, pd.DataFrame | pd.Series | str | PathLike):
        raise InputError(f"{name} must be a DataFrame or a file; got {type(source).__name__}.")
    return reader(source, **choices)
