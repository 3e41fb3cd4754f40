import pandas as pd
import pytest

from epibook.contacts import Survey
from epibook.studies import ethiopia as study


@pytest.fixture(scope="session")
def two_sites():
    """A survey small enough to count by hand, lopsided, with one adult who met nobody."""
    participants = pd.DataFrame(
        {
            "part_id": [1, 2, 3, 4, 5],
            "age": [8, 30, 50, 12, 40],
            "site": ["farms", "farms", "farms", "town", "town"],
        }
    )
    rows = [
        (1, 9, "school"),
        (1, 7, "school"),
        (1, 35, "home"),
        (2, 5, "home"),
        (2, 33, "work"),
        (2, 60, "other"),
        (4, 40, "home"),
        (4, 13, "other"),
        (5, 12, "home"),
        *[(5, 45, "work")] * 3,
    ]
    met = pd.DataFrame(rows, columns=["part_id", "age", "setting"])
    survey = Survey(participants, met.join(pd.get_dummies(met["setting"])))
    people = pd.DataFrame({"farms": [450, 300], "town": [50, 200]}, index=["0-19", "20+"])
    return study.Fieldwork.of(survey, people)


@pytest.fixture(scope="session")
def synthetic():
    ages = pd.Series({"0-9": 28, "10-19": 23, "20-39": 31, "40-59": 13, "60+": 5})
    return study.synthetic_fieldwork(ages, seed=7)
