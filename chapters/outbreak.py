# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # From contacts to orphans
#
# If an epidemic like COVID-19 ran its course in a country, how many people would die, how many children would lose a parent, and how much of that would an intervention prevent?
#
# ## What you will learn
#
# None of the book's four studies could ask this question, but together they hold every step. We take who meets whom from the [contact matrices](contact-matrices.ipynb), the kind of epidemic model used for [Ethiopia](ethiopia.ipynb), the risk of death used for [South Africa](south-africa.ipynb), and the children of those who die from the [orphanhood study](orphanhood.ipynb). You will learn to:
#
# - chain models so that each draw of one feeds the next;
# - compare two scenarios draw by draw;
# - see why infections, deaths and orphanhood fall at different ages;
# - find the assumption that an answer depends on most.
#
# Allow 20 minutes to read, and 45 minutes for the exercises. Every interval here is a 95% interval.

# %% tags=["parameters"]
# Parameters
# fmt: off
country = 'Kenya'  # Name or ISO code of one of the 152 countries
r0 = 1.8  # Reproduction number with no intervention
intervention = 'school-closure'  # What is done, from first case to last
scaling = {}  # Further factors on contacts by setting, such as {work: 0.5, other: 0.7}
child_susceptibility = 1.0  # Susceptibility under age 20, relative to adults
generation_days = 6.6  # Mean generation time, in days
ifr_scale = 1.0  # Multiplies the infection fatality ratio at every age
male_share_of_deaths = 0.6  # Share of deaths that are men's, at every age (an assumption)
oldest_age = 100  # Age at which the age group 80+ ends
population = None  # Number of people; by default the country's in 2010
r0_uncertainty = 1.1  # R0 lies within this factor of r0, with 95% probability
ifr_uncertainty = 2.0  # The IFR lies within this factor, with 95% probability
draws = 1000  # Draws carried through every step
seed = 2020  # Seed of every random draw
data = 'auto'  # The real sources, simulated practice data, or real where it can be had
quick = False  # Fewer draws, for a first look
encoding = None  # Text encoding of your files, such as cp1252, where it cannot be told
decimal = None  # Decimal mark of your files, where it cannot be told
sheet = None  # Sheet to read from a workbook, or table from an R file, with several
block = None  # Which of the tables that stand side by side in your file to read
columns = None  # Your file's heading for each of our names, as in {age: Age in years}
where = None  # Rows of your files to keep, by heading and value, as in {Area: Rural}
recode = None  # What the codes in your files mean, as in {sex: {1: male, 2: female}}
# fmt: on

# %%
from dataclasses import replace

import numpy as np
import pandas as pd

import epibook
from epibook.book import interval, interval_text, start_chapter
from epibook.demography import AgeBands
from epibook.epidemics import reproduction_number
from epibook.figures import outbreak as draw
from epibook.inference import summarise
from epibook.inputs import country_name, resolve_country
from epibook.sources import cached, shipped_table
from epibook.studies import contact_matrices, orphanhood, outbreak, south_africa

book = start_chapter("outbreak", globals())
p = book.parameters
book.origin = "observed"  # nothing here is fitted to simulated inputs, in any mode
book.show_parameters()

# %% [markdown]
# ## What the studies supply
#
# We need three things: contact matrices, children per adult, and the {term}`infection fatality ratio` (IFR) by age.

# %%
place, count = country_name(resolve_country(p.country), article=True), p.draws_in_force
bands = AgeBands(range(0, 85, 5))
if book.shows("real"):
    chain = 250 if p.quick else 1000
    contacts = contact_matrices.estimate_matrices(
        seed=p.seed, as_published=False, draws=chain
    )
    children = cached(orphanhood.fit_estimates)(
        orphanhood.read_study_inputs(), seed=p.seed
    )
    ifr = south_africa.read_severity_by_age()["ifr"]
    ifr_curve = outbreak.fit_ifr_curve(ifr)
else:
    contacts = contact_matrices.load_estimates(as_published=False)
    children = orphanhood.shipped_estimates()
    ifr_curve = shipped_table("outbreak", "ifr_curve").iloc[0]
    ifr = outbreak.ifr_from_curve(ifr_curve, bands)

# %% [markdown]
# The IFRs are those of the squire model {cite:p}`walker2020,verity2020`, from early 2020. They double with about every {eval}`f"{ifr_curve['doubling_years']:.1f}"` years of age.

# %% [markdown] tags=["only-practice"]
# This page makes no fit of its own: all three come from the stored estimates of the real data. The table of IFRs is a source, so a curve that we fitted to it stands in. That misses it by a factor of up to {eval}`f"{ifr_curve['worst_factor']:.1f}"` in an age group, so these deaths differ from those of a run on the real sources.

