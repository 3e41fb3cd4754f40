"""Reading a user's files, and trying their choices before any long work."""

from dataclasses import replace
from typing import Any

from ..._errors import InputError
from ...epidemics import fit_growth
from ...inputs import Loaded, country_name, read_population, read_survey, resolve_country
from ...sources import SourceUnavailable, fetch_sources
from ._fieldwork import ALL_SITES
from ._from_parameters import chosen_counting, chosen_disease, chosen_fieldwork
from ._mixing import CLOSED, scenario_matrices, site_matrices
from ._parameters import Parameters
from ._practice import NATION
from ._sources import reported_cases

_SURVEY_CHOICES = (
    "age_limits",
    "site_weights",
    "participants_with",
    "physical_only",
    "diary_day",
    "missing_ages",
    "weigh_weekdays",
)


def read_inputs(p: Parameters) -> dict[str, Loaded[Any]]:
    """Read the user's files, and try every step that their choices could make impossible."""
    loaded: dict[str, Loaded[Any]] = {}
    if p.participants_file and p.contacts_file:
        loaded["participants_file"] = read_survey(
            p.participants_file,
            p.contacts_file,
            options=p.reading_options,
            site_column=p.site_column,
            date_order=p.date_order,
            diary_days=p.diary_days,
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
