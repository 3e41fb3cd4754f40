# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Ethiopia: how do contacts shape an epidemic's burden?
#
# One virus, that of COVID-19, reaches places where people mix in different ways. How many does it infect in each, how many fall critically ill, and what does closing schools change?
#
# ## What you will learn
#
# {cite:t}`trentini2021` asked 938 people in the South West Shewa Zone of Ethiopia whom they had met the day before, and fed the answers to a model of COVID-19. We follow their method, and you will learn to:
#
# - turn diaries into a {term}`contact matrix`, with a {term}`bootstrap` interval;
# - estimate the {term}`reproduction number` R from the growth of cases;
# - get from a matrix and R to an {term}`attack rate`;
# - see why closing schools can do a great deal, or next to nothing.
#
# Allow 25 minutes to read, and an hour for the exercises. The [primer](primer.md) covers the ideas that we take as known, and [the checks](ethiopia-checks.ipynb) set our numbers beside the paper's. Every interval here is a 95% interval.

# %% tags=["parameters"]
# Parameters
# fmt: off
survey = 'shewa-synthetic'  # The survey, unless you give yours
participants_file = None  # Your participants: part_id, part_age
contacts_file = None  # Their contacts: part_id, cnt_age_exact
population_file = None  # Your population: age, population, site
site_column = None  # The participants' column of sites
country = None  # Country to pick from population_file, or else from the UN's tables
population_year = None  # Year to pick from population_file
population_unit = None  # Unit of your counts of people, where it cannot be told
diary_days = None  # Days that each of your diaries covers, if the files omit it
date_order = None  # How to read diary dates such as 01/02/2020
age_limits = None  # Youngest age of each age group; by default decades up to 60+
split_bands = False  # Let age_limits cut the age groups of population_file, taken as even inside
oldest_age = 90  # Age by which a population's open age group tapers to nobody
site_weights = None  # Each site's share of the population, on any scale
participants_with = None  # Keep only these participants, as in {sex: female}
physical_only = False  # Count only physical contacts
diary_day = None  # Use only this day of the diaries
age_ranges = 'midpoint'  # Where a contact goes whose age is a range
missing_ages = 'drop'  # What becomes of a contact of unknown age
classmate_years = 1  # School contacts given as counts are within so many years
weight_age_limits = None  # Age groups for weighting to national ages; by default age_limits
weigh_weekdays = False  # Weight weekdays 5/7 and weekends 2/7
reciprocal = False  # Balance the contacts that two age groups report
effect_size = 0.13  # Cohen's f that the design seeks
group_size = 120  # Interviews planned in each group
r0 = None  # R of all sites, schools closed; by default from cases
r0_interval = None  # 95% interval of the r0 that you give
cases_country = None  # Country whose WHO cases give R; by default Ethiopia
growth_start = '2020-05-01'  # First day of growth
growth_end = '2020-06-12'  # Last day of growth
regression = 'poisson'  # How the growth rate is fitted
serial_shape = 1.87  # Serial interval: gamma shape
serial_rate_per_day = 0.28  # Serial interval: rate
stage_rate_per_day = 0.303  # Rate of leaving each infectious stage
stage_weights = [0.014, 0.9, 0.086]  # Infectiousness of each stage
susceptibility = {'0-19': 0.33, '20-59': 1.0, '60+': 1.47}  # Relative susceptibility by age
susceptibility_interval = None  # Its 95% intervals; by default the study's, for the study's values
infectiousness = {'0+': 1.0}  # Relative infectiousness by age
symptom_risk = {'0-19': 0.1809, '20-39': 0.2241, '40-59': 0.3054, '60-79': 0.3546, '80+': 0.6456}  # Chance of symptoms, once infected
critical_risk = {'0-59': 0.0054, '60+': 0.066}  # Chance of critical disease, likewise
schools_open = False  # Lead with schools open; both cases are run
seeded_share = 0.0005  # Share infected on day 0
simulated_people = 100000  # People in each simulated site
days = 730  # Days that each run lasts
step_days = 0.25  # Time step of the stochastic model
runs = 1000  # Resamples, each with a stochastic run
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
from epibook import contacts, epidemics
from epibook.book import check, interval, interval_table, start_chapter
from epibook.figures import ethiopia as draw
from epibook.figures import explorers
from epibook.sources import cached
from epibook.studies import contact_matrices
from epibook.studies import ethiopia as study
from epibook.studies.ethiopia import ALL_SITES, CLOSED, OPEN

