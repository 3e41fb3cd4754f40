"""The options `columns`, `where` and `block`, and the lines that messages give to paste."""

import ast

import pytest

from epibook import InputError, inputs
from epibook.inputs import ReadOptions, read_death_series, read_population


def people(path, **options):
    return read_population(path, options=ReadOptions(**options)).value["population"].sum()


def pasted(read, *args, **given):
    """The option that a refusal ends with."""
    with pytest.raises(InputError) as refusal:
        read(*args, **given)
    name, _, value = str(refusal.value).splitlines()[-1].strip().partition("=")
    return {name: ast.literal_eval(value)}


def test_the_message_offers_the_rows_to_keep(files):
    path = files / "places-and-areas.csv"
    offer = pasted(read_population, path, country="Mali")
    assert offer == {"where": {"AreaType": "Rural"}}
    loaded = read_population(path, country="Mali", options=ReadOptions(**offer))
    assert loaded.value["population"].sum() == 6600
    assert "Kept 2 rows and left out 6." in loaded.understood


@pytest.mark.parametrize(
    ("where", "total"),
    [
        ({"location name": "MALI", "areatype": "not Rural", "Year": 2030}, 9000),
        ({"LocationName": ["Chad"], "AreaType": "Urban", "year": "2030.0"}, 4200),
    ],
)
def test_where_takes_lists_numbers_and_any_case(files, where, total):
    assert people(files / "places-and-areas.csv", where=where) == total


def test_where_reaches_rows_under_a_merged_label(save):
    path = save("kind,age,n / A,0-9,1 / ,10+,2 / B,0-9,4 / ,10+,8")
    assert people(path, where={"kind": "B"}) == 12


@pytest.mark.parametrize("columns", [{}, {"age": "Age last birthday"}])
def test_single_years_beside_their_age_groups(files, columns):
    assert people(files / "single-years-and-bands.csv", columns=columns) == 1990


@pytest.mark.parametrize(
    ("columns", "total"),
    [
        ({"population": "b"}, 12),
        ({"female": "a", "male": "b"}, 15),
        ({"population": ["z", "A"]}, 3),
    ],
)
def test_columns_outrank_every_guess(save, columns, total):
    path = save("Q1,a,b,population / 0-9,1,4,50 / 10+,2,8,50")
    assert people(path, columns=columns | {"age": "Q1"}) == total


def test_a_documented_heading_wins(save):
    assert people(save("age,Population (2010),population / 0-9,1,4 / 10+,2,8")) == 12


def test_the_message_offers_a_column(save):
    path = save("age,Pop census,Pop register / 0-9,1,4 / 10+,2,8")
    assert people(path, **pasted(people, path)) == 3


def test_the_message_offers_a_unit(save):
    path = save("age,population / 0-9,1.5 / 10+,2.25")
    assert people(path, **pasted(people, path)) == 3750


def test_codes_are_given_their_meanings(save):
    path = save("age,sex,n / 0-9,1,5 / 0-9,2,<5 / 10+,1,7 / 10+,2,8")
    assert pasted(people, path) == {"recode": {"sex": dict.fromkeys("12", "female or male")}}
    options = ReadOptions(recode={"sex": {1: "male", 2: "female"}, "*": {"<5": 2}})
    table = read_population(path, options=options).value
    assert table.groupby("sex")["population"].sum().to_dict() == {"female": 10, "male": 12}


def test_the_message_offers_to_leave_out_rows_that_are_not_ages(save):
    path = save("Age,Population / 0-9,5 / 10+,6 / Voters,3 / Working age,4")
    assert people(path, **pasted(people, path)) == 11


def test_the_message_offers_to_leave_out_rows_with_no_date(save):
    path = save("date,deaths / 2021-03-01,4 / ,9 / 2021-03-02,1")
    options = ReadOptions(**pasted(read_death_series, path))
    assert read_death_series(path, options=options).value["deaths"].tolist() == [4, 1]


def test_every_reader_takes_columns(save):
    def read(reader, text, **columns):
        return reader(save(text), options=ReadOptions(columns=columns)).value

    series = read(
        read_death_series,
        "a,b,c / 2021-03-01,N,4 / 2021-03-02,N,1",
        date="a",
        region="b",
        deaths="c",
    )
    assert series["deaths"].tolist() == [4, 1]
    deaths = read(
        inputs.read_deaths_by_age, "a,b,c / 60+,F,4 / 60+,M,1", age="a", sex="b", deaths="c"
    )
    assert deaths["deaths"].tolist() == [4, 1]
    rates = read(inputs.read_fertility, "a,b / 15-29,0.1 / 30-49,0.05", age="a", fertility_rate="b")
    assert rates["fertility_rate"].tolist() == [0.1, 0.05]
    regions = read(inputs.read_regions, "a,b,c / N,900,0.01", region="a", population="b", ifr="c")
    assert regions.to_numpy().tolist() == [["N", 900, 0.01]]
    text = "a,b,c / 0-9,0-9,1 / 0-9,10+,2 / 10+,0-9,3 / 10+,10+,4"
    matrix = read(inputs.read_matrix, text, participant_age="b", contact_age="a", contacts="c")
    assert matrix["all"].rates.tolist() == [[1, 3], [2, 4]]
    text = "a,b,grocery,parks,transit,work,home / 2021-03-01,-9,1,2,3,4,5"
    assert read(inputs.read_mobility, text, date="a", retail="b")["retail"].tolist() == [-9]
    assert list(read(inputs.read_table, "a,b / 1,2", age="a")) == ["age", "b"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"age": "Age last birthdy"}}, "Did you mean 'Age last birthday'"),
        ({"columns": {"agee": "Born in"}}, "'agee' is not a name.*Did you mean 'age'"),
        ({"columns": {"Born in": "age"}}, "our name first"),
        ({"where": {"Area": "Rural"}}, "where has no effect: there is no column 'Area'"),
        ({"where": {"age_class": "0-5"}}, "no row is left.*Did you mean"),
        ({"where": {"age_class": ["0-4", "10-14"]}}, "'10-14'"),
        ({"where": "age_class"}, "write it as"),
        ({"recode": {"Males": {"x": 1}}}, "no cell under 'Males' holds 'x'"),
        ({"sheet": "Data"}, "sheet has no effect"),
        ({"block": 2}, "block has no effect"),
    ],
)
def test_an_option_with_no_effect_is_an_error(files, options, message):
    with pytest.raises(InputError, match=message):
        people(files / "single-years-and-bands.csv", **options)


