"""The study's places: countries, with the United Kingdom in two parts."""

import re

import pandas as pd

from ..._errors import InputError
from ...inputs import country_name, resolve_country
from ...sources import published

CHAPTER = "orphanhood"
ENGLAND_AND_WALES = "GBR-EAW"
REST_OF_UK = "GBR-SNI"
_UK_PARTS = {ENGLAND_AND_WALES: "England & Wales", REST_OF_UK: "Scotland & Northern Ireland"}
_UK_SPELLINGS = {
    ENGLAND_AND_WALES: ("gbr eaw", "england wales", "england", "wales"),
    REST_OF_UK: ("gbr sni", "scotland northern ireland", "scotland", "northern ireland"),
}
# The study has a total fertility rate for these states, but the UN's tables by age omit them.
TOO_SMALL_FOR_UN = ("AND", "DMA", "KNA", "LIE", "MCO", "MHL", "PLW", "SMR", "XKX")
_WITHOUT_FERTILITY = (
    "AIA ALA ASM ATA ATF BES BLM BMU BVT CCK CHI COK CXR CYM FLK FRO GGY GIB GRL HMD IMN IOT "
    "JEY MAF MNP MSR NFK NIU NRU PCN SGS SHN SJM SPM SXM TCA TKL TUV UMI VAT VGB WLF "
)


def study_countries() -> pd.DataFrame:
    """The 21 countries with deaths by age and sex, and how the study treats each."""
    table = published(CHAPTER, "study_countries").set_index("iso3")
    return table.fillna({"deaths_with_ages": 0}).fillna("")


def resolve_place(name: object, *, official: bool = False) -> str:
    """A country's three-letter code. The United Kingdom stands for England and Wales."""
    words = " ".join(word for word in re.findall(r"\w+", str(name).lower()) if word != "and")
    for part, spellings in _UK_SPELLINGS.items():
        if words in spellings:
            return part
    code = resolve_country(name, official=official)
    return ENGLAND_AND_WALES if code == "GBR" else code


def check_has_fertility(code: str) -> None:
    """Refuse the territories for which the study has no total fertility rate."""
    if code in _WITHOUT_FERTILITY.split():
        raise InputError(
            f"{place_name(code)} is a known place, but the study has no fertility for it. Choose "
            "a similar country, or give deaths and fertility by age and sex."
        )


def place_name(code: str, *, article: bool = False) -> str:
    """The everyday name of a country, or of a part of the United Kingdom.

    With `article` it is as a sentence needs it: "the Philippines".
    """
    return _UK_PARTS.get(code) or country_name(code, article=article)


def iso_code(country: str | None) -> str | None:
    """The code by which a file of several countries would know this place."""
    return None if country is None else resolve_place(country)[:3]


def missing_fertility_error() -> InputError:
    return InputError(
        "Deaths by age and sex need fertility to go with them. Set country, or give your own "
        "rates (in the chapter, fertility_file)."
    )
