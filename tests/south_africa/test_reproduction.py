"""The real data, against the two reports and an independent implementation of the model."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from epibook.scorecard import OTHER_PAPER
from epibook.sources import published, source_path
from epibook.studies import south_africa as study

pytestmark = pytest.mark.sources
P = study.Parameters()


@pytest.fixture(scope="module")
def everything():
    return study.read_place().grouped(P.pooling)


@pytest.fixture(scope="module")
def data(everything):
    return everything.until(P.last_day)


@pytest.fixture(scope="module")
def fit(data):
    return study.fit_model(data, P.model, **P.sampling)


@pytest.fixture(scope="module")
def fitted(fit):
    return study.project(fit)


def test_counts_indexes_and_starts(data):
    starts = study.start_dates(data, P.model)
    assert starts["region"].to_list() == ["EC", "GP", "KZN", "WC", "OTH"]
    assert starts["deaths"].to_list() == [80, 31, 50, 437, 13]
    assert starts["seeded"].to_list() == [pd.Timestamp(2020, 3, day) for day in (21, 16, 4, 11, 17)]
    cases = data.cases[data.cases["date"] >= "2020-05-16"].groupby("region")["cases"].sum()
    assert cases[data.names].to_list() == [1921, 1373, 946, 11108, 336]
    last = study.mobility_indexes(data).groupby("region").last().loc[["WC", "GP", "OTH"]]
    assert_allclose(
        last[["residential", "other"]], [[0.27, 0.53], [0.27, 0.392], [0.1855, 0.2501]], atol=5e-5
    )
    assert data.repairs[0].endswith("29 Mar, 1 Apr to 2 Apr, 4 Apr 2020.")


def test_the_generation_interval_is_that_of_the_original_code():
    theirs = pd.read_csv(
        source_path("ImperialCollegeLondon/covid19model", "data/serial_interval.csv")
    )
    assert_allclose(P.model.generation_weights[1:41], theirs["fit"][:40], atol=5e-4)


def test_the_ifrs_are_the_reports_and_its_printed_formula_misses_them():
    people, ages = study.read_population_by_age(), study.read_severity_by_age()
    assert_allclose(
        ages["attack_rate"].iloc[[0, 1, 11, 16]], [0.5115, 0.8551, 0.9677, 0.9225], atol=1e-4
    )
    people = people.assign(
        OTH=people[P.pooling["OTH"]].sum(axis=1), **{"South Africa": people.sum(axis=1)}
    )
    targets = published("south-africa", "targets").query("quantity == 'IFR'")
    people = people[targets["region"]]
    ours = study.infection_fatality_ratios(people, ages["attack_rate"], ages["ifr"])
    as_printed = people.mul(ages["attack_rate"] * ages["ifr"], axis=0).sum() / people.sum()
    assert_allclose((100 * ours).round(2), targets["published"])
    assert (abs(100 * as_printed.to_numpy() - targets["published"]) > 0.03).all()


def test_the_default_fit_converges_and_reproduces_the_report(fit, fitted, data):
    assert fit.diagnostics.shortfalls() == []
    scores = study.score_south_africa(fitted, data)
    status = {score.target: score.status for score in scores}
    assert status["Attack ratio, South Africa (%)"] == "reproduced"
    assert {"Mean Rt in level 4, Gauteng", "Mean Rt in level 4, KwaZulu-Natal"} <= set(status)
    assert all(score.note for score in scores if score.status != "reproduced")
    targets = published("south-africa", "targets").query("quantity == 'Attack ratio'")
    both = fitted.attack_ratios().merge(targets[["region", "published"]])
    assert len(both) == 6
    assert (both["published"] / 100).between(both["lower"], both["upper"]).all()


def test_rt_is_as_the_report_describes(fitted):
    last = fitted.rt_on().set_index("region")
    assert last.loc["WC", "mean"] < last.loc["EC", "mean"] < last.loc["WC", "mean"] + 0.2
    assert (last.loc[["EC", "WC"], "lower"] > 1).all()
    level_5 = fitted.curves("rt").query("'2020-03-27' <= date <= '2020-04-30'")
    assert_allclose(
        level_5.groupby("region")["mean"].mean()[["GP", "KZN"]], [0.98, 0.72], atol=0.05
    )


def test_a_doubled_ifr_halves_the_attack_ratio_and_fails_the_scorecard(data, fitted):
    doubled = data.with_ifr_scaled(2)
    refitted = study.project(study.fit_model(doubled, seed=1, draws=500, rounds=1))
    assert_allclose(refitted.attack_ratios()["mean"], fitted.attack_ratios()["mean"] / 2, rtol=0.15)
    assert {score.status for score in study.score_south_africa(refitted, doubled)[:10]} == {
        "differs"
    }


@pytest.mark.parametrize(
    ("name", "by_may", "by_december"),
    [
        ("no-change", 630, 127_000),
        ("halfway-to-normal", 630, 196_000),
        ("no-lockdown", 32_000, 208_000),
        ("no-response", 80_000, 226_000),
        ("early-release", 872, 133_000),
        ("as-observed", 630, 192_000),
    ],
)
def test_scenarios(fit, everything, name, by_may, by_december):
    scenario = study.named_scenario(name, P.lockdown)
    future = study.project(fit, scenario, until="2020-12-31", later=everything, draws=1000)
    deaths = [future.total_deaths(date)["mean"].iloc[-1] for date in (P.last_day, None)]
    assert_allclose(deaths, [by_may, by_december], rtol=0.2)
    if name in ("no-change", "halfway-to-normal"):  # the report: peaks in July and August
        assert future.dates[future.deaths.sum(axis=1).mean(axis=0).argmax()].month in (7, 8)


@pytest.mark.parametrize(
    ("cutoff", "days", "expected", "reported"),
    [
        ("2020-05-22", 7, [210, 276], [180, 214]),
        ("2020-05-15", 14, [287, 423], [300, 364]),
        ("2020-05-22", 14, [606, 799], [447, 511]),
        ("2020-05-29", 7, [370, 450], [267, 297]),
        ("2020-05-29", 14, [1045, 1276], [568, 743]),
    ],
)
def test_backtests_of_western_cape_and_the_nation(
    everything, fit, cutoff, days, expected, reported
):
    if cutoff != str(P.last_day):
        fit = study.fit_model(everything.until(cutoff), seed=1, draws=500, rounds=1)
    later = everything.until(pd.Timestamp(cutoff) + pd.Timedelta(days=days))
    scores = study.score_forecast(fit, later, seed=1)
    assert_allclose(scores["mean"][[3, 5]], expected, rtol=0.2)
    assert scores["reported"][[3, 5]].to_list() == reported
    if later.end.date() == P.last_day:
        assert scores["covered"].all()


def test_the_long_projection_overshot(fit, everything):
    excess = study.read_excess_deaths()
    assert excess[:"2020-09-27"].sum() == pytest.approx(46_423, abs=1)
    future = {"No change": study.project(fit, until="2020-12-31", draws=1000)}
    outcome = study.compare_with_outcome(future, everything, excess).set_index(["series", "date"])
    assert outcome.loc["Reported", "mean"].to_list()[1:] == [16_734, 28_469]
    assert outcome.loc[("No change", "2020-09-30"), "mean"] == pytest.approx(86_000, rel=0.2)
    assert (outcome.loc["No change", "lower"] > outcome.loc["Reported", "mean"]).all()


def test_italy_reproduces_through_the_same_code():
    italy = study.read_place("italy")
    fit = study.fit_model(italy, study.Parameters(place="italy").model, seed=1, draws=300, rounds=1)
    fitted = study.project(fit)
    assert all(score.note.startswith(OTHER_PAPER) for score in study.score_italy(fitted))
    assert (fitted.rt[..., -7:].mean(axis=(0, 2)) < 1).all()
    attack = fitted.attack_ratios().set_index("region")["mean"]
    assert_allclose(attack[["Valle d'Aosta", "Veneto", "Italy"]], [0.112, 0.038, 0.0478], rtol=0.1)
    assert np.isclose(italy.deaths["deaths"].sum(), 28_236, atol=10)
