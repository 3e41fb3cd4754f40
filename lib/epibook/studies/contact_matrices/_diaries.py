"""The POLYMOD diaries, prepared for the model."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...inputs import resolve_country
from ...sources import cached, read_r, source_path
from ._layout import (
    BANDS,
    FITTED_BANDS,
    HOME,
    LABELS,
    SCHOOL,
    SETTINGS,
    WORK,
    band_of,
    ratio,
)

_MOST_MEMBERS = 13  # the authors read no further down a household's list
_BY_PARTICIPANT = ("country", "band", "contacts", "exposure", "household")


@dataclass(frozen=True, repr=False)
class Diaries:
    """One day's contacts of each participant, in 18 five-year bands.

    Attributes
    ----------
    country, band
        Each participant's ISO code and age band, counted from 0.
    contacts
        Participant x setting (home, work, school, other) x age band of the contact.
    exposure
        In the same shape, the chances to meet: members of the household at home, 1 or 0 for
        being at work and at school, and 1 elsewhere.
    household
        Participant x age band: everyone in the household, the participant included.
    as_published
        Whether ages and households were coded as in the authors' fit.
    tally
        How many records were read, set aside and filled in.
    """

    country: np.ndarray
    band: np.ndarray
    contacts: np.ndarray
    exposure: np.ndarray
    household: np.ndarray
    as_published: bool
    tally: dict[str, int]

    def __len__(self) -> int:
        return len(self.band)

    def __repr__(self) -> str:
        return f"Diaries({len(self):,} participants, {self.contacts.sum():,} contacts)"

    def subset(self, chosen: np.ndarray) -> "Diaries":
        """The participants that a mask or an array of positions picks."""
        return replace(self, **{name: getattr(self, name)[chosen] for name in _BY_PARTICIPANT})

    def by_country(self) -> dict[str, "Diaries"]:
        """Each country's participants, by ISO code."""
        return {str(code): self.subset(self.country == code) for code in np.unique(self.country)}

    def band_sums(self, values: np.ndarray) -> np.ndarray:
        """Sum an array with one entry a participant over each age band."""
        membership = np.eye(FITTED_BANDS)[self.band].T
        return np.tensordot(membership, values, axes=1)

    def mean_contacts(self) -> np.ndarray:
        """The plain survey matrices: setting x participant x contact, NaN for an empty band."""
        people = np.bincount(self.band, minlength=FITTED_BANDS)[:, None, None]
        means = np.where(people > 0, ratio(self.band_sums(self.contacts), people), np.nan)
        return means.swapaxes(0, 1)[:, :BANDS, :BANDS]


def read_polymod(*, as_published: bool = True) -> Diaries:
    """The diaries of Mossong et al. (2008), from the pinned source.

    A contact counts in each of home, work and school that is ticked, and otherwise as "other".
    An age given as a range is its midpoint. Contacts with no age or setting are set aside, and
    then participants with no contacts.

    Parameters
    ----------
    as_published
        Follow the authors' fit, which puts participants in the bands 0-3, 4-8, ... and counts
        them among their own housemates wherever the survey lists them.
    """
    people, met = _polymod_tables(source_path("epiforecasts/socialmixr", "data/polymod.rda"))
    age = contact_ages(met)
    placed = met["cnt_work"].notna()
    usable = age.notna() & placed
    with_contacts = people["part_id"].isin(met["part_id"])
    kept = people["part_id"].isin(met.loc[usable, "part_id"])
    tally = {
        "participants": len(people),
        "contacts": len(met),
        "participants with no contacts": (~with_contacts).sum(),
        "participants with no usable contacts": (with_contacts & ~kept).sum(),
        "contacts with no age": age.isna().sum(),
        "contacts with no setting": (age.notna() & ~placed).sum(),
        "participants given the mean age": people.loc[kept, "part_age_exact"].isna().sum(),
    } | {f"recruited in {code}": n for code, n in people["country"].value_counts().items()}
    people, met = people[kept], met[usable]

    contacts = np.zeros((len(people), len(SETTINGS), FITTED_BANDS), dtype=np.int32)
    reporter = pd.Index(people["part_id"]).get_indexer(met["part_id"])
    contact_band = band_of(age[usable].to_numpy())
    for setting, there in enumerate(contact_settings(met).T):
        np.add.at(contacts[:, setting], (reporter[there], contact_band[there]), 1)

    ages = people["part_age_exact"].fillna(people["part_age_exact"].mean()).to_numpy()
    listed_ages = people.filter(regex=r"^hh_age_\d+$").to_numpy()
    listed, participant = _members(listed_ages), _members(ages[:, None])
    unlisted = people["hh_size"].to_numpy() > listed.sum(axis=1)
    household = _members(listed_ages[:, :_MOST_MEMBERS]) + participant * unlisted[:, None]
    housemates = (
        listed if as_published else np.maximum(listed - participant * ~unlisted[:, None], 0)
    )
    at_work, at_school = contacts[:, [WORK, SCHOOL]].sum(axis=2).T > 0
    return Diaries(
        country=people["country"].to_numpy(dtype=str),
        band=band_of(ages + 1 if as_published else ages),
        contacts=contacts,
        exposure=exposures(housemates, at_work, at_school),
        household=household,
        as_published=as_published,
        tally={name: int(count) for name, count in tally.items()},
    )


