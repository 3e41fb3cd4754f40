import datetime as dt
from typing import Literal

import pytest
from pydantic import Field

from epibook import InputError
from epibook.parameters import AgeLimits, ChapterParameters, DataFile


class Toy(ChapterParameters):
    country: str = "Kenya"
    runs: int = Field(10, ge=1, le=10_000)
    r0: float | None = Field(None, gt=0)
    age_limits: AgeLimits = Field([0, 20])
    scenarios: list[Literal["no-change", "halfway"]] = Field(["halfway"])
    weights: dict[str, float] | None = None
    indexes: Literal[2, 3] = 2
    end_date: dt.date = dt.date(2020, 5, 29)
    deaths_file: DataFile = None


@pytest.mark.parametrize(
    ("name", "given", "meant"),
    [
        ("quick", "false", False),
        ("quick", "Yes", True),
        ("country", "NO", "NO"),
        ("country", 404, "404"),
        ("runs", "1e3", 1000),
        ("runs", 1e3, 1000),
        ("r0", "1e-3", 0.001),
        ("r0", "none", None),
        ("age_limits", "[0,5,18]", [0, 5, 18]),
        ("age_limits", "0, 5, 18", [0, 5, 18]),
        ("age_limits", 0, [0]),
        ("scenarios", "", []),
        ("scenarios", "[]", []),
        ("scenarios", "Halfway", ["halfway"]),
        ("weights", "{NO: 1, urban: 2.5}", {"NO": 1, "urban": 2.5}),
        ("indexes", "3", 3),
        ("end_date", "2020-06-01", dt.date(2020, 6, 1)),
        ("deaths_file", "", None),
    ],
)
def test_values_are_converted_by_declared_type(name, given, meant):
    assert getattr(Toy.checked({name: given}), name) == meant


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("age_limit", "[0]", "Did you mean 'age_limits'"),
        ("R0", 2, "Did you mean 'r0'"),
        ("runs", "0", "runs cannot be '0'.*greater than or equal to 1"),
        ("runs", 2.5, "runs cannot be 2.5"),
        ("runs", True, "truth value"),
        ("r0", "nan", "r0 cannot be 'nan'"),
        ("r0", "1,5", "r0 cannot be '1,5'"),
        ("country", False, "quote words like 'NO'"),
        ("age_limits", "[0, 20, 10]", "rising from 0"),
        ("age_limits", "[0, 20", "write a list as"),
        ("scenarios", "halfwy", "Did you mean 'halfway'"),
        ("data", "reel", "Did you mean 'real'"),
        ("end_date", "01/06/2020", "year-month-day"),
        ("end_date", 0, "year-month-day"),
        ("end_date", "2020-02-30", "end_date cannot be"),
    ],
)
def test_bad_values_are_named(name, given, message):
    with pytest.raises(InputError, match=message):
        Toy.checked({name: given})


def test_a_mistyped_file_gets_its_neighbour_suggested(tmp_path):
    (tmp_path / "deaths.csv").touch()
    with pytest.raises(InputError, match=r"Did you mean 'deaths\.csv'"):
        Toy.checked({"deaths_file": str(tmp_path / "death.csv")})