book = start_chapter("ethiopia", globals())
p = book.parameters
book.show_parameters()

# %% [markdown]
# ## The survey
#
# In a contact survey, each participant lists everyone whom they talked with or touched in a day, with that person's age and where they met. We load the diaries, and the population of each site that was surveyed.

# %%
fieldwork = study.chosen_fieldwork(p, book.data, book.own)
diaries, limits = fieldwork.survey, p.limits_in_force
sites = draw.sites_shown(fieldwork.site_weights)  # at most six, and all together
if p.is_synthetic:
    book.origin = "simulated"  # labels the figures and tables
    book.enable("synthetic")

# %% [markdown] tags=["warning", "only-synthetic"]
# **The study's interviews are not public, so this run uses a synthetic survey.** We invented it to match the paper's summaries. Whatever is marked *simulated* shows how the method works, and is no finding about Ethiopia. Set `survey` to `zimbabwe` or `mozambique` to run every step on real diaries.

# %% [markdown]
# The survey holds {eval}`f"{len(diaries.participants):,}"` participants, who listed {eval}`f"{len(diaries.contacts):,}"` contacts.

# %%
sizes = diaries.participants["site"].value_counts()
weights = {"participants": sizes, "share_of_population": fieldwork.site_weights}
caption = "The sites, and their weight in the results for all sites."
book.table(pd.DataFrame(weights).rename_axis("site"), "sites", caption)

# %% [markdown]
# Diaries are never complete, so counting them takes rules, as for a contact of unknown age. These touched the data:

# %%
counting = study.chosen_counting(p)
tally = counting.tally(diaries)
book.repairs([*(() if book.own else fieldwork.notes), *tally.notes] or ["None."])
book.show_inputs()
book.caution(fieldwork)

# %% [markdown]
# ### Who has most contacts
#
# We count each participant's contacts a day, including those who met nobody, and compare groups.

# %%
people = contacts.count_contacts(diaries, limits)
patterns = contacts.contact_patterns(people)
caption = "Contacts listed a day, unweighted, in groups of five or more."
book.figure(draw.contact_means(patterns), "contact_patterns", caption)

# %% [markdown]
# Participants listed {eval}`interval(contacts.mean_contacts(people), ".1f")` contacts a day, apart from any at school that they gave only as a total. Whether groups differ by more than chance is tested by a t-test for two groups, and by analysis of variance (ANOVA) for more. Tukey's test then says which pairs differ, and the Kolmogorov-Smirnov (KS) test compares whole distributions.

# %%
tests = cached(contacts.compare_groups)(people)
pairs = cached(study.paired_groups)(people)
book.table(tests, "contact_tests", "Tests of equal means", fold=True)
book.table(pairs, "contact_pairs", "Tests of each pair", fold=True)
if "household_member" in diaries.contacts or diaries.contacts["home"].any():
    away = study.outside_by_site(people)
    caption = "The share of contacts outside the household"
    book.table(away, "outside_household", caption, fold=True)

# %% [markdown]
# ### Who lives there
#
# Surveys set quotas by age, so a sample's ages are unlike the population's. The model takes its ages from elsewhere: the study counted the members of its participants' households.

# %%
ages = fieldwork.age_shares(limits)
caption = "The ages of each site (lines) and of the whole population (bars)."
book.figure(draw.age_structure(ages, sites), "age_structure", caption)

# %% [markdown]
# ## From diaries to a matrix
#
# Sort participants and their contacts into age groups. One cell of the matrix, $C_{ab}$, is the mean number of contacts a day that a participant of group $a$ has with people of group $b$. So for each row we add up what that group's participants listed, and divide by their diary days.

# %%
listed = tally.counts.sum(axis=1)  # a row for each participant, a column for each age
by_hand = np.zeros((len(limits), len(limits)))
for a in range(len(limits)):
    members = tally.band == a
    w = tally.weight[members]  # all 1, unless the survey has its own
    by_hand[a] = w @ listed[members] / (w @ tally.days[members])

assert np.allclose(by_hand, tally.matrices()["all"].rates)
caption = "Contacts a day of one participant (row) with each age group (column)."
book.table(epibook.ContactMatrix(by_hand, limits), "sample_matrix", caption)

