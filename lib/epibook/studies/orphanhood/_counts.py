"""Children who lost a parent or a grandparent, in the countries with deaths by age and sex."""

import numpy as np
import pandas as pd

from ._children import OLDEST_AGE, SEXES, age_limits, band_weights
from ._inputs import Period, StudyCountry, StudyInputs
from ._places import place_name, study_countries

OUTCOMES = ["orphanhood", "primary", "primary_secondary"]

# The constants of Hillis et al. (2021), which Unwin et al. keep.
_HOUSEHOLD_ATTACK_RATE = 0.37
_PARENT_IFR = np.array([0.0004, 0.0057, 0.0139])
_GRANDPARENT_IFR = 0.0217
_IFR_FROM_60 = np.array([0.89, 1.39, 2.17, 3.39, 5.30, 8.28, 16.19, 16.19, 16.19]) / 100
_CO_RESIDENTS_WHO_CARE = 0.89
_OLDER_BANDS = [*(f"{age}-{age + 4}" for age in range(60, 100, 5)), "100+"]


def count_bereaved(inputs: StudyInputs, period: Period = "october") -> pd.DataFrame:
    """Bereaved children in each study country, to the end of April or of October 2021.

    Orphans are deaths times children per adult. A child loses both parents when the partner of
    one who died is infected at home (37%) and dies too, and is then counted once. Each death at
    60 to 84 in a home with children leaves one child without a grandparent's care.

    Returns
    -------
    DataFrame
        A row for each country, after its adjustment for under-reporting.

        - ``deaths``, and those at 60 to 84: ``grandmothers, grandfathers``.
        - Children who lost their ``mother_only``, their ``father_only`` or ``both_parents``.
        - Children who lost a grandparent: ``custodial_female``, ``custodial_male`` and, counted
          in each of those, ``custodial_both``; and likewise ``co_resident_...``.
        - The nested outcomes: ``orphanhood``; ``primary``, which adds custodial grandparents; and
          ``primary_secondary``, which adds co-resident ones.
        - ``orphanhood_sd``: the standard deviation if deaths are Poisson.
    """
    rows = {code: _count(country, period) for code, country in inputs.countries.items()}
    table = pd.DataFrame(rows).T.rename_axis("iso3")
    table.insert(0, "country", table.index.map(place_name))
    return table


def double_loss(
    counts: pd.DataFrame, totals: pd.Series, *, as_published: bool = True
) -> pd.DataFrame:
    """Children who lost two caregivers: the study countries' ``share``, applied to `totals`.

    The authors pool 20 countries for the first two outcomes, and all 21 for the last. We take
    the one left out to be Iran, as it is from the curve. Without `as_published` all are pooled.
    """
    both = counts[["both_parents", "custodial_both", "co_resident_both"]].cumsum(axis=1)
    pooled = pd.DataFrame(1, counts.index, OUTCOMES)
    if as_published:
        pooled[OUTCOMES[:2]] = pooled[OUTCOMES[:2]].mul(study_countries()["in_curve"], axis=0)
    share = (pooled * both.to_numpy()).sum() / (pooled * counts[OUTCOMES]).sum()
    return pd.DataFrame({"share": share, "children": share * totals}).rename_axis("outcome")


def deaths_in_old_age(country: StudyCountry) -> np.ndarray:
    """Sex x five-year band from 60: how deaths divide, if they follow population x IFR."""
    expected = country.older_people * _IFR_FROM_60
    return expected / expected.sum(axis=1, keepdims=True)


def share_aged_60_to_84(
    deaths: pd.DataFrame, old_age: np.ndarray, oldest_age: int = OLDEST_AGE
) -> np.ndarray:
    """The share of each row's deaths that counts as grandparents'.

    A band is cut at 60 by its years, and at 85 by `old_age`, from `deaths_in_old_age`.
    """
    weights = band_weights(deaths["age"], oldest_age)
    by_age = (old_age @ band_weights(_OLDER_BANDS))[deaths["sex"].map(SEXES.index).to_numpy(int)]
    expected = by_age * (weights > 0)
    under_85 = expected[:, :85].sum(axis=1) / np.maximum(expected.sum(axis=1), 1e-300)
    return weights[:, 60:].sum(axis=1) * under_85


def _count(country: StudyCountry, period: str) -> pd.Series:
    deaths = country.deaths[period]
    counts = {"deaths": deaths["deaths"].sum(), **_parents(country, deaths)}
    died = _grandparent_deaths(country, deaths)
    counts |= {"grandmothers": died[0], "grandfathers": died[1]}

    custodial = country.households["custodial"].to_numpy()
    parent_dies = _HOUSEHOLD_ATTACK_RATE * _PARENT_IFR[-1]
    not_yet_counted = 1 - 2 * parent_dies - parent_dies**2
    co_resident = country.households["with_children"].to_numpy() - custodial
    co_resident = co_resident * _CO_RESIDENTS_WHO_CARE * not_yet_counted
    total = counts["orphanhood"]
    for kind, shares, outcome in (
        ("custodial", custodial, "primary"),
        ("co_resident", co_resident, "primary_secondary"),
    ):
        female, male = died * shares
        both = _HOUSEHOLD_ATTACK_RATE * _GRANDPARENT_IFR * min(female, male)
        total += female + male - both
        counts |= {f"{kind}_female": female, f"{kind}_male": male, f"{kind}_both": both}
        counts[outcome] = total
    return pd.Series(counts) * country.factor[period]


def _parents(country: StudyCountry, deaths: pd.DataFrame) -> dict[str, float]:
    group = np.digitize(age_limits(deaths["age"])[0], country.parent_groups) - 1
    per_death = country.children().per_death(deaths).sum(axis=1).to_numpy()
    if "young parents" in country.slips:
        per_death = per_death * (group >= 0)
    orphans = per_death * deaths["deaths"].to_numpy()
    maternal, paternal = (
        np.bincount(np.maximum(group, 0), orphans * (deaths["sex"] == sex), minlength=3)
        for sex in SEXES
    )
    both = _HOUSEHOLD_ATTACK_RATE * _PARENT_IFR @ np.minimum(maternal, paternal)
    return {
        "mother_only": maternal.sum() - both,
        "father_only": paternal.sum() - both,
        "both_parents": both,
        "orphanhood": orphans.sum() - both,
        "orphanhood_sd": np.sqrt(orphans @ per_death),
    }


def _grandparent_deaths(country: StudyCountry, deaths: pd.DataFrame) -> np.ndarray:
    share = share_aged_60_to_84(deaths, deaths_in_old_age(country))
    if "grandparent ages" in country.slips:
        share = (share > 0) & (deaths["age"] != "70-74")
    return (deaths["deaths"] * share).groupby(deaths["sex"]).sum()[list(SEXES)].to_numpy()
