"""The Ethiopia ensemble beside epydemix and vectorised NumPy."""

from functools import partial

import numpy as np

from epibook.contacts import ContactMatrix
from epibook.epidemics import Pathogen, simulate_epidemics

from .measure import median_seconds, profile_of, require_agreement, require_peer, row, run_peer

RUNS, EPYDEMIX_RUNS, DAYS, STEP_DAYS = 1000, 20, 730, 0.25
# Ethiopia's ages, and assumed daily contacts that are spread in proportion to them.
SIZES = np.array([27_870, 23_340, 18_650, 12_000, 7_860, 4_960, 5_320])
CONTACTS = np.outer([5.3, 6.1, 6.4, 6.8, 6.9, 6.5, 6.4], SIZES / SIZES.sum())
SEEDS = np.rint(5e-4 * SIZES).astype(int)
SUSCEPTIBILITY = np.array([0.33, 0.33, 1, 1, 1, 1, 1.47])
WEIGHTS, STAGE_DAYS = np.array([0.014, 0.9, 0.086]), 1 / 0.303
MATRIX = ContactMatrix(CONTACTS, range(0, 70, 10), SIZES)
PATHOGEN = Pathogen(
    stage_days=STAGE_DAYS, stage_weights=WEIGHTS, susceptibility=SUSCEPTIBILITY
).with_r0(1.62, MATRIX)


def ensemble():
    require_peer("epydemix")
    ours = _ours().incidence.cumsum(axis=1)[:, 1:]
    numpy_agrees = _agreement("NumPy", ours, _vectorised())
    peer = run_peer(
        "epydemix_ensemble.py",
        sizes=SIZES,
        seeds=SEEDS,
        contacts=CONTACTS,
        transmission=PATHOGEN.beta * SUSCEPTIBILITY,
        weights=WEIGHTS,
        stage_days=STAGE_DAYS,
        step=STEP_DAYS,
        days=DAYS,
        runs=EPYDEMIX_RUNS,
    )
    epydemix_agrees = _agreement("epydemix", ours, peer["infected"])

    seconds, one_thread = median_seconds(_ours), median_seconds(partial(_ours, threads=1))
    rows = [
        row(
            f"Ethiopia, {RUNS:,} stochastic runs",
            f"{seconds:.2f} s ({one_thread:.2f} s on one thread)",
        )
    ]
    for name, theirs, agrees, target in (
        ("epydemix", peer["seconds"] * RUNS / EPYDEMIX_RUNS, epydemix_agrees, 500),
        ("vectorised NumPy", median_seconds(_vectorised, repeats=3), numpy_agrees, 2.5),
    ):
        measured = f"{theirs / seconds:,.1f} times as fast as its {theirs:,.1f} s; {agrees}"
        met, profile = theirs / seconds >= target, partial(profile_of, _ours)
        rows.append(row(f"The same beside {name}", measured, f"{target} times", met, profile))
    return rows


def _ours(threads=None):
    settings = {"runs": RUNS, "days": DAYS, "step_days": STEP_DAYS, "seeded": SEEDS / SIZES}
    return simulate_epidemics(MATRIX, PATHOGEN, seed=1, threads=threads, **settings)


def _vectorised():
    """Run x day x band: the share infected so far. It stops when every run has died out."""
    rng = np.random.default_rng(2)
    hazard = STEP_DAYS * PATHOGEN.beta * SUSCEPTIBILITY[:, None] * CONTACTS / SIZES
    susceptible = np.tile(SIZES - SEEDS, (RUNS, 1))
    stages = np.zeros((len(WEIGHTS), *susceptible.shape), dtype=int)
    stages[0] = SEEDS
    left = np.empty((DAYS, *susceptible.shape))
    for day in range(DAYS):
        for _ in range(round(1 / STEP_DAYS) if stages.any() else 0):
            force = np.tensordot(WEIGHTS, stages, axes=1) @ hazard.T
            infected = rng.binomial(susceptible, -np.expm1(-force))
            leaving = rng.binomial(stages, STEP_DAYS / STAGE_DAYS)
            susceptible -= infected
            stages -= leaving
            stages[0] += infected
            stages[1:] += leaving[:-1]
        left[day] = susceptible
    return 1 - left.swapaxes(0, 1) / SIZES


def _agreement(peer, *sides):
    """Compare each band's attack rate, and its mean day of infection."""
    ours, theirs = (np.hstack([s[:, -1], (1 - s / s[:, -1:]).sum(axis=1)]) for s in sides)
    errors = ours.std(axis=0) * np.sqrt(1 / len(ours) + 1 / len(theirs))
    return require_agreement(peer, ours.mean(axis=0) - theirs.mean(axis=0), errors)
