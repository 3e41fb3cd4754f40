"""From the chapter's parameters to its survey, rules and assumptions."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputError, suggestion
from ...contacts import Survey
from ...demography import AgeBands
from ...inputs import Loaded, country_name, read_population, read_survey, resolve_country
from ...sources import SourceUnavailable, cached, fetch_sources
from ._disease import Disease
from ._fieldwork import ALL_SITES, Fieldwork, count_ages
from ._growth import fit_growth
from ._mixing import CLOSED, Counting, scenario_matrices, site_matrices
from ._parameters import Parameters
from ._practice import NATION, practice_fieldwork, practice_populations
from ._sources import mozambique_fieldwork, national_population, reported_cases, zimbabwe_fieldwork
from ._synthetic import synthetic_fieldwork

_SURVEY_CHOICES = (
    "age_limits",
    "site_weights",
    "participants_with",
    "physical_only",
    "diary_day",
    "missing_ages",
    "weigh_weekdays",
)


def chosen_counting(p: Parameters) -> Counting:
    """The rules for counting contacts that the parameters ask for."""
    rules = {field.name: getattr(p, field.name) for field in fields(Counting)}
    return Counting(**rules | {"age_limits": p.limits_in_force})


def chosen_disease(p: Parameters) -> Disease:
    """The assumptions about the disease that the parameters ask for."""
    return Disease(**{field.name: getattr(p, field.name) for field in fields(Disease)})


def chosen_fieldwork(p: Parameters, data: str, own: Mapping[str, Any]) -> Fieldwork:
    """The survey and populations that the parameters ask for, filtered and weighted.

    `data` is "real", "practice" or "own", and `own` holds what was read from a user's files.
    """
    if "participants_file" in own:
        survey = own["participants_file"]
        fieldwork = _with_population(survey, p, own) or _with_sample_ages(survey)
    else:
        fieldwork = named_fieldwork(p.survey, data, seed=p.seed, oldest_age=p.oldest_age)
        fieldwork = _with_population(fieldwork.survey, p, own) or fieldwork
        fieldwork = _noting_cuts(fieldwork, p) if not own else fieldwork
    if p.site_weights:
        fieldwork = fieldwork.with_site_weights(p.site_weights)
    survey = _filtered(fieldwork.survey, p)
    kept = fieldwork.populations.columns.isin(survey.participants["site"])
    return replace(fieldwork, survey=survey, populations=fieldwork.populations.loc[:, kept])


def named_fieldwork(
    survey: str, data: str = "real", *, seed: int, oldest_age: int = 90
) -> Fieldwork:
    """The survey "shewa-synthetic", "zimbabwe" or "mozambique", on "real" or "practice" data."""
    if data not in ("real", "practice", "own"):
        raise InputError(f"data cannot be {data!r}. Use 'real' or 'practice'.")
    if survey == "shewa-synthetic":
        real = data == "real"
        ages = national_population(NATION) if real else practice_populations(NATION)[ALL_SITES]
        return cached(synthetic_fieldwork)(ages, seed=seed, oldest_age=oldest_age)
    readers = {"zimbabwe": zimbabwe_fieldwork, "mozambique": mozambique_fieldwork}
    if survey not in readers:
        raise InputError(f"There is no survey {survey!r}.{suggestion(survey, readers)}")
    if data == "practice":
        return practice_fieldwork(survey, seed=seed)
    return readers[survey](oldest_age=oldest_age)


def checked_inputs(p: Parameters) -> dict[str, Loaded[Any]]:
    """Read the user's files, and try every step that their choices could make impossible."""
    loaded: dict[str, Loaded[Any]] = {}
    if p.participants_file and p.contacts_file:
        loaded["participants_file"] = read_survey(
            p.participants_file,
            p.contacts_file,
            options=p.reading_options,
            site_column=p.site_column,
            date_order=p.date_order,
        )
    if p.population_file:
        loaded["population_file"] = read_population(
            p.population_file,
            options=p.reading_options,
            population_year=p.population_year,
            country=p.country,
        )
    if p.departs_in("cases_country", "growth_start", "growth_end"):
        _check_growth(p)
    if loaded or p.departs_in(*_SURVEY_CHOICES):
        own = {name: file.value for name, file in loaded.items()}
        fieldwork = chosen_fieldwork(p, "own" if own else _available_data(p), own)
        contacts = scenario_matrices(site_matrices(fieldwork, chosen_counting(p)))
        pathogen = chosen_disease(p).pathogen(fieldwork.national, p.limits_in_force)
        pathogen.with_r0(1, contacts[ALL_SITES, CLOSED])
        if loaded:
            name, file = next(iter(loaded.items()))
            loaded[name] = replace(file, understood=(*file.understood, *fieldwork.notes))
    return loaded


