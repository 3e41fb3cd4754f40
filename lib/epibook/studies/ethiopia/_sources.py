"""The pinned sources: WHO's cases, the UN's populations and two African contact surveys."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..._errors import InputError
from ...contacts import Survey
from ...demography import AgeBands
from ...inputs import country_name, parse_age_band, resolve_country
from ...sources import cached, read_r, source_path
from ._fieldwork import Fieldwork

_ZIMBABWE = "kevinvzandvoort/espicc-somaliland-digaale-survey-2019"
_ZIMBABWE_FOLDER = "data/local_contact_data_other/zimbabwe"
# The files name no site, but their identifiers run through Nyanga first and then Watsomba.
_LAST_PERI_URBAN_ID = 554
_GLOBALMIX = "lopmanlab/GlobalMix"


def reported_cases(country: str) -> pd.Series:
    """A country's daily COVID-19 cases by date, as WHO had them on 30 October 2020."""
    path = source_path("niklasnordin/correctedCovid", "WHO-COVID-19-global-data.csv")
    table = pd.read_csv(path, encoding="utf-8-sig", skipinitialspace=True, keep_default_na=False)
    rows = table[table["Country"] == _spelling(country, table["Country"], "WHO's cases")]
    dates = pd.DatetimeIndex(rows["Date_reported"], name="date")
    return pd.Series(rows["New_cases"].to_numpy(float), dates, name="cases")


def national_population(country: str) -> pd.Series:
    """A country's people in 2020 by five-year age group (UN World Population Prospects 2019)."""
    path = source_path(
        "kieshaprem/synthetic-contact-matrices",
        "generate_synthetic_matrices/input/pop/popage_total2020.csv",
    )
    table = pd.read_csv(path, encoding="utf-8-sig", index_col=0).filter(regex=r"^age\d")
    thousands = table.loc[_spelling(country, table.index.to_series(), "the UN's populations")]
    bands = AgeBands(int(column.removeprefix("age")) for column in table)
    return pd.Series(1000 * thousands.to_numpy(float), pd.Index(bands.labels, name="age"))


def zimbabwe_fieldwork(*, oldest_age: int = 90) -> Fieldwork:
    """Two-day diaries from a peri-urban and a rural site in Manicaland (Melegaro et al. 2017)."""
    people = pd.read_csv(source_path(_ZIMBABWE, f"{_ZIMBABWE_FOLDER}/participants.csv"))
    met = pd.read_csv(source_path(_ZIMBABWE, f"{_ZIMBABWE_FOLDER}/contacts.csv"))
    participants = pd.DataFrame(
        {
            "part_id": people["part_id"],
            "age": people["part_age"],
            "sex": people["part_gender"].map({"F": "female", "M": "male"}),
            "site": np.where(people["part_id"] <= _LAST_PERI_URBAN_ID, "Peri-urban", "Rural"),
            "days": 2,
        }
    )
    names = {
        "part_id": "part_id",
        "sday_part_id": "day",
        "cnt_age_exact": "age",
        "cnt_age_est_min": "age_min",
        "cnt_age_est_max": "age_max",
        "cnt_home": "home",
        "cnt_work": "work",
        "cnt_school": "school",
        "cnt_otherplace": "other",
    }
    contacts = met[list(names)].rename(columns=names).assign(physical=met["phys_contact"] == 1)
    survey = Survey(participants, contacts)
    fieldwork = Fieldwork.of(survey, national_population("ZWE"), oldest_age=oldest_age)
    note = (
        "With no local census, both sites are given Zimbabwe's ages and, by default, equal weight."
    )
    return replace(fieldwork.with_site_weights({"Peri-urban": 1, "Rural": 1}), notes=(note,))


def mozambique_fieldwork(*, oldest_age: int = 90) -> Fieldwork:
    """The first day of diaries from a rural and an urban site, in 2021-22 (Kiti et al. 2025)."""
    participants, contacts = _mozambique_tables(
        source_path(_GLOBALMIX, "Mozambique/moz_participant_data_aim1.RDS"),
        source_path(_GLOBALMIX, "Mozambique/moz_contact_data_aim1.RDS"),
    )
    # Those with no first day's rows left no diary; the survey's authors leave them out too.
    kept = participants["part_id"].isin(contacts["part_id"])
    notes = (
        "Only the first diary day is used, because the second is incomplete.",
        f"Participants left out for having no first day: {(~kept).sum()}.",
    )
    census = pd.read_csv(source_path(_GLOBALMIX, "Other/moz_pop.csv"))
    census["age"] = [parse_age_band(band).label for band in census["participant_age"]]
    populations = census.pivot_table("pop", "age", "study_site", sort=False)
    survey = Survey(participants[kept], contacts, notes)
    return Fieldwork.of(survey, populations, oldest_age=oldest_age)


@cached
def _mozambique_tables(people_file: Path, contacts_file: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    people, met = (read_r(path).rename(columns=str) for path in (people_file, contacts_file))
    met = met[met["study_day"] == 1]
    place = met["location"].astype(str)
    contacts = _age_ranges(met["contact_age"]).assign(
        part_id=met["rec_id"].astype(str),
        day=1,
        home=place == "Home",
        work=place == "Work",
        school=place == "School",
        other=~place.isin(["Home", "Work", "School", "Unreported"]),
        physical=met["touch_contact"] == "Yes",
        household_member=met["hh_membership"] == "Member",
    )
    weekdays = pd.to_datetime(met["survey_date"], unit="D").dt.day_of_week
    ids = people["rec_id"].astype(str)
    participants = _age_ranges(people["participant_age"]).assign(
        part_id=ids,
        site=people["study_site"].astype(str),
        sex=people["participant_sex"].astype(str).str.lower(),
        occupation=people["occupation"].astype(str).str.lower(),
        weekday=ids.map(weekdays.groupby(contacts["part_id"]).first()),
        days=1,
    )
    return participants.reset_index(drop=True), contacts.reset_index(drop=True)


def _age_ranges(labels: pd.Series) -> pd.DataFrame:
    texts = labels.astype(str)
    bands = {text: parse_age_band(text) for text in texts.dropna().unique()}
    return pd.DataFrame(
        {
            "age_min": texts.map({text: band.youngest for text, band in bands.items()}),
            "age_max": texts.map({text: band.oldest for text, band in bands.items()}),
        },
        dtype=float,
    )


def _spelling(country: str, names: pd.Series, source: str) -> str:
    """The name under which a source lists a country."""
    iso3 = resolve_country(country)
    for name in sorted(names.unique(), key=lambda name: name != country_name(iso3)):
        try:
            if resolve_country(name, official=True) == iso3:
                return name
        except InputError:  # a ship, a region or another entry that is no country
            continue
    raise InputError(f"{country_name(iso3)} is a country, but is not in {source}. Choose another.")
