"""Markov chains for the hierarchical Poisson model, with a flat prior on each log rate."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from ._diaries import Diaries
from ._grid import FITTED_BANDS, HOME, OTHER
from ._survey import SETTINGS

PRIOR_RATE = 1e-4  # of the paper's exponential priors on the dispersion and the backgrounds
# A background that no contact calls for ranges over many powers of ten, and needs long steps.
SHORT_STEP, LONG_STEP = 0.5, 12.0
WARMUP = 100
SHAPE = (len(SETTINGS), FITTED_BANDS, FITTED_BANDS)


class Design:
    """Diaries reduced to what the likelihood needs. Cells are setting x participant x contact."""

    def __init__(self, diaries: Diaries) -> None:
        self.band = diaries.band
        self.people = np.bincount(self.band, minlength=FITTED_BANDS)
        self.totals = diaries.contacts.sum(axis=(1, 2)).astype(float)
        self._distinct_totals, self._people_with = np.unique(self.totals, return_counts=True)
        self.counts = diaries.band_sums(diaries.contacts).swapaxes(0, 1)
        # Contacts by the exposure of the person who reported them: all that a background needs.
        self.counts_by_exposure = [
            np.bincount(diaries.exposure[:, s].ravel(), diaries.contacts[:, s].ravel(), 2)
            for s in range(OTHER)
        ]
        # Away from home an exposure is the same for every age of contact, so one column serves.
        exposure = np.hstack([diaries.exposure[:, HOME], diaries.exposure[:, 1:, 0]])
        person, column = np.nonzero(exposure)
        self._width = exposure.shape[1]
        cell = self.band[person] * self._width + column
        self._exposure = sparse.csr_array(
            (exposure[person, column].astype(float), (person, cell)),
            shape=(len(diaries), FITTED_BANDS * self._width),
        )
        self._transposed = self._exposure.T.tocsr()

    def expected_totals(self, rates: np.ndarray, background: np.ndarray) -> np.ndarray:
        """Each participant's expected contacts at a sociability of 1."""
        by_band = rates.sum(axis=2)
        columns = np.hstack([rates[HOME], by_band[1:].T])
        return self._exposure @ columns.ravel() + (background @ by_band)[self.band]

    def dispersion_density(self, expected: np.ndarray, dispersion: float) -> float:
        """The log posterior of the dispersion, with sociability integrated out."""
        normaliser = dispersion * math.log(dispersion) - math.lgamma(dispersion)
        return (
            len(expected) * normaliser
            + self._people_with @ gammaln(dispersion + self._distinct_totals)
            - (dispersion + self.totals) @ np.log(dispersion + expected)
            - PRIOR_RATE * dispersion
        )

    def draw_people(
        self, rates: np.ndarray, background: np.ndarray, dispersion: float, rng: np.random.Generator
    ) -> tuple[float, np.ndarray]:
        """The next dispersion, and each participant's sociability given it."""
        expected = self.expected_totals(rates, background)
        density = partial(self.dispersion_density, expected)
        dispersion = slice_step(density, dispersion, rng, width=SHORT_STEP)
        return dispersion, rng.standard_gamma(dispersion + self.totals) / (dispersion + expected)

    def exposed(self, sociability: np.ndarray) -> np.ndarray:
        """Each cell's exposure, weighted by sociability, before the background is added."""
        sums = (self._transposed @ sociability).reshape(FITTED_BANDS, self._width)
        exposed = np.empty(SHAPE)
        exposed[HOME] = sums[:, :FITTED_BANDS]
        exposed[1:] = sums[:, FITTED_BANDS:].T[:, :, None]
        return exposed


@dataclass(frozen=True)
class Chain:
    """Draws along the first axis. `rates` and `exposure` hold the cells with any contact."""

    rates: np.ndarray
    exposure: np.ndarray
    background: np.ndarray
    dispersion: np.ndarray


def gibbs_chain(design: Design, rng: np.random.Generator, *, draws: int) -> Chain:
    """One Gibbs chain, from a scattered start.

    Given the rest, each sociability and each rate has a gamma distribution. The backgrounds take
    slice steps with the rates integrated out, and the dispersion with the sociabilities.
    """
    seen = design.counts > 0
    counts = design.counts[seen]
    setting, band, _ = np.nonzero(seen)
    cells_of = [slice(*np.searchsorted(setting, [s, s + 1])) for s in range(OTHER)]
    widths = [SHORT_STEP if n[0] > 100 else LONG_STEP for n in design.counts_by_exposure]
    chain = Chain(
        rates=np.empty((draws, len(counts))),
        exposure=np.empty((draws, len(counts))),
        background=np.empty((draws, len(SETTINGS))),
        dispersion=np.empty(draws),
    )
    rates = np.zeros(SHAPE)
    background = np.append(rng.uniform(0.01, 0.5, OTHER), 0)
    dispersion = rng.uniform(1, 10)
    sociability = rng.gamma(dispersion, 1 / dispersion, len(design.band))
    for step in range(-WARMUP, draws):
        exposed = design.exposed(sociability)
        everyone, exposure = exposed[OTHER, band, 0], exposed[seen]
        for s, cells in enumerate(cells_of):
            cell_terms = counts[cells], exposure[cells], everyone[cells]
            density = partial(_background_density, design.counts_by_exposure[s], *cell_terms)
            background[s] = slice_step(density, background[s], rng, width=widths[s])
        exposure += background[setting] * everyone
        rates[seen] = drawn = rng.standard_gamma(counts) / exposure
        if step >= 0:
            chain.rates[step], chain.exposure[step] = drawn, exposure
            chain.background[step], chain.dispersion[step] = background, dispersion

        dispersion, sociability = design.draw_people(rates, background, dispersion, rng)
        # A band's sociabilities can grow while its rates shrink, and the diaries cannot tell.
        # Plain Gibbs steps creep along that ridge, so its position is drawn afresh.
        band_totals = np.bincount(design.band, sociability, FITTED_BANDS)
        fresh_totals = rng.standard_gamma(dispersion * design.people) / dispersion
        sociability *= fresh_totals[design.band] / band_totals[design.band]
    return chain


def _background_density(
    counts_by_exposure: np.ndarray,
    counts: np.ndarray,
    exposure: np.ndarray,
    everyone: np.ndarray,
    background: float,
) -> float:
    reported = counts_by_exposure @ np.log(np.arange(len(counts_by_exposure)) + background)
    return reported - counts @ np.log(exposure + background * everyone) - PRIOR_RATE * background


def slice_step(
    log_density: Callable[[float], float], value: float, rng: np.random.Generator, *, width: float
) -> float:
    """Move a positive number by slice sampling on its logarithm, with shrinkage (Neal 2003)."""
    start = math.log(value)
    level = log_density(value) + start - rng.standard_exponential()
    low = start - width * rng.random()
    high = low + width
    while True:
        trial = low + (high - low) * rng.random()
        if log_density(math.exp(trial)) + trial >= level or trial == start:
            return math.exp(trial)
        low, high = (trial, high) if trial < start else (low, trial)
