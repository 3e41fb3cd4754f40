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
# If an epidemic like COVID-19 ran its course in a country today, how many people would die, how many children would lose a parent, and how much of that could be prevented?
#
# ## What you will learn
#
# None of the book's four studies could ask this question, but together they hold every step. We take who meets whom from the [contact matrices](contact-matrices.ipynb), the kind of epidemic model used for [Ethiopia](ethiopia.ipynb), the risk of death used for [South Africa](south-africa.ipynb), and the children of those who die from the [orphanhood study](orphanhood.ipynb). You will learn to:
#
# - chain models so that each draw of one feeds the next, and compare scenarios draw by draw;
# - see why infections, deaths and orphanhood fall at different ages;
# - time an intervention, and foresee the rebound after it;
# - choose whom to vaccinate first.
#
# Allow 25 minutes to read, and 45 minutes for the exercises. Every interval here is a 95% interval. [The checks](outbreak-checks.ipynb) show which assumptions matter most, and run every country.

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
from epibook.book import check, interval, interval_text, start_chapter
from epibook.figures import explorers
from epibook.figures import outbreak as draw
from epibook.inference import summarise
from epibook.studies import contact_matrices, orphanhood, outbreak, south_africa
from epibook.studies.outbreak import AGE_LIMITS, SEEDED

book = start_chapter("outbreak", globals())
p = book.parameters
book.origin = "observed"  # nothing here is fitted to simulated inputs, in any mode
book.show_parameters()

# %% [markdown]
# ## Step 1: contacts
#
# The {term}`contact matrix` is projected from European diaries onto the country's households, schools, workplaces and ages in the chosen year. It is {term}`reciprocal <reciprocity>`: the contacts that children have with the old are those that the old have with children. Such a projection can be far out, so we take many draws, which carry the error that it makes against real surveys.

# %%
place, count = outbreak.chosen_place(p), p.draws_in_force
estimates = contact_matrices.inputs_for(book.data, seed=p.seed, quick=p.quick)
options = {"year": p.year, "age_limits": AGE_LIMITS, "estimates": estimates}
central = place.scaled(epibook.contact_matrix(place.code, **options))
usual = place.scaled(
    epibook.contact_matrix(place.code, draws=count, seed=p.seed, **options)
)
people, ages = central.population, central.population.index
book.caution(place)
book.repairs(central.notes)

# %% [markdown]
# An intervention scales the contacts of some settings, from one day until another. We set the scenario of your parameters beside doing nothing.

# %%
plan = outbreak.chosen_plan(p, people.sum())
changed = central
for measure in plan["interventions"]:
    changed = measure.applied_to(changed)

WITHOUT, WITH = "No intervention", p.scenario_name
plans = {WITHOUT: {}, WITH: plan}
caption = f"Daily contacts in {place.name} in {p.year}."
book.figure(epibook.plot({WITHOUT: central, WITH: changed}), "contacts", caption)

# %% [markdown]
# Among these {eval}`f"{people.sum():,.0f}"` people, one meets on average {eval}`f"{central.mean_contacts():.1f}"` others a day, and {eval}`f"{changed.mean_contacts():.1f}"` while the scenario is in force.
#
# ## Step 2: infections
#
# Each day, infectious people infect some of the susceptible whom they meet. Those infected wait through a latent stage, then are infectious, then recover. With the shares of each age group in those stages called $S$, $E$ and $I$, a few lines follow the epidemic in small steps. We set the chance of transmission $\beta$ so that the usual contacts give $R_0$.

# %%
disease = outbreak.chosen_disease(p)
virus = disease.with_r0(p.r0, central)
unchecked = epibook.simulate(central, virus, days=p.days, seeded=SEEDED)

u = np.where(np.array(AGE_LIMITS) < 20, p.child_susceptibility, 1)
step = min(0.1, 0.1 * virus.stage_days / p.r0)  # in days
susceptible, latent, infectious = np.outer([1 - SEEDED, SEEDED, 0], np.ones(len(u)))
for _ in range(round(p.days / step)):
    caught = step * virus.beta * u * (central.rates @ infectious) * susceptible
    onsets, recoveries = step / virus.stage_days * np.array([latent, infectious])
    susceptible = susceptible - caught
    latent, infectious = latent + caught - onsets, infectious + onsets - recoveries

assert np.allclose(1 - susceptible, unchecked.attack_rates.shares, atol=0.03)

