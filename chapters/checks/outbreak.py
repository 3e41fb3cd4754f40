# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # From contacts to orphans: the checks
#
# [The lesson](outbreak.ipynb) goes beyond the papers, so no published figure can catch a mistake in it. Here we ask which of its inputs matter most, what the weakest of them does to deaths, and whether the extremes over all countries make sense.

# %% tags=["parameters"]
# Parameters
# fmt: off
country = 'Kenya'  # Name or ISO code of one of the UN's 201 countries
year = 2025  # Year of the population; after 2020, a projection
r0 = 1.8  # Reproduction number with no intervention
intervention = 'school-closure'  # What is done to contacts
scaling = {}  # Further factors on contacts by setting, such as {work: 0.5, other: 0.7}
start_day = 0  # Day on which the intervention and scaling start
end_day = None  # Day on which they end; by default never
daily_doses_per_100 = 0.0  # Vaccine doses a day for each 100 people
vaccine_order = 'oldest-first'  # Who is vaccinated first
vaccine_coverage = 0.8  # Share that takes a dose
vaccine_efficacy = 0.8  # Chance that a dose prevents infection
vaccine_start_day = 0  # Day of the first doses
days = 730  # Days for which the epidemic is followed
child_susceptibility = 1.0  # Susceptibility under age 20, relative to adults
generation_days = 6.6  # Mean generation time, in days
ifr_scale = 1.0  # Multiplies the infection fatality ratio at every age
male_share_of_deaths = 0.6  # Share of deaths that are men's, at every age (an assumption)
oldest_age = 100  # Age at which the age group 80+ ends
population = None  # Number of people; by default the country's
r0_uncertainty = 1.1  # R0 lies within this factor of r0, with 95% probability
ifr_uncertainty = 2.0  # The IFR lies within this factor, with 95% probability
draws = 1000  # Draws carried through every step
seed = 2020  # Seed of every random draw
data = 'auto'  # The real sources, simulated practice data, or real where it can be had
quick = False  # Fewer draws, for a first look
# fmt: on

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import epibook
from epibook.book import start_checks
from epibook.figures import outbreak as draw
from epibook.inference import summarise
from epibook.inputs import country_name
from epibook.studies import contact_matrices, orphanhood, outbreak, south_africa

book = start_checks("outbreak", globals())
p, count = book.parameters, book.parameters.draws_in_force
book.origin = "observed"
book.show_parameters()

place, disease = outbreak.chosen_place(p), outbreak.chosen_disease(p)
estimates = contact_matrices.inputs_for(book.data, seed=p.seed, quick=p.quick)
options = {"year": p.year, "age_limits": outbreak.AGE_LIMITS, "estimates": estimates}
central = place.scaled(epibook.contact_matrix(place.code, **options))
ages, male = central.population.index, p.male_share_of_deaths
table = (
    south_africa.read_severity_by_age()["ifr"]
    if book.shows("real")
    else outbreak.stored_ifr()
)
ifr = (p.ifr_scale * table).clip(upper=1)


def children_per_death(code: str) -> pd.Series:
    children = orphanhood.national_children(code, p.year, data=book.data)
    return children.by_age_at_death(ages, oldest_age=p.oldest_age) @ pd.Series(
        {"female": 1 - male, "male": male}
    )


def unchecked_deaths(matrix: epibook.ContactMatrix) -> pd.Series:
    infected = outbreak.attack_rates(matrix, disease.with_r0(p.r0, matrix), days=p.days)
    return infected.by_age * infected.people * ifr


# %% [markdown]
# ## Which uncertainty matters most
#
# We let one input vary at a time, and hold the others at their central values. The ranges of $R_0$ and the IFR are our own assumptions, set by `r0_uncertainty` and `ifr_uncertainty`, so the ranking depends on them. Those of the contacts and the children are measured, against surveys and against the orphanhood study.


# %% tags=["hide-input"]
def infections_averted(matrix: epibook.ContactMatrix, r0: object) -> np.ndarray:
    pathogen, plan = (
        disease.with_r0(r0, matrix),
        outbreak.chosen_plan(p, matrix.people.sum()),
    )
    before, after = (
        outbreak.attack_rates(matrix, pathogen, days=p.days, **done)
        for done in ({}, plan)
    )
    return np.broadcast_to(
        (before.shares - after.shares) * matrix.people, (count, len(ages))
    )