# %% [markdown]
# The `assert` would stop the page if our loop and the library disagreed. For two tables of your own, `epibook.survey_matrix` does all this in one call.
#
# The study makes a matrix for each site and setting: home, school, and the community, which includes work. The matrix for all sites is their mean, weighted by population. Another sample would give other matrices. The bootstrap imitates that, by drawing each site's participants again with replacement.

# %%
count = p.runs_in_force
matrices = study.site_matrices(fieldwork, counting)
resampled = study.site_matrices(fieldwork, counting, resamples=count, seed=p.seed)

pooled = matrices[ALL_SITES]
panels = {name.capitalize(): matrix for name, matrix in pooled.items()}
caption = "Daily contacts in all sites, each setting on its own scale."
book.figure(epibook.plot(panels, same_scale=False), "matrices_by_setting", caption)

# %% [markdown]
# The average person has {eval}`f"{pooled['all'].mean_contacts():.1f}"` contacts a day: {eval}`f"{pooled['home'].mean_contacts():.1f}"` at home, {eval}`f"{pooled['community'].mean_contacts():.1f}"` in the community and {eval}`f"{pooled['school'].mean_contacts():.1f}"` at school. A dark diagonal means that people meet others of their own age. Dark cells away from it often join parents and children.

# %%
if len(sites) > 1:
    heat_maps = draw.site_heat_maps({site: matrices[site]["all"] for site in sites})
    caption = "Daily contacts by site, on a square-root colour scale."
    book.figure(heat_maps, "matrices_by_site", caption)

# %% [markdown] tags=["check"]
# Each meeting has two people in it. Should the matrix therefore be symmetric?

# %% [markdown] tags=["solution"]
# No. The *totals* should balance, $N_a C_{ab} = N_b C_{ba}$, where $N$ counts the people in a group. If children outnumber the old, each old person meets more children than each child meets old people. This is {term}`reciprocity`. Surveys only come near it. The study mentions no correction, so we make none unless you set `reciprocal`.

# %% [markdown]
# ## How fast it spreads
#
# A survey says who meets whom, but not how often a meeting infects. For that we need R, the number of people that one case infects.

# %%
national = study.national_r(p, book.data)
book.caution(national)
if national.cases:
    book.enable("cases")

# %% [markdown] tags=["only-cases"]
# Early on, cases grow exponentially, at some rate $r$ a day. The longer the {term}`generation time`, the more people each case must infect to keep up that growth. If the generation time has a gamma distribution with shape $s$ and rate $\theta$, then {cite:p}`wallinga2007`
#
# $$R = (1 + r/\theta)^{s}.$$
#
# The study takes $s$ and $\theta$ from the {term}`serial interval` seen in Lombardy {cite:p}`cereda2020`. It does not say which regression gave its $r$, so we try seven.

# %%
if book.shows("cases"):
    cases, regressions = national.cases, national.cases.regressions
    r, s, theta = regressions["growth_per_day"], p.serial_shape, p.serial_rate_per_day
    assert np.allclose((1 + r / theta).clip(lower=0) ** s, regressions["mean"])

    figure = draw.case_growth(cases.cases, cases.growth, regressions)
    origin = "simulated" if book.shows("practice") else "observed"
    caption = f"Daily cases in {cases.country}, and R by regression."
    book.figure(figure, "growth", caption, origin=origin)
    book.table(cases, "growth", "Growth and R", origin=cases.origin, fold=True)
    book.repairs(cases.growth.repairs)

# %% [markdown] tags=["only-cases", "only-practice"]
# The daily cases on the left are simulated. The estimates of R are the stored ones, from Ethiopia's real cases.

# %% [markdown] tags=["only-cases"]
# The choice of regression alone moves R from {eval}`f"{regressions['mean'].min():.2f}"` to {eval}`f"{regressions['mean'].max():.2f}"`. The counts have {eval}`f"{regressions.at['poisson', 'dispersion']:.1f}"` times the variance of Poisson counts. The further that is above 1, the more the Poisson interval understates the doubt. The quasi-Poisson fit allows for it, and gives {eval}`interval(regressions.loc["quasi-poisson"])`. None allows for changes in testing.

