# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How fast was COVID-19 spreading in South Africa?
#
# Deaths are counted more fully than infections, but they come weeks late. Can data on how people move fill the gap, and tell how many have been infected and whether the epidemic is still growing?

# %% [markdown] tags=["only-study", "only-provinces"]
# {cite:t}`rossouw2020` asked this of South Africa's provinces at the end of May 2020, with a model that {cite:t}`vollmer2020` had built for Italy. This chapter recomputes that report, and completes the projections and back-tests that it left as headings.

# %% [markdown] tags=["only-study", "only-not-provinces"]
# {cite:t}`vollmer2020` asked this of Italy's regions at the start of May 2020. This page recomputes their fit, and adds scenarios and back-tests of our own.

# %% [markdown] tags=["only-own"]
# This page uses the model that {cite:t}`vollmer2020` built for Italy and {cite:t}`rossouw2020` adapted to South Africa.

# %% [markdown] tags=["note"]
# **You will learn to**
#
# - link infections, deaths and the reproduction number through the renewal equation;
# - say what a hierarchical model lends to a region with few deaths;
# - judge a Bayesian fit by its priors, its diagnostics and its back-tests;
# - tell a scenario from a forecast.
#
# **Time needed:** about 60 minutes to read, and 45 for the exercises. The [primer](primer.md) introduces the renewal equation and the diagnostics.

# %% [markdown]
# ## Parameters

# %% tags=["parameters"]
# Parameters
# fmt: off
place = 'south-africa'  # Whose pinned data and assumptions to use
end_date = None  # Last day fitted; by default the report's, or the last in your file
groups = None  # Regions to pool, as {North: [LP, NW]}; by default the report's OTH
start_deaths = None  # Deaths that start a region's fit; by default 5 (Italy 10)
indexes = None  # Number of mobility indexes; by default 2 (Italy 3)
onset_to_death_days = None  # Mean from onset to death; by default 17.8 (Italy 18.8)
onset_to_death_cv = 0.45  # Its coefficient of variation
incubation_days = 5.1  # Mean from infection to onset
incubation_cv = 0.86  # Its coefficient of variation
generation_days = 6.5  # Mean generation interval
generation_cv = 0.62  # Its coefficient of variation
priors = {}  # Priors to change, as {r0_mean: 2.5}; the chapter lists them
ifr_scale = 1.0  # Multiplies every infection fatality ratio (IFR)
ifr_sensitivity = [0.5, 2.0]  # Further multiples of the IFR to refit with
scenarios = ['no-change', 'halfway-to-normal', 'no-lockdown', 'early-release']  # Mobility scenarios to run; also no-response and as-observed
own_scenarios = []  # Your own, as [{name: Reopen, start: 2020-06-15, scale: 0.7}]
lockdown_date = None  # First day of lockdown, for scenarios; by default the place's
projection_days = 216  # How far scenarios run past the end
backtests = [7, 14]  # Days to hold back and forecast, one test for each
with_italy = True  # Also fit Italy's regions, as a check on the code
draws = 1500  # Draws in each chain, after warm-up
deaths_file = None  # Your deaths by date and region
mobility_file = None  # Your mobility, in Google's six categories
regions_file = None  # Your regions, with population and IFR
country = None  # Your country, to pick from files with several
date_order = None  # How your files write dates, where it cannot be told
counts = None  # What your deaths are, where it cannot be told
unreported = 'missing'  # A day with no count: unknown, zero, or part of the next report
mobility_unit = None  # Unit of your mobility, where it cannot be told
ifr_unit = None  # Unit of your IFRs, where it cannot be told
seed = 2020  # Seed of every random draw
data = 'auto'  # The real sources, simulated practice data, or real where it can be had
quick = False  # Fewer draws, for a first look
encoding = None  # Text encoding of your files, such as cp1252, where it cannot be told
decimal = None  # Decimal mark of your files, where it cannot be told
sheet = None  # Sheet to read from a workbook with several
# fmt: on

# %% tags=["hide-input"]
from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from epibook import InputError
from epibook.book import interval_text, literal, start_chapter
from epibook.figures import south_africa as plots
from epibook.science import GammaDelay, growth_from_reproduction, summarise
from epibook.scorecard import not_compared
from epibook.sources import cached, data_path, published, shipped_table
from epibook.studies import south_africa as study

report = start_chapter("south-africa", globals())
p = report.parameters
report.show_parameters()

provinces = p.place == "south-africa" and not p.deaths_file
name = study.full_name if provinces else str
sections = {
    "provinces": provinces,
    "scenarios": p.chosen_scenarios,
    "backtests": p.backtests,
    "sensitivity": p.ifr_sensitivity,
    "italy": p.shows_italy,
}
report.enable(*[section for section, wanted in sections.items() if wanted])


def day(date: pd.Timestamp | str) -> str:
    date = pd.Timestamp(date)
    return f"{date.day} {date:%B %Y}"


def estimate(row: pd.Series, spec: str) -> str:
    return f"{row['mean']:{spec}} (95% interval {row['lower']:{spec}} to {row['upper']:{spec}})"


def show(
    table: pd.DataFrame,
    file: str,
    caption: str,
    columns: dict[str, str],
    origin: str | None = None,
    **more: pd.Series,
) -> None:
    """Save a table, and show some of its columns, or `more`, as "Heading:format"."""
    rows, view, formats = table.assign(**more), {}, {}
    for column, label in columns.items():
        heading, _, spec = label.partition(":")
        formats[heading] = spec
        view[heading] = rows[column].map(name) if column == "region" else rows[column]
        if column == "mean":
            view[heading] = interval_text(rows, spec)
    view = pd.DataFrame(view)
    report.table(
        table, file, caption=caption, view=view, formats=formats, origin=origin
    )


def roughly(table: pd.DataFrame) -> pd.DataFrame:
    """Projected deaths to three significant figures."""
    return table.assign(
        **table[["mean", "lower", "upper"]].map(lambda x: float(f"{x:.3g}"))
    )


# %% [markdown]
# ## The data
#
# The model needs three tables: reports of deaths, mobility, and each region's population and infection fatality ratio (IFR). Confirmed cases depend on who gets tested, so they are never fitted.

# %% [markdown] tags=["only-provinces", "only-real"]
# Deaths and cases were gathered from official bulletins by {cite:t}`marivate2020`. Mobility is from {cite:t}`google2020`, and populations from Statistics South Africa.

# %% [markdown] tags=["only-practice"]
# In this run the tables are simulated: an epidemic from the model itself, with invented mobility and parameters like those of the real fit. The real findings follow further down.

# %%
if report.shows("real"):
    everything = study.read_place(p.place)

# %%
if report.shows("practice"):
    practice = study.practice_data(p.place, seed=p.seed)
    everything = practice.data

# %%
if report.shows("own"):
    everything = study.own_data(p, report.own)
    report.show_inputs()


# %% [markdown]
# We drop everything after the last day to be fitted, and pool any regions that the parameter `groups` names.


# %%
def prepared(tables: study.RegionalData) -> study.RegionalData:
    return tables.with_ifr_scaled(p.ifr_scale).grouped(p.pooling)


data = prepared(everything.until(p.last_day or everything.end))
model = p.model
setting = study.Setting.from_data(data, model)

