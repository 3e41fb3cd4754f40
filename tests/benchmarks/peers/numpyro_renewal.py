"""The renewal model in NumPyro, from its equations, in two sets of coordinates."""

import sys
import time

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from numpyro import distributions as dist
from numpyro.infer import NUTS

CHAINS, SEED_DAYS = 2, 6
numpyro.set_host_device_count(CHAINS)
numpyro.enable_x64()

given = dict(np.load(sys.argv[1]))
REGIONS, DAYS, K = given["indexes"].shape
R0_MEAN, KAPPA_SCALE, ALPHA_SD, GAMMA_SCALE, NOISE_SD, TAU_MEAN, PHI_SCALE = given["priors"]
last_day, covered, deaths = given["reports"].T
region_of = np.repeat(np.arange(REGIONS), np.diff(given["first_report"]))
age = np.arange(DAYS)[:, None] - given["start"]  # day x region: days since seeding began

# Report x day: the chance that a fatal infection of that day is counted in that report.
by_lag = np.concatenate([[0], given["to_death"][::-1], np.zeros(DAYS)])
counted_in = np.array(
    [
        by_lag[np.maximum(last - np.arange(n)[:, None] - np.arange(DAYS), 0)].sum(axis=0)
        for last, n in zip(last_day, covered, strict=True)
    ]
)


def reproduction(r0, effects):
    """Day x region."""
    return 2 * r0 * jax.nn.sigmoid(-jnp.einsum("mtk,mk->tm", given["indexes"], effects))


def log_posterior(alpha, gamma, kappa, phi, tau, r0, effects, seeds, noise):
    def step(state, today):
        (recent, infected), (r, days_old) = state, today
        susceptible = jnp.maximum(0, 1 - infected / given["population"])
        renewed = susceptible * r * (given["generation"] @ recent)
        new = jnp.where(days_old < SEED_DAYS, seeds * (days_old >= 0), renewed)
        return (jnp.vstack([recent[1:], new]), infected + new), new

    nobody = jnp.zeros((len(given["generation"]), REGIONS)), jnp.zeros(REGIONS)
    _, infections = jax.lax.scan(step, nobody, (reproduction(r0, effects), age))
    expected = (given["ifr"] * noise)[region_of] * (counted_in * infections.T[region_of]).sum(1)
    size = phi * covered
    # NumPyro's own negative binomial approximates a beta function, to six digits.
    likelihood = (
        jax.lax.lgamma(deaths + size)
        - jax.lax.lgamma(size)
        + size * jnp.log(size)
        + deaths * jnp.log(expected)
        - (deaths + size) * jnp.log(expected + size)
    )
    priors = [
        dist.Normal(0, ALPHA_SD).log_prob(alpha),
        dist.HalfNormal(GAMMA_SCALE).log_prob(gamma),
        dist.HalfNormal(KAPPA_SCALE).log_prob(kappa),
        dist.HalfNormal(PHI_SCALE).log_prob(phi),
        dist.Exponential(1 / TAU_MEAN).log_prob(tau),
        dist.Normal(R0_MEAN, kappa).log_prob(r0),
        dist.Normal(alpha, gamma).log_prob(effects),
        dist.Exponential(1 / tau).log_prob(seeds),
        dist.Normal(1, NOISE_SD).log_prob(noise),
    ]
    total = likelihood.sum() + sum(prior.sum() for prior in priors)
    return jnp.where((r0 > 0).all() & (noise > 0).all(), total, -jnp.inf)


def split(point):
    return point[:K], point[K : K + 4], point[K + 4 :].reshape(REGIONS, K + 3)


def join(alpha, gamma, kappa, phi, tau, *regional):
    scalars = jnp.array([gamma, kappa, phi, tau])
    return jnp.concatenate([alpha, scalars, jnp.column_stack(regional).ravel()])