# %% [markdown]
# The model takes **R = {eval}`f"{national.mean:.2f}"`** ({eval}`national.source`) for all sites together, with schools closed.
#
# ## From a matrix to an attack rate
#
# People of group $a$ have susceptibility $u_a$ and infectiousness $v_a$. A case is infectious for $D$ days, and $\beta$ is the chance that a contact transmits. Daily contacts $M$ are those at home and in the community, plus those at school if schools are open. Then one case in group $b$ causes
#
# $$K_{ab} = \beta D\, u_a M_{ab}\, v_b\, N_a / N_b$$
#
# cases in group $a$. R is the largest eigenvalue of this {term}`next-generation matrix` {cite:p}`diekmann1990`. We choose the $\beta$ that gives our R, and then keep it: sites and scenarios differ only in their contacts and ages.

# %%
scenarios = study.scenario_matrices(matrices)
disease = study.chosen_disease(p)
pathogen = disease.pathogen(fieldwork.national, limits)
pathogen = pathogen.with_r0(national.mean, scenarios[ALL_SITES, CLOSED])
risks = disease.risks(fieldwork.national, limits)

assumed = risks.drop(columns="infection").assign(
    susceptibility=pathogen.susceptibility, infectiousness=pathogen.infectiousness
)
caption = "Risks for one infection, and relative susceptibility and infectiousness."
book.table(assumed, "assumptions_by_age", caption, origin="observed")

# %% [markdown] tags=["note"]
# By default, susceptibility comes from {cite:t}`zhang2020`, and the risks from {cite:t}`poletti2020`. We have those risks only **at second hand**, except for the 6.6% of critical disease at 60 and over. One figure serves everyone under 60, which probably overstates the risk to children.

# %% [markdown]
# Suppose that a share $z_b$ of each group is ever infected. Over the whole epidemic, a person of group $a$ then expects $\beta D\, u_a \sum_b M_{ab} v_b z_b$ infectious contacts, and escapes only by having none. With a share $e$ infected at the start, that gives the {term}`final size` equation:
#
# $$z_a = 1 - (1-e)\exp\Big(-\beta D\, u_a \sum_b M_{ab}\, v_b\, z_b\Big).$$
#
# It has $z$ on both sides. So guess, put the guess in on the right, and repeat until nothing changes.

# %%
scenario = OPEN if p.schools_open else CLOSED
matrix, seeded = scenarios[ALL_SITES, scenario], p.seeded_share
u, v = pathogen.susceptibility.to_numpy(), pathogen.infectiousness.to_numpy()

z = np.ones(len(limits))
for _ in range(5000):
    exposure = pathogen.beta * pathogen.infectious_days * u * (matrix.rates @ (v * z))
    z = 1 - (1 - seeded) * np.exp(-exposure)

final = epibook.final_size(matrix, pathogen, seeded=seeded)
assert np.allclose(z, final.shares, atol=1e-3)
book.figure(epibook.plot(final), "final_size", f"The final size, with {scenario}.")

# %% [markdown]
# The explorer, which the site shows under the answer, solves this equation at each site as you move its controls.

# %%
book.explorer(explorers.ethiopia(p, fieldwork, scenarios, r0=national.mean))

# %% [markdown] tags=["check"]
# Predict, then try it in the explorer. Make children as susceptible as adults, with the same R and schools closed: does the share infected rise, fall, or stay? Undo that, and raise R to 3: does closing schools avert a larger share of infections, or a smaller?

# %% [markdown] tags=["solution"]
# From the default values, the share infected rises. R fixes how fast an epidemic starts, not how far it goes. When children resist infection, that R belongs mostly to the adults, and the epidemic fades with most children untouched. At an R of 3, closure averts a smaller share. It cuts R in the same proportion, but so far above 1 most people are infected either way.

# %% [markdown]
# Differential equations give the epidemic's course too. A stochastic simulation adds chance, by infecting whole people at random. All three routes should end in the same place.

# %%
smooth = epibook.simulate(matrix, pathogen, days=p.days, seeded=seeded)
rough = epibook.simulate(matrix, pathogen, runs=50, seed=p.seed, **p.simulation)
caption = f"One epidemic by three routes: all sites, {scenario}."
book.figure(draw.three_routes(final.overall, smooth, rough), "three_routes", caption)

# %% [markdown]
# The final size is {eval}`f"{final.overall:.1%}"`, the differential equations reach {eval}`f"{smooth.attack_rates.overall:.1%}"`, and the runs average {eval}`f"{rough.attack_rates.overall.mean():.1%}"`. The routes part when R is near 1 or the first cases are few, since runs can then die out by chance or outlast the simulation.

