"""What is known of each of the 152 countries, from the pinned sources."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...inputs import country_name
from ...sources import cached, published, read_r, source_path
from ._layout import BAND_YEARS, BANDS, CHAPTER, authors_file, shares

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


@dataclass(frozen=True, repr=False)
class Countries:
    """The inputs of the projection. Arrays have one row a country, in the order of `table`.

    Attributes
    ----------
    table
        By ISO code: `country`, `group` (POLYMOD, DHS or ROW, the rest of the world) and
        `fallback`, which says what stands in for a missing input.
    population
        People in the bands 0-4 to 75-79 and 80+.
    female_share
        The share of each of those bands that is female; NaN where it is not known.
    participation
        The share of each band to 75-79 that is in the labour force.
    enrolment
        The share of the bands 0-4 to 15-19 that is at school.
    indicators
        Nine measures of development, as z-scores over the countries.
    dhs_households
        The household age matrices of the nine countries with a Demographic and Health Survey.
    """

    table: pd.DataFrame
    population: np.ndarray
    female_share: np.ndarray
    participation: np.ndarray
    enrolment: np.ndarray
    indicators: pd.DataFrame
    dhs_households: dict[str, np.ndarray]

    def __repr__(self) -> str:
        return f"Countries({len(self.table)} countries)"

    @property
    def age_shares(self) -> np.ndarray:
        """Each band's share of the whole population."""
        return shares(self.population)


@cached
def read_countries() -> Countries:
    """Population in 2010, labour force, enrolment, indicators and households, with fallbacks."""
    keys = published(CHAPTER, "countries").set_index("iso3")
    female, male = (_un_population(keys, sex) for sex in "FM")
    population = (female + male).combine_first(_census_bureau_population(keys)).loc[keys.index]
    modelled = keys["missing_inputs"].fillna("").str.contains("labour_force")
    surveyed = _surveyed_participation(keys[~modelled])
    flat = (surveyed.iloc[:, 2:].nunique(axis=1) == 1).reindex(keys.index, fill_value=False)
    participation = surveyed.combine_first(_modelled_participation()).loc[keys.index]
    enrolment = _enrolment().reindex(keys.index)
    indicators = pd.DataFrame({name: _indicator(keys, code) for code, name in _INDICATORS.items()})

    known = indicators.notna().sum(axis=1)
    notes = [
        _where(female.isna().any(axis=1), "population of 2020, from the US Census Bureau"),
        _where(modelled, "labour force of 2020, from the ILO"),
        _where(flat, "one labour force rate for all adult ages"),
        _where(enrolment.isna().any(axis=1), "school enrolment of the median country"),
        _where(known.between(1, 8), known.map("household weights from {} indicators".format)),
        _where(known == 0, "equal household weights, for lack of indicators"),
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


def authors_households() -> dict[str, np.ndarray]:
    """The household age matrices that the authors released, by ISO code."""
    matrices = read_r(authors_file("output/hampolymoddhs.rdata"))["HAM_POLYMODandDHS"]
    return {str(code): np.asarray(matrix, dtype=float) for code, matrix in matrices.items()}


def _where(condition: pd.Series, note: str | pd.Series) -> pd.Series:
    return pd.Series(note, index=condition.index).where(condition, "")


def _by_band(country: pd.Series, age_labels: pd.Series, people: pd.Series) -> pd.DataFrame:
    youngest = age_labels.astype(str).str.extract(r"(\d+)")[0].astype(int)
    band = (youngest // BAND_YEARS).clip(upper=BANDS)
    return people.astype(float).groupby([country, band]).sum().unstack()


def _un_population(keys: pd.DataFrame, sex: str) -> pd.DataFrame:
    table = pd.read_csv(source_path("cran/wpp2015", f"data/pop{sex}.txt"), sep="\t")
    people = _by_band(table["country_code"], table["age"], 1000 * table[str(POPULATION_YEAR)])
    return people.reindex(keys["un_code"]).set_axis(keys.index)


def _census_bureau_population(keys: pd.DataFrame) -> pd.DataFrame:
    table = read_r(source_path("Bisaloo/contactdata", "inst/extdata/population_byage.rds"))
    people = _by_band(table["country"].astype(str), table["age"], table["population"])
    return people.reindex(keys["contactdata_name"]).set_axis(keys.index)


def _surveyed_participation(keys: pd.DataFrame) -> pd.DataFrame:
    """Bands 5-9 to 65-69. Gaps from 15 up take the total."""
    table = pd.read_csv(authors_file("input/work/work_prop.csv"), encoding="latin-1")
    table = table[table["sex"] == "Total (Sex)"].set_index("country")
    table = table.reindex(keys["work_prop_name"]).set_axis(keys.index)
    rates = table.filter(like="age bands").set_axis(range(1, 14), axis=1)
    adults = range(BANDS)[_ADULT_BANDS]
    return rates.fillna(dict.fromkeys(adults, table["Total"])).fillna(0)


def _modelled_participation() -> pd.DataFrame:
    table = read_r(authors_file("input/work/workpopage.rdata"))["workpopage"]["total"]
    rates = {band: table[f"age{band * BAND_YEARS}"] for band in range(BANDS)[_ADULT_BANDS]}
    return pd.DataFrame(rates).astype(float).set_axis(table["iso3c"].astype(str))


def _enrolment() -> pd.DataFrame:
    table = read_r(authors_file("input/school/enrolment_levels.rdata"))["enrolment_levels"]
    levels = table[["preprimary", "primary", "secondary"]].astype(float) / 100
    return levels.set_axis(table["iso"].astype(str))


def _indicator(keys: pd.DataFrame, code: str) -> pd.Series:
    """The latest value of 2000 to 2013."""
    path = source_path("ronnywang/worldbank", f"WDI_bundle/parsed/{code}_WDI.csv")
    table = pd.read_csv(path, index_col="Country Code", encoding="latin-1")
    latest = table.loc[:, "2000":"2013"].ffill(axis=1)["2013"]
    return latest.reindex(keys["wdi_code"]).set_axis(keys.index)
