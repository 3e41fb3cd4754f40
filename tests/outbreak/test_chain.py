import numpy as np
import pandas as pd
import pytest

import epibook
from epibook.demography import AgeBands
from epibook.epidemics import Pathogen, final_size
from epibook.studies import contact_matrices, orphanhood, outbreak, south_africa

BANDS = AgeBands(range(0, 85, 5))
CURVE = pd.Series({"at_birth": 1e-5, "doubling_years": 6.5})


def deaths(country, male_share=0.6):
    matrix = epibook.contact_matrix(country, age_limits=BANDS)
    infected = final_size(matrix, Pathogen().with_r0(2, matrix))
    ifr = outbreak.ifr_from_curve(CURVE, BANDS)
    return outbreak.deaths_by_sex(infected, ifr, male_share=male_share), infected, ifr


def test_nobody_over_79_is_lost_on_the_way_to_deaths():
    died, infected, ifr = deaths("Italy")
    people = contact_matrices.country_population("Italy")
    assert infected.people.sum() == pytest.approx(people.sum())
    # The oldest have the contacts of those aged 75-79, and so their attack rate.
    by_hand = people["80+"] * infected.by_age["75-79"] * ifr["80+"]
    assert died["female"][0, -1] + died["male"][0, -1] == pytest.approx(by_hand)


def test_the_chain_gives_the_calculators_orphans():
    died, _, _ = deaths("Kenya")
    table = pd.concat(
        pd.DataFrame({"age": BANDS.labels, "sex": sex, "deaths": died[sex][0]}) for sex in died
    )
    chained = orphanhood.orphan_draws(died, ages=BANDS.labels, country="Kenya").orphans[0]
    assert chained == pytest.approx(epibook.estimate_orphans(table, country="Kenya").orphanhood)


def test_each_of_the_152_countries_reaches_orphans():
    died = {sex: np.ones((1, len(BANDS))) for sex in ("female", "male")}
    options = {"ages": BANDS.labels, "estimates": orphanhood.shipped_estimates()}
    for code in contact_matrices.load_estimates().countries.index:
        assert orphanhood.orphan_draws(died, country=code, **options).orphans[0] > 0


def test_the_ifr_curve_recovers_a_known_one():
    fitted = outbreak.fit_ifr_curve(outbreak.ifr_from_curve(CURVE, BANDS))
    assert list(fitted) == pytest.approx([*CURVE, 1])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"country": "Nauru"}, "Nauru is not among the 201"),
        ({"year": 2101}, "2100"),
        ({"start_day": 50, "end_day": 50}, "must come after"),
        ({"vaccine_start_day": 800}, "raise days"),
    ],
)
def test_what_cannot_be_run_is_refused_early(values, message):
    with pytest.raises(epibook.InputError, match=message):
        outbreak.Parameters.checked(values).read_inputs()


def test_every_country_of_the_release_still_runs():
    for code in contact_matrices.load_estimates().countries.index:
        outbreak.Parameters.checked({"country": code}).read_inputs()


def today(country):
    return epibook.contact_matrix(country, year=2025, age_limits=outbreak.AGE_LIMITS)


@pytest.mark.sources
@pytest.mark.parametrize(("country", "by_age"), [("Egypt", 0.49), ("Pakistan", 0.67)])
def test_orphans_follow_the_ages_of_those_who_die(country, by_age):
    """Beside a separate calculation, with other fathers' ages. The study's curve gives 1.4."""
    matrix = epibook.contact_matrix(country, age_limits=BANDS)
    infected = final_size(matrix, Pathogen().with_r0(1.8, matrix))
    died = outbreak.deaths_by_sex(
        infected, south_africa.read_severity_by_age()["ifr"], male_share=0.6
    )
    drawn = {sex: counts.repeat(200, axis=0) for sex, counts in died.items()}
    orphans = orphanhood.orphan_draws(drawn, ages=BANDS.labels, country=country, year=2020).orphans
    assert np.median(orphans) / sum(died.values()).sum() == pytest.approx(by_age, rel=0.15)


def test_the_lessons_matrices_are_reciprocal_and_of_today():
    matrix = today("Kenya")
    assert matrix.people.sum() == pytest.approx(60e6, rel=0.01)
    for contacts in outbreak.INTERVENTIONS.values():
        totals = epibook.Intervention(contacts).applied_to(matrix).total_contacts().to_numpy()
        np.testing.assert_allclose(totals, totals.T)


def test_the_two_routes_to_an_attack_rate_meet():
    matrix = today("Peru")
    virus = Pathogen(stage_days=3.3, stage_weights=(0, 1)).with_r0(2, matrix)
    lasting, outlasting = (
        outbreak.attack_rates(
            matrix, virus, days=730, **outbreak.chosen_plan(p, matrix.people.sum())
        )
        for p in map(outbreak.Parameters.checked, [{}, {"end_day": 1000}])
    )
    np.testing.assert_allclose(outlasting.shares, lasting.shares, rtol=1e-5)