# %% [markdown] tags=["check"]
# Suppose that everyone in the survey had forgotten half of their contacts, at random. What would happen to the attack rates?

# %% [markdown] tags=["solution"]
# On average, nothing. Halving every matrix doubles $\beta$, because R is fixed. The survey tells us who mixes with whom, and how sites compare. It does not tell us the overall level of transmission.

# %% [markdown]
# ## Who is infected, and who falls ill
#
# Now let everything vary. Each run takes one resample of the matrices, one draw of susceptibility and one draw of R, and gets its own $\beta$.

# %%
drawn, dead_ends = study.without_dead_ends(study.scenario_matrices(resampled), pathogen)
r_draws = national.draws(count, seed=p.seed + 1)
uncertain = disease.pathogen(fieldwork.national, limits, draws=count, seed=p.seed + 2)
uncertain = uncertain.with_r0(r_draws, drawn[ALL_SITES, CLOSED])

simulated = cached(study.simulate_sites)(
    drawn, uncertain, seed=p.seed + 3, **p.simulation
)
book.caution(simulated)
if dead_ends:
    book.warn(
        "The survey is so small that {} resamples could carry no epidemic.", dead_ends
    )

caption = "New infections a day: the mean of the runs, and a band that holds 95%."
book.figure(draw.epidemic_curves(simulated.curves, sites), "epidemic_curves", caption)

# %% [markdown]
# Multiplying infections by the risks gives the people with symptoms, and the critically ill.

# %%
burden = study.burden_table(simulated.infected, risks)
figure = draw.burden_by_age(burden.query("scenario == @scenario"), sites)
caption = f"Attack rates by age and site, with {scenario}."
book.figure(figure, "burden", caption, headline=True)

overall = burden.query("age == 'all'")
formats = {"infection": ".1%", "symptoms": ".1%", "critical": ".2%"}
view = interval_table(overall, ["site", "scenario"], "outcome", formats)
book.table(burden, "burden", "Attack rates at all ages.", view=view)

headline = overall.query("site == @ALL_SITES and scenario == @scenario").set_index(
    "outcome"
)
critical = final.times(risks["critical"]).by_age * ages[ALL_SITES]

# %% [markdown]
# Infection is most common at ages {eval}`final.by_age.idxmax()` and least at {eval}`final.by_age.idxmin()`. Those aged {eval}`ages.index[-1]` are {eval}`f"{ages[ALL_SITES].iloc[-1]:.1%}"` of the people, and {eval}`f"{critical.iloc[-1] / (critical.sum() or 1):.0%}"` of the critically ill.
#
# Which doubt matters most? Let one source vary, and hold the others at their best estimates.

# %%
inputs = scenarios, drawn, pathogen, uncertain, simulated.infected
r_values = {"r0": national.mean, "r0_draws": r_draws}
spread = study.uncertainty_table(*inputs, **r_values, seeded=seeded)
figure = draw.uncertainty_bars(spread.query("scenario == @scenario"), sites)
book.figure(figure, "uncertainty", "The spread from each source alone.")

# %% [markdown]
# The squares of the bars, not the bars, roughly add up. The bar for R is only as wide as the interval that we gave it, {eval}`interval(national.estimate)`.
#
# ## What closing schools changes
#
# We compare the two scenarios draw by draw, so that what they share cancels out.

# %%
reproduction = study.reproduction_table(drawn, uncertain)
figure = draw.reproduction_by_site(reproduction, sites)
book.figure(
    figure, "reproduction_numbers", "R by site. Below 1, no epidemic takes off."
)

expected = {
    case: epibook.final_size(m, uncertain, seeded=seeded) for case, m in drawn.items()
}
closure = study.closure_effect(drawn, uncertain, expected, risks)
view = interval_table(closure, "site", "measure", ".0%")
book.table(closure, "school_closure", "What closure removes.", view=view)
cut = closure.query("site == @ALL_SITES").set_index("measure")

# %% [markdown] tags=["only-synthetic"]
# We calibrated the synthetic survey's school contacts to the paper's cut in R, so this table does not confirm it. In two real surveys the cut is far smaller, as [the checks](ethiopia-checks.ipynb) show.

# %% [markdown]
# ### Why the answers differ so much
#
# This book gives school closure anything from a few per cent to nearly everything. Three things decide which, and we can change them one at a time: how many contacts are made at school, how susceptible children are, and how near R is to 1.


