"""Children per adult and bereaved children, against cases worked by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from epibook.orphans._caregivers import share_aged_60_to_84
from epibook.studies import orphanhood as study
from epibook.studies.orphanhood._inputs import StudyCountry


def test_children_are_the_fertile_years_among_the_last_eighteen(flat_fertility):
    table = study.children_per_adult(flat_fertility).by_band(["19", "30", "45", "56", "57"])
    assert_allclose(table["female"], [0, 1.1, 1.2, 0.1, 0])
    assert_allclose(table["male"], [0, 0.6, 1.7, 0.6, 0.5])


def test_each_child_takes_the_rate_of_its_year_of_birth():
    rates = pd.DataFrame(
        {"age": "15-49", "sex": "female", "year": [2018, 2010], "fertility_rate": [0.1, 0.2]}
    )
    at_40 = study.children_per_adult(rates, year=2020, survival=0.5).values[0, 40]
    assert_allclose(at_40, [0.05] * 3 + [0.1] * 15)  # 2018-2020, then 2003-2017


def test_women_bear_no_children_from_50_but_men_do():
    rates = pd.DataFrame({"age": "45+", "sex": ["female", "male"], "fertility_rate": 0.1})
    assert_allclose(study.children_per_adult(rates).by_band(["66", "67"]), [[0.1, 1.8], [0, 1.8]])


def test_an_open_band_ends_at_the_age_given(flat_fertility):
    children = study.children_per_adult(flat_fertility)
    # Men of 60 and 61 have 0.2 and 0.1 children, and older men none.
    assert children.by_band(["60+"]).at["60+", "male"] == pytest.approx(0.3 / 41)
    assert children.by_band(["60+"], oldest_age=69).at["60+", "male"] == pytest.approx(0.03)


@settings(max_examples=15)
@given(st.sets(st.integers(1, 100), max_size=8))
def test_evenly_spread_deaths_leave_the_same_orphans_in_any_bands(shipped, cuts):
    starts = np.array([0, *sorted(cuts)])
    ends = np.append(starts[1:], 101)
    children = shipped.children["KEN"]
    bands = children.by_band(f"{start}-{end - 1}" for start, end in zip(starts, ends, strict=True))
    assert_allclose((ends - starts) @ bands.to_numpy(), children.values.sum(axis=(1, 2)))


@pytest.fixture
def country(flat_fertility):
    deaths = pd.DataFrame(
        {
            "age": ["30", "70-74"] * 2,
            "sex": ["female", "female", "male", "male"],
            "deaths": [1000.0, 500.0, 3000.0, 1000.0],
        }
    )
    return StudyCountry(
        deaths={"october": deaths},
        factor={"october": 2.0},
        fertility=flat_fertility,
        child_mortality=np.full(18, 0.1),
        older_people=np.ones((2, 9)),
        households=pd.DataFrame({"custodial": 0.1, "with_children": 0.3}, ["female", "male"]),
        parent_groups=(20, 50, 70),
    )


def count(country):
    return study.count_bereaved(study.StudyInputs({"KEN": country}, pd.DataFrame())).loc["KEN"]


def test_a_whole_country_by_hand(country):
    maternal, paternal = 1000 * 1.1 * 0.9, 3000 * 0.6 * 0.9
    both = 0.37 * 0.0004 * maternal
    custodial = 50 + 100 - 0.37 * 0.0217 * 50
    share = 0.89 * 0.2 * (1 - 2 * 0.005143 - 0.005143**2)
    co_resident = share * (500 + 1000 - 0.37 * 0.0217 * 500)
    expected = np.cumsum([maternal + paternal - both, custodial, co_resident])
    row = count(country)
    assert_allclose(row[["orphanhood", "primary", "primary_secondary"]].tolist(), 2 * expected)
    assert_allclose([row["mother_only"], row["both_parents"]], [2 * (maternal - both), 2 * both])


def test_parents_below_the_first_group_are_lost_only_as_published(country):
    late = replace(country, parent_groups=(35, 50, 70))
    assert count(late)["orphanhood"] == count(country)["orphanhood"]
    assert count(replace(late, slips=("young parents",)))["orphanhood"] == 0


def test_bands_are_cut_at_60_by_years_and_at_85_by_expected_deaths():
    deaths = pd.DataFrame({"age": ["40-49", "55-64", "80-89", "80+", "90+"], "sex": "male"})
    old_age = np.tile([1.0, 1, 1, 1, 3, 1, 1, 0, 1], (2, 1))
    assert_allclose(share_aged_60_to_84(deaths, old_age), [0, 0.5, 0.75, 0.5, 0])
