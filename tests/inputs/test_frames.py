"""A DataFrame is read as its file would be."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from epibook import InputError, inputs

EXAMPLES = Path(__file__).parents[2] / "data" / "examples"


@pytest.mark.parametrize("retype", [lambda frame: frame, pd.DataFrame.convert_dtypes])
@pytest.mark.parametrize(
    ("read", "name"),
    [
        (inputs.read_population, "population"),
        (inputs.read_death_series, "deaths"),
        (inputs.read_deaths_by_age, "deaths-by-age"),
        (inputs.read_fertility, "fertility"),
        (inputs.read_mobility, "mobility"),
        (inputs.read_regions, "regions"),
    ],
)
def test_a_frame_gives_what_its_file_does(read, name, retype):
    path = EXAMPLES / f"{name}.csv"
    frame = retype(pd.read_csv(path, comment="#"))
    before = frame.copy()
    pd.testing.assert_frame_equal(read(frame).value, read(path).value)
    pd.testing.assert_frame_equal(frame, before)


def test_a_survey_with_categories_truth_values_and_gaps():
    people = pd.DataFrame({"part_age": [8.0, 40.0, np.nan]}, pd.Index([1, 2, 3], name="part_id"))
    contacts = pd.DataFrame(
        {
            "part_id": [1.0, 1.0, 2.0],
            "cnt_age_exact": pd.array([9, None, 35], dtype="Int64"),
            "age_group": pd.cut([9, 12, 35], [0, 10, 20, 99], right=False),
            "cnt_home": pd.array([True, None, False], dtype="boolean"),
        },
        index=[7, 7, 2],
    )
    survey = inputs.read_survey(people, contacts).value
    assert survey.daily_contacts().tolist() == [2, 1, 0]
    assert survey.contacts["home"].tolist() == [True, False, False]
    assert survey.contacts.loc[1, ["age_min", "age_max"]].tolist() == [10, 19]


@pytest.mark.parametrize(
    "dates",
    [
        pd.date_range("2021-03-07", periods=3, freq="7D"),
        pd.date_range("2021-03-07 23:30", periods=3, freq="7D", tz="America/Lima"),
        pd.period_range("2021-03-01", periods=3, freq="W"),
    ],
)
def test_dates_in_the_index_or_the_headings(dates):
    wide = pd.DataFrame({"North": [5, 2, 7], "South": [3, 1, 0]}, dates)
    for frame in (wide, wide.T, pd.concat({"deaths": wide}, axis=1)):
        reports = inputs.read_death_series(frame).value
        assert reports.groupby("region")["deaths"].sum().to_dict() == {"North": 14, "South": 4}
        assert reports["date"].max() == pd.Timestamp("2021-03-21")


def test_a_labelled_matrix_keeps_every_digit():
    ages, rates = ["0-17", "18+"], [[1.234, 1 / 3], [1e-9, 2.0]]
    matrix = inputs.read_matrix(pd.DataFrame(rates, ages, ages)).value["all"]
    assert matrix.rates.tolist() == rates


@pytest.mark.parametrize("ages", [["0-4", "5-9", "10+"], [0, 5, 10]])
def test_a_series_is_a_population(ages):
    people = inputs.read_population(pd.Series([500, 400, 900], ages).rename_axis("age")).value
    assert people.to_numpy().tolist() == [["0-4", 500], ["5-9", 400], ["10+", 900]]


def test_errors_name_the_row_and_the_column():
    frame = pd.DataFrame({"age": ["0-4", "5+"], "population": [10, -3]})
    with pytest.raises(InputError, match="population DataFrame, row 1, column 'population'"):
        inputs.read_population(frame)
    with pytest.raises(InputError, match="is empty"):
        inputs.read_population(pd.DataFrame())
    with pytest.raises(InputError, match="path or a DataFrame"):
        inputs.read_population([1, 2])
