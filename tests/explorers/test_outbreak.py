"""The outbreak explorer against the library."""

import pytest
from numpy.testing import assert_allclose

import epibook
from epibook.studies.outbreak import SEEDED
from tests.explorers.driving import WITHIN, Reader
from tests.explorers.examples import outbreak_page


def check(reader):
    """The table is what the Python gives, and the command has the Python's parameters."""
    table, names = reader.table().set_index("scenario"), reader.run_python()
    p, matrix = names["p"], names["matrix"]
    assert reader.parameters() == p
    unchecked = epibook.simulate(matrix, names["virus"], days=p.days, seeded=SEEDED)
    for scenario, epidemic in {"Doing nothing": unchecked, "Your plan": names["epidemic"]}.items():
        daily = epidemic.incidence @ matrix.people
        assert_allclose(table.loc[scenario, "infections"], daily, WITHIN, atol=1e-5 * daily.max())
    totals = table.loc["Your plan", ["deaths", "orphans"]].sum()
    assert_allclose(totals, [names["deaths"].sum(), names["orphans"]], rtol=WITHIN)
    shown = [float(text.replace(",", "")) for text in reader.headlines()[1:]]
    assert shown == pytest.approx(list(totals), rel=0.01, abs=0.5)
    return p


def test_it_agrees_with_the_library_at_the_ends_of_every_control(page, tmp_path):
    reader = Reader(page, outbreak_page(tmp_path))
    assert reader.control("country").get_by_role("option").count() == 201
    assert check(reader) == type(reader.parameters())()
    plain = {"start_day": "0", "end_day": "730", "daily_doses_per_100": "0", "contacts": "1"}
    hard = [
        plain | {"r0": "1.1", "intervention": "workplace-distancing"},  # still growing at the end
        plain | {"r0": "3", "contacts": "0.2", "start_day": "30", "end_day": "300"},  # a rebound
    ]
    for settings in [*reader.seeded_settings(12), *hard]:
        reader.set(settings)
        p = check(reader)
        given = p.model_dump() | {"contacts": p.scaling.get("all", 1), "end_day": p.end_day or 730}
        given["country"] = given["country"].replace("Kenya", "KEN")
        for name, text in reader.values().items():
            assert given[name] == type(given[name])(text) or given[name] == float(text)


@pytest.mark.parametrize(
    "given",
    [
        {"country": "Andorra", "scaling": {"work": 0.3, "all": 1.2}, "end_day": 90, "days": 200},
        {"population": 50_000, "r0": 12, "generation_days": 2, "child_susceptibility": 0.3}
        | {"daily_doses_per_100": 5, "vaccine_efficacy": 0.5, "ifr_scale": 5, "days": 60}
        | {"male_share_of_deaths": 0.2, "oldest_age": 90},
    ],
)
def test_it_opens_on_the_lessons_parameters(page, tmp_path, given):
    reader = Reader(page, outbreak_page(tmp_path, **given))
    assert (p := check(reader)) == type(p)(**given)
    reader.set({"country": "JPN", "contacts": 0.5})
    assert check(reader).scaling == p.scaling | {"all": 0.5}


def test_an_intervention_cannot_end_before_it_starts(page, tmp_path):
    reader = Reader(page, outbreak_page(tmp_path), "?start_day=100&end_day=50")
    assert reader.parameters().end_day == 101
    reader.set({"end_day": 40})
    assert reader.parameters().start_day == 39
