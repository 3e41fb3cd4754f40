"""The curve, the intervals and the regression: identities, and recovery of a known truth."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime

from epibook import InputError
from epibook.studies import orphanhood as study
from epibook.studies.orphanhood._regression import Posterior


@pytest.fixture(scope="module")
def points(practice):
    return study.curve_points(study.count_bereaved(practice.inputs), practice.inputs.world)


def test_points_on_a_curve_give_back_its_coefficients(points):
    exact = 1.5 / (1 + np.exp(6 - 2 * points["tfr"] + 0.7 * points["western_europe"]))
    exact["IRN"] = 9.0  # left out of the fit
    curve = study.fit_curve(points.assign(orphanhood=exact), replicates=5)
    assert_allclose([curve.coefficients, *curve.replicates], [[-6, 2, -0.7, 1.5]] * 6, rtol=1e-5)
    assert curve.scatter.max() < 1e-5
    assert curve.tfr_at(curve(2.4, True), True) == pytest.approx(2.4)


def test_the_practice_curve_is_recovered(practice, points):
    tfr = np.linspace(2, 4.5, 6)
    assert_allclose(study.fit_curve(points)(tfr), practice.curve(tfr), rtol=0.15)
    assert study.fit_curve(points, western_europe=False).coefficients[2] == 0
    errors = study.curve_errors(points)
    assert (errors["held_out"] > errors["in_sample"]).all()


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_practice_countries_lie_near_the_true_curve(seed):
    practice = study.practice_study(seed=seed)
    points = study.curve_points(study.count_bereaved(practice.inputs), practice.inputs.world)
    on_curve = practice.curve(points["tfr"], points["western_europe"])
    assert_allclose(points["orphanhood"], on_curve, rtol=0.2)


def test_scatter_is_measured_at_each_end_of_the_curve(points, practice):
    on_curve = practice.curve(points["tfr"], points["western_europe"])
    noise = np.resize([0.3, -0.3], len(points)) * (on_curve < 0.15)
    curve = study.fit_curve(points.assign(orphanhood=on_curve * np.exp(noise)))
    assert curve.scatter_at(0.03) == pytest.approx(0.3, rel=0.2)
    assert curve.scatter_at(1.8) < 0.1


def test_regions_add_up_and_the_fuller_interval_is_wider(shipped):
    count = study.count_world(shipped, draws=400)
    regions = count.by_region(as_published=False).query("outcome == 'orphanhood'")
    *parts, world = regions["children"]
    assert sum(parts) == pytest.approx(world)
    assert count.by_country()["orphanhood"].sum() == pytest.approx(world)
    assert regions.eval("fuller_lower < lower < children < upper < fuller_upper").all()


def test_the_draws_of_a_country_have_the_spread_of_its_fertility(practice):
    estimates = study.fit_estimates(practice.inputs, replicates=1)
    ratios = estimates.draw_per_death(errors="fertility", draws=4000, seed=0)
    tfr = estimates.curves["orphanhood"].tfr_at(ratios["GHA"])
    assert tfr.mean() == pytest.approx(practice.inputs.world.at["GHA", "tfr"], abs=0.01)
    assert tfr.std() == pytest.approx(0.13, rel=0.05)
    assert ratios["KEN"].nunique() == 1


def test_exact_means_and_bounds_agree_with_draws(shipped):
    count = study.count_world(shipped, draws=4000)
    draws = count.samples["fertility"]["orphanhood"]
    error = (count.mean_by_country() - draws.mean()).abs()
    assert (error <= 4 * draws.std() / 4000**0.5 + 1e-6).all()
    bounds = count.by_country().set_index("iso3").loc["ROU", ["lower", "upper"]]
    assert_allclose(bounds.astype(float), draws["ROU"].quantile([0.025, 0.975]), rtol=0.04)


def test_double_loss_is_pooled_without_iran_only_as_published(shipped):
    counts = shipped.counts.assign(both_parents=0.0, custodial_both=0.0, co_resident_both=0.0)
    counts.loc["IRN", "both_parents"] = 100
    totals = counts[["orphanhood", "primary", "primary_secondary"]].sum()
    assert_allclose(study.double_loss(counts, totals)["children"], [0, 0, 100])
    assert_allclose(study.double_loss(counts, totals, as_published=False)["children"], 100)


def test_a_timeline_refuses_an_unknown_source_or_date():
    with pytest.raises(InputError, match="reported, who, economist"):
        study.shipped_timeline("ihme")
    with pytest.raises(InputError, match="not a date"):
        study.shipped_timeline("who").on("1/2/2021")


def test_excess_deaths_never_fall_below_reported_ones():
    def table(*counts):
        return pd.DataFrame([[0, 0], counts], pd.to_datetime(["2021-01-01", "2021-01-11"]))

    line = study.Timeline("who", table(10, 10), table(100, 4), table(80, -9), table(160, 9), 0.5)
    assert line.on(dt.date(2021, 1, 6)).tolist() == [50, 5]
    draws = line.draws_on(dt.date(2021, 1, 11), draws=20_000, seed=0)
    assert_allclose(draws[0].quantile([0.025, 0.5, 0.975]), [80, 100, 160], rtol=0.02)
    assert draws[1].min() == 10
    with pytest.raises(InputError, match="2020-01-01 to 2021-12-31"):
        line.on(dt.date(2022, 1, 1))


def test_the_bootstrap_has_the_poisson_spread_of_deaths(practice):
    kenya = practice.inputs.countries["KEN"]
    exact_births = replace(kenya, fertility=kenya.fertility.assign(adults=1e13))
    inputs = replace(practice.inputs, countries={"KEN": exact_births})
    composition = study.bootstrap_composition(inputs, draws=2000)
    assert_allclose(composition.draws.mean(axis=0), composition.counts, rtol=1e-3)
    spread = study.count_bereaved(inputs).at["KEN", "orphanhood_sd"]
    assert composition.draws.sum(axis=2).std() == pytest.approx(spread, rel=0.05)


def test_the_gradient_and_curvature_match_finite_differences():
    rng = np.random.default_rng(0)
    posterior = Posterior(rng.normal(size=(9, 3)), rng.poisson(3000, (9, 6)).astype(float))
    point = rng.normal(size=15)
    for one in (posterior, replace(posterior, counts=0 * posterior.counts)):  # and the prior alone
        slope = approx_fprime(point, lambda x, one=one: one.density(x)[0], 1e-6)
        assert_allclose(one.density(point)[1], slope, rtol=1e-3, atol=1e-5)
    curvature = approx_fprime(point, lambda x: posterior.density(x)[1], 1e-6)
    assert_allclose(posterior.information(point), -curvature, atol=1)
    assert_allclose(posterior.density(posterior.mode())[1], 0, atol=1e-6)


def test_the_regression_recovers_the_shares_of_unseen_countries(practice):
    world = practice.inputs.world
    regression = study.fit_regression(study.orphans_by_group(practice.inputs), world)
    assert regression.diagnostics.shortfalls() == []
    unseen = regression.check(practice.shares, world)
    guess = unseen.groupby(["parent", "child_age"])["observed"].transform("mean")
    miss, naive = (
        (unseen["observed"] - one).abs().median() for one in (unseen["predicted"], guess)
    )
    assert miss < 0.01
    assert miss < naive / 2
