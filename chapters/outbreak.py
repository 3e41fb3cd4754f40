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

# %% [markdown] tags=["note"]
# **This is a what-if, not a forecast.** It describes an imagined epidemic under the assumptions on this page. It is no estimate of what happened, or will happen, anywhere.

# %% [markdown]
# None of the four studies could ask this question, but together they hold every step. We take who meets whom from the [contact matrices](contact-matrices.ipynb), the kind of epidemic model used for [Ethiopia](ethiopia.ipynb), the risk of death used for [South Africa](south-africa.ipynb), and the children of those who die from the [orphanhood study](orphanhood.ipynb).
#
# **You will learn to**
#
# - chain models so that each draw of one feeds the next;
# - compare two scenarios draw by draw;
# - see why infections, deaths and orphanhood fall at different ages;
# - find the assumption that an answer depends on most.
#
# **Time needed:** about 20 minutes to read, and 45 minutes for the exercises.
#
# ## Parameters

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
oldest_age = 100  # Age at which the band 80+ ends
population = None  # Number of people; by default the country's in 2010
r0_uncertainty = 1.1  # R0 lies within this factor of r0, with 95% probability
ifr_uncertainty = 2.0  # The IFR lies within this factor, with 95% probability
draws = 1000  # Draws carried through every step
seed = 2020  # Seed of every random draw
data = 'auto'  # The real sources, simulated practice data, or real where it can be had
quick = False  # Fewer draws, for a first look
encoding = None  # Text encoding of your files, such as cp1252, where it cannot be told
decimal = None  # Decimal mark of your files, where it cannot be told
sheet = None  # Sheet to read from a workbook with several
# fmt: on

# %% tags=["hide-input"]
from dataclasses import replace

import numpy as np
import pandas as pd

from epibook import science
from epibook.book import interval_text, literal, start_chapter
from epibook.figures import matrix_panels
from epibook.figures import outbreak as plots
from epibook.inputs import country_name, resolve_country
from epibook.sources import cached, shipped_table
from epibook.studies import contact_matrices, orphanhood, outbreak, south_africa

report = start_chapter("outbreak", globals())
p = report.parameters
place, draws = country_name(resolve_country(p.country), article=True), p.draws_in_force
bands = science.AgeBands(range(0, 85, 5))
report.origin = "observed"  # nothing here is fitted to simulated inputs, in any mode
report.show_parameters()

# %% [markdown]
# ## What the studies supply
#
# We need three things: contact matrices, children per adult, and the {term}`infection fatality ratio` (IFR) by age. The matrices are the corrected ones, free of the slips that their chapter describes.

# %%
if report.shows("real"):
    chain = 250 if p.quick else 1000
    contacts = contact_matrices.estimate_matrices(
        seed=p.seed, as_published=False, draws=chain
    )
    children = cached(orphanhood.fit_estimates)(
        orphanhood.read_study_inputs(), seed=p.seed
    )
    ifr = south_africa.read_severity_by_age()["ifr"]
    ifr_curve = outbreak.fit_ifr_curve(ifr)

# %%
if report.shows("practice"):
    contacts = contact_matrices.load_estimates(as_published=False)
    children = orphanhood.shipped_estimates()
    ifr_curve = shipped_table("outbreak", "ifr_curve").iloc[0]
    ifr = outbreak.ifr_from_curve(ifr_curve, bands)

# %% tags=["remove-input"]
report.say(
    "The IFRs are those of the squire model {cite:p}`walker2020,verity2020`, from early 2020. "
    f"They double with about every {ifr_curve['doubling_years']:.1f} years of age."
)
if report.shows("practice"):
    report.say(
        "This page makes no fit of its own: all three come from the shipped estimates of the real data. "
        "The table of IFRs is a source, and does not ship. A curve that we fitted to it stands in, "
        f"and misses it by a factor of up to {ifr_curve['worst_factor']:.1f} in a band, so these "
        "deaths differ from those of a run on the real sources."
    )

# %% [markdown]
# ## Step 1: contacts
#
# An intervention scales the contacts of each setting. Every matrix carries many draws, from the uncertainty in the fitted rates and in the country's households.
#
# **Ages over 79.** The matrices stop at 79, but many deaths would come later. So we add a band for 80 and over, with its own population and IFR. Its members have as many contacts as people of 75 to 79, and the two bands share the contacts that others have with that age.

# %%
settings = contact_matrices.contact_matrices(
    p.country, estimates=contacts, age_limits=bands, draws=draws, seed=p.seed
)
people = settings["home"].population
if p.population:
    people = people * p.population / people.sum()
    settings = {name: m.with_population(people) for name, m in settings.items()}

