"""The answers to the lessons' "Predict" questions, which are words, hold in the library."""

import numpy as np

import epibook
from epibook import renewal
from epibook.studies import ethiopia
from epibook.studies.ethiopia import ALL_SITES, CLOSED, OPEN


def test_ethiopia_susceptible_children_enlarge_an_epidemic_and_a_high_r_blunts_closure():
    p = ethiopia.Parameters.checked({})
    fieldwork = ethiopia.chosen_fieldwork(p, "practice", {})
    scenarios = ethiopia.scenario_matrices(
        ethiopia.site_matrices(fieldwork, ethiopia.chosen_counting(p))
    )

    def infected(r, children, schools):
        virus = epibook.Pathogen(susceptibility=p.susceptibility | {"0-19": children})
        virus = virus.with_r0(r, scenarios[ALL_SITES, CLOSED])
        return epibook.final_size(scenarios[ALL_SITES, schools], virus).overall

    r, children = ethiopia.national_r(p, "practice").mean, p.susceptibility["0-19"]
    assert infected(r, 1, CLOSED) > infected(r, children, CLOSED) + 0.1
    left = [infected(one, children, CLOSED) / infected(one, children, OPEN) for one in (r, 3)]
    assert left[1] > left[0] + 0.1


def test_south_africa_deaths_hardly_move_in_the_ten_days_after_rt_falls():
    model = renewal.Model()

    def deaths(later_r):
        r = np.where(np.arange(140) < 80, 1.7, later_r)
        infections = renewal.renew(r, model.generation_weights, seeds=10)
        return np.convolve(infections, model.death_weights)[80:140].cumsum()

    averted = 1 - deaths(1.45) / deaths(1.7)
    assert (averted[9] < 0.02, averted[59] > 0.2) == (True, True)