usual = place.scaled(
    epibook.contact_matrix(place.code, draws=count, seed=p.seed, **options)
)
factors = outbreak.uncertain_factors(
    {"r0": p.r0_uncertainty, "ifr": p.ifr_uncertainty}, draws=count, seed=p.seed
)
r0_draws, ifr_draws = (
    p.r0 * factors["r0"],
    np.outer(factors["ifr"], p.ifr_scale * table).clip(max=1),
)
one_each = {
    "female": np.full((count, len(ages)), 1 - male),
    "male": np.full((count, len(ages)), male),
}
left = orphanhood.orphan_draws(
    one_each,
    ages=ages,
    country=place.code,
    year=p.year,
    data=book.data,
    oldest_age=p.oldest_age,
    seed=p.seed,
).by_parent
left_draws, left_central = (
    (left["female"] + left["male"]).to_numpy(),
    children_per_death(place.code).to_numpy(),
)
fixed, risks = infections_averted(central, p.r0), ifr.to_numpy()
sources = {
    "Contacts": (infections_averted(usual, p.r0) * risks, left_central),
    "R0": (infections_averted(central, r0_draws) * risks, left_central),
    "IFR": (fixed * ifr_draws, left_central),
    "Orphans per death": (fixed * risks, left_draws),
    "All together": (infections_averted(usual, r0_draws) * ifr_draws, left_draws),
}
spread = pd.concat(
    {
        source: summarise(
            pd.DataFrame(
                {"deaths": died.sum(axis=1), "orphanhood": (died * each).sum(axis=1)}
            )
        )
        for source, (died, each) in sources.items()
    },
    names=["source", "outcome"],
)
book.save(spread, "uncertainty")
titles = {"deaths": "Deaths", "orphanhood": "Children who lose a parent"}
bars = {title: spread.xs(outcome, level="outcome") for outcome, title in titles.items()}
book.figure(
    draw.interval_bars(bars, label="Number averted", coloured=False),
    "uncertainty",
    f"What the scenario averts in {place.name}: the mean and 95% interval, when only one input is uncertain.",
)
widths = (spread["upper"] - spread["lower"]).drop("All together").unstack()

# %% [markdown]
# The widest interval comes from **{eval}`widths["deaths"].idxmax()`** for deaths, and from **{eval}`widths["orphanhood"].idxmax()`** for orphanhood.
#
# ## If the old mix more than the projection says
#
# $R_0$ fixes the level of contacts, so only their pattern by age matters, and deaths hang on the contacts of the old. We hold some surveys from outside Europe's POLYMOD study. For each, we measure how much more people of 65 and over mix than its projection says, relative to younger people. Then we give this country's old the same excess, keep $R_0$, and count deaths with no intervention.

# %%
excess = estimates.oldest_factors.to_frame()
for survey, factor in excess["factor"].items():
    adjusted = epibook.Intervention({"all": {"65+": factor}}).applied_to(central)
    excess.loc[survey, "change_in_deaths"] = (
        unchecked_deaths(adjusted).sum() / unchecked_deaths(central).sum() - 1
    )
caption = f"The factor on the contacts of the old, and what it does to deaths in {place.name}."
book.table(
    excess,
    "oldest_contacts",
    caption,
    formats={"factor": ".2f", "change_in_deaths": "+.0%"},
)

# %% [markdown]
# Deaths change by {eval}`f"{excess['change_in_deaths'].min():+.0%}"` to {eval}`f"{excess['change_in_deaths'].max():+.0%}"`, with a median of {eval}`f"{excess['change_in_deaths'].median():+.0%}"`. These {eval}`len(excess)` surveys are too few to correct the projection by, so the lesson leaves it as it is and widens its intervals.
#
# ## Every country
#
# The same epidemic with no intervention, at central values, in each country of the UN's tables.

# %%
rows = {}
for code in estimates.countries.index:
    matrix = epibook.contact_matrix(code, **options)
    died, people = unchecked_deaths(matrix), matrix.people
    rows[country_name(code)] = {
        "contacts_a_day": matrix.mean_contacts(),
        "share_65_and_over": people[np.array(outbreak.AGE_LIMITS) >= 65].sum()
        / people.sum(),
        "deaths_per_1000": 1000 * died.sum() / people.sum(),
        "orphans_per_death": died @ children_per_death(code) / died.sum(),
    }
world = pd.DataFrame(rows).T.rename_axis("country").sort_index()
formats = dict.fromkeys(world, ".2f") | {
    "contacts_a_day": ".1f",
    "share_65_and_over": ".1%",
}
book.table(
    world, "countries", "Click a heading to sort.", formats=formats, searchable=True
)


def ends(column: str) -> str:
    values = world[column]
    return f"from {values.min():.2g} ({values.idxmin()}) to {values.max():.2g} ({values.idxmax()})"


# %% [markdown]
# - **Contacts a day** run {eval}`ends("contacts_a_day")`. Young populations have many pupils and large households. The eight POLYMOD countries keep the rates of their own diaries, and Germany's list unusually few.
# - **Deaths per 1,000 people** run {eval}`ends("deaths_per_1000")`. One set of IFRs serves everywhere, so age decides: the rank correlation with the share aged 65 and over is {eval}`f"{world['deaths_per_1000'].rank().corr(world['share_65_and_over'].rank()):.2f}"`.
# - **Orphans per death** run {eval}`ends("orphans_per_death")`. They are most where fertility is high and few people are old, since those who die there are younger, and old men more often have young children.

# %% tags=["remove-input"]
book.ship("ifr_curve", outbreak.fit_ifr_curve(table).to_frame().T)
book.finish()
