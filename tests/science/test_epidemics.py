"""Three routes to one epidemic, on a lopsided matrix with unequal groups."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

from epibook import InputError
from epibook.contacts import ContactMatrix
from epibook.epidemics import (
    Pathogen,
    final_size,
    next_generation_matrix,
    reproduction_number,
    simulate_epidemics,
    solve_epidemic,
)
from epibook.epidemics._stochastic import _binomial

MATRIX = ContactMatrix([[8, 3, 0.5], [1, 4, 2], [3, 0.2, 1]], [0, 20, 60], [30e3, 150e3, 20e3])
STAGED = Pathogen(
    stage_days=1 / 0.303,
    stage_weights=(0.014, 0.9, 0.086),
    susceptibility=[0.4, 1, 1.5],
    infectiousness=[0.5, 1, 1.2],
).with_r0(2, MATRIX)
START = {"immunity": [0.05, 0.1, 0.4], "seeded": [0.002, 0.001, 0]}
ONE_GROUP = ContactMatrix([[1]], [0], [10_000])


def test_a_transposed_matrix_has_the_same_r_but_another_epidemic():
    right = ContactMatrix([[8, 3], [1, 4]], [0, 20], [1, 3])
    wrong = ContactMatrix(right.rates.T, [0, 20], [1, 3])
    pathogen = Pathogen().with_r0(2, right)
    assert reproduction_number(wrong, pathogen) == pytest.approx(2)
    assert final_size(right, pathogen).overall == pytest.approx(0.562, abs=5e-4)
    assert final_size(wrong, pathogen).overall == pytest.approx(0.729, abs=5e-4)


def test_next_generation_matrix_by_hand():
    matrix = ContactMatrix([[8, 3], [1, 4]], [0, 20], [100, 300])
    pathogen = Pathogen(stage_days=2, susceptibility=[0.5, 1], infectiousness=[1, 2], beta=0.1)
    found = next_generation_matrix(matrix, pathogen, immunity=[0, 0.5])
    assert_allclose(found, [[0.8, 0.2], [0.3, 0.8]])
    assert_allclose(reproduction_number(matrix, pathogen, immunity=[0, 0.5]), 0.8 + 0.06**0.5)


def test_r_is_the_radius_of_the_full_staged_system():
    people = MATRIX.people
    mixing = np.outer(STAGED.susceptibility * people, STAGED.infectiousness / people) * MATRIX.rates
    arrivals = np.kron(np.outer([1, 0, 0], STAGED.stage_weights), STAGED.beta * mixing)
    departures = np.kron(0.303 * (np.eye(3) - np.eye(3, k=-1)), np.eye(3))
    assert_allclose(np.abs(np.linalg.eigvals(arrivals @ np.linalg.inv(departures))).max(), 2)


def test_generation_time_of_three_stages():
    assert STAGED.generation_days == pytest.approx(2.072 / 0.303)


def test_final_size_matches_lamberts_function():
    r0 = np.array([1.001, 1.1, 2, 18, 500])
    exact = 1 + special.lambertw(-r0 * np.exp(-r0)).real / r0
    assert_allclose(final_size(ONE_GROUP, Pathogen(beta=r0)).overall, exact, rtol=1e-8)


def test_final_size_at_the_threshold():
    sizes = final_size(ONE_GROUP, Pathogen(beta=[0, 0.5, 1 - 1e-9, 1, 1 + 1e-7])).overall
    assert sizes[:4].tolist() == [0, 0, 0, 0]
    assert sizes[4] == pytest.approx(2e-7, rel=1e-5)


def test_a_batch_of_final_sizes_solves_its_equation():
    rng = np.random.default_rng(1)
    rates = rng.gamma(0.3, size=(2000, 6, 6)) * (rng.random((2000, 6, 6)) < 0.5) + 0.01 * np.eye(6)
    matrices = ContactMatrix(rates, range(6), rng.uniform(1, 9, 6))
    r0 = np.r_[rng.uniform(0.99, 1.01, 1000), np.ones(500), rng.uniform(1, 20, 500)]
    pathogen = Pathogen().with_r0(r0, matrices)
    shares = final_size(matrices, pathogen).shares
    force = pathogen.beta[:, None] * np.einsum("dab,db->da", rates, shares)
    assert_allclose(shares, -np.expm1(-force), atol=1e-9)
    assert_array_equal(shares.max(axis=1) > 1e-9, r0 > 1)


def test_a_group_that_the_seeds_cannot_reach_is_spared():
    apart = ContactMatrix([[2, 0], [0, 2]], [0, 20], [1, 1])
    pathogen, seeded = Pathogen(beta=1), [0.01, 0]
    expected = solve_epidemic(apart, pathogen, seeded=seeded).attack_rates.shares
    assert_allclose(final_size(apart, pathogen, seeded=seeded).shares, expected, atol=1e-8)


@pytest.mark.parametrize("weights", [(1,), (0, 1), STAGED.stage_weights, (1, 2, 1, 0)])
def test_the_equations_end_at_the_final_size(weights):
    pathogen = replace(STAGED, stage_weights=weights).with_r0([0.8, 2, 12], MATRIX)
    epidemic = solve_epidemic(MATRIX, pathogen, **START)
    expected = final_size(MATRIX, pathogen, **START).shares
    assert_allclose(epidemic.attack_rates.shares, expected, atol=1e-8)
    assert epidemic.still_infected.max() < 1e-8


def test_early_growth_obeys_the_euler_lotka_equation():
    curve = solve_epidemic(MATRIX, STAGED.with_r0(1.62, MATRIX), seeded=1e-12, days=101).curve()
    assert np.log(curve["mean"][101] / curve["mean"][100]) == pytest.approx(0.07990, abs=1e-5)


@pytest.mark.parametrize("step_days", [1, 0.25])
def test_simulations_average_to_the_final_size_at_any_step(step_days):
    runs = simulate_epidemics(MATRIX, STAGED, runs=200, seed=1, step_days=step_days, **START)
    shares = runs.attack_rates.shares
    error = shares.mean(axis=0) - final_size(MATRIX, STAGED, **START).shares
    assert (np.abs(error) < 4 * stats.sem(shares)).all()
    assert_allclose(runs.incidence.sum(axis=1), shares)


def test_a_large_simulation_follows_the_equations_day_by_day():
    options = {"days": 200, **START}
    runs = simulate_epidemics(MATRIX, STAGED, runs=2, seed=1, people=8e9, step_days=0.01, **options)
    exact = solve_epidemic(MATRIX, STAGED, **options)
    assert_allclose(runs.curve_by_age(), exact.curve_by_age(), atol=0.01 * exact.incidence.max())
    assert np.abs(runs.peak_day - exact.peak_day).max() <= 1


def test_one_case_dies_out_as_a_branching_process_says():
    pathogen = Pathogen(stage_days=5).with_r0(2, ONE_GROUP)
    runs = simulate_epidemics(ONE_GROUP, pathogen, runs=2000, seed=1, step_days=0.05, days=60)
    assert np.mean(runs.attack_rates.overall < 0.005) == pytest.approx(1 / 2, abs=0.04)


def test_each_run_takes_its_own_draws():
    rng = np.random.default_rng(1)
    matrices = MATRIX.scale(rng.uniform(0.5, 2, (12, 3)))
    pathogen = replace(STAGED, susceptibility=rng.uniform(0.3, 2, (12, 3)))
    pathogen = pathogen.with_r0(np.linspace(1.5, 4, 12), matrices)
    runs = simulate_epidemics(matrices, pathogen, seed=1, people=10**8, step_days=1)
    expected = final_size(matrices, pathogen, seeded=1e-4).shares
    assert_allclose(runs.attack_rates.shares, expected, atol=2e-3)


def test_results_depend_on_the_seed_and_not_on_the_threads():
    def incidence(seed, threads):
        return simulate_epidemics(MATRIX, STAGED, runs=35, seed=seed, threads=threads).incidence

    alone = incidence(1, 1)
    assert_array_equal(alone, incidence(1, 3))
    assert len(np.unique(np.r_[alone, incidence(2, 1)][:, 50:60], axis=0)) == 70


def test_an_unfinished_epidemic_says_so():
    exact = solve_epidemic(MATRIX, STAGED, days=50, seeded=0.01)
    runs = simulate_epidemics(MATRIX, STAGED, days=50, seeded=0.01, runs=20, seed=1)
    assert exact.still_infected > 0.05
    assert runs.still_infected.mean() == pytest.approx(exact.still_infected, rel=0.05)


def test_a_band_with_nobody_in_it_changes_nothing():
    empty = MATRIX.with_population([30e3, 150e3, 0])
    two = ContactMatrix(MATRIX.rates[:2, :2], [0, 20], [30e3, 150e3])
    pathogen = Pathogen().with_r0(2, empty)
    expected = final_size(two, Pathogen().with_r0(2, two)).overall
    assert final_size(empty, pathogen).overall == pytest.approx(expected)
    runs = simulate_epidemics(empty, pathogen, runs=20, seed=1)
    assert runs.attack_rates.overall.mean() == pytest.approx(expected, abs=0.01)


def test_outcomes_weight_each_age_by_its_risk():
    infected = final_size(MATRIX, STAGED)
    severe = infected.times({"0-59": 0, "60+": 0.2}).summary()["mean"]
    assert severe["all"] == pytest.approx(infected.by_age["60+"] * 0.2 * 0.1)


@numba.njit
def binomials(rng, trials, chance):
    return np.array([_binomial(rng, trials, chance, np.log1p(-chance)) for _ in range(100_000)])


@pytest.mark.parametrize(
    ("trials", "chance"),
    [(1, 0.3), (5, 0.07), (120, 0.5), (700, 0.08), (10**9, 2e-9), (2000, 0.08), (9, 0.9)],
)
def test_binomial_draws_have_the_binomial_distribution(trials, chance):
    draws = np.sort(binomials(np.random.default_rng(1), trials, chance))
    counts = np.arange(draws[-1] + 1)
    found = np.searchsorted(draws, counts, side="right") / len(draws)
    assert np.abs(found - stats.binom.cdf(counts, trials, chance)).max() < 1.95 / len(draws) ** 0.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"step_days": 0.3}, "divide a day"),
        ({"runs": 0}, "runs must be"),
        ({"people": 1000}, "Raise seeded or people"),
        ({"people": 2}, "nobody to simulate"),
        ({"immunity": 30}, "fraction from 0 to 1"),
        ({"immunity": [0.1, 0.2]}, "3 age groups"),
        ({"immunity": np.zeros((4, 3)), "runs": 5}, "4 draws"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        simulate_epidemics(MATRIX, STAGED, seed=1, **options)


def test_missing_pieces_name_their_remedy():
    with pytest.raises(InputError, match="with_r0"):
        final_size(MATRIX, Pathogen())
    with pytest.raises(InputError, match="with_population"):
        final_size(ContactMatrix(MATRIX, MATRIX.bands), STAGED)
    with pytest.raises(InputError, match="Choose a setting"):
        final_size({"home": MATRIX}, STAGED)
    with pytest.raises(InputError, match="no beta gives"):
        Pathogen().with_r0(2, 0 * MATRIX)
