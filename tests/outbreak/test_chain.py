import numpy as np
import pandas as pd
import pytest

import epibook
from epibook.demography import AgeBands
from epibook.epidemics import Pathogen, final_size
from epibook.studies import contact_matrices, orphanhood, outbreak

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


def test_a_country_without_matrices_is_refused_early():
    with pytest.raises(epibook.InputError, match="Somalia is not among the 152"):
        outbreak.Parameters.checked({"country": "SO"}).read_inputs()
