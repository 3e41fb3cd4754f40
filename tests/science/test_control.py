"""Interventions in time and vaccination, against a plain compartmental model and identities."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import epibook
from epibook import ContactMatrix, InputError, Intervention, Vaccination

AGES, PEOPLE = [0, 20, 65], np.array([300_000, 600_000, 100_000])
PARTS = {
    "school": ContactMatrix([[6, 1, 0], [0.5, 0, 0], [0, 0, 0]], AGES, PEOPLE),
    "other": ContactMatrix([[2, 4, 1], [2, 7, 1], [3, 6, 2]], AGES, PEOPLE),
}
MATRIX = ContactMatrix.from_settings(PARTS)
VIRUS = epibook.Pathogen(stage_days=3, stage_weights=(0, 1)).with_r0(2.2, MATRIX)
PLAN = {
    "interventions": [
        Intervention({"school": 0}, start=20, end=70),
        Intervention({"other": {"65+": 0.5}}, start=40),
    ],
    "vaccination": Vaccination(5000, order=["65+", "20-64"], coverage=0.8, efficacy=0.7, start=10),
}


def textbook(day, state):
    """The PLAN with every compartment written out: not yet vaccinated, failed dose, E, I, R, V."""
    waiting, failed, latent, infectious, _, _ = state.reshape(6, 3)
    keep = np.array([1, 1, 0.5 if day >= 40 else 1])
    rates = (
        PARTS["school"].rates * (not 20 <= day < 70) + np.outer(keep, keep) * PARTS["other"].rates
    )
    force = VIRUS.beta * rates @ infectious
    hazard = np.zeros(3)  # of a dose, for someone who has had none
    for group, first, last in [(2, 10, 26), (1, 26, 122)]:
        if first <= day < last:
            hazard[group] = 5000 / (PEOPLE[group] - 5000 * (day - first))
    dosed = hazard * waiting
    slopes = [-force * waiting - dosed, 0.3 * dosed - force * failed]
    slopes += [force * (waiting + failed) - latent / 3, (latent - infectious) / 3]
    return np.ravel([*slopes, infectious / 3, 0.7 * dosed])


def test_the_equations_agree_with_every_compartment_written_out():
    start = np.outer([1 - 1e-4, 0, 1e-4, 0, 0, 0], np.ones(3)).ravel()
    path = solve_ivp(textbook, (0, 200), start, t_eval=range(201), rtol=1e-9, atol=1e-13).y
    waiting, failed, latent, infectious, recovered, safe = PEOPLE @ path.reshape(6, 3, -1) / 1e6
    expected = np.column_stack([waiting + failed, latent + infectious, recovered, safe])
    assert_allclose(epibook.simulate(MATRIX, VIRUS, days=200, **PLAN).states, expected, atol=1e-6)


def test_the_mean_of_the_runs_agrees_with_the_equations():
    options = {"days": 300, "seeded": 1e-3, **PLAN}
    smooth = epibook.simulate(MATRIX, VIRUS, **options)
    rough = epibook.simulate(MATRIX, VIRUS, runs=20, step_days=0.05, **options)
    assert_allclose(rough.attack_rates.by_age, smooth.attack_rates.by_age, rtol=0.02)
    assert_allclose(rough.compartments(), smooth.compartments(), atol=0.01)


@pytest.mark.parametrize("runs", [None, 5])
@pytest.mark.parametrize("doses", [0, 3000, 1e12])
def test_people_are_conserved_even_with_more_doses_than_people(runs, doses):
    plan = PLAN | {"vaccination": Vaccination(doses, start=30)}
    epidemic = epibook.simulate(MATRIX, VIRUS, runs=runs, days=300, immunity=0.1, **plan)
    assert_allclose(epidemic.states.sum(axis=-1), 1, atol=1e-9)
    assert epidemic.states.min() >= 0 and epidemic.incidence.min() >= 0
    assert (epidemic.states[..., 32, 0].max() == 0) == (doses == 1e12)


@pytest.mark.parametrize("contacts", [0.8, {"school": 0.2}, {"all": {"20+": 0.7}}])
def test_an_intervention_that_never_ends_gives_the_final_size(contacts):
    lasting = Intervention(contacts)
    expected = epibook.final_size(lasting.applied_to(MATRIX), VIRUS, seeded=1e-4)
    epidemic = epibook.simulate(PARTS, VIRUS, interventions=lasting, days=1500)
    assert_allclose(epidemic.attack_rates.shares, expected.shares, rtol=1e-6)


def test_doses_before_the_first_cases_are_immunity():
    campaign = Vaccination(1e12, coverage=0.5, efficacy=0.6)
    epidemic = epibook.simulate(MATRIX, VIRUS, vaccination=campaign, seeded=1e-7, days=1500)
    expected = epibook.final_size(MATRIX, VIRUS, immunity=0.3)
    assert_allclose(epidemic.attack_rates.shares, expected.shares, rtol=1e-4)


def test_a_long_lockdown_only_puts_the_epidemic_off_and_says_what_that_means():
    lockdown = {"contacts": 0, "start": 5, "end": 150}
    epidemic = epibook.simulate(MATRIX, VIRUS, interventions=[lockdown], days=900)
    unchecked = epibook.final_size(MATRIX, VIRUS).overall
    assert epidemic.attack_rates.overall == pytest.approx(unchecked, rel=2e-3)
    assert "less than one person" in epidemic.warnings[0]


def test_shielding_keeps_the_matrix_reciprocal():
    totals = Intervention({"other": {"65+": 0.3}}).applied_to(MATRIX).total_contacts().to_numpy()
    assert_allclose(totals, totals.T)


def test_settings_follow_their_matrix_and_never_outlive_its_rates():
    merged = MATRIX.regroup([0, 20]).reciprocal() * 2
    assert_allclose(sum(merged.settings.values()).rates, merged.rates)
    assert replace(MATRIX, rates=2 * MATRIX.rates).settings == {}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"interventions": {"contacts": 0.5, "start": 50, "end": 20}}, "cannot end on day 20"),
        ({"interventions": {"contacts": -1}}, "cannot be -1"),
        ({"interventions": {"contacts": 0.5, "start": 800}}, "raise days"),
        ({"interventions": {"contacts": {"shool": 0}}}, "Did you mean 'school'"),
        ({"interventions": {"contacts": {"all": {"70+": 0}}}}, "do not fit"),
        ({"interventions": {"school": 0}}, "contacts, start, end"),
        ({"vaccination": {"doses_per_day": 10, "coverage": 80}}, "coverage cannot be 80"),
        ({"vaccination": {"doses_per_day": 10, "order": ["65+", "20+"]}}, "twice"),
    ],
)
def test_an_impossible_schedule_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        epibook.simulate(MATRIX, VIRUS, **options)
