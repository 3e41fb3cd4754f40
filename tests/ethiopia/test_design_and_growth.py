"""Sample size, generation time and R from growth: the paper's figures, and second routes."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats

from epibook import InputError
from epibook.studies import ethiopia as study

SERIAL = study.GenerationTime.gamma(1.87, 0.28)
WINDOW = {"start": dt.date(2020, 5, 1), "end": dt.date(2020, 6, 12)}
DATES = pd.date_range("2020-05-01", "2020-06-12")


def noisy_cases():
    rng = np.random.default_rng(3)
    mean = 20 * np.exp(0.06 * np.arange(len(DATES)))
    return pd.Series(rng.poisson(mean * rng.gamma(8, 1 / 8, len(DATES))), DATES, float)


def test_power_matches_simulated_anovas():
    means = np.array([0, 0, 0.3, 0.7])
    samples = np.random.default_rng(1).normal(means[:, None, None], 1, (4, 8000, 15))
    rejected = (stats.f_oneway(*samples, axis=1).pvalue < 0.05).mean()
    power = study.anova_power(study.cohens_f(means, sd=1), groups=4, group_size=15)
    assert power == approx(rejected, abs=0.02)


@pytest.mark.parametrize("effect", [0.01, 0.13, 0.6])
def test_the_size_needed_is_the_first_with_enough_power(effect):
    size = study.group_size_needed(effect, groups=7, power=0.9)
    below, at = (study.anova_power(effect, groups=7, group_size=n) for n in (size - 1, size))
    assert below < 0.9 <= at
    assert study.detectable_effect(groups=7, group_size=size, power=0.9) <= effect


def test_impossible_designs_are_refused():
    with pytest.raises(InputError, match="effect size of 0"):
        study.group_size_needed(0, groups=7)
    with pytest.raises(InputError, match="power of 1"):
        study.detectable_effect(groups=7, group_size=120, power=1)


def test_generation_time_matches_simulated_stages():
    rng, disease = np.random.default_rng(2), study.Disease()
    stage = rng.choice(3, 200_000, p=disease.stage_weights)
    waits = rng.exponential(1 / 0.303, (len(stage), 3)).cumsum(axis=1)[np.arange(len(stage)), stage]
    law = disease.generation_time()
    assert (law.mean_days, law.sd_days) == approx((waits.mean(), waits.std()), abs=0.04)
    assert stats.kstest(waits, law.cdf).statistic < 0.004
    assert law.reproduction_number(0.08) == approx(1 / np.exp(-0.08 * waits).mean(), abs=0.005)


def test_generation_time_is_near_the_serial_interval():
    law = study.Disease().generation_time()
    assert law.largest_gap(SERIAL) == approx(0.0199, abs=1e-4)
    assert law.reproduction_number(0.07990) == approx(1.62, abs=1e-4)


def test_regressions_match_statsmodels():
    cases, design = noisy_cases(), sm.add_constant(np.arange(len(DATES)))
    counts = cases.to_numpy()
    poisson = sm.GLM(counts, design, sm.families.Poisson())
    binomial = sm.NegativeBinomial(counts, design).fit(disp=0)
    fits = {
        "poisson": poisson.fit(),
        "quasi-poisson": poisson.fit(scale="X2"),
        "negative-binomial": sm.GLM(
            counts, design, sm.families.NegativeBinomial(alpha=binomial.params[-1])
        ).fit(),
        "log-cases": sm.OLS(np.log(counts), design).fit(),
        "log-cases-plus-one": sm.OLS(np.log1p(counts), design).fit(),
        "log-cumulative": sm.OLS(np.log(counts.cumsum()), design).fit(),
    }
    table = study.compare_regressions(cases, SERIAL, **WINDOW)
    for name, fit in fits.items():
        found = table.loc[name, ["growth_per_day", "standard_error"]]
        assert_allclose(found, [fit.params[1], fit.bse[1]], rtol=1e-3, err_msg=name)


def test_unreported_days_are_not_zeros():
    cases = pd.Series(5 * np.exp(0.1 * np.arange(len(DATES))), DATES)
    gappy = cases.drop(DATES[30:36]).mask(lambda series: series.index == DATES[40])
    assert study.fit_growth(gappy, **WINDOW).rate_per_day == approx(0.1)


def test_a_negative_count_is_taken_off_earlier_days_and_reported():
    cases = noisy_cases()
    cases.iloc[20] = -40
    growth = study.fit_growth(cases, **WINDOW)
    assert growth.fitted.sum() == approx(cases.sum())
    assert "-40 cases on 21 May 2020" in growth.repairs[0]


def test_windows_without_growth_to_fit_are_refused():
    with pytest.raises(InputError, match="0 of them with cases"):
        study.fit_growth(0 * noisy_cases(), **WINDOW)
    with pytest.raises(InputError, match="cover 2020-05-06 to 2020-06-12"):
        study.fit_growth(noisy_cases().iloc[5:], **WINDOW)


@pytest.mark.sources
def test_ethiopias_r_under_each_regression():
    cases = study.reported_cases("Ethiopia")
    assert cases[DATES].sum() == 2540
    expected = [
        [1.634, 1.600, 1.669],
        [1.634, 1.529, 1.744],
        [1.735, 1.615, 1.860],
        [1.822, 1.681, 1.968],
        [1.793, 1.665, 1.925],
        [1.572, 1.549, 1.595],
        [1.526, 1.422, 1.635],
    ]
    table = study.compare_regressions(cases, SERIAL, **WINDOW)
    assert_allclose(table[["mean", "lower", "upper"]], expected, atol=0.001)


@pytest.mark.sources
def test_countries_are_found_under_any_name():
    assert study.reported_cases("NA").equals(study.reported_cases("Namibia"))
    assert study.reported_cases("DRC").sum() != study.reported_cases("COG").sum()
    assert study.national_population("Swaziland").sum() == approx(1.16e6, rel=0.01)
    with pytest.raises(InputError, match="is not in WHO's cases"):
        study.reported_cases("Antarctica")
