"""How much of each setting a country has: the factors that turn rates into contacts.

The forms were inferred by dividing the published matrices by the authors' fitted rates.
"""

import numpy as np

from ._grid import BANDS, ratio, shares

_RETIRED = 1e-4
_TEACHING_BANDS = slice(3, 14)


def work_factor(participation: np.ndarray, *, as_published: bool) -> np.ndarray:
    """The chance that both people work. The authors' rates sit one band too young."""
    working = np.roll(participation, -1, axis=-1) if as_published else participation
    old = np.arange(BANDS) >= (13 if as_published else 14)
    return np.where(old[:, None] | old, _RETIRED, _outer(working))


def school_ages(
    age_shares: np.ndarray, enrolment: np.ndarray, participation: np.ndarray
) -> np.ndarray:
    """Country x (pupils, teachers) x band, each summing to 1."""
    people = np.zeros((len(age_shares), 2, BANDS))
    people[:, 0, : enrolment.shape[1]] = enrolment
    people[:, 1, _TEACHING_BANDS] = participation[:, _TEACHING_BANDS]
    return shares(people * age_shares[:, None, :BANDS])


def school_factor(pupils_and_teachers: np.ndarray) -> np.ndarray:
    """5 (s(a) s(b) + 0.01), where s is the pupils' age shares plus the teachers'."""
    return 5 * (_outer(pupils_and_teachers.sum(axis=-2)) + 0.01)


def other_factor(age_shares: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """q(a) q(b), where q is a band's share of those under 80 over its share in the reference."""
    return _outer(ratio(shares(age_shares[..., :BANDS]), shares(reference[..., :BANDS])))


def _outer(by_band: np.ndarray) -> np.ndarray:
    return by_band[..., :, None] * by_band[..., None, :]