# %%
def closure_cuts(school: float = 1, equal: bool = False, r_open: float = 2.5) -> dict:
    closed = scenarios[ALL_SITES, CLOSED]
    opened = closed + school * pooled["school"]
    virus = replace(pathogen, susceptibility=1 if equal else u).with_r0(r_open, opened)
    before, after = (
        epibook.final_size(m, virus, seeded=seeded) for m in (opened, closed)
    )
    return {
        "cut_in_R": 1 - epidemics.reproduction_number(closed, virus) / r_open,
        "cut_in_infections": 1 - after.overall / before.overall,
    }


cuts = {
    "R 2.5 with schools open": closure_cuts(),
    "The same, with a quarter of the school contacts": closure_cuts(school=0.25),
    "The same, with every age equally susceptible": closure_cuts(equal=True),
    "R 1.3 with schools open": closure_cuts(r_open=1.3),
}
cuts = pd.DataFrame(cuts).T.rename_axis("assumption")
book.table(
    cuts,
    "closure_explained",
    "What closure removes.",
    formats=dict.fromkeys(cuts, ".0%"),
)

# %% [markdown]
# School contacts and susceptibility set the cut in R. The starting R sets what that cut is worth: one that takes R below 1 averts nearly every infection, while the same cut from a high R averts far fewer. So before comparing two figures, ask what each measures, and from which R.

# %% [markdown] tags=["only-study"]
# ### A matrix without a survey
#
# Where nobody has made a survey, the [contact matrices lesson](contact-matrices.ipynb) projects one from European diaries and the country's own ages, households and schools. Here is that projection for Ethiopia in 2025, beside this page's survey and two real ones from Africa, each with its own country's projection.

# %%
if book.shows("study"):
    estimates = contact_matrices.inputs_for(book.data, seed=p.seed, quick=p.quick)
    options = {"year": 2025, "estimates": estimates}
    beside = {"This page's survey": epibook.ContactMatrix.from_settings(pooled)}
    beside["Ethiopia, projected"] = epibook.contact_matrix(
        "Ethiopia", age_limits=limits, **options
    )
    book.figure(epibook.plot(beside), "projected", "A survey beside the projection.")

    for nation, found in study.real_surveys(book.data).items():
        made = epibook.contact_matrix(nation, age_limits=found["all"].bands, **options)
        found = epibook.ContactMatrix.from_settings(found).with_population(made.people)
        beside |= {f"{nation}, surveyed": found, f"{nation}, projected": made}
    compared = study.school_table(beside, fieldwork.national).round(2)
    compared["data"] = [book.origin, *["projected", "observed"] * 2, "projected"]
    book.table(compared, "projected", "Surveys and projections.", origin="observed")

# %% [markdown] tags=["only-study"]
# None of these is a survey of Ethiopia, and each can support something different.
#
# - **The synthetic survey** shows the method, and what the paper's summaries imply. It was calibrated to them, so it is no evidence.
# - **The real surveys** show how rural and urban Africans reported their contacts, in other countries and years. They list few contacts at school, and Mozambique's was made in the pandemic.
# - **The projection** has Ethiopia's own ages and enrolment, so it suits a first national scenario. It cannot tell sites apart, and it gives pupils a European school day. The [outbreak lesson](outbreak.ipynb) uses it with children as susceptible as adults, so closure does more there than in this table. Where a decision turns on schools, count contacts there.

# %% [markdown] tags=["only-own"]
# ## How far your results depend on the assumptions
#
# The study makes four changes, one at a time: everyone is equally susceptible; those under 20 are half as infectious; R is 20% lower; R is 20% higher. We also count the diaries by other rules, and show the model's generation time and the size that a survey needs.