# %% [markdown]
# The library solves the same equations more exactly, and does so for each draw. A draw has its own matrix and its own $R_0$. The pathogen then stays as it is, and only the scenario changes.

# %%
within = {"r0": p.r0_uncertainty, "ifr": p.ifr_uncertainty}
factors = outbreak.uncertain_factors(within, draws=count, seed=p.seed)
pathogen = disease.with_r0(p.r0 * factors["r0"], usual)
infected = {
    name: outbreak.attack_rates(usual, pathogen, days=p.days, **done)
    for name, done in plans.items()
}

some = usual.first_draws(100), replace(pathogen, beta=pathogen.beta[:100])
curves = {
    name: epibook.simulate(*some, days=p.days, seeded=SEEDED, **done)
    for name, done in plans.items()
}
book.figure(epibook.plot(curves), "curves", "The imagined epidemic, over 100 draws.")
book.caution(*curves.values())

# %% [markdown]
# In the end {eval}`f"{infected[WITHOUT].overall.mean():.0%}"` of people are infected with no intervention, and {eval}`f"{infected[WITH].overall.mean():.0%}"` in the scenario.

# %% [markdown] tags=["check"]
# Why is the chance of transmission set on the usual contacts, and not set again for the intervention?

# %% [markdown] tags=["solution"]
# It belongs to the pathogen. Setting it again would give both scenarios the same $R_0$, and cancel most of the effect that we want to measure.

# %% [markdown]
# ## Step 3: deaths
#
# Deaths in age group $a$ are $N_a z_a f_a$: its people, times the share infected, times the {term}`infection fatality ratio` (IFR). The IFRs are those of the squire model {cite:p}`walker2020,verity2020`, from early 2020, and one uncertain factor moves every age together. They do not tell the sexes apart, so we assume that a fixed share of deaths are men's. That matters for orphanhood, because men have children later in life.

# %%
ifr = (
    south_africa.read_severity_by_age()["ifr"]
    if book.shows("real")
    else outbreak.stored_ifr()
)
ifr_draws = pd.DataFrame(
    np.outer(factors["ifr"], p.ifr_scale * ifr), columns=ages
).clip(upper=1)
male = p.male_share_of_deaths
deaths = {
    name: outbreak.deaths_by_sex(z, ifr_draws, male_share=male)
    for name, z in infected.items()
}

# %% [markdown] tags=["only-practice"]
# The table of IFRs is a source, and was not at hand for this run. A curve that we fitted to it stands in, so these deaths differ a little from those of a run on the real sources.

# %% [markdown]
# ## Step 4: orphanhood
#
# {term}`Orphanhood <orphanhood>` here is the death of a parent of a child under 18. Each death is multiplied by the living children of an adult of that age and sex, from the UN's tables of fertility and survival. Each draw carries the error of that figure, which is largest for old fathers.

# %%
options = {
    "country": place.code,
    "year": p.year,
    "data": book.data,
    "oldest_age": p.oldest_age,
}
orphans = {
    name: orphanhood.orphan_draws(died, ages=ages, seed=p.seed, **options)
    for name, died in deaths.items()
}

by_age = {
    "Infections": {name: z.shares * z.people for name, z in infected.items()},
    "Deaths": {name: died["female"] + died["male"] for name, died in deaths.items()},
    "Children left, by the age of the parent": {
        name: o.by_parent["female"] + o.by_parent["male"] for name, o in orphans.items()
    },
}
panels = {
    title: {name: summarise(n, index=ages) for name, n in each.items()}
    for title, each in by_age.items()
}
book.figure(draw.outcomes_by_age(panels), "by_age", "The imagined epidemic by age.")
under_60 = [
    each[WITHOUT]["mean"][:"55-59"].sum() / each[WITHOUT]["mean"].sum()
    for each in panels.values()
]

# %% [markdown]
# With no intervention, people under 60 have {eval}`f"{under_60[0]:.0%}"` of the infections and {eval}`f"{under_60[1]:.0%}"` of the deaths. Those deaths leave {eval}`f"{under_60[2]:.0%}"` of the orphans. {eval}`orphans[WITH].explanation`
#
# ## What the scenario averts
#
# Both scenarios share each draw's contacts, $R_0$, IFR and children. We subtract within each draw, and only then summarise. So the share averted is the mean of each draw's share, which need not be the ratio of the two means, nor the share at central values. A negative number means that the scenario adds to the outcome.