named = p.intervention.replace("-", " ").capitalize().replace("None", "No intervention")
further = {name: m * p.scaling.get(name, 1) for name, m in settings.items()}
usual = contact_matrices.apply_scenario(settings, "No intervention")
changed = contact_matrices.apply_scenario(further, named) * p.scaling.get("all", 1)

# %% tags=["hide-input"]
WITHOUT, WITH = "No intervention", "Your scenario" if p.scaling else named
WITH = "No change" if WITH == WITHOUT else WITH
report.figure(
    matrix_panels({WITHOUT: usual.mean(), WITH: changed.mean()}),
    "contacts",
    caption=f"Mean daily contacts in {place}, in the two scenarios.",
    alt="Two heat maps of contacts by the ages of both people, without and with the intervention.",
)
report.say(
    f"Among the {people.sum():,.0f} people of {literal(place)}"
    f"{'' if p.population else ' in 2010'}, a person meets on average "
    f"{usual.mean().mean_contacts():.1f} others a day without the intervention, and "
    f"{changed.mean().mean_contacts():.1f} with it."
)

# %% [markdown]
# ## Step 2: infections
#
# In each draw we pick an $R_0$, and set the chance of transmission so that the usual contacts give it. The pathogen then stays as it is, and only the contacts change. The {term}`final size` equation gives the share of each age band that is ever infected.

# %%
factors = outbreak.uncertain_factors(
    {"r0": p.r0_uncertainty, "ifr": p.ifr_uncertainty}, draws=draws, seed=p.seed
)
disease = science.Pathogen(
    stage_days=p.generation_days / 2,
    stage_weights=(0, 1),  # latent, then infectious
    susceptibility={"0-19": p.child_susceptibility, "20+": 1},
)
pathogen = disease.with_r0(p.r0 * factors["r0"], usual)
matrices = {WITHOUT: usual, WITH: changed}
SEEDED = 1e-5  # one person in 100,000 starts it
infected = {
    name: science.final_size(matrix, pathogen, seeded=SEEDED)
    for name, matrix in matrices.items()
}

# %% tags=["hide-input"]
few = slice(100)  # enough for a picture
curves = {
    name: science.solve_epidemic(
        replace(matrix, rates=matrix.rates[few]),
        replace(pathogen, beta=pathogen.beta[few]),
        seeded=SEEDED,
    ).curve()
    for name, matrix in matrices.items()
}
report.save(pd.concat(curves, names=["scenario"]), "curves")
report.figure(
    plots.epidemic_curves(curves),
    "curves",
    caption="The imagined epidemic through time, for up to two years: the mean and 95% band of 100 draws. The totals on this page run to its end, however long that takes.",
    alt="The share of the population newly infected each day, without and with the intervention.",
)
r_changed = science.reproduction_number(changed, pathogen)
report.say(
    f"With the intervention the reproduction number is {r_changed.mean():.2f} at the start, against "
    f"{p.r0:.2f} without. It is below 1 in {np.mean(r_changed < 1):.0%} of draws. In the end "
    f"{infected[WITH].overall.mean():.0%} of people are infected, against "
    f"{infected[WITHOUT].overall.mean():.0%}."
)

# %% [markdown] tags=["check"]
# Why is the chance of transmission set on the usual contacts, and not set again for the intervention?

# %% [markdown] tags=["solution"]
# It belongs to the pathogen. Setting it again would give both scenarios the same $R_0$, and cancel most of the effect that we want to measure.

# %% [markdown]
# ## Step 3: deaths
#
# Deaths in age band $a$ are $D_a = N_a z_a f_a$: its people, times the share infected, times the IFR. One uncertain factor moves the IFR of every age together. The IFRs do not tell the sexes apart, so we assume that a fixed share of deaths are men's. That leaves deaths unchanged, and matters for orphanhood because men have children later in life.

# %%
ifr_draws = pd.DataFrame(np.outer(factors["ifr"], p.ifr_scale * ifr), columns=ifr.index)
ifr_draws = ifr_draws.clip(upper=1)
deaths = {
    name: outbreak.deaths_by_sex(shares, ifr_draws, male_share=p.male_share_of_deaths)
    for name, shares in infected.items()
}

