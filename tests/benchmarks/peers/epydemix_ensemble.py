"""The staged epidemic in epydemix, on a population built here so that nothing is fetched."""

import sys
import time

import numpy as np
import pandas as pd
from epydemix import EpiModel
from epydemix.population import Population

given = np.load(sys.argv[1])
sizes, seeds, step, days = given["sizes"], given["seeds"], float(given["step"]), int(given["days"])
bands = [f"band{number}" for number in range(len(sizes))]
stages = [f"I{number}" for number in range(len(given["weights"]))]

population = Population(name="made here")
population.add_population(sizes, bands)
population.add_contact_matrix(given["contacts"])
model = EpiModel(compartments=["S", *stages, "R"], use_default_population=True)
model.set_population(population)
# epydemix leaves a stage with probability 1 - exp(-rate * step). This rate makes that ours.
leaving = -np.log1p(-step / given["stage_days"]) / step
for stage, weight, following in zip(stages, given["weights"], [*stages[1:], "R"], strict=True):
    model.add_transition("S", stages[0], "mediated", (weight * given["transmission"], stage))
    model.add_transition(stage, following, "spontaneous", leaving)
start = dict.fromkeys(model.compartments, 0 * sizes) | {"S": sizes - seeds, stages[0]: seeds}


def simulate(runs):
    first = pd.Timestamp("2020-01-01")
    last = first + pd.Timedelta(days=days)
    return model.run_simulations(first, last, start, Nsim=runs, dt=step, rng=1).trajectories


simulate(1)  # compiles
started = time.perf_counter()
runs = simulate(int(given["runs"]))
seconds = time.perf_counter() - started
left = [np.column_stack([run.compartments[f"S_{band}"][:days] for band in bands]) for run in runs]
np.savez(sys.argv[2], seconds=seconds, infected=1 - np.array(left) / sizes)