# %% [markdown]
# ## Step 1: contacts
#
# An intervention scales the contacts of each setting. Every matrix carries many draws, from the uncertainty in the fitted rates and in the country's households.
#
# The matrices stop at 79, but many deaths would come later. So we add a group for 80 and over, with its own population and IFR. Its members have as many contacts as people of 75 to 79, and the two groups share the contacts that others have with that age.

# %%
settings = contact_matrices.contact_matrices(
    p.country, estimates=contacts, age_limits=bands, draws=count, seed=p.seed
)
people = settings["home"].population
if p.population:
    people = people * p.population / people.sum()
    settings = {name: m.with_population(people) for name, m in settings.items()}

WITHOUT, WITH = "No intervention", p.scenario_name
further = {name: m * p.scaling.get(name, 1) for name, m in settings.items()}
usual = contact_matrices.apply_scenario(settings, WITHOUT)
changed = contact_matrices.apply_scenario(further, p.intervention_name) * p.scaling.get(
    "all", 1
)
matrices = {WITHOUT: usual, WITH: changed}
book.figure(epibook.plot(matrices), "contacts", f"Mean daily contacts in {place}.")

# %% [markdown]
# Among these {eval}`f"{people.sum():,.0f}"` people, one meets on average {eval}`f"{usual.mean().mean_contacts():.1f}"` others a day without the intervention, and {eval}`f"{changed.mean().mean_contacts():.1f}"` with it.
#
# ## Step 2: infections
#
# In each draw we pick an $R_0$, and set the chance of transmission so that the usual contacts give it. The pathogen then stays as it is, and only the contacts change. The {term}`final size` equation gives the share of each age group that is ever infected.

# %%
within = {"r0": p.r0_uncertainty, "ifr": p.ifr_uncertainty}
factors = outbreak.uncertain_factors(within, draws=count, seed=p.seed)
disease = epibook.Pathogen(
    stage_days=p.generation_days / 2,
    stage_weights=(0, 1),  # latent, then infectious
    susceptibility={"0-19": p.child_susceptibility, "20+": 1},
)
pathogen = disease.with_r0(p.r0 * factors["r0"], usual)
SEEDED = 1e-5  # one person in 100,000 starts it
infected = {
    name: epibook.final_size(m, pathogen, seeded=SEEDED) for name, m in matrices.items()
}

few = replace(pathogen, beta=pathogen.beta[:100])  # draws enough for a picture
curves = {
    name: epibook.simulate(replace(m, rates=m.rates[:100]), few, seeded=SEEDED)
    for name, m in matrices.items()
}
book.figure(
    epibook.plot(curves), "curves", "The imagined epidemic, for up to two years."
)

# %% [markdown]
# With the intervention the reproduction number starts at {eval}`f"{reproduction_number(changed, pathogen).mean():.2f}"`, against {eval}`f"{p.r0:.2f}"` without. In the end {eval}`f"{infected[WITH].overall.mean():.0%}"` of people are infected, against {eval}`f"{infected[WITHOUT].overall.mean():.0%}"`.

# %% [markdown] tags=["check"]
# Why is the chance of transmission set on the usual contacts, and not set again for the intervention?

# %% [markdown] tags=["solution"]
# It belongs to the pathogen. Setting it again would give both scenarios the same $R_0$, and cancel most of the effect that we want to measure.

# %% [markdown]
# ## Step 3: deaths
#
# Deaths in age group $a$ are $D_a = N_a z_a f_a$: its people, times the share infected, times the IFR. One uncertain factor moves the IFR of every age together. The IFRs do not tell the sexes apart, so we assume that a fixed share of deaths are men's. That matters for orphanhood, because men have children later in life.

# %%
ifr_draws = pd.DataFrame(
    np.outer(factors["ifr"], p.ifr_scale * ifr), columns=ifr.index
).clip(upper=1)
by_hand = people.to_numpy() * infected[WITHOUT].shares * ifr_draws.to_numpy()


def die(attack_rates: object, risks: pd.DataFrame) -> dict:
    return outbreak.deaths_by_sex(
        attack_rates, risks, male_share=p.male_share_of_deaths
    )


deaths = {name: die(shares, ifr_draws) for name, shares in infected.items()}
assert np.allclose(by_hand, sum(deaths[WITHOUT].values()))

# %% [markdown]
# ## Step 4: orphanhood
#
# {term}`Orphanhood <orphanhood>` here is the death of a parent of a child under 18. Where the orphanhood study has fertility by age, each death is multiplied by the children of an adult of that age and sex. Elsewhere, total deaths are multiplied by the orphans per death that its curve gives.


# %%
def bereave(died: dict) -> object:
    options = {"estimates": children, "oldest_age": p.oldest_age, "seed": p.seed}
    return orphanhood.orphan_draws(
        died, ages=bands.labels, country=p.country, **options
    )