# %% tags=["hide-input"]
by_age = {
    "Infections": {
        name: shares.shares * shares.people for name, shares in infected.items()
    },
    "Deaths": {name: died["female"] + died["male"] for name, died in deaths.items()},
}
ages = pd.Index(bands.labels, name="age")
panels = {
    outcome: {
        name: science.summarise(counts, index=ages)
        for name, counts in scenarios.items()
    }
    for outcome, scenarios in by_age.items()
}
by_sex = {
    (name, sex): science.summarise(counts, index=ages)
    for name, died in deaths.items()
    for sex, counts in died.items()
}
report.save(pd.concat(panels["Infections"], names=["scenario"]), "infections")
report.save(pd.concat(by_sex, names=["scenario", "sex"]), "deaths")
report.figure(
    plots.outcomes_by_age(panels),
    "by_age",
    caption="Infections and deaths by age in the imagined epidemic. Lines are 95% intervals.",
    alt="Bars of infections and of deaths in each five-year age band, without and with the intervention.",
)
cases, died = (panels[outcome][WITHOUT]["mean"] for outcome in by_age)
report.say(
    f"Without the intervention, people under 20 have {cases[:'15-19'].sum() / cases.sum():.0%} of the "
    f"infections and {died[:'15-19'].sum() / died.sum():.1%} of the deaths. Those aged 80 and over are "
    f"{people['80+'] / people.sum():.1%} of the population and have {died['80+'] / died.sum():.0%} of "
    "the deaths, which a model that stopped at 79 would miss."
)

# %% [markdown]
# ## Step 4: orphanhood
#
# {term}`Orphanhood <orphanhood>` here is the death of a parent of a child under 18. Where the orphanhood study has fertility by age, each death is multiplied by the children of an adult of that age and sex. Elsewhere, total deaths are multiplied by the orphans per death that its curve gives.

# %%
options = {"ages": bands.labels, "country": p.country, "estimates": children}
options |= {"oldest_age": p.oldest_age, "seed": p.seed}
orphans = {name: orphanhood.orphan_draws(d, **options) for name, d in deaths.items()}

# %% tags=["remove-input"]
method = orphans[WITH].method
report.say(
    f"**For {literal(place)} we use {'the curve' if method == 'curve' else method}.** "
    f"{literal(orphans[WITH].explanation)} "
    + (
        "Each draw carries the curve's error. The curve cannot see a change in who dies, so it "
        "gives orphanhood the same relative reduction as deaths."
        if method == "curve"
        else f"Deaths at 80 and over are spread evenly up to age {p.oldest_age}. The study gives no "
        "error for children per adult, so this step passes uncertainty on and adds none."
    )
)

# %% [markdown]
# ## What the intervention averts
#
# Both scenarios share each draw's contacts, $R_0$ and IFR. We subtract within each draw, and only then summarise. A negative number means that the intervention adds to the outcome.

# %%
totals = {
    name: pd.DataFrame(
        {
            "infections": infected[name].overall * people.sum(),
            "deaths": (deaths[name]["female"] + deaths[name]["male"]).sum(axis=1),
            "orphanhood": orphans[name].orphans,
        }
    ).rename_axis(columns="outcome")
    for name in matrices
}
difference = totals[WITHOUT] - totals[WITH]
averted = science.summarise(difference)
reduction = science.summarise(difference / totals[WITHOUT])


# %% tags=["hide-input"]
def rounded(table: pd.DataFrame) -> pd.Series:
    """Intervals in words, to the three figures that a what-if can bear."""
    return interval_text(
        table.map(lambda number: round(float(f"{number:.3g}"))), ",.0f"
    )


burden = {name: science.summarise(table) for name, table in totals.items()}
report.save(pd.concat(burden, names=["scenario"]), "burden")
shown = {name: rounded(table) for name, table in burden.items()}
shown |= {"Averted": rounded(averted), "Share averted": interval_text(reduction, ".0%")}
report.table(
    averted.join(reduction.add_prefix("share_")),
    "averted",
    view=pd.DataFrame(shown)
    .rename(index=str.capitalize)
    .rename_axis(None)
    .T.iloc[:, 1:],
    caption=f"The imagined epidemic in {place}: means and 95% intervals. Orphanhood counts children.",
)
titles = {"deaths": "Deaths", "orphanhood": "Children who lose a parent"}
report.figure(
    plots.interval_bars(
        {
            title: pd.DataFrame(
                {name: table.loc[outcome] for name, table in burden.items()}
            ).T
            for outcome, title in titles.items()
        },
        label="People",
    ),
    "burden",
    caption=f"A what-if for {place}, with R0 {p.r0:g}. Lines are 95% intervals.",
    alt="Bars of deaths and of children who lose a parent, without and with the intervention.",
    headline=True,
)
sign = -1 if (averted.loc[list(titles), "mean"] < 0).all() else 1
effect = rounded(science.summarise(sign * difference))
fizzles = p.r0 <= 1
report.answer(
    "With an R0 of 1 or less the first cases die out, so there is little to avert. "
    * fizzles
    + f"In an imagined epidemic with R0 {p.r0:g} in {literal(place)}, **{WITH.lower()}** "
    f"{'averts' if sign > 0 else 'adds'} **{effect['deaths']} deaths** and "
    f"**{effect['orphanhood']} cases of a child losing a parent**. With no intervention there are "
    f"{shown[WITHOUT]['deaths']} deaths, and {shown[WITHOUT]['orphanhood']} children lose a parent. "
    "Ranges are 95% intervals. This is a what-if, not a forecast."
)

