from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from epibook.epidemics import growth_from_reproduction
from epibook.renewal import (
    Model,
    Priors,
    draw_prior,
    fit_model,
    project,
    simulate,
)
from tests.renewal.invented import DATES, QUICK, TRUE, weekly


def test_the_delays_have_the_weights_of_the_original_code():
    model = Model()
    assert_allclose(model.generation_weights[:4], [0, 0.01864, 0.06703, 0.10206], atol=5e-6)
    assert_allclose(model.death_weights[[10, 20, 30]], [0.01863, 0.04669, 0.02559], atol=5e-6)


@pytest.mark.parametrize("r0", [0.8, 1.5, 3.0])
def test_a_steady_rt_gives_the_growth_rate_of_euler_lotka(truth, r0):
    setting = replace(truth.setting, regions=truth.setting.regions.assign(population=1e30))
    steady = replace(TRUE, r0=np.full((1, 3), r0), effects=0 * TRUE.effects)
    epidemic = simulate(setting, steady, until="2020-09-01")
    growth = growth_from_reproduction(r0, setting.model.generation_weights)
    assert_allclose(epidemic.rt, r0, rtol=1e-6)
    for series in (epidemic.infections, epidemic.deaths):
        assert_allclose(np.log(series[..., -1] / series[..., -2]), growth, atol=1e-4)


def test_a_whole_epidemic_meets_the_final_size_equation_and_the_ifr(truth):
    mild = replace(TRUE, r0=np.full((1, 3), 1.3), effects=0 * TRUE.effects)
    epidemic = simulate(truth.setting, mild, until="2022-03-01")
    attack = epidemic.attack_ratios()["mean"][:3]
    assert_allclose(attack, 1 - np.exp(-1.3 * attack), atol=0.003)
    ifr = truth.setting.regions["ifr"] * TRUE.ifr_noise[0]
    assert_allclose(epidemic.deaths.sum(axis=2) / epidemic.infections.sum(axis=2), [ifr], rtol=1e-4)


def test_prior_draws_have_the_moments_of_the_priors():
    draws = draw_prior(
        Model(priors=Priors(r0_mean=5, effect_sd=2)), regions=2, draws=40_000, seed=1
    )
    assert (draws.r0.mean(), draws.r0.std()) == pytest.approx((5, 0.5), rel=0.03)
    assert draws.effects.std() == pytest.approx(np.hypot(2, 0.5), rel=0.03)
    assert draws.seeds.mean() == pytest.approx(1 / 0.03, rel=0.03)
    assert draws.dispersion.mean() == pytest.approx(5 * np.sqrt(2 / np.pi), rel=0.03)


def assert_recovers(fit, truth):
    fitted = project(fit)
    for summary in (lambda e: e.attack_ratios(), lambda e: e.rt_on()):
        estimate, true = summary(fitted), summary(truth)["mean"]
        assert true.between(estimate["lower"], estimate["upper"]).all()
        assert_allclose(estimate["mean"], true, rtol=0.25)


def test_the_fit_converges_and_recovers_a_known_truth(fit, truth):
    assert fit.diagnostics.shortfalls() == []
    assert not fit.several_modes
    assert_recovers(fit, truth)


def test_weekly_reports_recover_the_same_truth(data, truth):
    assert_recovers(fit_model(replace(data, deaths=weekly(data.deaths)), seed=1, draws=700), truth)


def test_unreported_days_are_not_zeros(data, truth):
    deaths = data.deaths.assign(deaths=truth.deaths.ravel().round())  # no noise to blur the test
    last_weeks = deaths["date"].between(DATES[-22], DATES[-2])
    gap = replace(data, deaths=deaths[~last_weeks])
    zeros = replace(data, deaths=deaths.assign(deaths=deaths["deaths"].mask(last_weeks, 0)))
    left_out, as_zeros = (
        project(fit_model(one, **QUICK)).attack_ratios().iloc[-1] for one in (gap, zeros)
    )
    true = truth.attack_ratios()["mean"].iloc[-1]
    assert left_out["lower"] < true < left_out["upper"]
    assert as_zeros["upper"] < true


def test_a_short_fit_samples_on_within_its_bound_and_says_that_it_falls_short(data):
    short = fit_model(data, seed=1, draws=10, warmup=50, rounds=2)
    assert (short.diagnostics.chains, len(short.draws)) == (4, 40)
    assert "effective sample size" in short.diagnostics.shortfalls()[0]


def test_a_region_with_no_deaths_is_set_aside_and_the_total_is_renamed(data):
    silent = data.deaths.assign(
        deaths=data.deaths["deaths"].where(data.deaths["region"] != "South", 0)
    )
    attack = project(fit_model(replace(data, deaths=silent), **QUICK)).attack_ratios()
    assert list(attack["region"]) == ["North", "East", "The fitted regions"]
    assert attack["mean"][2] == pytest.approx(np.average(attack["mean"][:2], weights=[4, 2]))


@pytest.mark.parametrize("report", [lambda daily: daily, weekly])
def test_recent_deaths_are_predicted_unless_the_wave_has_turned(fit, data, report):
    fitted = project(fit, draws=500)
    check = fitted.check_recent_deaths(report(data.deaths), seed=1)
    assert check["reported"] == data.deaths[data.deaths["date"] >= DATES[-14]]["deaths"].sum()
    assert check["mean"] == pytest.approx(fitted.deaths[..., -14:].sum() / 500, rel=0.02)
    assert check["lower"] < check["reported"] < check["upper"]
    turned = fitted.check_recent_deaths(
        data.deaths.assign(deaths=data.deaths["deaths"] // 2), seed=1
    )
    assert turned["reported"] < turned["lower"]