# %% tags=["remove-input"]
end = setting.end
starts = data.regions.merge(study.start_dates(data, model))
by_deaths = list(
    starts.dropna().sort_values("deaths", ascending=False, kind="stable")["region"]
)
if p.deaths_file:
    report.retitle(f"How fast was the epidemic spreading by {day(end)}?")
elif p.place == "italy":
    report.retitle("How fast was COVID-19 spreading in Italy?")
if provinces and p.chosen_scenarios and end < everything.end:
    report.enable("outcome")
if len(by_deaths) > 1:
    report.enable("several")
report.say(
    f"By {day(end)}, the {'simulated ' * (report.data == 'practice')}reports hold "
    f"{starts['deaths'].sum():,} deaths. A region's deaths are "
    f"fitted from the report that brings its total to {model.start_deaths}, since the first few "
    "are often imported. Its epidemic is seeded 30 days before that."
    + "".join(
        f" {literal(group)} pools {literal(', '.join(map(name, members)))}."
        for group, members in p.pooling.items()
    )
)
show(
    starts,
    "regions",
    "The regions, and where each fit begins.",
    {
        "label": "Region",
        "population": "Population:,.0f",
        "ifr": "IFR:.2%",
        "deaths": "Deaths:,",
        "seeded": "Seeded",
        "fitted_from": "Fitted from",
    },
    label=starts["region"].map(lambda r: r if name(r) == r else f"{name(r)} ({r})"),
)
cautions = study.cautions(data, model)
if cautions:
    report.warn("\n\n".join(map(literal, cautions)))
report.diagnostics(cautions=cautions)
report.figure(
    plots.plot_counts(data, name),
    "counts",
    caption="Running totals by region. On a log scale, steady growth is a straight line.",
    alt=f"Lines of cumulative counts by region. {name(by_deaths[0])} has the most deaths.",
)
if repairs := data.filled().repairs:
    report.say("These repairs were made on the way in.")
    report.repairs(repairs)

# %% [markdown]
# ### Mobility
#
# Google measured visits to five kinds of place, and time spent at home, against a normal day in early 2020. The six move together, so the model could not tell their effects apart. We merge them into **indexes**: residential, and the mean of the rest (with three indexes, transit stands alone too). Each is signed so that it is 0 in normal times and rises under lockdown. Days before the series begins count as normal.

# %% tags=["hide-input"]
marks = {pd.Timestamp(p.lockdown): "Lockdown"} if p.lockdown else {}
if report.shows("real", "provinces"):
    marks = {
        date: f"Level {level}" for date, level in study.read_lockdown_levels().items()
    }
report.figure(
    plots.plot_mobility(data, model.indexes, marks),
    "mobility",
    caption="Mobility, averaged over the regions by population. The model uses each region's own.",
    alt="Two panels of daily lines: six categories of mobility, and the indexes made from them.",
)

# %% [markdown] tags=["only-provinces", "only-real"]
# Level 5 was the strictest lockdown. Notice the rush to the shops just before it began.
#
# ### Infection fatality ratios
#
# The risk of death rises steeply with age {cite:p}`verity2020`, so an older province has a higher IFR. With $N_x$ people in age band $x$, of whom a share $a_x$ is infected and a share $f_x$ of those dies,
#
# $$\mathrm{IFR} = \frac{\sum_x N_x a_x f_x}{\sum_x N_x a_x}.$$
#
# The attack rates $a_x$ are the final size of an unchecked epidemic with $R_0 = 3$ on the contact matrix that {cite:t}`walker2020` use for South Africa.

# %%
if report.shows("provinces", "real"):
    people = study.read_population_by_age()
    ages = study.read_severity_by_age()
    ifr = study.infection_fatality_ratios(people, ages["attack_rate"], ages["ifr"])

# %% tags=["remove-input"]
if report.shows("provinces", "real"):
    infected_share = people.mul(ages["attack_rate"], axis=0).sum() / people.sum()
    ifrs = pd.DataFrame(
        {
            "aged_60_or_more": people.loc["60-64":].sum() / people.sum(),
            "ifr": ifr,
            "ifr_as_printed": ifr * infected_share,
        }
    ).reset_index()
    show(
        ifrs,
        "ifr",
        "Provincial IFRs. The report prints a formula that divides by everyone, not by "
        "the infected, but its table follows ours.",
        {
            "region": "Province",
            "aged_60_or_more": "Aged 60 or more:.1%",
            "ifr": "IFR:.2%",
            "ifr_as_printed": "By the printed formula:.2%",
        },
    )

# %% [markdown]
# ## The model
#
# ### From infections to deaths
#
# Today's infections $c_t$ are caused by earlier ones. If a share $g_s$ of a person's transmission happens $s$ days after their own infection, the {term}`renewal equation` is
#
# $$c_t = S_t R_t \sum_{u<t} c_u \, g_{t-u}, \qquad S_t = 1 - \frac{1}{N}\sum_{u<t} c_u .$$
#
# $R_t$ is the number that one case would infect if nobody were immune, and $S_t$ is the share of the $N$ people still susceptible. What we report as Rt is their product. The first six days each have $y$ infections, the **seeds**.
#
# Some of the infected die, a share $\pi_s$ of them after $s$ days. Expected deaths are therefore a late, blurred copy of infections:
#
# $$d_t = \mathrm{IFR} \sum_{u<t} c_u \, \pi_{t-u}.$$

# %% tags=["hide-input"]
generation, to_death = model.generation_weights, model.death_weights
delay_days = to_death @ np.arange(len(to_death))
report.figure(
    plots.plot_delays(model),
    "delays",
    caption="The two delays: the generation interval, and the time from infection to death.",
    alt="Two humped distributions over the days since infection.",
    origin="observed",
)
report.say(
    f"Death comes {delay_days:.1f} days after infection on average, and only "
    f"{to_death[:11].sum():.0%} of deaths come within ten days. The generation interval is rounded "
    f"up to whole days, as in the original code, which takes its mean from "
    f"{model.generation.mean_days:g} days to {generation @ np.arange(len(generation)):.1f}."
)

# %% [markdown]
# In the simplest case, with a steady $R$ and no immunity, infections grow as $e^{rt}$. Putting that into the renewal equation gives the **Euler-Lotka equation**, $1/R = \sum_s g_s e^{-rs}$ {cite:p}`wallinga2007`. This is how the growth of deaths tells the model about $R$.

# %%
for steady_r in (1.2, 2, 3):
    growth = growth_from_reproduction(steady_r, model.generation_weights)
    print(f"R = {steady_r}: infections double every {np.log(2) / growth:.1f} days")

# %% [markdown] tags=["check"]
# Transmission stops completely today. What do deaths do over the next week?

# %% [markdown] tags=["solution"]
# Much what they would have done anyway. Nearly all who die next week are already infected. So the latest deaths say almost nothing about the latest Rt, and the model needs another source for it.

# %% [markdown]
# ### From mobility to transmission
#
# That source is mobility. With $I_{k,t}$ the indexes and $b_k$ their **effects**,
#
# $$R_t = R_0 \cdot \frac{2}{1 + \exp\left(\sum_k b_k I_{k,t}\right)} .$$
#
# At normal mobility $R_t = R_0$. Past deaths teach the model the effects, and today's mobility then gives today's $R_t$.
#
# Reports scatter more than Poisson counts do, so a day's deaths are negative binomial, with mean $d_t$ and variance $d_t + d_t^2/\phi$. A report that covers $n$ days is compared with the sum of $d_t$ over those days, with $n\phi$ in place of $\phi$. A day that no report covers is left out, not taken as zero.

