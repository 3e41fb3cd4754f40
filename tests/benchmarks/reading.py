"""Reading large files of a user's own, which are generated here."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pycountry

from epibook import inputs

from ..inputs.formats import WRITERS, write
from .growth import measured
from .measure import BenchmarkError, timed

PARTICIPANTS, CONTACTS = 75_000, 1_000_000
FORMAT_CELLS = (100_000, 1_000_000)
ODS_CELLS = (30_000, 300_000)  # more would take minutes to write
REGIONS, COUNTRIES, DAYS = 50, 100, 1000
DATES = pd.date_range("2020-02-15", periods=DAYS).strftime("%Y-%m-%d")
NAMES = [f"Region {number:02}" for number in range(REGIONS)]
GOOGLES_CATEGORIES = (
    "retail_and_recreation",
    "grocery_and_pharmacy",
    "parks",
    "transit_stations",
    "workplaces",
    "residential",
)


def large_files():
    rng = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        _write_survey(folder, rng)
        series = pd.MultiIndex.from_product([NAMES, DATES], names=["region", "date"])
        pd.DataFrame({"deaths": rng.poisson(5, len(series))}, series).to_csv(folder / "deaths.csv")
        _write_mobility(folder / "global.csv", rng)
        lines = [measured(case, folder) for case in (_survey, _deaths, _mobility)]
        for kind in ("csv", *WRITERS):
            for cells in ODS_CELLS if kind == "ods" else FORMAT_CELLS:
                lines.append(
                    measured(_format, _write_table(folder / f"table.{kind}", cells), cells)
                )
        return lines


def _write_table(path, cells):
    """A line list of twenty columns: a date, text, a factor, and whole and fractional numbers."""
    rng, rows = np.random.default_rng(1), cells // 20
    table = {
        "date": pd.to_datetime(rng.choice(DATES, rows)),
        "record": pd.array([f"R{number}" for number in range(rows)], dtype="str"),
        "region": pd.Categorical(rng.choice(NAMES, rows)),
    }
    table |= {f"count{n}": rng.integers(90, size=rows, dtype="int32") for n in range(13)}
    table |= {f"share{n}": rng.random(rows).round(4) for n in range(4)}
    if path.suffix == ".csv":
        pd.DataFrame(table).to_csv(path, index=False)
        return path
    return write(pd.DataFrame(table), path)


def _format(path, cells):
    seconds = _seconds(lambda: inputs.read_table(path).value, cells // 20)
    return f"Reading {path.suffix}", f"{cells:,} cells", seconds


def _write_survey(folder, rng):
    people = {"part_id": np.arange(PARTICIPANTS), "part_age": rng.integers(90, size=PARTICIPANTS)}
    met = {
        "part_id": np.sort(rng.integers(PARTICIPANTS, size=CONTACTS)),
        "cnt_age_exact": rng.integers(90, size=CONTACTS),
    } | {f"cnt_{place}": rng.integers(2, size=CONTACTS) for place in ("home", "work", "school")}
    pd.DataFrame(people).to_csv(folder / "participants.csv", index=False)
    pd.DataFrame(met).to_csv(folder / "contacts.csv", index=False)


def _write_mobility(path, rng):
    """Google's global layout. Every country has the same rows, and Kenya comes last."""
    table = pd.MultiIndex.from_product([NAMES, DATES], names=["sub_region_1", "date"]).to_frame()
    for column in ("place_id", "census_fips_code", "iso_3166_2_code", "metro_area", "sub_region_2"):
        table.insert(1, column, "")
    for category in GOOGLES_CATEGORIES:
        table[f"{category}_percent_change_from_baseline"] = rng.integers(-80, 40, len(table))
    heading, *lines = table.to_csv(index=False).splitlines()
    others = [c for c in pycountry.countries if c.name.isalpha() and c.name != "Kenya"]
    with path.open("w", encoding="utf-8") as file:
        file.write(f"country_region_code,country_region,{heading}\n")
        for country in [*others[: COUNTRIES - 1], pycountry.countries.get(name="Kenya")]:
            file.writelines(f"{country.alpha_2},{country.name},{line}\n" for line in lines)


def _survey(folder):
    read, files = inputs.read_survey, (folder / "participants.csv", folder / "contacts.csv")
    seconds = _seconds(lambda: read(*files).value.contacts, CONTACTS)
    return "Reading a survey", f"{CONTACTS:,} contacts", seconds


def _deaths(folder):
    read = inputs.read_death_series
    seconds = _seconds(lambda: read(folder / "deaths.csv").value, REGIONS * DAYS)
    return "Reading deaths", f"{REGIONS} regions, {DAYS:,} days", seconds


def _mobility(folder):
    read, path = inputs.read_mobility, folder / "global.csv"
    seconds = _seconds(lambda: read(path, country="Kenya").value, REGIONS * DAYS)
    size = f"{COUNTRIES * REGIONS * DAYS:,} rows, {path.stat().st_size / 1e6:.0f} MB"
    return f"Reading one country's {REGIONS} regions from a global mobility file", size, seconds


def _seconds(read, rows):
    table, seconds = timed(read)
    if len(table) != rows:
        raise BenchmarkError(f"{rows:,} rows were written, but {len(table):,} were read.")
    return seconds