def outcomes(died: dict) -> pd.DataFrame:
    total = sum(died.values()).sum(axis=1)
    return pd.DataFrame({"deaths": total, "orphanhood": bereave(died).orphans})


ages = pd.Index(bands.labels, name="age")
by_age = {
    "Infections": {
        name: summarise(z.shares * z.people, index=ages) for name, z in infected.items()
    },
    "Deaths": {
        name: summarise(sum(died.values()), index=ages) for name, died in deaths.items()
    },
}
book.figure(draw.outcomes_by_age(by_age), "by_age", "The imagined epidemic by age.")

# %% [markdown]
# {eval}`bereave(deaths[WITH]).explanation`
#
# ## What the intervention averts
#
# Both scenarios share each draw's contacts, $R_0$ and IFR. We subtract within each draw, and only then summarise. A negative number means that the intervention adds to the outcome.

# %%
totals = {
    name: outcomes(died).rename_axis(columns="outcome") for name, died in deaths.items()
}
for name, table in totals.items():
    table.insert(0, "infections", infected[name].overall * people.sum())
difference = totals[WITHOUT] - totals[WITH]
averted, reduction = summarise(difference), summarise(difference / totals[WITHOUT])
burden = {name: summarise(table) for name, table in totals.items()}

rows = burden | {"Averted": averted}
view = pd.DataFrame(
    {
        name: table.apply(interval, axis=1, spec=",.0f", digits=3)
        for name, table in rows.items()
    }
)
view["Share averted"] = interval_text(reduction, ".0%")
book.table(
    averted.join(reduction.add_prefix("share_")),
    "averted",
    f"A what-if for {place}.",
    view=view.T.iloc[:, 1:],
)

titles = {"deaths": "Deaths", "orphanhood": "Children who lose a parent"}
stacked = pd.concat(rows)
bars = {
    title: stacked.xs(outcome, level="outcome") for outcome, title in titles.items()
}
caption = "Both scenarios, and their difference draw by draw."
book.figure(draw.interval_bars(bars, label="People"), "burden", caption, headline=True)

# %% [markdown] tags=["answer"]
# In an imagined epidemic with R0 {eval}`p.r0` in {eval}`place`, {eval}`interval(totals[WITHOUT]["deaths"], ",.0f", digits=3)` people die and {eval}`interval(totals[WITHOUT]["orphanhood"], ",.0f", digits=3)` children lose a parent. {eval}`WITH` averts **{eval}`view.at["deaths", "Averted"]` of those deaths**, and spares **{eval}`view.at["orphanhood", "Averted"]` of those children**. This is a what-if, not a forecast.

# %% [markdown] tags=["check"]
# The intervals of the two scenarios can overlap widely while the interval for deaths averted stays well clear of zero. How?

# %% [markdown] tags=["solution"]
# The scenarios are uncertain in the same way. A draw with a high IFR is high in both, so the order of the two is far surer than the size of either. Never judge a difference by whether two intervals overlap.

# %% [markdown]
# ## Which uncertainty matters most
#
# To find out, we let one input vary at a time and hold the others at their central values.


# %%
def follow(
    matrix: epibook.ContactMatrix, germ: epibook.Pathogen, risks: pd.DataFrame
) -> pd.DataFrame:
    return outcomes(die(epibook.final_size(matrix, germ, seeded=SEEDED), risks))


central_ifr = pd.DataFrame([p.ifr_scale * ifr] * count)
means = usual.mean(), changed.mean()
central = disease.with_r0(p.r0, means[0])
one_at_a_time = {
    "Contacts": (usual, changed, disease.with_r0(p.r0, usual), central_ifr),
    "R0": (*means, disease.with_r0(p.r0 * factors["r0"], means[0]), central_ifr),
    "IFR": (*means, central, ifr_draws),
    "Orphans per death": (*means, central, central_ifr),
}
alone = {
    source: follow(before, *rest) - follow(after, *rest)
    for source, (before, after, *rest) in one_at_a_time.items()
}
# The curve always draws its own error. Dividing that out leaves each other input alone.
curve_error = follow(means[0], central, central_ifr)["orphanhood"]
for source in ("Contacts", "R0", "IFR"):
    alone[source]["orphanhood"] /= curve_error / curve_error.mean()
method = bereave(deaths[WITH]).method
if method != "curve":
    del alone["Orphans per death"]
alone["All together"] = difference[list(titles)]

spread = pd.concat(
    {source: summarise(table) for source, table in alone.items()},
    names=["source", "outcome"],
)
bars = {title: spread.xs(outcome, level="outcome") for outcome, title in titles.items()}
figure = draw.interval_bars(bars, label="Number averted", coloured=False)
book.figure(figure, "uncertainty", "What is averted, when only one input is uncertain.")