# %% [markdown] tags=["only-real"]
# The pinned series are the exception. As in the original code, a missing total is carried over, so its day counts as zero and the next report takes its deaths.

# %% [markdown]
# ### What the priors allow
#
# Region $m$ has its own $R_0$, effects and seeds, drawn from distributions that all regions share. $N(\mu, \sigma)$ is a normal with standard deviation $\sigma$, and $N^+(\sigma)$ its positive half around 0. The parameter `priors` changes any of the named values.

# %% tags=["remove-input"]
priors = model.priors
report.save(pd.DataFrame(asdict(priors).items(), columns=["prior", "value"]), "priors")
report.say(
    "| Quantity | Prior | Named values |\n|---|---|---|\n"
    rf"| $R_0$ of region $m$ | $N({priors.r0_mean:g}, \kappa)$, with "
    rf"$\kappa \sim N^+({priors.r0_spread:g})$ | `r0_mean`, `r0_spread` |"
    "\n"
    rf"| Shared effect $\alpha_k$ | $N(0, {priors.effect_sd:g})$ | `effect_sd` |"
    "\n"
    rf"| Effect $b_k$ in region $m$ | $N(\alpha_k, \gamma)$, with "
    rf"$\gamma \sim N^+({priors.effect_spread:g})$ | `effect_spread` |"
    "\n"
    rf"| Multiplier of a region's IFR | $N(1, {priors.ifr_noise_sd:g})$ | `ifr_noise_sd` |"
    "\n"
    rf"| Seeds $y$ | Exponential with mean $\tau$, itself exponential with mean "
    f"{priors.seed_mean:.3g} | `seed_mean` |\n"
    rf"| Dispersion $\phi$ | $N^+({priors.dispersion_scale:g})$ | `dispersion_scale` |"
)

# %% [markdown]
# Priors are easier to judge by the epidemics that they give. This is a **prior predictive check**.

# %%
prior = study.draw_prior(model, regions=len(setting.names), draws=4000, seed=p.seed)
imagined = study.simulate(setting, prior.thinned(500))

# %% tags=["remove-input"]
data = data.only(setting.names)
reported_total = data.deaths["deaths"].sum()
imagined_totals = imagined.deaths.sum(axis=(1, 2))
share_above = (imagined_totals > reported_total).mean()
low, high = np.quantile(imagined_totals, [0.025, 0.975])
report.figure(
    plots.plot_prior_check(imagined, data, seed=p.seed),
    "prior_check",
    caption="Deaths in 100 epidemics drawn from the prior, and the reported deaths.",
    alt="A fan of faint rising lines on a log scale, with the reported total as a bold line.",
)
report.say(
    f"The prior expects anything from {low:,.0f} to {high:,.0f} deaths (95% of draws), and "
    f"{share_above:.0%} of its epidemics exceed the {reported_total:,} reported. "
    + (
        "The data lie at or beyond its edge, so it is no neutral starting point. It gives mobility no "
        "effect on average, and the data must pull against that. "
        if not 0.05 < share_above < 0.95
        else "The data lie within its range. "
    )
    + "Wherever deaths are few, expect the estimates to lean towards it."
)
del imagined

# %% [markdown]
# ### One region
#
# We fit by the No-U-Turn sampler, and begin with the region that has most deaths, on its own.

# %%
fits = {}


def fit_to(
    label: str, data: study.RegionalData, model: study.Model = model
) -> study.Fit:
    fits[label] = cached(study.fit_model)(data, model, **p.sampling)
    return fits[label]


most, fewest = by_deaths[0], by_deaths[-1]
alone = study.project(fit_to(f"{name(most)} alone", data.only([most])))

# %% tags=["remove-input"]
report.figure(
    plots.plot_regions(alone, data, [most], name),
    "one_region",
    caption=f"{name(most)}, fitted alone. Only the deaths in the middle panel are fitted.",
    alt="Three panels with bands: daily infections, daily deaths with reported points, and Rt.",
)

# %% [markdown]
# Mobility gives Rt its shape (right), Rt drives infections (left), and infections set the deaths (middle). The fit finds the values of $R_0$, the effects and the seeds whose deaths match the reports.
#
# ### All regions together
#
# In the **hierarchical** model the regions are fitted at once. The data decide how alike they are, through $\kappa$ and $\gamma$, and a region with few deaths borrows from the rest.

# %%
fit = fit_to("Main fit", data)
fitted = study.project(fit)

# %% tags=["remove-input"]
if report.shows("several"):
    sparse = study.project(fit_to(f"{name(fewest)} alone", data.only([fewest])))
    apart = pd.concat([alone.rt_on(), sparse.rt_on()], ignore_index=True)
    together = fitted.rt_on().set_index("region").loc[[most, fewest]].reset_index()
    report.table(
        pd.concat([apart.assign(fitted="alone"), together.assign(fitted="together")]),
        "pooling",
        caption="The last Rt, with 95% intervals, in the regions with most and fewest deaths.",
        view=pd.DataFrame(
            {
                "Region": apart["region"].map(name),
                "Alone": interval_text(apart, ".2f"),
                "Together": interval_text(together, ".2f"),
            }
        ),
    )
    moves = (together["mean"].round(2) - apart["mean"].round(2)).abs()
    report.say(
        f"Fitting together moves the mean by {moves[0]:.2f} in {literal(name(most))}, and by "
        f"{moves[1]:.2f} in {literal(name(fewest))}."
    )

# %% [markdown]
# ## Results
#
# ### Did the sampler work?
#
# We ask for an {term}`effective sample size` of 400 or more for every parameter, an {term}`R-hat` of 1.01 or less, and under 2% of draws diverging. A full run that falls short adds two more chains, twice at most.

# %% tags=["remove-input"]
checks = fit.diagnostics
shortfalls = checks.shortfalls()
report.say(
    f"The {checks.chains} chains of {checks.draws:,} draws give a least effective sample size of "
    f"{checks.min_ess:,.0f} and a greatest R-hat of {checks.max_rhat:.3f}. "
    f"Of the draws, {checks.divergence_rate:.1%} diverged. A draw took {checks.mean_steps:.0f} steps on "
    f"average, and {checks.depth_exhausted_rate:.1%} reached the limit on steps. "
    + ("" if shortfalls else "The fit meets all three standards. ")
    + f"Curves, and the tables made from them, use {len(fitted.draws):,} draws."
)
if shortfalls:
    remedy = (
        "Run it without `--quick`."
        if p.quick
        else "Raise `draws`, or fit a shorter period."
    )
    report.warn(
        f"**This fit falls short:** {'; '.join(shortfalls)}. Its intervals are rough. {remedy}"
    )
if fit.several_modes:
    report.warn(
        "**The posterior has more than one peak.** Different stories fit these deaths, such as a "
        "wave ended by immunity and one ended by behaviour. The chains started near the best, and "
        "the intervals may leave the others out."
    )
