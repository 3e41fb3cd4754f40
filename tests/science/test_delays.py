import numpy as np
import pytest
from numpy.testing import assert_allclose

from epibook import InputError
from epibook.epidemics import (
    GammaDelay,
    discretise,
    growth_from_reproduction,
    reproduction_from_growth,
)


def test_rounding_up_an_exponential_delay_gives_a_geometric_one():
    weights = discretise(GammaDelay(4, 1), days=30, round_up=True)
    stay = np.exp(-1 / 4)
    assert weights[0] == 0
    assert_allclose(weights[1:], (1 - stay) * stay ** np.arange(30))


def test_rounding_to_the_nearest_day_keeps_the_mean_and_rounding_up_adds_half_a_day():
    delay, lags = GammaDelay(17.8, 0.45), np.arange(151)
    assert discretise(delay, days=150) @ lags == pytest.approx(17.8, abs=1e-3)
    assert discretise(delay, days=150, round_up=True) @ lags == pytest.approx(18.3, abs=1e-3)


def test_two_gamma_stages_of_one_scale_add_up_to_a_gamma():
    stages = GammaDelay(2 * 3, 2**-0.5), GammaDelay(5 * 3, 5**-0.5)
    whole = GammaDelay(7 * 3, 7**-0.5)
    assert_allclose(discretise(*stages, days=90), discretise(whole, days=90), atol=1e-7)


def test_infection_to_death_agrees_with_simulated_delays():
    rng = np.random.default_rng(1)
    stages = [GammaDelay(5.1, 0.86), GammaDelay(17.8, 0.45)]
    delays = sum(rng.gamma(s.cv**-2, s.mean_days * s.cv**2, 400_000) for s in stages)
    simulated = np.bincount(np.maximum(np.rint(delays), 1).astype(int))[:61] / len(delays)
    assert_allclose(discretise(*stages, days=60), simulated, atol=0.0012)


@pytest.mark.parametrize("growth", [-0.1, 0.0, 0.25])
def test_euler_lotka_matches_the_gamma_formula_and_inverts(growth):
    delay = GammaDelay(12, 0.4)
    generation = discretise(delay, days=200)
    exact = (1 + growth * delay.mean_days * delay.cv**2) ** delay.cv**-2
    reproduction = float(reproduction_from_growth(growth, generation))
    assert reproduction == pytest.approx(exact, rel=0.005)
    assert growth_from_reproduction(reproduction, generation) == pytest.approx(growth, abs=1e-9)


def test_impossible_values_are_refused():
    with pytest.raises(InputError, match="mean -1"):
        GammaDelay(-1, 0.5)
    with pytest.raises(InputError, match="no growth rate"):
        growth_from_reproduction(0, np.array([0, 1.0]))