# %%
outcomes = dict(
    zip(["infections", "deaths", "orphanhood"], by_age.values(), strict=True)
)
totals = {
    name: pd.DataFrame(
        {outcome: each[name].sum(axis=1) for outcome, each in outcomes.items()}
    ).rename_axis(columns="outcome")
    for name in plans
}
difference = totals[WITHOUT] - totals[WITH]
averted, reduction = summarise(difference), summarise(difference / totals[WITHOUT])
burden = {name: summarise(table) for name, table in totals.items()}

rows = pd.concat(burden | {"Averted": averted})
titles = {"deaths": "Deaths", "orphanhood": "Children who lose a parent"}
bars = {title: rows.xs(outcome, level="outcome") for outcome, title in titles.items()}
caption = "Both scenarios, and their difference draw by draw."
book.figure(draw.interval_bars(bars, label="People"), "burden", caption, headline=True)

view = rows.apply(interval, axis=1, spec=",.0f", digits=3).unstack(sort=False)
view.loc["Share averted"] = interval_text(reduction, ".0%")
table = averted.join(reduction.add_prefix("share_"))
book.table(table, "averted", f"A what-if for {place.name}.", view=view[list(titles)])
book.explorer(explorers.outbreak(p, estimates, ifr, book.data))

# %% [markdown] tags=["answer"]
# In an imagined epidemic with R0 {eval}`p.r0` in {eval}`place.name` in {eval}`p.year`, {eval}`view.at[WITHOUT, "deaths"]` people die and {eval}`view.at[WITHOUT, "orphanhood"]` children lose a parent. {eval}`WITH` averts **{eval}`view.at["Averted", "deaths"]` of those deaths**, and spares **{eval}`view.at["Averted", "orphanhood"]` of those children**. This is a what-if, not a forecast.

# %% [markdown] tags=["check"]
# The intervals of the two scenarios can overlap widely while the interval for deaths averted stays well clear of zero. How?

# %% [markdown] tags=["solution"]
# The scenarios are uncertain in the same way. A draw with a high IFR is high in both, so the order of the two is far surer than the size of either. Never judge a difference by whether two intervals overlap.

# %% [markdown] tags=["check"]
# Predict, then try it in the explorer. Schools close on day 0, as by default, but open again on day 60. How much of the closure's effect on deaths is left?

# %% [markdown] tags=["solution"]
# From the default values, next to none. On day 60 almost everyone is still susceptible, so the same epidemic comes a little later.

# %% [markdown] tags=["check"]
# Predict again. With no intervention, give 0.5 doses a day for each 100 people: first from day 0, and then from day 150. What share of deaths does each campaign avert?

# %% [markdown] tags=["solution"]
# From the default values, most of them, and then almost none. By day 150 the wave has nearly passed. The same doses are worth only as much as the epidemic that is still to come.

# %% [markdown]
# ## When to intervene, and the rebound
#
# No intervention lasts for ever. Suppose that the country can halve all contacts for 60 days, once. When should it? From here on we use central values, and a function that gives the share of deaths and of orphanhood that a plan averts.

# %%
children = orphanhood.national_children(place.code, p.year, data=book.data)
per_death = children.by_age_at_death(ages, oldest_age=p.oldest_age) @ pd.Series(
    {"female": 1 - male, "male": male}
)
risk = people * (p.ifr_scale * ifr).clip(upper=1)
harm = pd.DataFrame(
    {"deaths": risk, "orphanhood": risk * per_death}
)  # if all caught it


def follow(**done: object) -> object:
    return epibook.simulate(central, virus, days=p.days, seeded=SEEDED, **done)


def share_averted(epidemics: dict) -> pd.DataFrame:
    harms = {name: one.attack_rates.shares @ harm for name, one in epidemics.items()}
    return 1 - pd.DataFrame(harms).T / (unchecked.attack_rates.shares @ harm)


timed = {}
for name, way_to_peak in {
    "Early": 0.3,
    "Before the peak": 0.9,
    "After the peak": 1.2,
}.items():
    day = min(round(way_to_peak * unchecked.peak_day), p.days - 1)
    halved = epibook.Intervention(0.5, start=day, end=day + 60)
    timed[f"{name}, from day {day}"] = follow(interventions=[halved])

caption = "Contacts halved for 60 days, at three times."
book.figure(epibook.plot({WITHOUT: unchecked} | timed), "timing", caption)
timing, percent = (
    share_averted(timed).rename_axis("start"),
    dict.fromkeys(titles, ".1%"),
)
book.table(timing, "timing", "The share averted.", formats=percent)
book.caution(*timed.values())