# %% [markdown] tags=["check"]
# The intervals of the two scenarios can overlap widely while the interval for deaths averted stays well clear of zero. How?

# %% [markdown] tags=["solution"]
# The scenarios are uncertain in the same way. A draw with a high IFR is high in both, so the order of the two is far surer than the size of either. Never judge a difference by whether two intervals overlap.

# %% [markdown]
# ## Which uncertainty matters most
#
# To find out, we let one input vary at a time and hold the others at their central values. The function below is the four steps again, in one piece.


# %%
def run_chain(
    matrix: science.ContactMatrix, pathogen: science.Pathogen, ifr: pd.DataFrame
) -> pd.DataFrame:
    infected = science.final_size(matrix, pathogen, seeded=SEEDED)
    died = outbreak.deaths_by_sex(infected, ifr, male_share=p.male_share_of_deaths)
    total = (died["female"] + died["male"]).sum(axis=1)
    bereaved = orphanhood.orphan_draws(died, **options).orphans
    return pd.DataFrame({"deaths": total, "orphanhood": bereaved})


central_ifr = pd.DataFrame([p.ifr_scale * ifr] * draws)
central = disease.with_r0(p.r0, usual.mean())
one_at_a_time = {
    "Contacts": (usual, changed, disease.with_r0(p.r0, usual), central_ifr),
    "R0": (
        usual.mean(),
        changed.mean(),
        disease.with_r0(p.r0 * factors["r0"], usual.mean()),
        central_ifr,
    ),
    "IFR": (usual.mean(), changed.mean(), central, ifr_draws),
    "Orphans per death": (usual.mean(), changed.mean(), central, central_ifr),
}
alone = {
    source: run_chain(before, *rest) - run_chain(after, *rest)
    for source, (before, after, *rest) in one_at_a_time.items()
}

# %% tags=["hide-input"]
# The curve always draws its own error. Dividing that out leaves each other input on its own.
curve_error = run_chain(usual.mean(), central, central_ifr)["orphanhood"]
curve_error /= curve_error.mean()
for source in ("Contacts", "R0", "IFR"):
    alone[source]["orphanhood"] /= curve_error
if method != "curve":
    del alone["Orphans per death"]
alone["All together"] = difference[list(titles)]
spread = pd.concat(
    {source: science.summarise(table) for source, table in alone.items()},
    names=["source", "outcome"],
)
report.save(spread, "uncertainty")
report.figure(
    plots.interval_bars(
        {
            title: spread.xs(outcome, level="outcome")
            for outcome, title in titles.items()
        },
        label="Number averted",
        coloured=False,
    ),
    "uncertainty",
    caption="The mean and 95% interval of what is averted, when only one input is uncertain.",
    alt="Bars of deaths and orphanhood averted, with an interval for each uncertain input and for all together.",
)
widths = (spread["upper"] - spread["lower"]).drop("All together").unstack()
if widths.max().min() >= 1:
    report.say(
        f"The input that gives the widest interval is **{widths['deaths'].idxmax()}** for deaths, and "
        f"**{widths['orphanhood'].idxmax()}** for orphanhood. The ranges of R0 and the IFR are our own "
        "assumptions, set by `r0_uncertainty` and `ifr_uncertainty`, so this ranking depends on them."
    )

# %% [markdown]
# ## Your own what-if
#
# Choose any of the 152 countries, and add your own factors on each setting:
#
# ```sh
# epibook run outbreak -p country Peru -p r0 2.5 -p scaling "{work: 0.5, other: 0.7}" --out peru
# ```
#
# `epibook sweep` runs a whole grid of them and plots the results side by side.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# **Exercise 1.** Children may be less susceptible than adults. The Ethiopia chapter puts them at a third. Keep the same $R_0$, and find what share of deaths the intervention then averts.

