"""Library calls with wrong arguments are refused, and those with a clear meaning are taken."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from epibook import InputError
from epibook.studies import ethiopia as study

DATES = pd.date_range("2020-05-01", periods=8)
DOUBLING = pd.Series(2 ** np.arange(8), DATES)
WINDOW = {"start": dt.date(2020, 5, 1), "end": dt.date(2020, 5, 8)}


def counted(fieldwork):
    return study.count_contacts(fieldwork.survey, [0, 20])


REFUSED = {
    "stage_rate_per_day": lambda _: study.Disease(stage_rate_per_day=0),
    "stage_weights": lambda _: study.Disease(stage_weights=[0, 0]),
    "fractions from 0 to 1": lambda _: study.Disease(critical_risk={"0+": 6.6}),
    "names the ages 0-9": lambda _: study.Disease(susceptibility_interval={"0-9": [0.1, 0.5]}),
    "shape and a rate": lambda _: study.GenerationTime.gamma(2, 0),
    "enclose the median": lambda _: study.draw_from_interval(1, 2, 3, draws=3, seed=1),
    "effect size cannot be nan": lambda _: study.anova_power(np.nan, groups=3, group_size=5),
    "at least 2 groups": lambda _: study.cohens_f([5], sd=1),
    "by date": lambda _: study.fit_growth(DOUBLING.reset_index(drop=True), **WINDOW),
    "more than one row": lambda _: study.fit_growth(pd.concat([DOUBLING] * 2), **WINDOW),
    "'real' or 'practice'": lambda _: study.named_fieldwork("zimbabwe", "practise", seed=1),
    "no 'region'": lambda work: study.mean_contacts(counted(work), "region"),
    "no 'height'": lambda work: study.compare_pairs(counted(work), "site", value="height"),
    "ages 0-19 is blank": lambda work: study.Fieldwork.of(
        work.survey, pd.Series({"0-19": np.nan, "20+": 1})
    ),
    "above 0": lambda work: work.with_site_weights({"farms": -1, "town": 2}),
    "no scenario": lambda work: study.sensitivity_table(
        {}, study.Disease(), work.national, r0_draws=np.ones(2), seed=1, scenario="open"
    ),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_wrong_argument_is_named(message, two_sites):
    with pytest.raises(InputError, match=message):
        REFUSED[message](two_sites)


@pytest.mark.parametrize("dates", [DATES.date, DATES.astype(str)])
def test_cases_may_be_indexed_by_plain_dates_or_text(dates):
    growth = study.fit_growth(DOUBLING.set_axis(dates), **WINDOW)
    assert growth.rate_per_day == approx(np.log(2))


def test_a_population_may_come_in_any_order(two_sites):
    fieldwork = study.Fieldwork.of(two_sites.survey, pd.Series({"20+": 1, "5-19": 2, "0-4": 1}))
    assert fieldwork.age_shares([0, 20])[study.ALL_SITES].tolist() == approx([0.75, 0.25])
