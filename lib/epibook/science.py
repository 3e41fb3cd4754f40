"""An earlier import path for `demography`, `contacts`, `epidemics` and `inference`."""

from .contacts import ContactMatrix, ContactTally, Survey, pool_matrices, tally_contacts
from .demography import AgeBands, regroup_counts, regroup_rates
from .epidemics import (
    AttackRates,
    Epidemic,
    GammaDelay,
    Pathogen,
    discretise,
    final_size,
    growth_from_reproduction,
    next_generation_matrix,
    reproduction_from_growth,
    reproduction_number,
    simulate_epidemics,
    solve_epidemic,
)
from .inference import Diagnostics, Samples, diagnose, sample_nuts, summarise

__all__ = [
    "AgeBands",
    "AttackRates",
    "ContactMatrix",
    "ContactTally",
    "Diagnostics",
    "Epidemic",
    "GammaDelay",
    "Pathogen",
    "Samples",
    "Survey",
    "diagnose",
    "discretise",
    "final_size",
    "growth_from_reproduction",
    "next_generation_matrix",
    "pool_matrices",
    "regroup_counts",
    "regroup_rates",
    "reproduction_from_growth",
    "reproduction_number",
    "sample_nuts",
    "simulate_epidemics",
    "solve_epidemic",
    "summarise",
    "tally_contacts",
]
