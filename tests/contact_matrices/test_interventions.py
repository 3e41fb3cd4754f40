import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from epibook import InputError
from epibook.contacts import ContactMatrix, SettingMatrices
from epibook.demography import AgeBands
from epibook.studies import contact_matrices as study


@pytest.fixture(scope="module")
def germany():
    return study.contact_matrices("Germany")


def test_the_final_sizes_are_where_the_supplements_equations_end(germany):
    home, work, school, other = (matrix.rates for matrix in germany.values())
    beta = 1.5 / np.abs(np.linalg.eigvals(home + work + school + other)).max()
    young = np.arange(16) < 4
    contacts = (
        np.diag(np.where(young, 1.5, 1.1)) @ home + work + np.diag(np.where(young, 0.5, 1)) @ other
    )
    at_risk = 1 - np.repeat([0.018, 0.037, 0.175, 0.089, 0.143, 0.23], [1, 2, 2, 4, 4, 3])

    def change(_, state):
        susceptible, infectious = state.reshape(2, 16)
        infections = beta * susceptible * (contacts @ infectious)
        return np.r_[-infections, infections - infectious]

    end = solve_ivp(change, (0, 500), np.r_[at_risk, [1e-9] * 16], rtol=1e-9, atol=1e-14).y[:16, -1]
    table = study.compare_scenarios(germany, r0=[1.5]).set_index(["scenario", "age"])
    ours = table.loc["School closure and distancing", "attack_rate"]
    assert_allclose(ours.drop("all"), at_risk - end, atol=1e-5)
    assert ours["all"] == pytest.approx(
        np.average(at_risk - end, weights=germany["home"].people), abs=1e-5
    )


def test_all_countries_at_once_equal_one_at_a_time(germany):
    world = study.compare_countries(study.load_estimates(), r0=[1.5, 2]).query("iso3 == 'DEU'")
    alone = study.compare_scenarios(germany, r0=[1.5, 2]).query("age == 'all'")
    columns = ["attack_rate", "reduction"]
    assert_allclose(world[columns], alone[columns], atol=1e-9)


def test_wider_bands_and_intervals_leave_the_overall_result_alone(germany):
    drawn = study.contact_matrices("Germany", draws=100)
    wide = study.run_scenarios(
        SettingMatrices(germany, drawn), r0=[2], age_limits=[0, 20, 65]
    ).table
    fine = study.compare_scenarios(germany, r0=[2])
    assert list(wide["age"].unique()) == ["0-19", "20-64", "65-79", "all"]
    assert_allclose(*(table.query("age == 'all'")["attack_rate"] for table in (wide, fine)))
    assert wide["attack_rate"].between(wide["lower"], wide["upper"], "neither").all()


def test_nothing_is_averted_where_there_is_no_epidemic(germany):
    table = study.compare_scenarios(germany, r0=[0.9])
    assert (table["attack_rate"] == 0).all()
    assert table["reduction"].isna().all()


def test_a_span_that_covers_part_of_a_band_counts_by_its_years():
    ones = ContactMatrix(np.ones((2, 2)), AgeBands([0, 10], 30))
    scaled = study.apply_scenario({"work": ones, "home": ones}, {"work": {"0-14": 0}, "all": 2})
    assert_allclose(scaled.rates, [[2, 2], [2, 3.125]])


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ("School closing", "School closure"),
        ({"office": 0.5}, "no setting 'office'"),
        ({"work": {"0-19": 0, "15+": 1}}, "overlap"),
    ],
)
def test_bad_scenarios_are_refused(germany, scenario, message):
    with pytest.raises(InputError, match=message):
        study.apply_scenario(germany, scenario)


def test_a_band_with_nobody_in_it_has_no_attack_rate():
    people = study.country_population("Kenya")
    people["75-79"] = 0
    table = study.compare_scenarios(study.contact_matrices("Kenya", population=people), r0=[2])
    assert (table["attack_rate"].isna() == (table["age"] == "75-79")).all()