report.diagnostics(
    **asdict(checks), shortfalls=shortfalls, several_modes=fit.several_modes
)
report.results(
    min_ess=checks.min_ess,
    max_rhat=checks.max_rhat,
    divergence_rate=checks.divergence_rate,
    converged=not shortfalls,
    shortfalls="; ".join(shortfalls),
    several_modes=fit.several_modes,
    fit_seconds=round(fit.seconds, 2),
)

# %% [markdown]
# ### Region by region

# %% tags=["hide-input"]
shown = [region for region in setting.names if region in by_deaths[:24]]
for page, first in enumerate(range(0, len(shown), 6), start=1):
    regions = shown[first : first + 6]
    report.figure(
        plots.plot_regions(fitted, data, regions, name),
        f"regions_{page}",
        caption=f"Infections{'' if data.cases is None else ' beside confirmed cases'}, expected "
        "beside reported deaths, and Rt. The bands on deaths are for their expected number, so "
        "single reports often fall outside.",
        alt=f"Infections, deaths and Rt through time in {', '.join(map(name, regions))}.",
    )
rt = fitted.curves("rt")
report.save(rt, "rt")
report.save(fitted.curves("infections"), "infections")
report.save(fitted.curves("deaths"), "deaths")
lately = fitted.check_recent_deaths(data.deaths, seed=p.seed)
misses = not lately["lower"] <= lately["reported"] <= lately["upper"]
report.results(misses_recent_deaths=misses)
report.say(
    f"The model expects {estimate(fitted.total_deaths().iloc[-1], ',.0f')} deaths by {day(end)}, "
    f"against {reported_total:,} reported. For the last 14 days it predicts "
    f"{estimate(lately, ',.0f')}, against {lately['reported']:,.0f}. Hardly any deaths bear on "
    "the infections of those days, which rest on mobility."
    + (
        " The figures show the 24 regions with most deaths; the tables hold all."
        * (len(by_deaths) > 24)
    )
)
if misses:
    report.warn(
        "**The model misses the latest deaths.** Something other than mobility and immunity may "
        "be shaping them, so distrust the last Rt and the projections. Try an earlier `end_date`."
    )

# %% [markdown]
# ### The reproduction number

# %%
r0 = summarise(fit.draws.r0).assign(region=setting.names)
current = fitted.rt_on(end)

# %% tags=["remove-input"]


def draw_rt(curves: pd.DataFrame, file: str, **options: object) -> None:
    report.figure(
        plots.plot_rt(curves, name),
        file,
        caption=f"Rt to {day(curves['date'].max())}. Above the line at 1, infections grow.",
        alt="A panel for each region shows Rt through time, with 50% and 95% bands and a line at 1.",
        **options,
    )


draw_rt(rt[rt["region"].isin(shown)], "rt", headline=report.data != "practice")
prior_r0 = summarise(prior.r0[:, :1]).loc[[0] * len(r0)].assign(region=setting.names)
report.figure(
    plots.plot_intervals(
        {
            "R0, at normal mobility": {"Posterior": r0, "Prior": prior_r0},
            f"Rt on {day(end)}": {"Posterior": current},
        },
        name,
        line=1,
    ),
    "r0",
    caption="R0 before and after seeing the deaths, and the last Rt: means and 95% intervals.",
    alt="Intervals by region for the prior and posterior R0, and for the last Rt.",
)
report.save(r0[["region", "mean", "lower", "upper"]], "r0")
width = (r0["upper"] - r0["lower"]).mean() / (
    prior_r0["upper"] - prior_r0["lower"]
).mean()
report.say(
    f"The intervals for R0 are on average {width:.0%} as wide as the prior's. "
    + (
        "The deaths say little about it, as few come from infections at normal mobility."
        if width > 0.75
        else "The deaths have narrowed it."
    )
)
show(
    current,
    "current_rt",
    f"Rt on {day(end)}, with its 95% interval.",
    {"region": "Region", "mean": "Rt:.2f", "chance": "Probability above 1"},
    chance=current["above_one"].map(
        lambda q: "over 99%" if q > 0.99 else "under 1%" if q < 0.01 else f"{q:.0%}"
    ),
)

# %% [markdown]
# ### What mobility does

# %% tags=["hide-input"]
effects = {
    index: pd.concat(
        [
            summarise(fit.draws.effects[..., k]).assign(region=setting.names),
            summarise(fit.draws.shared_effects[:, k]).assign(region="Shared by all"),
        ]
    )
    for k, index in enumerate(setting.indexes.columns[2:])
}
report.figure(
    plots.plot_intervals(
        {f"Effect of {index} index": {"": table} for index, table in effects.items()},
        name,
        line=0,
    ),
    "effects",
    caption="Mobility effects: means and 95% intervals. Above 0, staying at home lowers Rt.",
    alt="Intervals for the effect of each mobility index, by region and shared.",
)
tidy_effects = pd.concat(effects, names=["index"]).reset_index("index")
report.save(tidy_effects[["index", "region", "mean", "lower", "upper"]], "effects")
recent = setting.indexes.groupby("region").tail(7).drop(columns="date")
last_week = recent.groupby("region").mean().loc[setting.names].to_numpy()
left = summarise(2 / (1 + np.exp((fit.draws.effects * last_week).sum(axis=2))))
ends = [
    f"{estimate(left.loc[m], '.2f')} in {literal(name(setting.names[m]))}"
    for m in dict.fromkeys([left["mean"].idxmin(), left["mean"].idxmax()])
]
report.say(
    "The indexes rise and fall together, so read their effects together. The last week's "
    f"mobility multiplies R0 by {'between ' * (len(ends) > 1)}{' and '.join(ends)}. This is an "
    "association: whatever else changed along with mobility is credited to it."
)
strictest = (
    setting.indexes.drop(columns="date").groupby("region").max().loc[setting.names]
)
raises_rt = ((fit.draws.effects * strictest.to_numpy()).sum(axis=2) < 0).mean(
    axis=0
) > 0.9
backwards = ", ".join(map(name, strictest.index[raises_rt]))
if backwards:
    report.warn(
        f"**In this fit, staying at home raises Rt** in {literal(backwards)}. That is not "
        "credible. It happens when a wave ends for other reasons as mobility recovers, and it "
        "turns the scenarios upside down."
    )

# %% [markdown]
# ### How many were infected?
#
# The {term}`attack ratio` is the share of people ever infected. The total is summed within each draw, so its interval allows for regions erring together.

# %%
attack = fitted.attack_ratios(end)

# %% tags=["remove-input"]
attack_columns = {"region": "Region", "mean": "Attack ratio:.2%"}
caption = f"Attack ratios on {day(end)}, with 95% intervals."
if data.cases is None:
    show(attack, "attack_ratio", caption, attack_columns)
else:
    tested = fitted.share_tested(data.cases)
    report.save(tested, "share_tested")
    show(
        attack,
        "attack_ratio",
        f"{caption} The share tested is confirmed cases over infections in the last 14 days.",
        attack_columns | {"tested": "Share tested:.1%"},
        tested=tested["share_tested"],
    )
report.results(
    attack_ratio=attack["mean"].iloc[-1],
    attack_ratio_lower=attack["lower"].iloc[-1],
    attack_ratio_upper=attack["upper"].iloc[-1],
    regions_fitted=len(setting.names),
    regions_growing=int((current["lower"] > 1).sum()),
    end_date=f"{end:%Y-%m-%d}",
)


