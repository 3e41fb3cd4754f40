"""The readers on the pinned sources as they were published, against figures known otherwise."""

import pandas as pd
import pytest

from epibook.inputs import read_death_series, read_population, read_survey
from epibook.sources import source_path

pytestmark = pytest.mark.sources


def test_zimbabwes_survey_gives_the_published_mean():
    files = [
        source_path(
            "kevinvzandvoort/espicc-somaliland-digaale-survey-2019",
            f"data/local_contact_data_other/zimbabwe/{name}.csv",
        )
        for name in ("participants", "contacts")
    ]
    # Melegaro and others (2017) give 10.8 a day.
    assert read_survey(*files).value.daily_contacts().mean() == pytest.approx(10.8, abs=0.05)


def test_namibia_in_the_whos_file():
    path = source_path("niklasnordin/correctedCovid", "WHO-COVID-19-global-data.csv")
    raw = pd.read_csv(path, skipinitialspace=True).query("Country == 'Namibia'")
    deaths = read_death_series(path, country="NA").value["deaths"]
    assert (deaths.sum(), len(deaths)) == (raw["Cumulative_deaths"].iloc[-1], len(raw))


def test_south_africas_wide_running_totals():
    path = source_path(
        "dsfsi/covid19za", "data/covid19za_provincial_cumulative_timeline_deaths.csv"
    )
    deaths = read_death_series(path).value
    assert deaths["region"].nunique() == 9
    assert deaths.query("date <= '2020-05-29'")["deaths"].sum() == 611  # Rossouw (2020)


def test_a_statistics_offices_blocks_and_subtotals():
    path = source_path("dsfsi/covid19za", "data/official_stats/statssa_population_midyear_2019.csv")
    people = read_population(path).value.groupby("site")["population"].sum()
    # The file's own totals, which its bands miss by a few people.
    assert people["Gauteng"] == pytest.approx(15_176_116, abs=10)
    assert people.sum() == pytest.approx(58_775_022, abs=20)
