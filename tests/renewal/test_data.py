from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from epibook import InputError
from epibook.renewal import (
    Model,
    RegionalData,
    Setting,
    cautions,
    mobility_indexes,
    start_dates,
)
from tests.renewal.invented import DATES, weekly

DAYS = pd.date_range("2020-04-01", periods=3)


@pytest.fixture
def tiny():
    mobility = pd.DataFrame(
        {
            "date": [*DAYS, *DAYS],
            "region": ["A"] * 3 + ["B"] * 3,
            "retail": -10,
            "grocery": -20,
            "parks": -30,
            "workplaces": -40,
            "transit": [np.nan, -50, np.nan, -100, -100, -100],
            "residential": [10, 20, 30, 50, 40, 30],
        }
    )
    deaths = mobility[["date", "region"]].assign(deaths=[1, 4, 2, 0, 0, 3], days=1)
    regions = pd.DataFrame({"region": ["A", "B"], "population": [3e5, 1e5], "ifr": [0.01, 0.03]})
    return RegionalData(deaths, mobility, regions)


def test_indexes_match_a_hand_calculation_and_blanks_are_reported(tiny):
    two, three = (mobility_indexes(tiny.only(["A"]), count) for count in (2, 3))
    assert_allclose(two[["residential", "other"]], [[0.1, 0.3], [0.2, 0.3], [0.3, 0.3]])
    assert_allclose(
        three.loc[0, ["residential", "transit", "other"]].astype(float), [0.1, 0.5, 0.25]
    )
    assert tiny.filled().repairs[0].endswith("A on 1 Apr, 3 Apr 2020.")


def test_a_group_sums_deaths_and_weights_the_rest_by_population(tiny):
    pooled = tiny.grouped({"Both": ["A", "B"]})
    assert pooled.regions.iloc[0].to_list() == ["Both", 4e5, pytest.approx(0.015)]
    assert pooled.deaths["deaths"].to_list() == [1, 4, 5]
    assert_allclose(pooled.mobility["residential"], [20, 25, 30])
    assert_allclose(pooled.mobility["transit"], -62.5)


def test_daily_and_weekly_regions_pool_by_week_and_keep_the_total(data):
    east = data.deaths["region"] == "East"
    mixed = replace(data, deaths=pd.concat([data.deaths[~east], weekly(data.deaths[east])]))
    pooled = mixed.grouped({"All": data.names}).deaths
    assert (
        pooled["deaths"].to_list() == weekly(data.deaths).groupby("date")["deaths"].sum().to_list()
    )
    assert pooled["days"].sum() == len(DATES)


def test_a_day_that_one_member_did_not_report_is_unreported_for_the_group(tiny):
    pooled = replace(tiny, deaths=tiny.deaths.drop(4)).grouped({"Both": ["A", "B"]})
    assert pooled.deaths["date"].to_list() == [DAYS[0], DAYS[2]]
    assert pooled.repairs[-1].endswith("Both on 2 Apr 2020.")


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ({"X": ["Nort"]}, "Did you mean 'North'"),
        ({"X": ["North"], "Y": ["North"]}, "one group only"),
        ({"East": ["North", "South"]}, "name of its own"),
        ({"X": []}, "some members"),
    ],
)
def test_bad_groups_are_refused(data, groups, message):
    with pytest.raises(InputError, match=message):
        data.grouped(groups)


def test_the_fit_starts_with_the_report_that_reaches_the_threshold(tiny):
    starts = start_dates(tiny, Model()).set_index("region")
    assert starts.loc["A"].to_list() == [7, pd.Timestamp("2020-03-03"), DAYS[1]]
    assert pd.isna(starts.loc["B", "seeded"])
    by_week = replace(tiny, deaths=tiny.deaths[2:3].assign(deaths=9, days=7))
    assert start_dates(by_week, Model())["fitted_from"][0] == pd.Timestamp("2020-03-28")
    with pytest.raises(InputError, match="No region has 10 deaths by 2020-04-03; the most is 7"):
        start_dates(tiny, Model(start_deaths=10))


def test_thin_data_are_flagged_by_region(tiny, data):
    assert cautions(data, Model()) == []
    aside, few, late_mobility = cautions(tiny, Model())
    assert aside.startswith("Set aside") and aside.endswith(": B.")
    assert "repeat the priors" in few and few.endswith(": A.")
    assert "already far from normal" in late_mobility
    opens_late = replace(data, deaths=data.deaths[data.deaths["date"] > DATES[60]])
    assert "first report already" in cautions(opens_late, Model())[0]


def test_impossible_data_are_refused(data):
    with pytest.raises(InputError, match="more than if all"):
        Setting.from_data(data.with_ifr_scaled(1e-3), Model())
    with pytest.raises(InputError, match="whole numbers"):
        replace(data, deaths=data.deaths.assign(deaths=-1))
    with pytest.raises(InputError, match="cannot be 2021-01-01"):
        data.until("2021-01-01")
    for years, message in ((-1, "before its epidemic starts"), (1, "no mobility for")):
        moved = data.mobility.assign(date=data.mobility["date"] + pd.DateOffset(years=years))
        with pytest.raises(InputError, match=message):
            Setting.from_data(replace(data, mobility=moved), Model())
    with pytest.raises(InputError, match="no residential mobility"):
        mobility_indexes(replace(data, mobility=data.mobility.assign(residential=np.nan)))


@pytest.mark.parametrize(
    ("change", "message"), [({"date": "2020-03-01"}, "to_datetime"), ({"days": 0}, "a day or more")]
)
def test_reports_without_proper_dates_or_lengths_are_refused(data, change, message):
    with pytest.raises(InputError, match=message):
        replace(data, deaths=data.deaths.assign(**change))