def finding(attack: pd.DataFrame, current: pd.DataFrame, date: pd.Timestamp) -> str:
    total, highest = attack.iloc[-1], attack.loc[attack["mean"][:-1].idxmax()]
    rt_there = current.set_index("region").loc[highest["region"]]
    place = literal(total["region"].replace("The fitted", "the fitted"))
    whom = "people" if place == "All regions" else f"people in {place}"
    text = f"By {day(date)}, an estimated {estimate(total, '.2%')} of {whom} had been infected. "
    if len(current) == 1:
        return f"{text}Rt in {literal(name(highest['region']))} was {estimate(rt_there, '.2f')}."
    above, below = (current["lower"] > 1).sum(), (current["upper"] < 1).sum()
    return (
        f"{text}The share was highest in {literal(name(highest['region']))}, at "
        f"{highest['mean']:.1%}, where Rt was {estimate(rt_there, '.2f')}. The interval for Rt lay "
        f"wholly above 1, which means growth, in {above or 'none'} of the {len(current)} regions "
        f"fitted, and wholly below it in {below or 'none'}."
    )


answer = finding(attack, current, end)
doubts = {
    "The sampler fell short of its standards, so these figures are rough.": shortfalls,
    "Another peak of the posterior may tell a different story.": fit.several_modes,
    "The model misses the latest deaths, so distrust its Rt.": misses,
    "Its mobility effects run the wrong way in some regions.": backwards,
}
answer += "".join(f" {doubt}" for doubt, holds in doubts.items() if holds)

# %% [markdown] tags=["check"]
# Suppose that only half of all deaths were reported. Which would be more wrong, the attack ratio or Rt?

# %% [markdown] tags=["solution"]
# The attack ratio: it would be about half the truth. Rt comes from how fast deaths grow, and a steady share of them grows just as fast. Rt suffers when the share that is reported changes.

# %% [markdown] tags=["only-practice"]
# ### Does the fit recover the truth?
#
# These deaths were simulated, so we know the answer that the fit should find.

# %% tags=["hide-input"]
if report.shows("practice"):
    recovery = practice.recovery(fitted, p.pooling)
    is_rt = recovery["quantity"] == "Rt"
    show(
        recovery,
        "recovery",
        "The truth on the last day, beside its estimate.",
        {
            "quantity": "Quantity",
            "region": "Region",
            "known": "Truth",
            "found": "Estimate",
            "covered": "Inside the 95% interval",
        },
        known=recovery["truth"]
        .map("{:.2%}".format)
        .mask(is_rt, recovery["truth"].map("{:.2f}".format)),
        found=interval_text(recovery, ".2%").mask(
            is_rt, interval_text(recovery, ".2f")
        ),
    )
    report.say(
        f"{recovery['covered'].sum()} of the {len(recovery)} intervals hold the truth. About 19 in "
        "20 should, when the fit makes the same assumptions as the simulation."
    )

# %% [markdown] tags=["only-scenarios"]
# ## What if mobility were different?
#
# A **scenario** reruns the equations for every draw with other mobility. Nothing is refitted. It shows what the model implies if mobility is all that changes, which is not a forecast.

# %%
if report.shows("scenarios"):
    horizon = end + pd.Timedelta(days=p.projection_days)
    later = everything.grouped(p.pooling)
    totals, daily = [], {}
    for scenario in p.chosen_scenarios:
        other = study.project(fit, scenario, until=horizon, later=later)
        daily[scenario.name] = other.curves("deaths", total=True)
        for date in (end, horizon):
            totals.append(
                other.total_deaths(date).assign(scenario=scenario.name, date=date)
            )

# %% tags=["remove-input"]
scenario_columns = ["scenario", "region", "date", "mean", "lower", "upper"]
report.save(pd.DataFrame(columns=scenario_columns), "scenarios")
if len(p.chosen_scenarios) < len(set(p.scenarios)) + len(p.own_scenarios):
    report.say(
        "The scenarios `no-lockdown` and `early-release` need `lockdown_date`, so they are left out."
    )


def by_scenario(table: pd.DataFrame) -> pd.DataFrame:
    """Total deaths, with a column for each date."""
    texts = table.assign(
        text=interval_text(roughly(table), ",.0f"), date="By " + table["date"].map(day)
    )
    wide = texts.pivot(index="scenario", columns="date", values="text")
    return wide.loc[texts["scenario"].unique(), texts["date"].unique()].rename_axis(
        "Scenario"
    )


# %% tags=["remove-input"]
if report.shows("scenarios"):
    report.say(
        "\n".join(
            f"- **{literal(s.name)}.** {s.description}" for s in p.chosen_scenarios
        )
    )
    scenario_deaths = pd.concat(totals, ignore_index=True)[scenario_columns]
    scenario_totals = scenario_deaths[scenario_deaths["region"] == setting.place]
    peaks = [curve.loc[curve["mean"].idxmax()] for curve in daily.values()]
    report.figure(
        plots.plot_projections(daily, end),
        "scenarios",
        caption="Expected deaths, summed over the fitted regions, under each scenario. The dotted line ends the data.",
        alt="A panel for each scenario shows projected daily deaths with 50% and 95% bands.",
    )
    report.table(
        scenario_deaths,
        "scenarios",
        caption="Total expected deaths, with 95% intervals, and the peak of the mean curve.",
        view=by_scenario(scenario_totals).assign(
            Peak=[
                "still rising"
                if peak["date"] == horizon
                else f"{peak['mean']:,.0f} a day, {day(peak['date'])}"
                for peak in peaks
            ]
        ),
    )
    report.save(
        pd.concat(daily, names=["scenario"]).reset_index("scenario"), "scenario_curves"
    )
    report.say(
        "While mobility holds Rt above 1, only immunity can end a wave in this model. Nobody in it "
        "grows more careful as deaths rise. Add a scenario of your own with `own_scenarios`."
    )
    del other

# %% [markdown] tags=["only-backtests"]
# ## Could it forecast?
#
# A **back-test** goes back some days, drops every later death and all later mobility, and fits again from the start. It sees the reports as they stood then, before any later correction. It then forecasts the days held back, with the last week of mobility repeated.
#
# We score it by whether its 95% interval covers the reported deaths, and by the continuous ranked probability score (**CRPS**). That is an error in deaths which also penalises too narrow or too wide a spread. The forecast to beat is naive: deaths stay at last week's rate.

# %%
if report.shows("backtests"):
    scored = {}
    for days in sorted(set(p.backtests)):
        try:
            past = study.as_known_on(everything, end - pd.Timedelta(days=days), p)
            earlier = fit_to(f"{days}-day back-test", prepared(past))
            scored[days] = study.score_forecast(earlier, data, seed=p.seed)
        except InputError as error:
            report.warn(f"There is no {days}-day back-test. {literal(error)}")

