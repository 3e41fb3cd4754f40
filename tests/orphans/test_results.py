"""Each result shows itself, gives a tidy table and has a figure."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import epibook
from epibook.orphans import children_per_adult
from epibook.studies import orphanhood as study

RATES = pd.DataFrame({"age": "20-39", "sex": ["female", "male"], "fertility_rate": 0.1})
CHILDREN = children_per_adult(RATES)


def estimate(age, children=CHILDREN):
    deaths = pd.DataFrame({"age": age, "sex": ["female", "male"], "deaths": [100, 200]})
    return epibook.estimate_orphans(deaths, fertility=children)


def draws():
    deaths = {"female": [[10], [20]], "male": [[10], [20]]}
    return study.orphan_draws(deaths, ages=["30"], country="Kenya")


@pytest.mark.parametrize(
    "make",
    [
        lambda: CHILDREN,
        lambda: estimate("30"),
        lambda: epibook.estimate_orphans(1000, country="Ghana"),
        draws,
        study.shipped_estimates,
        lambda: study.count_world(study.shipped_estimates(), draws=20),
        lambda: study.shipped_timeline("who"),
        lambda: study.bootstrap_composition(study.practice_study().inputs, draws=5),
    ],
)
def test_a_result_has_a_display_a_table_and_a_described_figure(make):
    result = make()
    assert "<table" in result._repr_html_()
    assert result.to_tidy().index.names == [None]
    figure = np.ravel(epibook.plot(result))[0].figure
    assert len(figure.get_gid()) > 40
    assert ("Simulated" in figure.get_suptitle()) == repr(result).startswith("Simulated")
    plt.close(figure)


def test_the_tidy_table_holds_the_total_and_its_parts():
    tidy = estimate("30").to_tidy().set_index(["parent", "child_age"])["children"]
    # An adult of 30 has 0.1 children of each age from 0 to 10.
    assert_allclose(tidy, [330, 50, 50, 10, 100, 100, 20])
    assert tidy.index[0] == ("all", "all")


def test_several_estimates_are_drawn_as_bars_on_the_axes_given():
    figure, ax = plt.subplots()
    assert epibook.plot({"young": estimate("30"), "older": estimate("56")}, ax) is ax
    assert_allclose([bar.get_width() for bar in ax.patches], [330, 30])
    plt.close(figure)


def test_wide_age_groups_get_a_warning_only_where_they_matter():
    assert "15-64" in estimate("15-64").warnings[0]
    assert estimate("30-39").warnings == estimate("70+").warnings == ()


def test_simulated_fertility_marks_what_is_made_from_it():
    inputs = study.practice_study().inputs
    assert estimate("30", inputs.countries["PER"].children()).origin == "simulated"
    assert estimate("30").origin == "observed"
    fitted = study.fit_estimates(inputs, replicates=1)
    assert study.count_world(fitted, draws=5).origin == "simulated"