# %% tags=["solution"]
shares = {}
for susceptibility in (1, 0.33):
    variant = replace(disease, susceptibility={"0-19": susceptibility, "20+": 1})
    variant = variant.with_r0(p.r0, usual.mean())
    before, after = (
        run_chain(m.mean(), variant, central_ifr) for m in (usual, changed)
    )
    shares[susceptibility] = 1 - after["deaths"].mean() / before["deaths"].mean()
report.say(
    f"It averts {shares[1]:.0%} of deaths if children are as susceptible as adults, "
    f"and {shares[0.33]:.0%} if they are a third as susceptible. No interval above "
    "includes this doubt."
)

# %% [markdown] tags=["exercise"]
# **Exercise 2.** The intervention is lifted once the epidemic is over. Is enough of the population immune to keep a new one from starting?

# %% tags=["solution"]
r_after = science.reproduction_number(usual, pathogen, immunity=infected[WITH].shares)
report.say(
    f"With the usual contacts and that immunity, R is {r_after.mean():.2f}. It exceeds 1 "
    f"in {np.mean(r_after > 1):.0%} of draws. Above 1 a new epidemic could start, and "
    "some of the deaths averted would only have been put off."
)

# %% [markdown] tags=["exercise"]
# **Exercise 3.** What share of deaths are at ages under 60? What share of orphanhood comes from those deaths?

# %% tags=["solution"]
under_60 = np.array(bands.limits) < 60
younger = {sex: counts * under_60 for sex, counts in deaths[WITHOUT].items()}
of_deaths = sum(younger.values()).sum() / totals[WITHOUT]["deaths"].sum()
of_orphans = orphanhood.orphan_draws(younger, **options).orphans.sum()
of_orphans /= totals[WITHOUT]["orphanhood"].sum()
report.say(
    f"People under 60 have {of_deaths:.0%} of the deaths, which leave {of_orphans:.0%} of "
    "the orphans. On the curve the two shares are about equal, because it cannot see "
    "ages. With children per adult they part, as few older people have young children."
)

# %% [markdown] tags=["exercise"]
# **Exercise 4.** Compare the three named interventions. Does the one that averts the most deaths also avert the most orphanhood?

# %% tags=["solution"]
outcomes = pd.DataFrame(
    {
        name: run_chain(
            contact_matrices.apply_scenario(settings, name).mean(), central, central_ifr
        ).mean()
        for name in contact_matrices.SCENARIOS
    }
).T
ranking = (
    (1 - outcomes / outcomes.loc[WITHOUT]).drop(WITHOUT).rename_axis("intervention")
)
report.table(
    ranking,
    "interventions",
    caption="The share averted, at central values.",
    formats=dict.fromkeys(ranking, ".1%"),
)
best = ranking.idxmax().str.lower()
report.say(
    f"Yes: {best['deaths']} does best on both."
    if best.nunique() == 1
    else f"No: {best['deaths']} for deaths, but {best['orphanhood']} for orphanhood."
)

# %% [markdown]
# ## Limits
#
# - The intervention lasts from the first case to the last, and nobody changes their behaviour otherwise. Real epidemics come in waves, as people react.
# - The intervention's costs are not counted. Closing schools harms children in ways that this page does not measure.
# - The contacts are projected from European diaries, and the intervals leave out the error of that projection. Care homes are not modelled.
# - One set of IFRs serves every country, with no allowance for health care, other illness, vaccines or variants.
# - The age structure is that of 2010, and children per adult are those of 2020.
# - A child who loses both parents is counted twice. Children who lose a grandparent who cared for them are not counted.
# - There is no published figure to set beside these results. Each step is checked in the chapter that it comes from.

# %% tags=["remove-cell"]
report.ship("ifr_curve", ifr_curve.to_frame().T)
report.results(
    deaths_averted=averted.at["deaths", "mean"],
    orphanhood_averted=averted.at["orphanhood", "mean"],
    deaths_without=burden[WITHOUT].at["deaths", "mean"],
    orphanhood_without=burden[WITHOUT].at["orphanhood", "mean"],
    attack_rate_without=infected[WITHOUT].overall.mean(),
    attack_rate_with=infected[WITH].overall.mean(),
    orphanhood_method=method,
)
for outcome in titles:
    report.results(
        **{
            f"{outcome}_averted_{end}": averted.at[outcome, end]
            for end in ("lower", "upper")
        }
    )

# %% tags=["remove-input"]
report.finish()