# %% tags=["remove-input"]
headings = "days cutoff region mean lower upper reported covered crps naive naive_crps"
report.save(pd.DataFrame(columns=headings.split()), "backtests")
forecast_columns = {
    "days": "Days",
    "region": "Region",
    "mean": "Forecast:,.0f",
    "reported": "Reported:,",
    "covered": "Covered",
    "crps": "CRPS:,.1f",
    "naive_crps": "Naive CRPS:,.1f",
}
if p.backtests and scored:
    forecasts = (
        pd.concat(scored, names=["days"]).reset_index("days").reset_index(drop=True)
    )
    show(
        forecasts,
        "backtests",
        "Deaths in the days held back: the forecast with its 95% interval, and the scores. "
        "A lower CRPS is better.",
        forecast_columns,
    )
    for days, table in scored.items():
        total, regional = table.iloc[-1], table[:-1]
        report.say(
            f"Over {days} days the model expected {total['mean']:,.0f} deaths, and "
            f"{total['reported']:,} were reported. Its interval covered {regional['covered'].sum()} "
            f"of {len(regional)} regions. On the total it did "
            f"{'better' if total['crps'] < total['naive_crps'] else 'worse'} than the naive "
            f"forecast. Region by region, it did better in "
            f"{(regional['crps'] < regional['naive_crps']).sum()} of {len(regional)}."
        )

# %% [markdown] tags=["check", "only-backtests"]
# Does a good one-week forecast of deaths show that the last Rt is right?

# %% [markdown] tags=["solution", "only-backtests"]
# No. Next week's deaths come from infections of two to four weeks ago, so it tests the Rt of then. The last Rt, which drives every long projection, is not tested until about a month later.

# %% [markdown] tags=["only-real", "only-outcome"]
# ## What happened next
#
# The report could not see the future, but we can. Here the projections meet the deaths reported later, and the excess natural deaths that the South African Medical Research Council (SAMRC) estimated from death registrations. The second projection is given the mobility that was later observed.

# %%
if report.shows("real", "outcome"):
    futures = {
        scenario.name: study.project(fit, scenario, until=horizon, later=later)
        for scenario in map(study.named_scenario, ["no-change", "as-observed"])
    }
    excess = study.read_excess_deaths()
    outcome = study.compare_with_outcome(futures, everything, excess)


# %% tags=["remove-input"]
def show_outcome(outcome: pd.DataFrame, table_name: str, origin: str) -> str:
    """Show and discuss the comparison, and return a sentence for the top of the page."""
    rows = outcome.assign(date=pd.to_datetime(outcome["date"]))
    rows = rows.mask(rows["lower"].notna(), roughly(rows))
    text = interval_text(rows, ",.0f").where(
        rows["lower"].notna(), rows["mean"].map("{:,.0f}".format)
    )
    view = rows.assign(text=text).pivot(index="date", columns="series", values="text")
    report.table(
        outcome,
        table_name,
        caption="Deaths in South Africa by each date: projected, with 95% intervals, reported, and in excess.",
        view=view[rows["series"].unique()].rename_axis("By"),
        origin=origin,
    )
    last = rows[rows["date"] == rows["date"].max()].set_index("series")
    projected, reported = last.loc["No change"], last.loc["Reported", "mean"]
    overshot = bool(projected["lower"] > reported)
    verdict = (
        "**The projections overshot.**"
        if overshot
        else "**The projections fell short.**"
        if projected["upper"] < reported
        else "The last total lies inside the projected interval, whatever happened on the way."
    )
    observed = last.loc["Mobility as it turned out", "mean"]
    report.say(
        f"{verdict} With no change in mobility, the model expected {projected['mean']:,.0f} deaths "
        f"by {day(projected['date'])}, which is {projected['mean'] / reported:.1f} times the "
        f"{reported:,.0f} reported. Given the mobility that followed, it expects {observed:,.0f}"
        + (
            ", so wrong mobility is not the cause."
            if overshot and observed > projected["mean"]
            else "."
        )
    )
    if overshot:
        in_excess = ""
        if "Excess" in last.index:
            in_excess = (
                f" Excess deaths came to {last.loc['Excess', 'mean'] / reported:.1f} times the "
                f"reported ones, and {last.loc['Excess', 'mean'] / projected['mean']:.0%} of the "
                "projection. That does not rescue it, as it was a projection of reported deaths. "
                "But if reports missed as many from the start, then infections and immunity were "
                "further along than the model knew."
            )
        report.say(
            "These data cannot say why it overshot, but there are several likely reasons.\n\n"
            "- **Mobility lost its meaning.** With masks, distancing and isolation, the same "
            "journeys may have spread less infection. The model fixes that link for ever.\n"
            "- **People do not mix evenly.** Those with most contacts are infected first, so a "
            "wave turns sooner than the model allows.\n"
            f"- **Many deaths were never reported.**{in_excess}\n"
            "- **The IFR may have been wrong,** or have fallen as care improved."
        )
    return overshot * (
        f" Projected to {day(projected['date'])}, the model overshoots: it expects "
        f"{projected['mean'] / reported:.1f} times the deaths that were reported."
    )


# %% tags=["remove-input"]
if report.shows("real", "outcome"):
    reported_daily = everything.deaths.groupby("date")["deaths"].sum()
    report.figure(
        plots.plot_projections(
            {
                label: future.curves("deaths", total=True)
                for label, future in futures.items()
            },
            end,
            {
                "Reported": reported_daily.rolling(7, center=True).mean(),
                "Excess": (excess / 7).shift(3, freq="D"),
            },
        ),
        "outcome",
        caption="Projected deaths beside reported and excess deaths, both as weekly means.",
        alt="Two projections of daily deaths with bands, and lines for reported and excess deaths.",
    )
    verdict = show_outcome(outcome, "outcome", "observed")
    if setting.place == everything.place:
        answer += verdict
    else:
        report.warn(
            "The projections leave out the provinces set aside. The other counts do not."
        )
    del futures

# %% [markdown] tags=["only-sensitivity"]
# ## How much rests on the IFR?
#
# Deaths alone cannot tell many mild infections from a few severe ones. The IFR settles that, and its prior allows it only a little room. So we refit with other values.

# %%
if report.shows("sensitivity"):
    rescaled = {1.0: attack}
    for factor in sorted(set(p.ifr_sensitivity) - {1}):
        try:
            refit = fit_to(f"IFR × {factor:g}", data.with_ifr_scaled(factor))
            rescaled[factor] = study.project(refit).attack_ratios()
        except InputError as error:
            report.warn(f"The IFR cannot be multiplied by {factor:g}. {literal(error)}")

# %% tags=["remove-input"]
if report.shows("sensitivity"):
    rescaled = dict(sorted(rescaled.items()))
    report.figure(
        plots.plot_intervals(
            {
                "Attack ratio (log scale)": {
                    f"IFR × {k:g}": table for k, table in rescaled.items()
                }
            },
            name,
            shares=True,
        ),
        "ifr_sensitivity",
        caption="Attack ratios under other IFRs: means and 95% intervals.",
        alt="Intervals for each region's attack ratio, which falls as the IFR rises.",
    )
    report.save(
        pd.concat(rescaled, names=["ifr_multiple"]).reset_index(0), "ifr_sensitivity"
    )
    report.say(
        "".join(
            f"With the IFR multiplied by {factor:g}, the overall attack ratio is "
            f"{table['mean'].iloc[-1]:.2%}, or {table['mean'].iloc[-1] / attack['mean'].iloc[-1]:.2f} "
            "times the main estimate. "
            for factor, table in rescaled.items()
            if factor != 1
        )
        + "Doubt of this size is not in the intervals above."
    )

