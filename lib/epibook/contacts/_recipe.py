"""The recipe of Prem et al. (2021), on five-year age groups with an open one from 80."""

from dataclasses import dataclass

import numpy as np

from ._diaries import Diaries
from ._grid import BAND_YEARS, BANDS, END_AGE, HOME, OTHER, SCHOOL, WORK, ratio, shares
from ._population import redirected
from ._rates import RateFit

_OLDEST_AS_75 = np.minimum(np.arange(BANDS + 1), BANDS - 1)
_UNDER_20 = np.arange(BANDS) < 4
# Teachers are counted at 20-29, 30-39, 40-49 and 50-69.
_TEACHERS_AGES = np.digitize(np.arange(BANDS), [4, 6, 8, 10, 14]) == np.arange(1, 5)[:, None]


@dataclass(frozen=True)
class Surveyed:
    """Diaries, their fit, and the `age_shares` and share `at_school` of where they were kept."""

    diaries: Diaries
    fit: RateFit
    age_shares: np.ndarray
    at_school: np.ndarray

    def attending(self, setting: int) -> np.ndarray:
        """The share of each age group's participants who met somebody in a setting."""
        went = self.diaries.band_sums(self.diaries.exposure[:, setting, 0].astype(float))
        return ratio(went, self.diaries.band_sums(np.ones(len(self.diaries))))[:BANDS]


def recipe_matrices(
    survey: Surveyed,
    age_shares: np.ndarray,
    *,
    housemates: np.ndarray,
    participation: np.ndarray,
    at_school: np.ndarray,
) -> np.ndarray:
    """Setting x age group x age group, before the two sides of a contact are balanced.

    With P the age shares, q = P over the surveyed places' P, h the `housemates` for each unit of
    P, w the `participation`, e the share `at_school` (E where surveyed), and p the share of
    participants who went there::

        home = rate * (h(a, b) P(b) + background * q(b))     work = rate * p(a) w(a)
        school = rate * p(a) e(a) / E(a), or from age 20 rate * E(a) e(a)
        other = rate * q(b)

    Two things are ours, so that nobody meets people who are not there: visitors at home follow q,
    and so does whom people meet at work and school. People of 80 and over meet, and are met, as
    those of 75-79 are.
    """
    q = age_shares / survey.age_shares[_OLDEST_AS_75]
    pupils = (survey.attending(SCHOOL) * ratio(at_school, survey.at_school)).clip(max=1)
    going = {
        WORK: survey.attending(WORK) * participation,
        SCHOOL: np.where(_UNDER_20, pupils, survey.at_school * at_school),
    }
    matrices = _with_oldest(survey.fit.mean)
    matrices[HOME] *= _with_oldest(housemates) * age_shares + survey.fit.background[HOME] * q
    matrices[OTHER] *= q
    for setting, share in going.items():
        matrices[setting, :, -1] = 0
        matrices[setting] = redirected(matrices[setting] * share[_OLDEST_AS_75, None], q)
    return matrices


def on_other_ages(matrices: np.ndarray, change: np.ndarray) -> np.ndarray:
    """`recipe_matrices` where each age group's share of the people is `change` times as large."""
    moved = matrices * change
    moved[[WORK, SCHOOL]] = redirected(matrices[[WORK, SCHOOL]], change)
    return moved


def pupil_shares(enrolment: np.ndarray, first: np.ndarray, last: np.ndarray) -> np.ndarray:
    """Country x level x age group: the share enrolled, given each level's first and last age.

    Examples
    --------
    >>> pupil_shares(np.array([[0.5]]), np.array([[3]]), np.array([[5]]))[0, 0, :3].tolist()
    [0.2, 0.1, 0.0]
    """
    ages = np.arange(END_AGE).reshape(BANDS, BAND_YEARS)
    of_age = (ages >= first[..., None, None]) & (ages <= last[..., None, None])
    return enrolment[..., None] * of_age.mean(axis=-1)


def spread_teachers(teachers: np.ndarray, workers: np.ndarray) -> np.ndarray:
    """Country x age group, from teachers in four wide groups, each spread as its workers are."""
    return np.einsum("cg,cga->ca", teachers, shares(_TEACHERS_AGES * workers[:, None]))


def _with_oldest(cells: np.ndarray) -> np.ndarray:
    return cells[..., _OLDEST_AS_75[:, None], _OLDEST_AS_75]