def test_shared_options_may_be_for_another_file(files):
    assert people(files / "single-years-and-bands.csv", where={"Area": "x"}, shared=True) == 1990


def test_a_year_or_country_that_the_file_does_not_have(save):
    with pytest.raises(InputError, match="population_year has no effect"):
        read_population(save("age,n / 0+,5"), population_year=2020)
    with pytest.raises(InputError, match="those of 'Chad', so country has no effect"):
        read_population(save("country,age,n / Chad,0+,5"), country="Mali")
    assert (
        "no column of countries" in read_population(save("age,n / 0+,5"), country="ML").repairs[0]
    )


@pytest.mark.parametrize("without", [None, "location", "location_name"])
def test_countries_under_any_heading(files, save, without):
    rows = [line.split(",") for line in (files / "countries-as-regions.csv").read_text().split()]
    kept = [i for i, heading in enumerate(rows[0]) if heading != without]
    path = save(" / ".join(",".join(row[i] for i in kept) for row in rows))
    assert read_death_series(path, country="Germany").value["deaths"].sum() == 170


def test_where_chooses_in_a_file_that_is_filtered_as_it_is_read(save):
    rows = [f"{c},,2021-03-0{d},-{d},1,1,1,1,1" for c in ("Chad", "Mali") for d in (1, 2)]
    heading = "country_region,sub_region_1,date,retail,grocery,parks,transit,work,home"
    options = ReadOptions(where={"country_region": "Mali"})
    table = inputs.read_mobility(save(" / ".join([heading, *rows])), options=options).value
    assert table[["region", "retail"]].to_numpy().tolist() == [["Mali", -1], ["Mali", -2]]


@pytest.mark.parametrize("gap", [[None], []])
def test_blocks_side_by_side(workbook, gap):
    rows = [
        ["Residents (thousands)"],
        ["Fine", None, None, *gap, "Broad"],
        ["Age", "Males", "Females", *gap, "Age", "Males", "Females"],
        ["0-4", 1, 2, *gap, "0-9", 40, 60],
        ["5-9", 3, 4, *gap, "10+", 50, 60],
        ["10+", 5, 6],
    ]
    path = workbook(Data=rows)
    assert people(path, **pasted(people, path)) == 21_000
    assert people(path, block=2) == 210_000
    with pytest.raises(InputError, match="from 1 to 2"):
        people(path, block=3)


def test_blocks_with_the_same_ages_are_one_table(save):
    assert people(save("Age,Males,,Age,Females / 0-9,1,,0-9,2 / 10+,4,,10+,8")) == 15
    path = save("Age,Population,,Age,Population / 0-9,1,,0-9,2 / 10+,4,,10+,8")
    assert pasted(people, path) == {"block": 1}


def test_a_matrix_with_an_unknown_row(files, save):
    absent = save("age.group,contact.age.group,contacts / 18+,0-17,1.2 / 18+,18+,6.5")
    for path in (
        files / "adults-only-matrix.csv",
        absent,
        save(",0-17,18+ / 0-17,, / 18+,1.2,6.5"),
    ):
        loaded = inputs.read_matrix(path)
        assert str(loaded.value["all"].rates.tolist()) == "[[nan, nan], [1.2, 6.5]]"
        assert "'0-17' are unknown" in loaded.repairs[-1]


@pytest.mark.parametrize(
    "text",
    [
        "0,0,0 / 2,7,0.5 / 1,3,2",
        "0 0 0 / 2e0 7 5.0e-01 / 1 3 2",
        "Contacts a day /  / 0,0,0, / 2,7,0.5, / 1,3,2,",
        "V1,V2,V3 / 0,0,0 / 2,7,0.5 / 1,3,2",
        '"","X1","X2","X3" / "1",0,0,0 / "2",2,7,0.5 / "3",1,3,2',
        ",0,1,2 / 0,0,0,0 / 1,2,7,0.5 / 2,1,3,2",
    ],
)
def test_a_bare_matrix_needs_its_age_limits(save, text):
    with pytest.raises(InputError, match=r"(?s)it has no headings.*age_limits=\["):
        inputs.read_matrix(save(text))
    with pytest.raises(InputError, match="3 age groups, not 2"):
        inputs.read_matrix(save(text), age_limits=[0, 18])
    matrix = inputs.read_matrix(save(text), age_limits=[0, 18, 65]).value["all"]
    assert matrix.rates.tolist() == [[0, 0, 0], [2, 7, 0.5], [1, 3, 2]]
    assert list(matrix.bands.labels) == ["0-17", "18-64", "65+"]


def test_a_row_of_youngest_ages_is_no_row_of_rates(save):
    path = save("0,20 / 8,3 / 1,4")
    assert inputs.read_matrix(path).value["all"].rates.tolist() == [[8, 3], [1, 4]]
    with pytest.raises(InputError, match="age_limits has no effect"):
        inputs.read_matrix(path, age_limits=[0, 18])