# %%
if book.shows("own"):
    options = {
        "r0_draws": r_draws,
        "scenario": scenario,
        "seed": p.seed + 2,
        **p.simulation,
    }
    changed = cached(study.sensitivity_table)(
        drawn, disease, fieldwork.national, **options
    )
    baseline = burden.query("scenario == @scenario").assign(assumption="Baseline")
    sensitivity = pd.concat([baseline, changed], ignore_index=True)[changed.columns]
    book.save(sensitivity, "sensitivity")
    recounts = study.counting_table(
        fieldwork,
        counting,
        pathogen,
        r0=national.mean,
        scenario=scenario,
        seeded=seeded,
    )
    book.table(recounts, "counting_rules", "Attack rates under other rules", fold=True)
    serial = epidemics.GenerationTime.gamma(p.serial_shape, p.serial_rate_per_day)
    for name, figure in {
        "sensitivity": draw.sensitivity_overall(sensitivity, sites),
        "sensitivity_by_age": draw.sensitivity_by_age(sensitivity, sites),
        "generation_time": draw.generation_times(disease.generation_time(), serial),
        "sample_size": draw.sample_size_curves(
            p.effect_size, groups=7, group_size=p.group_size
        ),
    }.items():
        book.figure(figure, name, figure.get_gid())

# %% [markdown]
# ## Your own survey
#
# Give two tables in the layout of socialcontactdata.org, and a population. [Use your own data](own-data.md) has example files, and says what else is accepted. The report holds no row about any one participant.
#
# ```text
# epibook run ethiopia -p participants_file people.csv -p contacts_file met.csv \
#     -p population_file census.csv -p site_column district \
#     -p age_limits "[0, 5, 20, 60]" -p r0 2.1 --out my-survey
# ```
#
# ## Exercises
#
# In the first three, replace the `...` with your code and run the cell. `check` tries your function on small cases, and gives a hint if it is wrong.

# %% [markdown] tags=["exercise"]
# **Exercise 1.** Our matrix is as reported, so the two sides of a meeting disagree. Make one in which they agree, $N_a C_{ab} = N_b C_{ba}$, by giving each pair of groups the mean of the two totals that they report for the population.


# %% tags=["stub"]
def balanced_matrix(listed, participants, people):
    """Daily contacts of one person in group a (row) with group b (column).

    In one day, the participants[a] of group a listed listed[a, b] contacts with
    group b. The population has people[a] in group a. All are NumPy arrays.
    """
    ...


check(balanced_matrix)


# %% tags=["solution"]
def balanced_matrix(listed, participants, people):
    totals = people[:, None] * listed / participants[:, None]
    return (totals + totals.T) / 2 / people[:, None]


check(balanced_matrix)

# %% [markdown] tags=["exercise"]
# **Exercise 2.** R was measured while schools were closed. What will it be when they open? Every age is equally infectious. You need neither $D$ nor the sizes of the groups, which leave the ratio of two eigenvalues unchanged. `np.linalg.eigvals` gives a matrix's eigenvalues.


# %% tags=["stub"]
def r_reopened(closed, school, susceptibility, r_closed):
    """R once the matrix `school` is added to the matrix `closed`."""
    ...


check(r_reopened)


# %% tags=["solution"]
def r_reopened(closed, school, susceptibility, r_closed):
    def largest(contacts):
        return np.abs(np.linalg.eigvals(susceptibility[:, None] * contacts)).max()

    return r_closed * largest(closed + school) / largest(closed)


check(r_reopened)

# %% [markdown] tags=["exercise"]
# **Exercise 3.** Before the epidemic, a vaccine fully protects a share of each age group. Change the final size equation to allow for that, and solve it. The first cases are too few to count, so $e = 0$.


# %% tags=["stub"]
def infected_despite(exposure, protected):
    """The share of each whole age group that is ever infected.

    exposure[a, b] is beta D u[a] M[a, b] v[b], and protected[a] is a share.
    """
    ...


check(infected_despite)


# %% tags=["solution"]
def infected_despite(exposure, protected):
    z = np.ones(len(protected))
    for _ in range(1000):
        z = (1 - protected) * (1 - np.exp(-exposure @ z))
    return z


check(infected_despite)

# %% [markdown] tags=["solution"]
# The protected infect nobody, so the factor belongs inside the loop. That is how a vaccine helps those who never had it.

# %% [markdown] tags=["exercise"]
# **Exercise 4: your country.** Your health minister can close schools, or shield people of 60 and over by halving their contacts outside the home. R is 2 with neither. Take your country's matrices from `epibook.contact_matrix`, and the default susceptibility and risks from the top of this page. Which leaves fewer people critically ill? Advise the minister in three sentences.

