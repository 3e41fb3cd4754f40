"""POLYMOD: the pooled fit beside JAGS, the bootstrap, and the projection to every country."""

from functools import partial

import numpy as np

from epibook import contact_matrix
from epibook.contacts import Survey, tally_contacts
from epibook.contacts._gibbs import WARMUP
from epibook.sources import read_r, source_path
from epibook.studies.contact_matrices import (
    fit_rates,
    fit_surveys,
    inputs_for,
    project,
    project_households,
    read_countries,
    read_polymod,
)

from .jags import require_jags, run_jags
from .measure import median_seconds, profile_of, require_agreement, row, squared_errors, timed

ONE_IN = 20  # JAGS would take hours to converge on everyone


def pooled_fit():
    require_jags()
    diaries = read_polymod()
    sample = diaries.subset(np.arange(0, len(diaries), ONE_IN))
    agreement = _agreement_with_jags(sample)

    work = partial(fit_rates, diaries, seed=1)
    fit, seconds = timed(work)
    mixing = fit.diagnostics
    ours = fit.seconds / (mixing.chains * (WARMUP + mixing.draws))
    _, compiling, theirs = run_jags(diaries, chains=1, warmup=5, draws=10)
    return [
        row(
            f"POLYMOD pooled fit, {len(diaries):,} participants",
            f"median ESS {mixing.median_ess:,.0f} and least {mixing.min_ess:,.0f} in "
            f"{seconds:.1f} s; {1000 * ours:.1f} ms an iteration",
            "1,000 and 400 within 5 s",
            mixing.median_ess >= 1000 and mixing.min_ess >= 400 and seconds <= 5,
            partial(profile_of, work),
        ),
        row(
            "JAGS on the same model",
            f"{1000 * theirs:,.0f} ms an iteration ({theirs / ours:,.0f} times ours), after "
            f"{compiling:.0f} s to compile; on {len(sample)} participants it {agreement}",
        ),
    ]


def _agreement_with_jags(diaries):
    fit = fit_rates(diaries, seed=1)
    draws = run_jags(diaries, chains=2, warmup=100, draws=500)[0]
    # The fit reports 16 of its 18 bands. Rates are compared as logarithms, which are less skewed.
    _, own, other = np.nonzero(diaries.band_sums(diaries.contacts).swapaxes(0, 1))
    reported = np.maximum(own, other) < fit.counts.shape[-1]
    theirs = np.dstack([np.log(draws[..., :-2][..., reported]), draws[..., -2:]])
    ours = [*np.log(fit.geometric_mean[fit.counts > 0]), fit.background[0], fit.dispersion]
    our_errors = theirs.var(axis=(0, 1)) / fit.diagnostics.median_ess
    errors = np.sqrt(our_errors + squared_errors(theirs))
    return require_agreement("JAGS", ours - theirs.mean(axis=(0, 1)), errors)


def bootstrap():
    tables = read_r(source_path("epiforecasts/socialmixr", "data/polymod.rda"))["polymod"]
    people = {"part_id": "part_id", "part_age_exact": "age"}
    met = {"part_id": "part_id", "cnt_age_exact": "age"}
    met |= {f"cnt_age_est_{end}": f"age_{end}" for end in ("min", "max")}
    met |= {f"cnt_{setting}": setting for setting in ("home", "work", "school")}
    survey = Survey(
        tables["participants"][list(people)].rename(columns=people).astype(float),
        tables["contacts"][list(met)].rename(columns=met).astype(float),
    )

    def work():
        return tally_contacts(survey, range(0, 80, 5)).bootstrap(resamples=1000, seed=1)

    name = "1,000 bootstrap matrices on POLYMOD, 16 bands and 4 settings"
    return [_within(name, work, limit_seconds=1)]


def countries():
    diaries, places = read_polymod(), read_countries()
    fits = fit_surveys(diaries, seed=1, draws=50)  # their length has no bearing on the projection

    def work():
        return project(fits, project_households(diaries, places, seed=1, draws=10_000), places)

    name = f"{len(places.table)} countries projected, 10,000 weight draws each"
    return [_within(name, work, limit_seconds=10)]


def years():
    codes = inputs_for("practice").countries.index
    contact_matrix("Kenya", year=2032)  # parses the UN's tables

    def everywhere():
        return [contact_matrix(code, year=2032) for code in codes]

    one = partial(contact_matrix, "Kenya", year=2032, draws=1000)
    return [
        _within("One country's matrix for a year, with 1,000 draws", one, limit_seconds=1),
        _within(f"Matrices of {len(codes)} countries for a year", everywhere, limit_seconds=20),
    ]


def _within(name, work, limit_seconds):
    seconds = median_seconds(work, repeats=3)
    target, profile = f"under {limit_seconds} s", partial(profile_of, work)
    return row(name, f"{seconds:.2f} s", target, seconds < limit_seconds, profile)
