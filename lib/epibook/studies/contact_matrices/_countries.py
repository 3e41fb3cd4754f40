"""What is known of each of the 152 countries, from the pinned sources."""

from pathlib import Path

import numpy as np
import pandas as pd

from ...contacts._countries import Countries
from ...contacts._grid import BAND_YEARS, BANDS
from ...inputs import country_name
from ...sources import cached, published, read_r, source_path

CHAPTER = "contact-matrices"
POPULATION_YEAR = 2010
_INDICATORS = {
    "NY.GDP.PCAP.CD": "gdp_per_person",
    "SP.DYN.TFRT.IN": "total_fertility",
    "EN.POP.DNST": "population_density",
    "SP.POP.GROW": "population_growth",
    "SH.DYN.MORT": "under_five_mortality",
    "SH.XPD.PCAP": "health_spending",
    "SP.DYN.LE00.MA.IN": "male_life_expectancy",
    "IT.NET.USER.P2": "internet_users",
    "SP.URB.TOTL.IN.ZS": "urban_share",
}
_ADULT_BANDS = slice(3, 14)  # 15-19 to 65-69


@cached
def read_countries() -> Countries:
    """Population in 2010, labour force, enrolment, indicators and households, with fallbacks."""
    keys = published(CHAPTER, "countries").set_index("iso3")
    female, male = (_un_population(keys, sex) for sex in "FM")
    population = (female + male).combine_first(_census_bureau_population(keys)).loc[keys.index]
    modelled = keys["missing_inputs"].fillna("").str.contains("labour_force")
    surveyed = _surveyed_participation(keys[~modelled])
    flat = (surveyed.iloc[:, 2:].nunique(axis=1) == 1).reindex(keys.index, fill_value=False)
    participation = surveyed.combine_first(modelled_participation()).loc[keys.index]
    enrolment = _enrolment().reindex(keys.index)
    indicators = read_indicators(keys["wdi_code"])

    known = indicators.notna().sum(axis=1)
    notes = [
        _note_where(female.isna().any(axis=1), "population of 2020, from the US Census Bureau"),
        _note_where(modelled, "labour force of 2020, from the ILO"),
        _note_where(flat, "one labour force rate for all adult ages"),
        _note_where(enrolment.isna().any(axis=1), "school enrolment of the median country"),
        _note_where(known.between(1, 8), known.map("household weights from {} indicators".format)),
        _note_where(known == 0, "equal household weights, for lack of indicators"),
    ]
    fallback = ["; ".join(filter(None, row)) for row in zip(*notes, strict=True)]
    households = authors_households()
    return Countries(
        table=keys[["group"]].assign(country=keys.index.map(country_name), fallback=fallback),
        population=population.to_numpy(),
        female_share=(female / (female + male)).to_numpy(),
        participation=participation.reindex(columns=range(BANDS)).fillna(0).to_numpy(),
        enrolment=enrolment.fillna(enrolment.median()).to_numpy()[:, [0, 1, 2, 2]],
        indicators=(indicators - indicators.mean()) / indicators.std(),
        dhs_households={code: households[code] for code in keys.index[keys["group"] == "DHS"]},
    )


def cluster_countries(countries: Countries) -> pd.DataFrame:
    """Complete-linkage clusters of the countries' indicators, one row a merger.

    `first` and `second` are ISO codes, or "#n" for the cluster made in row n. A missing
    indicator counts as average, and a country with none is left out.
    """
    from scipy.cluster.hierarchy import linkage

    indicators = countries.indicators.dropna(how="all").fillna(0)
    mergers = linkage(indicators.to_numpy(), "complete")
    names = np.array([*indicators.index, *(f"#{row}" for row in range(len(mergers)))])
    first, second = names[mergers[:, :2].astype(int).T]
    return pd.DataFrame({"first": first, "second": second, "distance": mergers[:, 2]})


def authors_file(path: str) -> Path:
    """A file of the code that the authors released."""
    return source_path(
        "kieshaprem/synthetic-contact-matrices", f"generate_synthetic_matrices/{path}"
    )


def authors_households() -> dict[str, np.ndarray]:
    """The household age matrices that the authors released, by ISO code."""
    matrices = read_r(authors_file("output/hampolymoddhs.rdata"))["HAM_POLYMODandDHS"]
    return {str(code): np.asarray(matrix, dtype=float) for code, matrix in matrices.items()}


def _note_where(condition: pd.Series, note: str | pd.Series) -> pd.Series:
    return pd.Series(note, index=condition.index).where(condition, "")


def _people_by_band(country: pd.Series, age_labels: pd.Series, people: pd.Series) -> pd.DataFrame:
    youngest = age_labels.astype(str).str.extract(r"(\d+)")[0].astype(int)
    band = (youngest // BAND_YEARS).clip(upper=BANDS)
    return people.astype(float).groupby([country, band]).sum().unstack()


def _un_population(keys: pd.DataFrame, sex: str) -> pd.DataFrame:
    table = pd.read_csv(source_path("cran/wpp2015", f"data/pop{sex}.txt"), sep="\t")
    people = _people_by_band(
        table["country_code"], table["age"], 1000 * table[str(POPULATION_YEAR)]
    )
    return people.reindex(keys["un_code"]).set_axis(keys.index)


def _census_bureau_population(keys: pd.DataFrame) -> pd.DataFrame:
    table = read_r(source_path("Bisaloo/contactdata", "inst/extdata/population_byage.rds"))
    people = _people_by_band(table["country"].astype(str), table["age"], table["population"])
    return people.reindex(keys["contactdata_name"]).set_axis(keys.index)


def _surveyed_participation(keys: pd.DataFrame) -> pd.DataFrame:
    """Bands 5-9 to 65-69. Gaps from 15 up take the total."""
    table = pd.read_csv(authors_file("input/work/work_prop.csv"), encoding="latin-1")
    table = table[table["sex"] == "Total (Sex)"].set_index("country")
    table = table.reindex(keys["work_prop_name"]).set_axis(keys.index)
    rates = table.filter(like="age bands").set_axis(range(1, 14), axis=1)
    adults = range(BANDS)[_ADULT_BANDS]
    return rates.fillna(dict.fromkeys(adults, table["Total"])).fillna(0)


def modelled_participation() -> pd.DataFrame:
    """The ILO's labour force rates for 2020, in the bands 15-19 to 65-69, by ISO code."""
    table = read_r(authors_file("input/work/workpopage.rdata"))["workpopage"]["total"]
    rates = {band: table[f"age{band * BAND_YEARS}"] for band in range(BANDS)[_ADULT_BANDS]}
    return pd.DataFrame(rates).astype(float).set_axis(table["iso3c"].astype(str))


def _enrolment() -> pd.DataFrame:
    table = read_r(authors_file("input/school/enrolment_levels.rdata"))["enrolment_levels"]
    levels = table[["preprimary", "primary", "secondary"]].astype(float) / 100
    return levels.set_axis(table["iso"].astype(str))


def read_indicators(codes: pd.Series) -> pd.DataFrame:
    """The nine indicators' latest values of 2000 to 2013, for the World Bank's `codes`."""

    def latest(indicator: str) -> pd.Series:
        path = source_path("ronnywang/worldbank", f"WDI_bundle/parsed/{indicator}_WDI.csv")
        table = pd.read_csv(path, index_col="Country Code", encoding="latin-1")
        return table.loc[:, "2000":"2013"].ffill(axis=1)["2013"].reindex(codes)

    table = pd.DataFrame({name: latest(code) for code, name in _INDICATORS.items()})
    return table.set_axis(codes.index)