# %% [markdown]
# The start that averts most deaths here is **{eval}`timing["deaths"].idxmax().lower()`**. An intervention that ends while most people are still susceptible only puts the epidemic off, and it rebounds. One near the peak removes the overshoot: the infections that come after enough people are immune to turn the epidemic down. Putting it off is still worth much, if a vaccine or more hospital beds arrive in that time.
#
# ## Whom to vaccinate first
#
# Doses can go first to the oldest, who are likeliest to die; to people of 40 to 59 and then 20 to 39, whose deaths leave children; or to children, who have most contacts. We try a scarce supply, of one dose a day for each 1,000 people from the first cases, and an ample one of three.

# %%
vaccine = {"coverage": p.vaccine_coverage, "efficacy": p.vaccine_efficacy}
campaigns = {
    (supply, name): follow(
        vaccination=epibook.Vaccination(doses * people.sum(), order=order, **vaccine)
    )
    for supply, doses in {"scarce": 0.001, "ample": 0.003}.items()
    for name, order in outbreak.VACCINE_ORDERS.items()
}
vaccinated = share_averted(campaigns).rename_axis(["supply", "order"])
book.table(vaccinated, "vaccination", "The share averted.", formats=percent)
book.caution(*campaigns.values())


def best_order(supply: str) -> str:
    first, second = vaccinated.xs(supply).idxmax()
    if first == second:
        return f"{first}, for deaths and orphanhood alike"
    return f"{first} for deaths, but {second} for orphanhood"


# %% [markdown]
# With a scarce supply, the best order is **{eval}`best_order("scarce")`**. With an ample one, it is {eval}`best_order("ample")`. A dose protects its taker directly, and others only by slowing the epidemic. So vaccinating those with most contacts can win where it brings R near 1, and loses where the epidemic outruns the campaign. This vaccine prevents infection. One that only prevented death would favour direct protection more.
#
# ## Which intervention
#
# Last, the three named interventions, each in force from the first case to the last.

# %%
lasting = {}
for name, contacts in outbreak.INTERVENTIONS.items():
    under = epibook.Intervention(contacts).applied_to(central)
    lasting[name.replace("-", " ").capitalize()] = (
        epibook.final_size(under, virus, seeded=SEEDED).shares @ harm
    )
lasting = pd.DataFrame(lasting).T.rename_axis("intervention")
ranking = (1 - lasting / lasting.loc["None"]).drop("None")
book.table(ranking, "interventions", "The share averted.", formats=percent)

# %% [markdown]
# Closure with distancing keeps children at home, which adds contacts there, with the old among them. So it can avert fewer deaths than closure alone. The two columns may also rank differently. Closing schools works through children, who also meet the old. Distancing at work protects people of the ages that have young children. How much closure achieves depends greatly on the matrix and on R, as the [Ethiopia lesson](ethiopia.ipynb) shows.
#
# ## Your own what-if
#
# Choose any of the UN's 201 countries and any year from 1950 to 2100. `epibook sweep` runs a whole grid of them.
#
# ```sh
# epibook run outbreak -p country Peru -p r0 2.5 -p scaling "{work: 0.5, other: 0.7}" \
#     -p start_day 30 -p end_day 120 -p daily_doses_per_100 0.5 --out peru
# ```
#
# ## Exercises
#
# In the first two, replace the `...` with your code and run the cell. `check` tries your function on small cases, and gives a hint if it is wrong.

# %% [markdown] tags=["exercise"]
# **Exercise 1.** Our loop had no intervention. Write one in which contacts change from day to day. Keep it small: one age group, no latent stage, and steps of a whole day, each worked out from that morning's $S$ and $I$.


# %% tags=["stub"]
def ever_infected(beta, recovery, seeded, kept):
    """The share ever infected after len(kept) days, the first cases included.

    A share `seeded` starts infectious. With the usual contacts, beta * S * I are
    infected a day, and recovery * I recover. kept[day] is the share of contacts kept.
    """
    ...


check(ever_infected)


# %% tags=["solution"]
def ever_infected(beta, recovery, seeded, kept):
    S, infectious = 1 - seeded, seeded
    for factor in kept:
        caught = beta * factor * S * infectious
        S, infectious = S - caught, infectious + caught - recovery * infectious
    return 1 - S


check(ever_infected)