def exposures(housemates: np.ndarray, at_work: np.ndarray, at_school: np.ndarray) -> np.ndarray:
    """Participant x setting x age band: the chances to meet that scale each rate."""
    exposure = np.ones((len(housemates), len(SETTINGS), FITTED_BANDS), dtype=np.int8)
    exposure[:, HOME] = housemates
    exposure[:, WORK] = at_work[:, None]
    exposure[:, SCHOOL] = at_school[:, None]
    return exposure


def contact_ages(contacts: pd.DataFrame) -> pd.Series:
    """The exact age, or else the midpoint of the range, rounded down."""
    midpoint = (contacts["cnt_age_est_min"] + contacts["cnt_age_est_max"]) // 2
    return contacts["cnt_age_exact"].fillna(midpoint).astype(float)


def contact_settings(contacts: pd.DataFrame) -> np.ndarray:
    """Contact x setting: whether it counts there."""
    ticked = contacts[["cnt_home", "cnt_work", "cnt_school"]].astype(float).to_numpy() == 1
    return np.column_stack([ticked, ~ticked.any(axis=1)])


def contacts_per_person(diaries: Diaries) -> pd.DataFrame:
    """The mean and percentiles of a participant's daily contacts, by country and setting."""
    percentiles = {"lower": 2.5, "q1": 25, "median": 50, "q3": 75, "upper": 97.5}
    return pd.DataFrame(
        {"iso3": code, "setting": setting, "participants": len(counts), "mean": counts.mean()}
        | {name: np.percentile(counts, point) for name, point in percentiles.items()}
        for code, survey in diaries.by_country().items()
        for setting, counts in zip(SETTINGS, survey.contacts.sum(axis=2).T, strict=True)
    )


def school_contacts(diaries: Diaries) -> pd.DataFrame:
    """Mean contacts at school of those under 20 who went there, by country and both ages."""
    pupils = diaries.subset((diaries.exposure[:, SCHOOL, 0] > 0) & (diaries.band < 4))
    return pd.DataFrame(
        {"iso3": code, "participant_age": own, "contact_age": other, "contacts": mean}
        for code, survey in pupils.by_country().items()
        for own, row in zip(LABELS[:4], survey.mean_contacts()[SCHOOL], strict=False)
        for other, mean in zip(LABELS, row, strict=True)
    )


def _members(ages: np.ndarray) -> np.ndarray:
    counts = np.zeros((len(ages), FITTED_BANDS), dtype=np.int8)
    home, place = np.nonzero(np.isfinite(ages))
    np.add.at(counts, (home, band_of(ages[home, place])), 1)
    return counts


@cached
def _polymod_tables(path: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    survey = read_r(path)["polymod"]
    people, met = (survey[part].rename(columns=str) for part in ("participants", "contacts"))
    names = people["country"].astype(str)
    codes = names.map({name: resolve_country(name) for name in names.unique()})
    people = people.filter(regex="^(part_id|part_age_exact|hh_size|hh_age_)").astype(float)
    met = met.filter(regex="^(part_id|cnt_age_|cnt_home|cnt_work|cnt_school)").astype(float)
    return people.assign(country=codes).reset_index(drop=True), met.reset_index(drop=True)