def _check_growth(p: Parameters) -> None:
    country = resolve_country(p.cases_country or NATION)
    if p.data == "practice":
        raise InputError(
            "cases_country, growth_start and growth_end need WHO's real cases. Use --data real, "
            "or give r0."
        )
    cases = reported_cases(country)
    growth = fit_growth(cases, start=p.growth_start, end=p.growth_end, regression=p.regression)
    if growth.rate_per_day <= -p.serial_rate_per_day:
        raise InputError(
            f"Cases in {country_name(country)} fall too fast from {p.growth_start} to "
            f"{p.growth_end} to give an R above 0. Choose another window."
        )


def _available_data(p: Parameters) -> str:
    if p.data != "auto":
        return p.data
    try:
        fetch_sources(p.needed_sources())
    except SourceUnavailable:
        return "practice"
    return "real"


def _with_population(survey: Survey, p: Parameters, own: Mapping[str, Any]) -> Fieldwork | None:
    if p.population_file:
        table = own["population_file"]
        population = table.groupby("age", sort=False)["population"].sum()
        bands = AgeBands.from_labels(population.index)
        if "site" in table:
            population = table.pivot_table("population", "age", "site", "sum", sort=False)
        if (cuts := _cuts(p, bands)) and not p.split_bands:
            raise InputError(
                f"{p.population_file.name} has the age bands {bands}, which the classes "
                f"{AgeBands(p.limits_in_force)} or their weights cut at age {cuts}. Choose "
                "age_limits among the file's own, or set split_bands to take people as even "
                "within a band."
            )
    elif p.country:
        population = national_population(p.country)
        bands = AgeBands.from_labels(population.index)
    else:
        return None
    fieldwork = Fieldwork.of(survey, population, oldest_age=p.oldest_age)
    notes = list(fieldwork.notes)
    if not p.population_file and p.country:
        notes.insert(
            0, f"The population is the UN's for {country_name(resolve_country(p.country))} in 2020."
        )
    if isinstance(population, pd.Series) and len(fieldwork.site_weights) > 1 and not p.site_weights:
        notes.append("Sites are weighted by their participants. To change that, set site_weights.")
    return _noting_cuts(replace(fieldwork, notes=tuple(notes)), p, bands)


def _with_sample_ages(survey: Survey) -> Fieldwork:
    ages = count_ages(survey.participant_ages(), survey.participants["weight"].to_numpy())
    fieldwork = Fieldwork.of(survey, ages)
    note = (
        "No population was given, so the participants' ages stand in for it. That is wrong for a "
        "survey with age quotas: give population_file or country."
    )
    return replace(fieldwork, notes=(note, *fieldwork.notes))


def _cuts(p: Parameters, bands: AgeBands) -> str:
    limits = {*p.limits_in_force, *(p.weight_age_limits or [])}
    return ", ".join(map(str, sorted(limits - set(bands.limits))))


def _noting_cuts(fieldwork: Fieldwork, p: Parameters, bands: AgeBands | None = None) -> Fieldwork:
    if not (cuts := _cuts(p, bands or AgeBands(range(0, 101, 5)))):
        return fieldwork
    note = f"The population's bands were cut at age {cuts}, taking people as even within a band."
    return replace(fieldwork, notes=(*fieldwork.notes, note))


def _filtered(survey: Survey, p: Parameters) -> Survey:
    if p.participants_with:
        people = survey.participants
        survey = survey.where(
            **{
                column: _as_written(wanted, people[column]) if column in people else wanted
                for column, wanted in p.participants_with.items()
            }
        )
    if p.diary_day and ("day" in survey.contacts or p.diary_day > 1):
        survey = survey.on_day(p.diary_day)
    return survey.where_contacts(physical=True) if p.physical_only else survey


def _as_written(wanted: str, column: pd.Series) -> Any:
    """The value in a column that some text names, whatever its letter case or type."""
    for value in column.dropna().unique():
        text = f"{value:g}" if isinstance(value, float | np.floating) else str(value)
        if text.casefold() == wanted.casefold():
            return value
    return wanted