# %% [markdown] tags=["only-italy", "only-real"]
# ## The same code on Italy
#
# The model was built for Italy's regions, where deaths were far more numerous. Fitting them, with the assumptions of {cite:t}`vollmer2020`, checks our code against a second report.

# %%
if report.shows("italy", "real"):
    italy = study.read_place("italy")
    italy_fit = fit_to("Italy", italy, study.Parameters(place="italy").model)
    italy_fitted = study.project(italy_fit)
    italy_attack = italy_fitted.attack_ratios()


# %% tags=["remove-input"]
targets = published("south-africa", "targets").query("quantity == 'Attack ratio'")
printed = (
    targets[["published", "lower", "upper"]].rename(columns={"published": "mean"}) / 100
)
printed = printed.join(targets[["place", "region"]])


def beside_published(
    ours: pd.DataFrame, place: str, figure_name: str, origin: str
) -> None:
    tables = {"Recomputed": ours, "Published": printed[printed["place"] == place]}
    report.figure(
        plots.plot_intervals(
            {"Attack ratio (log scale)": tables}, study.full_name, shares=True
        ),
        figure_name,
        caption=f"Attack ratios in {place.replace('-', ' ').title()}: means and 95% intervals, recomputed and published.",
        alt="Intervals for the attack ratio by region, with the published ones beside them.",
        origin=origin,
    )


if report.shows("italy", "real"):
    beside_published(
        italy_attack.sort_values("mean", ascending=False), "italy", "italy", "observed"
    )
    report.save(italy_attack, "italy")
    report.say(
        f"In Lombardy {estimate(italy_attack.set_index('region').loc['Lombardia'], '.2%')} had been "
        f"infected by {day(italy.end)}. The published figure is "
        f"{printed.set_index('region').loc['Lombardia', 'mean']:.2%}. Our mobility is a third "
        "party's copy of Google's, as the report's own could not be had. Run the chapter with "
        "`-p place italy` for the whole analysis and the repairs to its data."
    )

# %% [markdown] tags=["only-practice"]
# ## The real findings
#
# Everything above ran on simulated deaths. These results come from the same code on the real sources, with the default parameters, and ship with the book.

# %% tags=["remove-input"]
if report.shows("practice"):
    real_attack = shipped_table("south-africa", f"{p.place}-attack-ratio")
    real_rt = shipped_table("south-africa", f"{p.place}-rt")
    real_current = shipped_table("south-africa", f"{p.place}-current-rt")
    real_end = real_rt["date"].max()
    answer = f"**Real data, from the shipped estimates:** {finding(real_attack, real_current, real_end)}"
    report.results(shipped_attack_ratio=real_attack["mean"].iloc[-1])
    draw_rt(real_rt, "shipped_rt", headline=True, origin="shipped")
    show(
        real_attack,
        "shipped_attack_ratio",
        f"Attack ratios and Rt on {day(real_end)}, with 95% intervals.",
        attack_columns | {"rt": "Rt"},
        "shipped",
        rt=interval_text(real_current, ".2f"),
    )
    report.save(real_current, "shipped_current_rt", origin="shipped")

# %% tags=["remove-input"]
if report.shows("practice", "provinces"):
    real_scenarios = shipped_table("south-africa", "scenarios")
    report.table(
        real_scenarios,
        "shipped_scenarios",
        caption="Expected deaths in South Africa under each scenario, with 95% intervals.",
        view=by_scenario(real_scenarios),
        origin="shipped",
    )
    real_forecasts = shipped_table("south-africa", "backtests")
    show(
        real_forecasts,
        "shipped_backtests",
        "Back-tests of the national total.",
        forecast_columns,
        "shipped",
        covered=real_forecasts.eval("lower <= reported <= upper"),
    )
    report.say(
        "What happened next? Excess deaths are the South African Medical Research Council's "
        "estimate from death registrations."
    )
    answer += show_outcome(
        shipped_table("south-africa", "outcome"), "shipped_outcome", "shipped"
    )

# %% tags=["remove-input"]
report.answer(answer)

# %% [markdown] tags=["only-study"]
# ## Published beside recomputed

# %% tags=["remove-input"]
if report.shows("real"):
    scores = (
        study.score_south_africa(fitted, data)
        if provinces
        else study.score_italy(fitted)
    )
    if not p.follows_report:
        scores = [
            not_compared(score, "This run's assumptions are not the report's.")
            for score in scores
        ]
    else:
        beside_published(attack, p.place, "published", "observed")
    report.scorecard(
        scores + (study.score_italy(italy_fitted) if p.shows_italy else [])
    )

# %% tags=["remove-input"]
if report.shows("practice"):
    beside_published(real_attack, p.place, "published", "shipped")
    report.scorecard()

# %% [markdown] tags=["only-study", "only-provinces"]
# Exact agreement is out of reach. Rossouw's code could not be had, and his report does not give the likelihood, the seeding or the start rule. We took the first two from the code of Vollmer et al. Their fits start at 10 deaths. We start at 5 because it matches the shares tested better, so those count as calibrated. The attack ratios depend little on that choice: try `start_deaths` of 10.
#
# By default our attack ratios for the two Capes are somewhat below the report's. One cause may be the delay from onset to death. The report prints 17.8 days and credits Vollmer et al., whose code has 18.8. A longer delay leaves more infections whose deaths are still to come, as exercise 4 shows. The [reproduction page](reproduction.md) lists what else we read as misprints.

# %% [markdown] tags=["only-study"]
# ## Are the intervals honest?
#
# Diagnostics show that chains agree, not that they are right. **Simulation-based calibration** tests the whole fit. Draw parameters from the prior, simulate deaths, fit them, and rank the true value among the posterior draws. If all is well, every rank is equally likely.
#
# That takes hundreds of fits, so this is the stored result of `epibook calibrate`, with the default priors and delays. Each epidemic has three regions and lasts 60 days, and one region reports weekly.

# %% tags=["hide-input"]
if report.shows("study"):
    ranks = pd.read_csv(data_path("calibration", "south-africa.csv"))
    coverage = study.calibration_summary(ranks)
    report.figure(
        plots.plot_ranks(ranks),
        "calibration",
        caption="Ranks of the truth. By chance alone, 19 bars in 20 end inside the grey band. A U shape "
        "would mean intervals that are too narrow, and a slope would mean bias.",
        alt="Twelve histograms of ranks, one for each quantity, over a grey band.",
        origin="simulated",
    )
    show(
        coverage,
        "calibration",
        "How often each interval held the truth, and the p-value of a test that ranks are even.",
        {
            "quantity": "Quantity",
            "covered_50": "50% interval:.0%",
            "covered_95": "95% interval:.1%",
            "p_value": "p-value:.2f",
        },
        "simulated",
    )
    converged = ranks.groupby("epidemic")["converged"].all()
    report.say(
        f"Over {len(converged)} epidemics, 95% intervals held the truth {ranks['covered_95'].mean():.1%} "
        f"of the time, and 50% intervals {ranks['covered_50'].mean():.1%}. "
        f"Our standards were met by {converged.sum()} of the fits, and none was left out. Ranks are uneven at "
        f"the 5% level for {(coverage['p_value'] < 0.05).sum() or 'none'} of the {len(coverage)} "
        "quantities, where chance alone gives one in twenty. This vouches for the computation when the "
        "model is true. It cannot show that the model is."
    )

