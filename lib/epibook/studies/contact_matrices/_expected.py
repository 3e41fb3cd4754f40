"""Other people's matrices. They are compared with ours, and never enter them."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ...contacts import ContactMatrix
from ...contacts._grid import BANDS, END_AGE, LIMITS, POOLED
from ...contacts._survey import SETTINGS
from ...demography import AgeBands
from ...inputs import resolve_country
from ...sources import cached, published, read_r, source_path
from ._countries import CHAPTER, authors_file
from ._polymod import contact_ages, contact_settings

# As the files are named. The first six are POLYMOD's.
_FUMANELLI = """Finland Germany Italy Luxembourg Netherlands United-Kingdom Austria Bulgaria Cyprus
Czech Denmark Estonia France Greece Hungary Ireland Latvia Lithuania Portugal Romania Slovakia
Slovenia Spain Sweden Switzerland"""
AFRICAN_SURVEYS = {"KEN": "kenya", "ZAF": "southafrica", "UGA": "uganda", "ZWE": "zimbabwe"}
_DIARIES = {"PER": "peru2011", "RUS": "russia2019", "VNM": "vietnam2018"}
_VIET_NAM_LIMITS = (0, 6, 16, 26, 35, 50, 65)  # the only ages that its contacts were given


def published_matrices() -> np.ndarray:
    """The journal's matrices: country x setting x band x band, in the order of `Countries`."""
    names = published(CHAPTER, "countries")["contactdata_name"].tolist()
    paths = [f"inst/extdata/contact_2017_{setting}_all.rds" for setting in SETTINGS]
    return np.stack(
        [_matrices_of(source_path("Bisaloo/contactdata", p), names) for p in paths], axis=1
    )


@cached
def matrices_of_2021() -> dict[str, np.ndarray]:
    """Those of Prem et al. (2021), as revised in 2022, by ISO code: setting x band x band."""
    names = [f"contact_{name}" for name in ("home", "work", "school", "others")]
    settings = [read_r(authors_file(f"output/syntheticmatrices/{n}.rdata"))[n] for n in names]
    return {str(code): np.array([np.asarray(s[code]) for s in settings]) for code in settings[0]}


def authors_rates() -> dict[str, np.ndarray]:
    """The fitted rates behind the journal's matrices, by survey: setting x band x band."""
    names = [f"KAPPA_{name}" for name in ("HOME", "WORK", "SCHOOL", "OTHERS")]
    settings = [read_r(authors_file(f"output/{name}.RData"))[name] for name in names]
    return {
        POOLED if key == "POLYMOD" else str(key): np.array(
            [np.asarray(setting[key])[:BANDS, :BANDS] for setting in settings]
        )
        for key in settings[0]
    }


def fumanelli_matrices() -> dict[str, np.ndarray]:
    """Fumanelli et al. (2012), as reissued by Mistry et al. (2021): setting x band x band."""

    def read(name: str, setting: str) -> np.ndarray:
        file = f"data/contact_matrices/{name}_country_level_F_{setting}_setting_18.csv"
        return np.loadtxt(source_path("mobs-lab/mixing-patterns", file), delimiter=",")

    settings = ("household", "work", "school", "community")
    return {
        "CZE" if name == "Czech" else resolve_country(name): np.array(
            [read(name, s) for s in settings]
        )
        for name in _FUMANELLI.split()
    }


def survey_matrices(codes: Iterable[str] = ("KEN", "ZAF")) -> dict[str, ContactMatrix]:
    """African surveys that we have only as matrices of all settings: by default the study's."""

    def read(name: str) -> dict[str, object]:
        file = f"compare_contact_matrices/input/{name}.rdata"
        return read_r(source_path("kieshaprem/synthetic-contact-matrices", file))[name]

    rates, edges = read("africanmatrices"), read("africanagematrices")
    return {
        code: ContactMatrix(np.asarray(rates[key]), AgeBands(np.asarray(edges[key])[:-1], END_AGE))
        for code, key in ((code, AFRICAN_SURVEYS[code]) for code in codes)
    }


@cached
def survey_diaries() -> dict[str, tuple[AgeBands, np.ndarray, dict[str, np.ndarray]]]:
    """Peru, Russia and Viet Nam: the bands, each participant's band, and their contacts.

    Contacts are participant x band, for "all" settings and for each, by POLYMOD's rules.
    """
    surveys = {}
    for code, name in _DIARIES.items():
        survey = read_r(source_path("lwillem/socrates_rshiny", f"data/survey_{name}.rds"))
        people, met = survey["participants"], survey["contacts"]
        bands = AgeBands(_VIET_NAM_LIMITS if code == "VNM" else LIMITS, END_AGE)
        reporter = pd.Index(people["part_id"]).get_indexer(met["part_id"])
        ages = contact_ages(met.filter(like="cnt_age").astype(float))
        # Viet Nam's oldest contacts have a lower bound only.
        ages = ages.fillna(met["cnt_age_est_min"].astype(float)) if code == "VNM" else ages
        band = bands.index_of(ages.clip(upper=END_AGE - 1) if code == "VNM" else ages)
        usable, counts = (reporter >= 0) & (band >= 0), {}
        for setting, there in [("all", True), *zip(SETTINGS, contact_settings(met).T, strict=True)]:
            counts[setting] = np.zeros((len(people), len(bands)))
            np.add.at(counts[setting], (reporter[usable & there], band[usable & there]), 1)
        surveys[code] = bands, bands.index_of(people["part_age"].astype(float)), counts
    return surveys


@cached
def _matrices_of(path: Path, names: list[str]) -> np.ndarray:
    matrices = read_r(path)
    return np.array([np.asarray(matrices[name], dtype=float) for name in names])
