import pandas as pd
import pytest

from epibook import InputError
from epibook.studies.south_africa import Parameters, as_known_on, own_data
from tests.renewal.invented import DATES, weekly


@pytest.fixture
def given(data, tmp_path):
    """Parameters that name three files, with any of the tables replaced or left out."""

    def parameters(tables=None, **values):
        clean = {
            "deaths": data.deaths.drop(columns="days"),
            "mobility": data.mobility,
            "regions": data.regions,
        }
        for name, table in (clean | (tables or {})).items():
            if table is not None:
                table.to_csv(tmp_path / f"{name}.csv", index=False)
                values[f"{name}_file"] = tmp_path / f"{name}.csv"
        return Parameters.checked(values)

    return parameters


def read(p):
    return own_data(p, {name: file.value for name, file in p.read_inputs().items()})


def totals(data):
    return data.deaths.groupby("region")["deaths"].sum().to_dict()


def test_three_files_need_no_source_and_none_of_the_studys_choices(given, data):
    p = given()
    assert (p.needed_sources(), p.last_day, p.lockdown, p.pooling) == ((), None, None, {})
    assert [scenario.name for scenario in p.chosen_scenarios] == ["No change", "Halfway to normal"]
    assert totals(read(p)) == totals(data)


def test_regions_are_joined_by_name_in_any_order_and_spelling(given, data):
    regions = data.regions[::-1].assign(region=["EAST", "south ", "North Province"])
    joined = read(given({"regions": regions})).regions.set_index("region")
    assert joined["ifr"].to_dict() == {"North": 0.01, "South": 0.005, "East": 0.008}


def test_a_falling_total_is_corrected_and_the_final_total_kept(given, data):
    running = data.deaths.assign(cumulative_deaths=data.deaths.groupby("region")["deaths"].cumsum())
    running.loc[60, "cumulative_deaths"] += 200
    assert totals(read(given({"deaths": running.drop(columns=["deaths", "days"])}))) == totals(data)


def test_a_backtest_does_not_see_a_later_correction(given, data):
    cutoff = DATES[-15]
    running = data.deaths.assign(cumulative_deaths=data.deaths.groupby("region")["deaths"].cumsum())
    north = running["region"] == "North"
    withdrawn = running.loc[north & (running["date"] == cutoff), "cumulative_deaths"].item() // 3
    running.loc[north & (running["date"] > cutoff), "cumulative_deaths"] -= withdrawn
    p = given({"deaths": running.drop(columns=["deaths", "days"])})
    corrected, then = read(p), data.until(cutoff)
    assert totals(corrected.until(cutoff))["North"] < totals(then)["North"]
    known = as_known_on(corrected, cutoff, p)
    columns = ["region", "date", "deaths", "days"]
    ours, theirs = (sorted(one.deaths[columns].to_numpy().tolist()) for one in (known, then))
    assert ours == theirs
    assert known.mobility["date"].max() == cutoff


def test_a_backtest_does_not_see_a_week_that_began_before_its_cutoff(given):
    starts = pd.date_range("2020-03-02", periods=7, freq="7D")
    weeks = pd.DataFrame(
        {"week_start": starts, "region": "North", "new_deaths": [2, 9, 30, 25, 20, -15, 10]}
    )
    p = given({"deaths": weeks})
    known = as_known_on(read(p), starts[5] + pd.Timedelta(days=2), p)
    assert list(known.deaths["deaths"]) == [2, 9, 30, 25, 20]


def test_weekly_reports_keep_their_spacing(given, data):
    weeks = weekly(data.deaths).query("days == 7").drop(columns="days")
    assert set(read(given({"deaths": weeks}, counts="daily")).deaths["days"]) == {7}


def test_the_check_names_regions_that_are_set_aside_or_unused(given, data):
    deaths = data.deaths.drop(columns="days").query("region != 'East'")
    deaths.loc[deaths["region"] == "South", "deaths"] = 0
    loaded = given({"deaths": deaths}, counts="daily").read_inputs()
    assert any("Set aside" in note and "South" in note for note in loaded["deaths_file"].understood)
    assert loaded["regions_file"].understood[-1].endswith("East.")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"end_date": "2021-01-01"}, "cannot be 2021-01-01"),
        ({"end_date": str(DATES[5].date())}, "No region has 5 deaths"),
        ({"groups": "{Coast: [Nort, East]}"}, "Did you mean 'North'"),
        ({"lockdown_date": "2019-03-01"}, "lockdown_date cannot be"),
        ({"own_scenarios": "[{name: Late, start: 2030-01-01}]"}, "after the projections end"),
        ({"own_scenarios": "[{name: No change}]"}, "Two scenarios"),
    ],
)
def test_choices_that_do_not_suit_the_files_are_refused_by_the_check(given, values, message):
    with pytest.raises(InputError, match=message):
        given(**values).read_inputs()


def test_a_region_missing_from_a_file_is_named(given, data):
    with pytest.raises(InputError, match=r"regions\.csv has nothing for .East."):
        given({"regions": data.regions[:2]}).read_inputs()


def test_too_many_region_days_are_refused(given, data):
    index = pd.MultiIndex.from_product(
        [[f"R{n}" for n in range(60)], pd.date_range("2020-01-01", periods=700)],
        names=["region", "date"],
    )
    rows = index.to_frame(index=False)
    tables = {
        "deaths": rows.assign(deaths=rows.index % 3),
        "mobility": rows[rows["date"] < "2020-01-10"].assign(**data.mobility.iloc[40, :6]),
        "regions": pd.DataFrame({"region": index.levels[0], "population": 1e6, "ifr": 0.01}),
    }
    with pytest.raises(InputError, match="past the limit of 40,000"):
        given(tables, ifr_unit="fraction").read_inputs()


def test_foreign_deaths_alone_ask_for_the_other_files(given):
    with pytest.raises(InputError, match="give mobility_file and regions_file too"):
        given({"mobility": None, "regions": None}).read_inputs()


@pytest.mark.sources
def test_own_deaths_for_provinces_take_the_pinned_mobility_and_populations(given, data):
    deaths = data.deaths.drop(columns="days").replace(
        {"North": "Gauteng", "South": "WC", "East": "Limpopo"}
    )
    p = given({"deaths": deaths, "mobility": None, "regions": None})
    assert p.needed_sources() == ("south-africa",)
    assert read(p).regions.set_index("region")["population"]["Gauteng"] == pytest.approx(15_176_116)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"end_date": "2019-05-29"}, "run from 2020-03-27"),
        ({"groups": "{Capes: [EC, WCC]}"}, "Did you mean 'WC'"),
        ({"scenarios": "[no-chnage]"}, "Did you mean 'no-change'"),
        ({"priors": "{r0_mean: -1}"}, "priors"),
        ({"country": "Kenya"}, "own files"),
    ],
)
def test_bad_parameters_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        Parameters.checked(values)


def test_each_place_brings_its_own_assumptions_unless_they_are_set():
    italy = Parameters(place="italy").model
    assert (italy.indexes, italy.start_deaths, italy.onset_to_death.mean_days) == (3, 10, 18.8)
    assert Parameters(indexes=2, seed=5, backtests=[]).follows_report
    assert not Parameters(indexes=3).follows_report
    assert Parameters.checked({"priors": "{r0_mean: 2}"}).model.priors.r0_mean == 2


def test_only_the_checks_wait_for_italy():
    p = Parameters()
    assert (p.needed_sources(), p.sources_for_checks()) == (("south-africa",), ("italy",))
    assert Parameters(with_italy=False).sources_for_checks() == ()