# %% [markdown] tags=["check", "only-study"]
# A model passes this calibration, yet its projection misses by a mile. Is that a contradiction?

# %% [markdown] tags=["solution", "only-study"]
# No. An interval covers doubt about the parameters, given the model. It holds nothing for what the model leaves out, such as a change in behaviour that mobility does not show.

# %% [markdown] tags=["only-study"]
# ## Your own data
#
# Give three files. Reports may be daily, weekly or uneven, and [Use your own data](own-data.md) has an example of each layout.
#
# | Parameter | Columns |
# |---|---|
# | `deaths_file` | `date`, `region`, and `deaths` or `cumulative_deaths`; or a column for each region |
# | `mobility_file` | Google's report as downloaded; or `date`, `region` and its six categories, in per cent |
# | `regions_file` | `region`, `population`, `ifr` |
#
# ```
# epibook run south-africa -p deaths_file deaths.csv -p mobility_file mobility.csv \
#     -p regions_file regions.csv --out my-report
# ```

# %% [markdown]
# ## Keeping the fit
#
# Every run saves its fit, which `Fit.load` reopens for new scenarios.

# %%
fit.save(report.folder / "fit.zip")

# %% [markdown]
# ## Exercises

# %% [markdown] tags=["exercise"]
# **Exercise 1.** Estimate the overall attack ratio on the back of an envelope, as deaths divided by the IFR and the population. Why does the model's differ?

# %% tags=["solution"]
deaths_by_region = data.deaths.groupby("region")["deaths"].sum()
regions = data.regions.set_index("region")
envelope = (deaths_by_region / regions["ifr"]).sum() / regions["population"].sum()
then = fitted.attack_ratios(
    max(end - pd.Timedelta(days=round(delay_days)), fitted.dates[0])
)
print(f"Envelope: {envelope:.2%}. Model: {attack['mean'].iloc[-1]:.2%}.")
print(f"Model, {delay_days:.0f} days earlier: {then['mean'].iloc[-1]:.2%}.")

# %% [markdown] tags=["solution"]
# The envelope counts only infections old enough to have ended in death, so it is closer to the attack ratio of one delay ago. The faster the epidemic grows, the more it misses.

# %% [markdown] tags=["exercise"]
# **Exercise 2.** Turn the last Rt of the region with most deaths into a time for infections to double or halve. Do the same for both ends of its interval.

# %% tags=["solution"]
for bound, value in (
    current.set_index("region").loc[most, ["lower", "mean", "upper"]].items()
):
    growth = growth_from_reproduction(value, model.generation_weights)
    verb = "double" if growth > 0 else "halve"
    print(
        f"{bound}: Rt {value:.2f}, infections {verb} in {np.log(2) / abs(growth):.0f} days"
    )

# %% [markdown] tags=["solution"]
# The time grows without limit as Rt nears 1, so a modest interval for Rt can be a very wide one in days.

# %% [markdown] tags=["exercise"]
# **Exercise 3.** Reopen the saved fit. From tomorrow, let every index be a quarter higher than in the last week. How do total deaths change after 10 days, and after 60?

# %% tags=["solution"]
saved = study.Fit.load(report.folder / "fit.zip")
stricter = study.Scenario("Stricter", scale=1.25)
for days in (10, 60):
    until = end + pd.Timedelta(days=days)
    before, after = (
        study.project(saved, scenario, until=until, draws=400)
        .total_deaths()["mean"]
        .iloc[-1]
        for scenario in (None, stricter)
    )
    print(f"After {days} days: {after:,.0f} deaths in place of {before:,.0f}")

# %% [markdown] tags=["solution"]
# Next to nothing changes in ten days, because those deaths are already on their way. Any gain comes later, so a measure cannot be judged by the deaths of its first weeks.

# %% [markdown] tags=["exercise"]
# **Exercise 4.** Suppose that death comes four days later than we assumed. Predict what happens to the attack ratio of the region with most deaths, then refit that region alone.

# %% tags=["solution"]
delay = model.onset_to_death
slower = replace(model, onset_to_death=GammaDelay(delay.mean_days + 4, delay.cv))
refit = fit_to(f"{name(most)} alone, longer delay", data.only([most]), slower)
before, after = (e.attack_ratios()["mean"][0] for e in (alone, study.project(refit)))
print(f"The attack ratio goes from {before:.2%} to {after:.2%}")

# %% [markdown] tags=["solution"]
# In a growing epidemic it rises: the same deaths now reflect older infections, which have had longer to multiply. Once a wave is over, nearly all its deaths are in, and the delay hardly matters.

# %% [markdown]
# ## Limits
#
# - **Mobility is the only thing that changes transmission.** Masks, testing, seasons and variants are absent, and immunity never wanes. The model suits the first months of an epidemic.
# - **The last three weeks of Rt are inferred from mobility**, not seen in deaths. Phone data may also miss poorer people.
# - **Attack ratios assume that every death is reported and that the IFR is right.** Deaths are dated by their report, so backlogs look like surges.
# - **Each region mixes evenly**, with no ages and no travel between regions.
#
# ### Diagnostics of every fit

# %% tags=["remove-input"]
every_fit = pd.DataFrame(
    {
        "fit": label,
        **asdict(one.diagnostics),
        "converged": not one.diagnostics.shortfalls(),
    }
    for label, one in fits.items()
)
show(
    every_fit,
    "diagnostics",
    "The main fit, and the others that this page draws on.",
    {
        "fit": "Fit",
        "chains": "Chains",
        "min_ess": "Least effective size:,.0f",
        "max_rhat": "Greatest R-hat:.3f",
        "divergence_rate": "Diverged:.1%",
        "converged": "Meets the standards",
    },
)
if not p.quick and (failed := list(every_fit["fit"][~every_fit["converged"]])):
    report.warn(
        f"**These fits fall short**, so their figures are rough: {literal('; '.join(failed))}."
    )

# %% tags=["remove-cell"]
if report.data == "real" and p == study.Parameters(
    data=p.data, quick=p.quick, seed=p.seed
):
    # Another machine gives other draws. Tolerances are about twice the widest gap between seeds.
    for place, one_fit, epidemics, source, pooling in (
        ("south-africa", fit, fitted, everything, p.pooling),
        ("italy", italy_fit, italy_fitted, italy, {}),
    ):
        typical = study.typical_parameters(one_fit, source, pooling)
        report.ship(f"{place}-parameters", typical, rtol=0.25, atol=0.1)
        report.ship(f"{place}-attack-ratio", epidemics.attack_ratios(), rtol=0.2)
        report.ship(f"{place}-rt", epidemics.curves("rt"), rtol=0.1, atol=0.1)
        report.ship(f"{place}-current-rt", epidemics.rt_on(), rtol=0.05, atol=0.04)
    national = forecasts[forecasts["region"] == setting.place]
    report.ship("backtests", national.drop(columns="covered"), rtol=0.15)
    # A projection's lower bound rests on a few draws, so the rest is checked apart.
    for file, table, rtol in (
        ("scenarios", scenario_totals, 0.5),
        ("outcome", outcome, 0.3),
    ):
        report.ship(file, table, rtol=rtol)
        report.ship(f"{file}-without-lower", table.drop(columns="lower"), rtol=0.12)

# %% tags=["remove-input"]
report.finish()
