import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from epibook import InputError
from epibook.inference import diagnose, sample_nuts

MEAN, SCALE = np.array([1.0, -20.0, 300.0]), np.array([0.1, 1.0, 10.0])


def normal(point):
    standard = (point - MEAN) / SCALE
    return -0.5 * standard @ standard, -standard / SCALE


def near_the_mean(rng):
    return rng.normal(MEAN, SCALE)


@pytest.mark.parametrize("low_rank", [False, True])
def test_sampler_recovers_a_known_normal(low_rank):
    samples = sample_nuts(normal, near_the_mean, seed=1, warmup=200, low_rank=low_rank)
    standard = ((samples.draws - MEAN) / SCALE).reshape(-1, 3)
    assert samples.draws.shape == (2, 1000, 3)
    assert_allclose(standard.mean(axis=0), 0, atol=0.1)
    assert_allclose(standard.std(axis=0), 1, atol=0.1)
    assert samples.gradient_evaluations > samples.steps.sum()
    assert diagnose(samples.draws, samples).shortfalls() == []


def test_the_seed_fixes_the_draws_and_runs_can_be_pooled():
    first, again, other = (
        sample_nuts(normal, near_the_mean, seed=seed, warmup=50, draws=20) for seed in (1, 1, 2)
    )
    assert_array_equal(first.draws, again.draws)
    assert not np.allclose(first.draws, other.draws)
    assert_array_equal((first + other).draws[2:], other.draws)


def test_a_wall_in_the_density_shows_as_divergences():
    def walled(point):
        return (-0.5 * point @ point if point[0] > 0 else -np.inf), -point

    samples = sample_nuts(walled, lambda rng: rng.uniform(0.5, 1, 1), seed=1, warmup=50, draws=100)
    assert samples.draws.min() > 0
    assert "diverged" in diagnose(samples.draws, samples).shortfalls()[-1]


def test_effective_sample_size_of_an_autoregression_matches_theory():
    chains = np.random.default_rng(1).normal(size=(4, 5000, 1))
    for step in range(1, 5000):
        chains[:, step] += 0.5 * chains[:, step - 1]
    assert diagnose(chains).min_ess == pytest.approx(20_000 * (1 - 0.5) / (1 + 0.5), rel=0.1)


def test_chains_that_disagree_or_stand_still_fall_short():
    chains = np.random.default_rng(1).normal(size=(2, 1000, 2))
    apart, still = chains.copy(), chains.copy()
    apart[0, :, 0] += 1
    still[..., 1] = 3
    assert any("R-hat" in phrase for phrase in diagnose(apart).shortfalls())
    assert diagnose(still).min_ess == 0
    with pytest.raises(InputError, match="2 chains"):
        diagnose(chains[:1])


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(("memory", "length"), [(-0.5, 200), (0, 101), (0.9, 500), (1, 60)])
def test_diagnostics_equal_those_of_arviz(memory, length):
    import arviz

    chains = np.random.default_rng(2).normal(size=(3, length, 5))
    for step in range(1, length):
        chains[:, step] += memory * chains[:, step - 1]
    chains[0, :, 0] *= 3  # seen only in the tails
    chains[..., 1] = chains[..., 1].round()  # ties, as Metropolis steps leave
    each = np.moveaxis(chains, -1, 0)
    ess, found = [float(arviz.ess(one)) for one in each], diagnose(chains)
    assert (found.min_ess, found.median_ess) == pytest.approx((min(ess), np.median(ess)))
    assert found.max_rhat == pytest.approx(max(float(arviz.rhat(one)) for one in each))