# %% [markdown] tags=["exercise"]
# **Exercise 2.** Write the rest of the chain. A plan averts some infections in each age group. How many children does it spare the death of a parent?


# %% tags=["stub"]
def children_spared(averted, ifr, children, male_share):
    """averted and ifr have a value for each age group.

    children[a] holds the children of a woman and of a man who die in group a.
    """
    ...


check(children_spared)


# %% tags=["solution"]
def children_spared(averted, ifr, children, male_share):
    each_death = (1 - male_share) * children[:, 0] + male_share * children[:, 1]
    return (averted * ifr) @ each_death


check(children_spared)

# %% [markdown] tags=["exercise"]
# **Exercise 3.** Children may be less susceptible than adults. The Ethiopia lesson puts them at a third. Keep the same $R_0$, and find what share of deaths closing schools then averts.

# %% tags=["solution"]
closed = epibook.Intervention({"school": 0}).applied_to(central)
for relative in (1, 0.33):
    variant = replace(disease, susceptibility={"0-19": relative, "20+": 1})
    variant = variant.with_r0(p.r0, central)
    before, after = (
        epibook.final_size(m, variant, seeded=SEEDED).shares @ risk
        for m in (central, closed)
    )
    print(f"Susceptibility {relative}: {1 - after / before:.0%}")

# %% [markdown] tags=["exercise"]
# **Exercise 4: your country.** A virus with an $R_0$ of 1.8 has arrived. A vaccine will come on day 120, with a dose a day for each 100 people. Your government can afford to halve contacts for 60 days, once, and asks you when. Try a few dates, and advise it in three sentences.

# %% tags=["solution"]
yours = epibook.contact_matrix("Peru", year=2025, age_limits=AGE_LIMITS)  # put yours
arrived = disease.with_r0(1.8, yours)
doses = epibook.Vaccination(yours.people.sum() / 100, start=120, **vaccine)
for first_day in (10, 50, 90):
    halved = epibook.Intervention(0.5, start=first_day, end=first_day + 60)
    course = epibook.simulate(
        yours, arrived, interventions=halved, vaccination=doses, seeded=SEEDED
    )
    died = course.attack_rates.times(ifr.to_numpy()).overall
    print(f"From day {first_day}: {100_000 * died:.0f} deaths in 100,000")

# %% [markdown] tags=["solution"]
# With a vaccine on its way, putting the epidemic off saves lives, so an early start can beat one near the peak. Good advice gives a date and what it saves. It says what would change it: if the vaccine is late, an early start only moves the wave. And it says that the costs of those 60 days are not counted.

# %% [markdown]
# ## Limits
#
# - Nobody changes their behaviour except as the scenario says. Real epidemics come in waves, as people react.
# - An intervention's costs are not counted. Closing schools harms children in ways that this page does not measure.
# - The projection gives the old fewer contacts than most surveys outside Europe do, so deaths may be too low. [The checks](outbreak-checks.ipynb) show by how much. Care homes are not modelled.
# - One set of IFRs serves every country and year, with no allowance for health care, other illness, earlier infection or variants.
# - Populations after 2020 are the UN's projections, made before the pandemic.
# - A child who loses both parents is counted twice. Children who lose a grandparent who cared for them are not counted.
# - There is no published figure to set beside these results. Each step is checked with the study that it comes from.

# %% tags=["remove-input"]
by_sex = {
    (name, sex): summarise(counts, index=ages)
    for name, died in deaths.items()
    for sex, counts in died.items()
}
infections, _, left = (pd.concat(each, names=["scenario"]) for each in panels.values())
book.save(
    pd.concat({name: e.curve() for name, e in curves.items()}, names=["scenario"]),
    "curves",
)
book.save(infections, "infections")
book.save(left, "orphans_by_parent")
book.save(pd.concat(by_sex, names=["scenario", "sex"]), "deaths")
book.save(pd.concat(burden, names=["scenario"]), "burden")
for outcome in titles:
    for end, suffix in {"mean": "", "lower": "_lower", "upper": "_upper"}.items():
        book.results(**{f"{outcome}_averted{suffix}": averted.at[outcome, end]})
    book.results(**{f"{outcome}_without": burden[WITHOUT].at[outcome, "mean"]})
book.results(
    attack_rate_without=infected[WITHOUT].overall.mean(),
    attack_rate_with=infected[WITH].overall.mean(),
    orphanhood_method=orphans[WITH].method,
)
book.finish()
