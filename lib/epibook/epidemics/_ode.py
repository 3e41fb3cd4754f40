"""The deterministic epidemic."""

import numpy as np
from scipy.integrate import solve_ivp

from .._errors import InputError
from ..contacts._matrix import ContactMatrix
from ..demography._ages import ByAge
from ..inference._summary import per_draw, require_count
from ._outcomes import AttackRates, Epidemic
from ._transmission import Pathogen, starting_state

_DRAWS_AT_ONCE = 100  # bounds memory, and the error that one draw can hide among the others


def solve_epidemic(
    matrix: ContactMatrix,
    pathogen: Pathogen,
    *,
    days: int = 730,
    immunity: ByAge = 0.0,
    seeded: ByAge = 1e-4,
) -> Epidemic:
    """Follow an epidemic in a large population by its differential equations.

    In each age band, with the pathogen's force of infection and gamma = 1 / stage_days::

        dS/dt    = -force S
        dI[1]/dt = force S - gamma I[1]
        dI[k]/dt = gamma (I[k-1] - I[k])

    Parameters
    ----------
    matrix
        Contacts, with their population. Draws here or in the pathogen give an epidemic each.
    pathogen
        With its beta set.
    days
        How long to follow it.
    immunity
        The share of each band that is immune from the start. It does not count as infected.
    seeded
        The share of the others that starts in the first stage.

    Examples
    --------
    >>> matrix = ContactMatrix([[8, 3], [1, 4]], [0, 20], [100, 300])
    >>> epidemic = solve_epidemic(matrix, Pathogen(stage_days=4).with_r0(2, matrix))
    >>> round(epidemic.attack_rates.overall, 3)
    0.562
    """
    days = require_count(days, "days")
    hazards, susceptible, infected = starting_state(matrix, pathogen, immunity, seeded)
    people, size, shape = matrix.people, len(matrix.bands), infected.shape
    if not (infected @ people > 0).all():
        raise InputError("Nobody is infected at the start. Raise seeded, or lower immunity.")
    starts = (
        hazards.reshape(-1, size, size),
        susceptible.reshape(-1, size),
        infected.reshape(-1, size),
    )
    batches = [
        _integrate(pathogen, days, *(part[first : first + _DRAWS_AT_ONCE] for part in starts))
        for first in range(0, infected.size // size, _DRAWS_AT_ONCE)
    ]
    incidence, left = (np.concatenate(parts) for parts in zip(*batches, strict=True))
    incidence = incidence.reshape(*shape[:-1], days + 1, size)
    return Epidemic(
        incidence,
        AttackRates(incidence.sum(axis=-2), matrix.bands, people),
        per_draw(np.asarray(left.reshape(shape) @ people / people.sum())),
    )


def _integrate(
    pathogen: Pathogen,
    days: int,
    hazards: np.ndarray,
    susceptible: np.ndarray,
    infected: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Daily incidence (draw, day, band), and the shares still infected at the end."""
    weights, gamma = np.array(pathogen.stage_weights), 1 / pathogen.stage_days
    # Cumulative force stands in for S, which keeps the system from being stiff when R is large.
    start = np.zeros((1 + len(weights), *infected.shape))
    start[1] = infected

    def slopes(_: float, flat: np.ndarray) -> np.ndarray:
        state, slope = flat.reshape(start.shape), np.empty_like(start)
        slope[0] = np.einsum("dab,db->da", hazards, np.einsum("k,kdb->db", weights, state[1:]))
        slope[1] = slope[0] * susceptible * np.exp(-state[0].clip(0))
        slope[2:] = gamma * state[1:-1]
        slope[1:] -= gamma * state[1:]
        return slope.ravel()

    smallest = 1e-8 * infected.max(axis=1).min()
    path = solve_ivp(
        slopes, (0, days), start.ravel(), "DOP853", np.arange(days + 1), rtol=1e-9, atol=smallest
    ).y.reshape(*start.shape, days + 1)
    force = np.maximum.accumulate(path[0], axis=-1)  # interpolation error must not make it fall
    ever = infected[..., None] - susceptible[..., None] * np.expm1(-force)
    return np.diff(ever, prepend=0).swapaxes(1, 2), path[1:, ..., -1].sum(axis=0).clip(0)