# %% tags=["solution"]
home, work, school, other = (
    epibook.contact_matrix("Kenya", setting, age_limits=[0, 20, 60])  # put yours here
    for setting in ("home", "work", "school", "other")
)
outside, keep = work + school + other, [1, 1, 0.5]
covid = epibook.Pathogen(susceptibility=[0.33, 1, 1.47]).with_r0(2, home + outside)
for name, policy in {
    "Neither": home + outside,
    "Close schools": home + work + other,
    "Shield": home + outside.scale(participants=keep, contacts=keep),
}.items():
    ill = epibook.final_size(policy, covid).times([0.0054, 0.0054, 0.066])
    print(f"{name}: {100_000 * ill.overall:.0f} critically ill in 100,000")

# %% [markdown] tags=["solution"]
# Keep the same $\beta$ for every policy: setting it again would undo the policy. Good advice names the better choice and the size of its lead. It says what would reverse it: a projected matrix tends to give the old too few contacts and pupils many, which favours closure. And it names what the model leaves out, such as lost schooling.

# %% [markdown]
# ## Limits
#
# - The epidemic runs unchecked. Nobody changes their behaviour, immunity lasts, and sites do not infect one another. Pupils meet nobody in place of their classmates.
# - People of one age group are alike, and meet new people every day. Real households and friendships repeat, so the model tends to overstate attack rates.
# - All contacts count the same, however long or close. Diaries miss brief ones.
# - A national R need not hold in one district, and reported cases also grow when testing does.
# - The default susceptibility comes from China and the risks from Italy, in 2020. The intervals leave out the uncertainty of the risks.

# %% [markdown] tags=["answer"]
# With R = {eval}`f"{national.mean:.2f}"` ({eval}`national.source`) and {eval}`scenario`, **{eval}`interval(headline.loc["infection"], ".0%")` of people are infected**, and {eval}`f"{headline.at['critical', 'mean']:.2%}"` fall critically ill. Beside leaving schools open, closing them makes R {eval}`f"{cut.at['R', 'mean']:.0%}"` lower, and infections {eval}`f"{cut.at['infection', 'mean']:.0%}"` fewer.

# %% [markdown] tags=["answer", "only-synthetic"]
# The study's interviews are not public. These burdens rest on a survey that we **simulated** to match the paper, so they show the method and are no finding about Ethiopia.

# %% [markdown] tags=["answer", "only-practice", "only-not-synthetic"]
# The diaries of this run are **simulated**, from the matrices that we estimated for the real survey.

# %% tags=["remove-input"]
if book.shows("own"):
    book.retitle("Your data: how do contacts shape an epidemic's burden?")
labels = matrix.bands.labels
cells = pd.MultiIndex.from_product(
    [labels, labels], names=["infected_age", "source_age"]
)
caused = epidemics.next_generation_matrix(scenarios[ALL_SITES, CLOSED], pathogen)
for name, table in {
    "contact_patterns": patterns,
    "age_structure": ages.melt(var_name="site", value_name="share", ignore_index=False),
    "matrices": study.tidy_matrices(matrices, resampled),
    "next_generation": pd.DataFrame({"infections": caused.ravel()}, cells),
    "reproduction_numbers": reproduction,
    "epidemic_curves": simulated.curves,
    "peak_days": simulated.peaks,
    "uncertainty": spread,
}.items():
    book.save(table, name)
book.results(
    survey="own" if p.participants_file else p.survey,
    simulated_survey=book.origin == "simulated",
    national_r=regressions.at[p.regression, "mean"]
    if national.cases
    else national.mean,
    national_r_source=f"fitted to cases in {cases.country}"
    if national.cases
    else f"not estimated: {national.source}",
    r0=national.mean,
    scenario=scenario,
    anova_power=contacts.anova_power(p.effect_size, groups=7, group_size=p.group_size),
    generation_time_days=disease.generation_time().mean_days,
    mean_daily_contacts=contacts.mean_contacts(people)["mean"].iloc[0],
    attack_rate=headline.at["infection", "mean"],
    attack_rate_lower=headline.at["infection", "lower"],
    attack_rate_upper=headline.at["infection", "upper"],
    attack_rate_final_size=final.overall,
    symptomatic_rate=headline.at["symptoms", "mean"],
    critical_rate=headline.at["critical", "mean"],
    r_schools_open=reproduction.set_index(["site", "scenario"]).at[
        (ALL_SITES, OPEN), "mean"
    ],
)
book.diagnostics(runs=count, unfinished_runs=simulated.unfinished, beta=pathogen.beta)
book.finish()