# %% [markdown]
# The ranges of $R_0$ and the IFR are our own assumptions, set by `r0_uncertainty` and `ifr_uncertainty`, so the ranking depends on them.
#
# ## Your own what-if
#
# Choose any of the 152 countries, and add your own factors on each setting. `epibook sweep` runs a whole grid of them.
#
# ```sh
# epibook run outbreak -p country Peru -p r0 2.5 -p scaling "{work: 0.5, other: 0.7}" --out peru
# ```
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# **Exercise 1.** Children may be less susceptible than adults. The Ethiopia lesson puts them at a third. Keep the same $R_0$, and find what share of deaths the intervention then averts.

# %% tags=["solution"]
for relative in (1, 0.33):
    variant = replace(disease, susceptibility={"0-19": relative, "20+": 1}).with_r0(
        p.r0, means[0]
    )
    before, after = (follow(m, variant, central_ifr)["deaths"].mean() for m in means)
    print(f"Susceptibility {relative}: {1 - after / before:.0%}")

# %% [markdown] tags=["exercise"]
# **Exercise 2.** The intervention is lifted once the epidemic is over. Is enough of the population immune to keep a new one from starting? Draw what follows.

# %% tags=["solution"]
immune = infected[WITH].by_age
print(f"R is {reproduction_number(means[0], central, immunity=immune):.2f}")
rebound = epibook.simulate(means[0], central, immunity=immune, seeded=SEEDED)
book.figure(
    epibook.plot(rebound), "rebound", "Infections after the intervention is lifted."
)

# %% [markdown] tags=["exercise"]
# **Exercise 3.** What share of deaths are at ages under 60? What share of orphanhood comes from those deaths?

# %% tags=["solution"]
under_60 = np.array(bands.limits) < 60
younger = outcomes({sex: counts * under_60 for sex, counts in deaths[WITHOUT].items()})
(younger.mean() / totals[WITHOUT][list(titles)].mean()).round(2)

# %% [markdown] tags=["exercise"]
# **Exercise 4.** Compare the three named interventions. Do they rank alike for deaths and for orphanhood?

# %% tags=["solution"]
each = {
    name: contact_matrices.apply_scenario(settings, name).mean()
    for name in contact_matrices.SCENARIOS
}
each = pd.DataFrame(
    {name: follow(m, central, central_ifr).mean() for name, m in each.items()}
).T
ranking = (1 - each / each.loc[WITHOUT]).drop(WITHOUT).rename_axis("intervention")
book.table(
    ranking,
    "interventions",
    "The share averted.",
    formats=dict.fromkeys(ranking, ".1%"),
)

# %% [markdown] tags=["solution"]
# They need not. Closing schools works through children, who also meet the old. Distancing at work protects people of the ages that have young children, so it can avert more orphanhood even where it averts fewer deaths.

# %% [markdown]
# ## Limits
#
# - The intervention lasts from the first case to the last, and nobody changes their behaviour otherwise. Real epidemics come in waves, as people react.
# - The intervention's costs are not counted. Closing schools harms children in ways that this page does not measure.
# - The contacts are projected from European diaries, and the intervals leave out the error of that projection. Care homes are not modelled.
# - One set of IFRs serves every country, with no allowance for health care, other illness, vaccines or variants.
# - The age structure is that of 2010, and children per adult are those of 2020.
# - A child who loses both parents is counted twice. Children who lose a grandparent who cared for them are not counted.
# - There is no published figure to set beside these results. Each step is checked with the study that it comes from.

# %% tags=["remove-input"]
by_sex = {
    (name, sex): summarise(counts, index=ages)
    for name, died in deaths.items()
    for sex, counts in died.items()
}
book.save(
    pd.concat({name: e.curve() for name, e in curves.items()}, names=["scenario"]),
    "curves",
)
book.save(pd.concat(by_age["Infections"], names=["scenario"]), "infections")
book.save(pd.concat(by_sex, names=["scenario", "sex"]), "deaths")
book.save(pd.concat(burden, names=["scenario"]), "burden")
book.save(spread, "uncertainty")
book.ship("ifr_curve", ifr_curve.to_frame().T)
for outcome in titles:
    for end, suffix in {"mean": "", "lower": "_lower", "upper": "_upper"}.items():
        book.results(**{f"{outcome}_averted{suffix}": averted.at[outcome, end]})
    book.results(**{f"{outcome}_without": burden[WITHOUT].at[outcome, "mean"]})
book.results(
    attack_rate_without=infected[WITHOUT].overall.mean(),
    attack_rate_with=infected[WITH].overall.mean(),
    orphanhood_method=method,
)
book.finish()