def non_centred(point):
    """The parameters and the log Jacobian: effects, R0 and noise non-centred, the rest as logs."""
    alpha, logs, z = split(point)
    gamma, kappa, phi, tau = jnp.exp(logs)
    r0, effects = R0_MEAN + kappa * z[:, 0], alpha + gamma * z[:, 1:-2]
    seeds, noise = jnp.exp(z[:, -2]), 1 + NOISE_SD * z[:, -1]
    jacobian = logs.sum() + z[:, -2].sum() + REGIONS * (K * logs[0] + logs[1])
    return (alpha, gamma, kappa, phi, tau, r0, effects, seeds, noise), jacobian


def to_non_centred(alpha, gamma, kappa, phi, tau, r0, effects, seeds, noise):
    logs = jnp.log(jnp.array([gamma, kappa, phi, tau]))
    standardised = (r0 - R0_MEAN) / kappa, (effects - alpha) / gamma
    return join(alpha, *logs, *standardised, jnp.log(seeds), (noise - 1) / NOISE_SD)


def standardised(point):
    """The same in epibook's coordinates, which renewal/_density.py describes."""
    alpha, shared, z = split(point)
    gamma, kappa = 0.5 * jnp.array([GAMMA_SCALE, KAPPA_SCALE]) * jax.nn.softplus(shared[:2])
    mean = jnp.array([np.log(R0_MEAN), *alpha, 0])
    scale = jnp.array([kappa / R0_MEAN, *[gamma] * K, 1])
    precision = given["precision"] * jnp.outer(scale, scale) + np.diag([1] * (K + 1) + [0])
    factor = jnp.linalg.cholesky(precision)
    pull = scale * (given["shift"] - given["precision"] @ mean)
    pull += jnp.einsum("mij,mj->mi", factor, z[:, :-1])
    w = mean + scale * jax.scipy.linalg.cho_solve((factor, True), pull[..., None])[..., 0]
    r0, effects, noise = jnp.exp(w[:, 0]), w[:, 1:-1], 1 + NOISE_SD * z[:, -1]
    growth = (given["growth_weights"].T * (jnp.sqrt(reproduction(r0, effects)) - 1)).sum(axis=0)
    seeds = jnp.exp(w[:, -1] - growth) / noise
    phi, tau = jnp.exp(shared[2]), seeds.mean() * jnp.exp(shared[3])
    jacobian = (
        jax.nn.log_sigmoid(shared[:2]).sum()
        + jnp.log(phi * tau)
        + jnp.log(r0 * seeds).sum()
        + jnp.log(scale / jnp.diagonal(factor, axis1=1, axis2=2)).sum()
    )
    return (alpha, gamma, kappa, phi, tau, r0, effects, seeds, noise), jacobian


coordinates = standardised if given["our_coordinates"] else non_centred
warmup, draws = int(given["warmup"]), int(given["draws"])


def potential(point):
    parameters, jacobian = coordinates(point)
    return -log_posterior(*parameters) - jacobian


def chain(key, start):
    """NUTS in one compiled loop, so that the clock can start after compilation."""
    kernel = NUTS(potential_fn=potential, target_accept_prob=float(given["target_accept"]))

    def step(state, _):
        state = kernel.sample(state, (), {})
        return state, (join(*coordinates(state.z)[0]), state.num_steps)

    return jax.lax.scan(step, kernel.init(key, warmup, start), length=warmup + draws)[1]


starts = given["starts"]  # seed x chain x coordinate, in epibook's coordinates
if coordinates is non_centred:
    starts = jax.jit(jax.vmap(jax.vmap(lambda x: to_non_centred(*standardised(x)[0]))))(starts)
starts = np.asarray(starts)
keys = np.asarray(jax.random.split(jax.random.PRNGKey(1), starts.shape[:2]))
chains = jax.pmap(chain).lower(keys[0], starts[0]).compile()
runs = []
for key, start in zip(keys, starts, strict=True):
    started = time.perf_counter()
    parameters, steps = jax.block_until_ready(chains(key, start))
    runs.append((time.perf_counter() - started, parameters[:, warmup:], steps[:, warmup:].mean()))
seconds, parameters, steps = zip(*runs, strict=True)
density = -jax.jit(jax.vmap(potential))(starts.reshape(-1, starts.shape[-1]))
np.savez(sys.argv[2], seconds=seconds, parameters=parameters, steps=steps, density=density)
