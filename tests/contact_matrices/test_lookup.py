"""The one call, on the stored estimates."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from epibook import InputError, contact_matrix
from epibook.demography import AgeBands
from epibook.studies import contact_matrices as study


def test_names_aliases_and_codes_give_one_matrix():
    for names in [("Vietnam", "Viet Nam", "VNM", "vn"), ("Namibia", "NA")]:
        first, *others = (contact_matrix(name).rates for name in names)
        assert all((first == other).all() for other in others)


def test_the_settings_add_up_to_all():
    assert_allclose(
        sum(study.contact_matrices("Peru").values()).rates, contact_matrix("Peru").rates
    )


def test_rows_are_participants():
    home = contact_matrix("Niger", "home").to_frame()
    assert home.loc["70-74", "0-4"] > 5 * home.loc["0-4", "70-74"]


@settings(max_examples=20)
@given(st.sets(st.integers(1, 79), max_size=8))
def test_any_age_limits_conserve_people_and_contacts(cuts):
    fine, regrouped = (
        contact_matrix("Kenya", age_limits=range(0, 85, 5)),
        contact_matrix("Kenya", age_limits=[0, *sorted(cuts)]),
    )
    assert regrouped.people.sum() == pytest.approx(fine.people.sum())
    assert regrouped.mean_contacts() == pytest.approx(fine.mean_contacts())


@pytest.mark.parametrize("limits", [[0, 60, 80], [0, 65], ["0-64", "65+"], AgeBands([0, 65])])
def test_an_open_band_takes_everyone(limits):
    matrix = contact_matrix("Japan", age_limits=limits)
    assert matrix.bands.labels[-1].endswith("+")
    assert matrix.people.sum() == pytest.approx(study.country_population("Japan").sum())
    assert_allclose(
        matrix.rates[0].sum(),
        contact_matrix("Japan", age_limits=AgeBands(matrix.bands.limits[:2], 80)).rates[0].sum(),
    )


def test_labels_that_end_at_79_keep_the_studys_totals():
    fine, closed = contact_matrix("Japan"), contact_matrix("Japan", age_limits=["0-64", "65-79"])
    assert fine.bands.labels[-1] == "75-79"
    assert closed.total_contacts().sum(axis=None) == pytest.approx(
        fine.total_contacts().sum(axis=None)
    )


def test_a_matrix_goes_with_a_table_on_the_same_limits():
    people = pd.Series({"65+": 100, "0-17": 500, "18-64": 400})
    national = contact_matrix("Kenya", age_limits=[0, 18, 65])
    for matrix in (
        national.with_population(people),
        national.project(people),
        contact_matrix("Kenya", age_limits=[0, 18, 65], population=people),
    ):
        assert matrix.population.to_dict() == people.to_dict()


def test_a_reciprocal_matrix_balances_its_totals():
    totals = contact_matrix("India", age_limits=[0, 18, 65], reciprocal=True).total_contacts()
    assert_allclose(totals, totals.T)


@pytest.mark.parametrize("country", ["Netherlands", "Ghana", "Chile"])
def test_draws_surround_the_matrix(country):
    low, high = np.quantile(contact_matrix(country, draws=500).mean_contacts(), [0.025, 0.975])
    assert low < contact_matrix(country).mean_contacts() < high < 1.3 * low


def test_household_weights_widen_the_draws_at_home():
    estimates = study.load_estimates()
    fixed = replace(estimates, household_weights=estimates.household_weights[:, :1])
    wide, narrow = (
        contact_matrix("Chile", "home", draws=500, estimates=each).mean_contacts().std()
        for each in (estimates, fixed)
    )
    assert wide > 1.2 * narrow


def test_the_table_of_all_countries_holds_the_same_numbers():
    estimates = study.load_estimates()
    table = study.matrix_table(estimates, age_limits=[0, 20], total=True, draws=30)
    assert len(table) == 152 * 5 * 4
    for setting in ("school", "all"):
        rows = table[(table["iso3"] == "NAM") & (table["setting"] == setting)]
        expected = contact_matrix("NAM", setting, age_limits=[0, 20]).to_tidy()
        assert_allclose(rows["contacts"], expected["contacts"])
        drawn = contact_matrix("NAM", setting, age_limits=[0, 20], draws=30).to_tidy()
        assert_allclose(rows[["lower", "upper"]], drawn[["lower", "upper"]])


def test_the_correction_moves_work_to_older_ages():
    before, after = (
        contact_matrix("France", "work", as_published=flag).to_frame().sum(axis=1)
        for flag in (True, False)
    )
    assert after["15-19"] < before["15-19"]
    assert after["55-59"] > before["55-59"]


def test_a_countrys_own_population_gives_its_corrected_matrix():
    moved = contact_matrix("Kenya", population=study.country_population("Kenya") / 1000)
    assert_allclose(moved.rates, contact_matrix("Kenya", as_published=False).rates, rtol=1e-5)


def test_nobody_meets_an_age_that_is_absent():
    people = study.country_population("Kenya")
    people[["5-9", "75-79"]] = 0
    rates = contact_matrix("Kenya", population=people).to_frame()
    assert (rates[["5-9", "75-79"]] == 0).all(axis=None)
    assert np.isfinite(rates).all(axis=None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"country": "Kenia"}, "Kenya"),
        ({"country": "Norway"}, "not among the study's 152"),
        ({"setting": "shcool"}, "school"),
        ({"age_limits": [0, 90]}, "80 or below"),
        ({"age_limits": [20, 65]}, "Start at 0"),
        ({"age_limits": 65}, "must be a list"),
        ({"age_limits": ["0-64", "65-99"]}, "80 or below"),
        ({"as_published": "no"}, "True or False"),
        ({"seed": -1}, "seed"),
        ({"draws": -1}, "draws"),
        ({"population": {"0-17": 5, "18+": 5}}, "0-17 cut across"),
        ({"population": {"0-4": 5, "5-9": 5}}, "Add the missing"),
        ({"population": pd.Series({"0-4": -1, "5+": 5})}, "below 0"),
        ({"population": [10] * 17}, "Label the population"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        contact_matrix(**{"country": "Kenya"} | arguments)


def test_estimates_of_the_other_method_are_refused():
    with pytest.raises(InputError, match="as_published"):
        contact_matrix("Kenya", as_published=False, estimates=study.load_estimates())


def test_a_population_may_be_a_table_or_a_file_with_the_same_checks(tmp_path):
    table = pd.DataFrame({"Age": ["0 to 19", "20 and over", "Total"], "People": [300, 200, 500]})
    path, options = tmp_path / "town.csv", {"age_limits": [0, 20]}
    table.to_csv(path, index=False)
    expected = contact_matrix("Kenya", population={"0-19": 300, "20+": 200}, **options)
    for population in (table, path, str(path)):
        matrix = contact_matrix("Kenya", population=population, **options)
        assert_allclose(matrix.rates, expected.rates)
        assert "total" in " ".join(matrix.notes).lower()
    table[:2].assign(People=[300, -1]).to_csv(path, index=False)
    for population in (path, pd.read_csv(path)):
        with pytest.raises(InputError, match="-1"):
            contact_matrix("Kenya", population=population, **options)


def test_a_plain_table_of_any_scale_is_taken_as_the_same_series_is():
    people = pd.Series({"0-19": 0.3, "20+": 0.4})
    table = people.rename_axis("age").reset_index(name="population")
    by_table, by_series = (
        contact_matrix("Kenya", age_limits=[0, 20], population=given) for given in (table, people)
    )
    assert by_table.total_contacts().equals(by_series.total_contacts())
