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
#
# ## What you will learn
#
# {cite:t}`vollmer2020` built a model of COVID-19 to ask this of Italy's regions. {cite:t}`rossouw2020` applied it to South Africa's provinces at the end of May 2020, in a report that left its projections unfinished. We follow their method, and you will learn to:
#
# - link infections, deaths and the reproduction number {term}`Rt` through the {term}`renewal equation`;
# - say what a hierarchical model lends to a region with few deaths;
# - judge a Bayesian fit by its priors, its diagnostics and its back-tests;
# - tell a scenario from a forecast.
#
# Allow 35 minutes to read, and an hour for the exercises. The [primer](primer.md) covers the ideas that we take as known, and [the checks](south-africa-checks.ipynb) set our numbers beside the published ones. A range in brackets is a 95% interval.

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
counts = None  # What your deaths are: new counts, running totals or a row for each
weeks = None  # How your deaths' weeks are numbered, where it cannot be told
week_date = None  # Which day of its week dates each weekly report; by default the last
backlog = 'keep'  # A likely backlog: keep it, spread it over earlier days, or drop it
unreported = 'missing'  # A day with no count: unknown, zero, or part of the next report
mobility_unit = None  # Unit of your mobility, where it cannot be told
population_unit = None  # Unit of your counts of people, where it cannot be told
ifr_unit = None  # Unit of your IFRs, where it cannot be told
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
from dataclasses import asdict

import numpy as np
import pandas as pd

import epibook
from epibook import epidemics, renewal
from epibook.book import check, interval, interval_table, interval_text, start_chapter
from epibook.figures import explorers
from epibook.sources import cached
from epibook.studies import south_africa as study

book = start_chapter("south-africa", globals())
p = book.parameters
book.show_parameters()

# %% [markdown]
# ## The data
#
# The model needs three tables: reports of deaths, mobility, and each region's population and {term}`infection fatality ratio` (IFR). Confirmed cases depend on who gets tested, so they are never fitted. We drop everything after the last day to be fitted, and pool any regions that the parameter `groups` names.

# %% [markdown] tags=["only-practice"]
# In this run the tables are simulated: an epidemic from the model itself, with invented mobility and parameters like those of the real fit. The real findings follow further down.

# %%
everything = study.chosen_data(p, book.data, book.own)
book.show_inputs()
known = everything.until(p.last_day or everything.end)
inputs = known.with_ifr_scaled(p.ifr_scale).grouped(p.pooling)
model, label = p.model, inputs.label  # the assumptions, and a region's full name

starts = inputs.regions.merge(renewal.start_dates(inputs, model))
view = starts.assign(region=starts["region"].map(label)).rename(columns={"ifr": "IFR"})
formats = {"population": ",.0f", "IFR": ".2%", "deaths": ","}
book.table(starts, "regions", "Where each fit begins.", view=view, formats=formats)
caption = "Running totals. On a log scale, steady growth is a straight line."
book.figure(epibook.plot(inputs), "counts", caption)

# %% tags=["remove-input"]
provinces = p.place == "south-africa" and not p.deaths_file
sections = {
    "provinces": provinces,
    "pooled": p.pooling,
    "several": len(starts.dropna()) > 1,
    "scenarios": p.chosen_scenarios,
    "backtests": p.backtests,
    "sensitivity": p.ifr_sensitivity,
    "outcome": provinces and p.chosen_scenarios and inputs.end < everything.end,
}
book.enable(*[section for section, wanted in sections.items() if wanted])


def day(date: pd.Timestamp | str) -> str:
    return f"{pd.Timestamp(date):%d %B %Y}".lstrip("0")


# %% [markdown]
# By {eval}`day(inputs.end)`, the {eval}`"simulated reports" if book.shows("practice") else "reports"` hold {eval}`f"{starts['deaths'].sum():,}"` deaths. The first few are often of people infected elsewhere. So a region is fitted from the report that brings its total to {eval}`model.start_deaths`, and its epidemic is **seeded** with its first infections 30 days before that.

# %% [markdown] tags=["only-pooled"]
# We pool {eval}`"; ".join(f"{', '.join(map(label, group))} as “{label(name)}”" for name, group in p.pooling.items())`.

# %% [markdown] tags=["only-provinces", "only-real"]
# Deaths and cases were gathered from official bulletins by {cite:t}`marivate2020`. Mobility is from {cite:t}`google2020`, and populations from Statistics South Africa.

# %%
if repairs := inputs.filled().repairs:
    book.say("These repairs were made on the way in.")
    book.repairs(repairs)

# %% [markdown]
# ### Mobility
#
# Google measured visits to five kinds of place, and time spent at home, against a normal day in early 2020. The six move together, so the model could not tell their effects apart. We merge them into **indexes**: residential, and the mean of the rest (with three indexes, transit stands alone too). Each is signed so that it is 0 in normal times and rises under lockdown. Days before the series begins count as normal.

# %%
marks = {pd.Timestamp(p.lockdown): "Lockdown"} if p.lockdown else {}
if book.shows("real", "provinces"):
    marks = {date: f"Level {n}" for date, n in study.read_lockdown_levels().items()}
figure = epibook.plot(inputs, show="mobility", indexes=model.indexes, marks=marks)
caption = "Mobility, averaged by population. The model uses each region's own."
book.figure(figure, "mobility", caption)

# %% [markdown] tags=["only-provinces", "only-real"]
# Level 5 was the strictest lockdown. Notice the rush to the shops just before it began.
#
# ### Infection fatality ratios
#
# The risk of death rises steeply with age {cite:p}`verity2020`, so an older province has a higher IFR. With $N_x$ people in age group $x$, of whom a share $a_x$ is infected and a share $f_x$ of those dies,
#
# $$\mathrm{IFR} = \frac{\sum_x N_x a_x f_x}{\sum_x N_x a_x}.$$
#
# The shares $a_x$ are those of an unchecked epidemic with $R_0 = 3$, on the contact matrix that {cite:t}`walker2020` use for South Africa.

# %%
if book.shows("provinces", "real"):
    ages = study.read_severity_by_age()
    infected = study.read_population_by_age().mul(ages["attack_rate"], axis=0)
    assert np.allclose(ages["ifr"] @ infected / infected.sum(), known.regions["ifr"])

# %% [markdown]
# ## The model
#
# ### From infections to deaths
#
# Two delays link them. A share $g_s$ of a person's transmission happens $s$ days after their own infection: this is the distribution of the {term}`generation time`. Of those who die, a share $\pi_s$ do so after $s$ days.

# %%
g, to_death = model.generation_weights, model.death_weights
delay_days = to_death @ np.arange(len(to_death))
caption = "The generation time, and the time from infection to death."
book.figure(epibook.plot(model), "delays", caption, origin="observed")

# %% [markdown]
# Death comes {eval}`f"{delay_days:.1f}"` days after infection on average, and {eval}`f"{to_death[:11].sum():.0%}"` of deaths come within ten days. Generation times are rounded up to whole days, as in the code of Vollmer et al., which takes their mean from {eval}`f"{model.generation.mean_days:g}"` days to {eval}`f"{g @ np.arange(len(g)):.1f}"`. Today's infections $c_t$ are caused by earlier ones. That is the renewal equation:
#
# $$c_t = S_t R_t \sum_{u<t} c_u \, g_{t-u}, \qquad S_t = 1 - \frac{1}{N}\sum_{u<t} c_u .$$
#
# $R_t$ is the number that one case would infect if nobody were immune, and $S_t$ is the share of the $N$ people still susceptible. What we report as Rt is their product. Expected deaths are a late, blurred copy of infections:
#
# $$d_t = \mathrm{IFR} \sum_{u<t} c_u \, \pi_{t-u}.$$
#
# Try it on an invented city of a million, where a lockdown on day 40 cuts $R_t$ from 2.5 to 0.7.

# %%
days, people, ifr = 150, 1_000_000, 0.005
reproduction = np.where(np.arange(days) < 40, 2.5, 0.7)
weights = np.pad(g, (0, days))  # zeros for the longest lags

infections = np.zeros(days)
infections[:6] = 10  # the seeds
for t in range(6, days):
    susceptible = max(0, 1 - infections[:t].sum() / people)
    infections[t] = susceptible * reproduction[t] * infections[:t] @ weights[t:0:-1]
deaths = ifr * np.convolve(infections, to_death)[:days]

library = renewal.renew(reproduction, g, seeds=10, population=people)
assert np.allclose(infections, library)
print(f"Infections peak on day {infections.argmax()}, deaths on day {deaths.argmax()}.")

# %% [markdown]
# The `assert` would stop the page if our loop and the library's disagreed. Fitting runs this loop backwards: it asks which $R_t$ would give the deaths that were reported.
#
# With a steady $R$ and no immunity, infections grow as $e^{rt}$, and so in time do deaths. Putting that into the renewal equation gives the **Euler-Lotka equation**, $1/R = \sum_s g_s e^{-rs}$ {cite:p}`wallinga2007`. This is how the growth rate $r$ of deaths tells the model about $R$.

# %%
for steady in (1.2, 2, 3):
    r = epidemics.growth_from_reproduction(steady, g)
    print(f"R = {steady}: infections double every {np.log(2) / r:.1f} days")

# %% [markdown] tags=["check"]
# Transmission stops completely today. What do deaths do over the next week?

# %% [markdown] tags=["solution"]
# Much what they would have done anyway. Nearly all who die next week are already infected. So the latest deaths say almost nothing about the latest Rt, and the model needs another source for it.

# %% [markdown]
# ### From mobility to transmission
#
# The latest Rt comes from mobility. With $I_{k,t}$ the indexes and $b_k$ their **effects**,
#
# $$R_t = R_0 \cdot \frac{2}{1 + \exp\left(\sum_k b_k I_{k,t}\right)} .$$
#
# At normal mobility $R_t = R_0$. Past deaths teach the model the effects, and today's mobility then gives today's $R_t$. Reports scatter more than Poisson counts do, so a day's deaths are negative binomial, with mean $d_t$ and variance $d_t + d_t^2/\phi$. A report that covers $n$ days is compared with the sum of $d_t$ over those days, with $n\phi$ in place of $\phi$. A day that no report covers is left out, not taken as zero.

# %% [markdown] tags=["only-real"]
# The official series are the exception. As in the code of Vollmer et al., a missing total is carried over, so its day counts as zero and the next report takes its deaths.

# %% [markdown]
# ### What the priors allow
#
# Each region has its own $R_0$, effects and seeds, drawn from {term}`prior` distributions that all regions share. Below, $N(\mu, \sigma)$ is a normal distribution with standard deviation $\sigma$, and $N^+(\sigma)$ its positive half around 0. The parameter `priors` changes any named value.
#
# | Quantity | Prior |
# |---|---|
# | A region's $R_0$ | $N$(`r0_mean`, $\kappa$), with $\kappa$ from $N^+$(`r0_spread`) |
# | The shared effect $\alpha_k$ | $N$(0, `effect_sd`) |
# | A region's effect $b_k$ | $N(\alpha_k, \gamma)$, with $\gamma$ from $N^+$(`effect_spread`) |
# | A multiplier of its IFR | $N$(1, `ifr_noise_sd`) |
# | Its daily seeds | Exponential with mean $\tau$, itself exponential with mean `seed_mean` |
# | The dispersion $\phi$ | $N^+$(`dispersion_scale`) |
#
# Priors are easier to judge by the epidemics that they give. This is a **prior predictive check**.

# %%
values = pd.DataFrame(asdict(model.priors).items(), columns=["prior", "value"])
book.table(values, "priors", "The named values", fold=True)

setting = renewal.Setting.from_data(inputs, model)  # all but the unknown parameters
prior = renewal.draw_prior(model, regions=len(setting.names), draws=4000, seed=p.seed)
imagined = renewal.simulate(setting, prior.thinned(500))
expected = imagined.deaths.sum(axis=(1, 2))
reported = starts.dropna()["deaths"].sum()
figure = epibook.plot(imagined, show="draws", data=inputs.only(setting.names))
book.figure(figure, "prior_check", "Deaths in 100 epidemics drawn from the prior.")

# %% [markdown]
# The prior expects anything from {eval}`f"{np.quantile(expected, 0.025):,.0f}"` to {eval}`f"{np.quantile(expected, 0.975):,.0f}"` deaths (95% of draws), and {eval}`f"{(expected > reported).mean():.0%}"` of its epidemics exceed the {eval}`f"{reported:,}"` reported. The nearer that share is to none or all, the less neutral the prior is. It gives mobility no effect on average, and wherever deaths are few the estimates will lean towards it.
#
# ## Fitting
#
# ### One region
#
# We draw from the {term}`posterior` with the No-U-Turn Sampler ({term}`NUTS`), and begin with the region that has most deaths, on its own. `cached` keeps each fit on disk, and `project` runs the renewal equation for every draw.

# %%
fits, fit_model = {}, cached(renewal.fit_model)
by_deaths = starts.dropna().sort_values("deaths", ascending=False, kind="stable")
most, fewest = by_deaths["region"].iloc[[0, -1]]
fits[f"{label(most)} alone"] = one = fit_model(inputs.only([most]), model, **p.sampling)
alone = renewal.project(one)
figure = epibook.plot(alone, show="regions", data=inputs)
book.figure(figure, "one_region", "One region alone. Only its deaths are fitted.")

# %% [markdown]
# Mobility gives Rt its shape (right), Rt drives infections (left), and infections set the deaths (middle). The fit finds the values of $R_0$, the effects and the seeds whose deaths match the reports.
#
# ### All regions together
#
# In the **hierarchical** model the regions are fitted at once. The data decide how alike they are, through $\kappa$ and $\gamma$, and a region with few deaths borrows from the rest.

# %%
fits["Main fit"] = fit = fit_model(inputs, model, **p.sampling)
fit.save(book.folder / "fit.zip")  # Fit.load reopens it, for new scenarios
fitted, checks, end = renewal.project(fit), fit.diagnostics, setting.end
book.table(fit, "parameters", "R0, and what mobility does to it.")

# %% [markdown]
# Did the sampler work? We ask for an {term}`effective sample size` of 400 or more for every parameter, an {term}`R-hat` of 1.01 or less, and under 2% of draws diverging. Our {eval}`checks.chains` chains of {eval}`f"{checks.draws:,}"` draws give {eval}`f"{checks.min_ess:,.0f}"`, {eval}`f"{checks.max_rhat:.3f}"` and {eval}`f"{checks.divergence_rate:.1%}"`. A full run that falls short adds two more chains, twice at most.

# %%
if book.shows("several"):
    sparse = fit_model(inputs.only([fewest]), model, **p.sampling)
    fits[f"{label(fewest)} alone"] = sparse
    apart = pd.concat([alone.rt_on(), renewal.project(sparse).rt_on()])
    together = apart[["region"]].merge(fitted.rt_on()).assign(fitted="together")
    pooling = pd.concat([apart.assign(fitted="alone"), together], ignore_index=True)
    view = interval_table(pooling, "region", "fitted").rename(label)
    caption = "The last Rt in the regions with most and fewest deaths."
    book.table(pooling, "pooling", caption, view=view)

# %% [markdown] tags=["only-several"]
# Fitting together moves the mean by {eval}`f"{abs(together['mean'].round(2).iloc[0] - apart['mean'].round(2).iloc[0]):.2f}"` in {eval}`label(most)`, and by {eval}`f"{abs(together['mean'].round(2).iloc[1] - apart['mean'].round(2).iloc[1]):.2f}"` in {eval}`label(fewest)`.

# %% [markdown]
# ## Results
#
# ### Does the model follow the deaths?
#
# Each row is a region. Where there are more than 24, the figures show those with most deaths.

# %%
shown = [name for name in setting.names if name in set(by_deaths["region"][:24])]
caption = "The bands on deaths are for their expected number, not for single reports."
for page, first in enumerate(range(0, len(shown), 6), start=1):
    some = shown[first : first + 6]
    figure = epibook.plot(fitted, show="regions", data=inputs, regions=some)
    book.figure(figure, f"regions_{page}", caption)
for quantity in ("infections", "deaths", "rt"):
    book.save(fitted.curves(quantity), quantity)
lately = fitted.check_recent_deaths(inputs.deaths, seed=p.seed)

# %% [markdown]
# The model expects {eval}`interval(fitted.total_deaths().iloc[-1], ",.0f")` deaths by {eval}`day(end)`, against {eval}`f"{reported:,}"` reported. For the last 14 days it predicts {eval}`interval(lately, ",.0f")`, against {eval}`f"{lately['reported']:,.0f}"`. Few of these deaths bear on the infections of those days, which rest on mobility.
#
# ### Is it growing, and how many were infected?
#
# The {term}`attack ratio`, or attack rate, is the share of people ever infected. Its total is summed within each draw, so its interval allows for regions erring together.

# %%
caption = "Rt through time. Above the line at 1, infections grow."
figure = epibook.plot(fitted, regions=shown)
book.figure(figure, "rt", caption, headline=not book.shows("practice"))

attack, current = fitted.attack_ratios(), fitted.rt_on()
book.table(fitted, "last_day", "The attack ratio and Rt on the last day.")
book.save(attack, "attack_ratio")
book.save(current, "current_rt")
if inputs.cases is not None:
    tested = fitted.share_tested(inputs.cases)
    caption = "Cases over infections in 14 days. If high, the model misses some"
    view, formats = tested.set_index("region").rename(label), {"share_tested": ".1%"}
    book.table(tested, "share_tested", caption, view=view, formats=formats, fold=True)

# %% [markdown] tags=["check"]
# Suppose that only half of all deaths were reported. Which would be more wrong, the attack ratio or Rt?

# %% [markdown] tags=["solution"]
# The attack ratio: it would be about half the truth. Rt comes from how fast deaths grow, and a steady share of them grows just as fast. Rt suffers when the share that is reported changes.

# %% [markdown]
# ### What the deaths taught the model

# %%
caption = "R0 before and after seeing the deaths, and the last Rt."
book.figure(epibook.plot(fit, show="r0"), "r0", caption)
caption = "The effects of mobility. Above 0, staying at home lowers Rt."
book.figure(epibook.plot(fit, show="effects"), "effects", caption)
r0, prior_width = fit.r0(), np.ptp(np.quantile(prior.r0[:, 0], [0.025, 0.975]))
book.save(r0, "r0")
book.save(fit.effects(), "effects")

# %% [markdown]
# The intervals for $R_0$ are on average {eval}`f"{(r0['upper'] - r0['lower']).mean() / prior_width:.0%}"` as wide as the prior's. Near 100% or above means that the deaths say little about $R_0$, as happens when few of them come from infections at normal mobility. The indexes rise and fall together, so read their effects together, as the table of $R_0$ above does. They are an association: whatever else changed along with mobility is credited to it.

# %% [markdown] tags=["only-sensitivity"]
# ### How much rests on the IFR?
#
# Deaths alone cannot tell many mild infections from a few severe ones. The IFR settles that, and its prior allows it little room. So we refit with other values.

# %%
if book.shows("sensitivity"):
    refits = {}
    for k in sorted({1.0, *p.ifr_sensitivity}):
        try:  # at 1, this is the main fit again, from the cache
            refits[k] = fit_model(inputs.with_ifr_scaled(k), model, **p.sampling)
        except epibook.InputError as error:
            book.warn("The IFR cannot be multiplied by {}. {}", k, error)
    fits |= {f"IFR × {k:g}": refit for k, refit in refits.items() if k != 1}
    refitted = {f"IFR × {k:g}": renewal.project(one) for k, one in refits.items()}
    book.figure(epibook.plot(refitted), "ifr_sensitivity", "The effect of the IFR.")
    rescaled = {k: refitted[f"IFR × {k:g}"].attack_ratios() for k in refits}
    table = pd.concat(rescaled, names=["ifr_multiple"]).reset_index("ifr_multiple")
    book.save(table, "ifr_sensitivity")

# %% [markdown] tags=["only-sensitivity"]
# The overall attack ratio is {eval}`", ".join(f"{table['mean'].iloc[-1]:.2%} at IFR × {k:g}" for k, table in rescaled.items())`. Doubt about the IFR on this scale is in none of our intervals.

# %% [markdown] tags=["only-scenarios"]
# ## What if mobility were different?
#
# A **scenario** reruns the equations for every draw with other mobility. Nothing is refitted. It shows what the model implies if mobility is all that changes, which is not a forecast.

# %%
if book.shows("scenarios"):
    for scenario in p.chosen_scenarios:
        book.say("- **{}.** {}", scenario.name, scenario.description)
    later = everything.grouped(p.pooling)  # for mobility observed after the end
    ahead = {"until": end + pd.Timedelta(days=p.projection_days), "later": later}
    futures = cached(renewal.compare_scenarios)(fit, p.chosen_scenarios, **ahead)
    caption = "Expected deaths in all fitted regions. The dotted line ends the data."
    book.figure(epibook.plot(futures), "scenarios", caption)
    book.table(futures, "scenarios", "Total deaths, and the peak of the mean curve.")
    book.save(futures.curves, "scenario_curves")

# %% [markdown] tags=["only-scenarios"]
# Do not compare scenarios by whether their intervals overlap. They share their draws, so take the difference within each draw, as `futures.differences` does. {eval}`" ".join(f"“{row['scenario']}” less “{p.chosen_scenarios[0].name}” is {interval(row, ',.0f', digits=3)} deaths." for _, row in futures.differences[1:].iterrows())`
#
# While mobility holds Rt above 1, only immunity can end a wave in this model: nobody in it grows more careful as deaths rise. Add a scenario with `own_scenarios`. Those that change the lockdown need its date, `lockdown_date`.

# %%
span = {"days": p.projection_days, "scenarios": p.chosen_scenarios}
book.explorer(explorers.south_africa(fit, by_deaths["region"][:24], **span))

# %% [markdown] tags=["check"]
# Predict, then try it in the explorer. From the day after the data end, people stay at home a quarter more. When does Rt respond, and when do deaths? A minister plans to judge the policy by the deaths of its first 10 days: what do you tell her?

# %% [markdown] tags=["solution"]
# Rt responds at once, but the deaths of those ten days hardly move, since nearly all are of people already infected. Tell her to wait, or even a policy that works will seem to fail. Mobility shows at once whether people comply, and cases or hospital admissions respond sooner than deaths.

# %% [markdown] tags=["only-backtests"]
# ## Could it forecast?
#
# A {term}`back-test` goes back some days, drops every later death and all later mobility, and fits again. It sees the reports as they stood then, before any later correction. It then forecasts the days held back, with the last week of mobility repeated.
#
# We ask whether the 95% interval covers the reported deaths. We also take the continuous ranked probability score (**CRPS**): an error in deaths, which penalises too narrow or too wide a spread as well. The forecast to beat is naive: deaths stay at last week's rate.

# %%
scored = {}
for back in sorted(set(p.backtests)):
    try:
        past = study.as_known_on(everything, end - pd.Timedelta(days=back), p)
        past = past.with_ifr_scaled(p.ifr_scale).grouped(p.pooling)
        fits[f"{back}-day back-test"] = earlier = fit_model(past, model, **p.sampling)
        scored[back] = renewal.score_forecast(earlier, inputs, seed=p.seed)
    except epibook.InputError as error:
        book.warn("There is no {}-day back-test. {}", back, error)

if scored:
    forecasts = pd.concat(scored, names=["days"]).reset_index("days")
    view = forecasts.assign(forecast=interval_text(forecasts, ",.0f"))
    view = view.rename(columns={"crps": "CRPS", "naive_crps": "naive CRPS"})
    view = view.set_index(["days", view["region"].map(label)])
    view = view[["forecast", "reported", "covered", "CRPS", "naive CRPS"]]
    caption = "Deaths in the days held back. A lower CRPS is better."
    book.table(forecasts, "backtests", caption, view=view.round(1))
    regional = pd.concat(table[:-1] for table in scored.values())
    book.enable("scored")

# %% [markdown] tags=["only-scored"]
# Of the {eval}`len(regional)` forecasts for single regions, {eval}`regional["covered"].sum()` covered the reported deaths, and {eval}`(regional["crps"] < regional["naive_crps"]).sum()` beat the naive forecast. On the total, the model beat it in {eval}`sum(t["crps"].iloc[-1] < t["naive_crps"].iloc[-1] for t in scored.values())` of {eval}`len(scored)` tests.

# %% [markdown] tags=["check", "only-backtests"]
# Does a good one-week forecast of deaths show that the last Rt is right?

# %% [markdown] tags=["solution", "only-backtests"]
# No. Next week's deaths come from infections of two to four weeks ago, so it tests the Rt of then. The last Rt, which drives every long projection, is not tested until about a month later.

# %% [markdown] tags=["only-practice"]
# ## The real findings
#
# Everything above ran on simulated deaths. What follows comes from the same code on the real sources, with the default parameters, and is stored with the book. For South Africa, [the checks](south-africa-checks.ipynb) also have the real scenarios and back-tests.

# %%
if book.shows("practice"):
    from epibook.figures.south_africa import plot_rt
    from epibook.sources import shipped_table

    real_attack, real_rt, curves = (
        shipped_table("south-africa", f"{p.place}-{name}")
        for name in ("attack-ratio", "current-rt", "rt")
    )
    real_end, doubts, stored = curves["date"].max(), (), {"origin": "shipped"}
    caption = "Rt through time. Above the line at 1, infections grow."
    book.figure(plot_rt(curves, label), "shipped_rt", caption, headline=True, **stored)
    view = real_attack[["region"]].map(label)
    view["attack_ratio"] = interval_text(real_attack, ".2%")
    view["Rt"] = interval_text(real_rt).reindex(view.index)
    caption = f"Attack ratios and Rt on {real_end}."
    book.table(real_attack, "shipped_attack_ratio", caption, view=view, **stored)
    book.save(real_rt, "shipped_current_rt", **stored)
    book.results(shipped_attack_ratio=real_attack["mean"].iloc[-1])
    outcome = shipped_table("south-africa", "outcome")

# %% tags=["remove-input"]
if not book.shows("practice"):
    real_attack, real_rt, real_end, doubts = attack, current, end, fit.doubts
highest = real_attack["mean"][:-1].idxmax()
book.enable(*["ranking"] * (len(real_rt) > 1))
if book.shows("real", "outcome") or book.shows("practice", "provinces"):
    book.enable("hindsight")

# %% [markdown] tags=["only-hindsight"]
# ## What happened next
#
# Rossouw could not see the future, but we can. Here the projections meet the deaths reported later, and the excess natural deaths that the South African Medical Research Council estimated from death registrations. The second projection is given the mobility that was later observed.

# %%
if book.shows("real", "outcome"):
    pair = [renewal.named_scenario(name) for name in ("no-change", "as-observed")]
    excess = study.read_excess_deaths()  # by week
    week = everything.deaths.groupby("date")["deaths"].sum().rolling(7, center=True)
    observed = {"Reported": week.mean(), "Excess": (excess / 7).shift(3, freq="D")}
    both = cached(renewal.compare_scenarios)(fit, pair, **ahead)
    caption = "Projected deaths, beside weekly means of reported and excess deaths."
    book.figure(epibook.plot(both, observed=observed), "outcome", caption)
    projected = {one.name: renewal.project(fit, one, **ahead) for one in pair}
    outcome = study.compare_with_outcome(projected, everything, excess)

# %%
if book.shows("hindsight"):
    real, view = book.shows("real"), renewal.deaths_by_date(outcome, "series")
    name, origin = ("outcome", "observed") if real else ("shipped_outcome", "shipped")
    caption = "Total deaths in South Africa: projected, reported, and in excess."
    book.table(outcome, name, caption, view=view, origin=origin)
    last = outcome[outcome["date"] == outcome["date"].max()].set_index("series")
    times = last["mean"] / last.at["Reported", "mean"]
    if real and setting.place != everything.place:
        book.warn("The projections leave out the provinces set aside. Reports do not.")
    elif last.at["No change", "lower"] > last.at["Reported", "mean"]:
        book.enable("overshot")

# %% [markdown] tags=["only-hindsight"]
# With no change in mobility, the model expected {eval}`f"{times['No change']:.1f}"` times the deaths reported by {eval}`day(last["date"].max())`. Given the mobility that followed, it expects {eval}`f"{times['Mobility as it turned out']:.1f}"` times.

# %% [markdown] tags=["only-overshot"]
# **The projections overshot.** If wrong mobility were the cause, the second projection, on the true mobility, would come close. These data cannot say what the cause is, but there are several likely reasons.
#
# - **Mobility lost its meaning.** With masks, distancing and isolation, the same journeys may have spread less infection. The model fixes that link for ever.
# - **People do not mix evenly.** Those with most contacts are infected first, so a wave turns sooner than the model allows.
# - **Many deaths were never reported,** as the excess shows. That does not rescue a projection of reported deaths. But if reports missed as many from the start, then infections and immunity were further along than the model knew.
# - **The IFR may have been wrong,** or have fallen as care improved.

# %% [markdown] tags=["only-real", "only-outcome"]
# **The second wave.** Late in 2020 a new variant spread, which mobility could not show. We refit to 6 December. Beside that we fit the same deaths with the model of [Is it growing?](rt.ipynb), in which Rt takes a random walk and needs no cause.

# %%
if book.shows("real", "outcome"):
    wave = later.with_ifr_scaled(p.ifr_scale).until("2020-12-06")
    refit = fit_model(wave, model, seed=p.seed, draws=400, rounds=1)
    given = {"generation": model.generation, "unreported": "carried", "seed": p.seed}
    reports = wave.deaths.drop(columns="days")
    walk = cached(epibook.estimate_rt)(reports, "deaths", **given)
    beside = {"The report's model": renewal.project(refit).curves("rt")}
    drawn = epibook.plot({"Random walk": walk}, beside=beside, name=label)
    book.figure(drawn, "second_wave", "Rt by two models of the same deaths.")
    fortnight = cached(study.compare_fortnight)(refit, walk, later).rename(label)
    caption = "The chance of growth on 6 December, and deaths in the next fortnight."
    book.table(fortnight, "second_wave", caption, formats=study.FORTNIGHT_FORMATS)

# %% [markdown] tags=["only-real", "only-outcome"]
# The report's model forecast {eval}`f"{fortnight['mobility_forecast'].sum():,.0f}"` deaths in that fortnight, and the random walk {eval}`f"{fortnight['walk_forecast'].sum():,.0f}"`. There were {eval}`f"{fortnight['reported'].sum():,.0f}"`. The refit is rough, with short chains and an R-hat of up to {eval}`f"{refit.diagnostics.max_rhat:.2f}"`. Once immunity has ended a wave, the first model can start another only through mobility. The walk follows whatever the deaths do, but it explains nothing, gives no attack ratio, and sees a turn only weeks after it.

# %% [markdown] tags=["only-study"]
# ## Your own data
#
# Give `deaths_file`, `mobility_file` and `regions_file`. Reports may be daily, weekly or uneven. [Use your own data](own-data.md) has the command, and an example of each layout.

# %% [markdown]
# ## Exercises

# %% [markdown] tags=["exercise"]
# **Exercise 1.** Run the renewal equation backwards: from daily infections, find $R_t$ on the last day. Replace the `...` with your code, and `check` will say whether it is right.


# %% tags=["stub"]
def r_without_immunity(infections, g, people):
    """R_t on the last day. g[s] is for a lag of s days, and may be the shorter."""
    ...


check(r_without_immunity)


# %% tags=["solution"]
def r_without_immunity(infections, g, people):
    pressure = np.convolve(infections, g)[len(infections) - 1]
    return infections[-1] / pressure / (1 - infections[:-1].sum() / people)


check(r_without_immunity)

# %% [markdown] tags=["exercise"]
# **Exercise 2.** Transmission stops for good tonight. How many people have still to die?


# %% tags=["stub"]
def deaths_to_come(infections, to_death, ifr):
    """Expected deaths after the last day. to_death[s] is for a delay of s days."""
    ...


check(deaths_to_come)


# %% tags=["solution"]
def deaths_to_come(infections, to_death, ifr):
    return ifr * np.convolve(infections, to_death)[len(infections) :].sum()


check(deaths_to_come)

# %% [markdown] tags=["exercise"]
# **Exercise 3.** Masks come into wide use next week and cut transmission by a third, while people move about as before. If you refit every day, when will this model's $R_t$ show it, and what will it credit?

# %% [markdown] tags=["solution"]
# Not for about three weeks, since mobility has not changed and deaths lag. Even then it cannot put a step on the right day, because its $R_t$ moves only with mobility and immunity. It will fit the slower deaths with a stronger effect of mobility or more immunity, and so revise $R_t$ in the weeks before the masks too. A misfit to the latest deaths is the sign to watch for.

# %% [markdown] tags=["exercise"]
# **Exercise 4: your country.** Look up a day early in its first wave: the deaths so far, and how fast they were doubling. That day, your minister asks how many people are infected, and how many will die even after a perfect lockdown. Answer in three sentences, and say which way you are likely to be wrong.

# %% tags=["solution"]
so_far, doubling_days, your_ifr = 200, 7, 0.005  # invented: put yours here
rising = 2 ** (np.arange(120) / doubling_days)
rising *= so_far / (your_ifr * np.convolve(rising, to_death)[:120].sum())
print(f"{rising.sum():,.0f} infected, {your_ifr * rising.sum() - so_far:,.0f} to die")

# %% [markdown] tags=["solution"]
# Deaths divided by the IFR count only infections old enough to have ended in death, and the faster the growth, the more that misses. Unreported deaths make both answers too low. An IFR borrowed from an older population lowers the first, but cancels from the second. If growth has slowed in the last three weeks, both are too high.

# %% [markdown]
# ## Limits
#
# - **Mobility is the only thing that changes transmission.** Masks, testing, seasons and variants are absent, and immunity never wanes. The model suits the first months of an epidemic.
# - **The last weeks of Rt are inferred from mobility**, not seen in deaths. Phone data may also miss poorer people.
# - **Attack ratios assume that every death is reported and that the IFR is right.** Deaths are dated by their report, so backlogs look like surges.
# - **Each region mixes evenly**, with no ages and no travel between regions.
# - **A sampler can fall short** on any of the fits that this page draws on.

# %%
rows = [
    {"fit": name, **asdict(f.diagnostics), "converged": not f.diagnostics.shortfalls()}
    for name, f in fits.items()
]
book.table(pd.DataFrame(rows), "diagnostics", "Diagnostics of every fit", fold=True)
rough = "; ".join(row["fit"] for row in rows if not row["converged"])
if rough and not p.quick:
    book.warn("These fits fall short, so their figures are rough: {}.", rough)

# %% [markdown] tags=["answer", "only-practice"]
# **These findings are from real data, by way of the stored estimates.**

# %% [markdown] tags=["answer", "only-ranking"]
# By {eval}`day(real_end)`, an estimated **{eval}`interval(real_attack.iloc[-1], ".2%")` of people** in the {eval}`len(real_rt)` regions fitted had been infected. The share was highest in {eval}`label(real_rt.at[highest, "region"])`, at {eval}`f"{real_attack.at[highest, 'mean']:.1%}"`, where each case infected {eval}`interval(real_rt.loc[highest])` others: that is the reproduction number, Rt. The interval for Rt lay wholly above 1, which means growth, in {eval}`(real_rt["lower"] > 1).sum() or "none"` of the regions, and wholly below it in {eval}`(real_rt["upper"] < 1).sum() or "none"`. {eval}`" ".join(doubts)`

# %% [markdown] tags=["answer", "only-not-ranking"]
# By {eval}`day(end)`, an estimated **{eval}`interval(attack.iloc[0], ".2%")` of people** in {eval}`label(most)` had been infected, and the reproduction number Rt was {eval}`interval(current)`. Above 1, infections grow. {eval}`" ".join(doubts)`

# %% [markdown] tags=["answer", "only-overshot"]
# Projected to {eval}`day(last["date"].max())`, the model overshoots: it expects {eval}`f"{times['No change']:.1f}"` times the deaths that were reported.

# %% tags=["remove-input"]
if p.deaths_file:
    book.retitle(f"How fast was the epidemic spreading by {day(end)}?")
elif p.place == "italy":
    book.retitle("How fast was COVID-19 spreading in Italy?")
if not p.chosen_scenarios:
    names = "scenario region date mean lower upper"
    book.save(pd.DataFrame(columns=names.split()), "scenarios")
if not scored:
    names = "days cutoff region mean lower upper reported covered crps naive naive_crps"
    book.save(pd.DataFrame(columns=names.split()), "backtests")
shortfalls, overall = checks.shortfalls(), attack.iloc[-1]
book.diagnostics(**asdict(checks), shortfalls=shortfalls, cautions=list(fit.cautions))
book.diagnostics(several_modes=fit.several_modes)
book.results(
    **{key: vars(checks)[key] for key in ("min_ess", "max_rhat", "divergence_rate")},
    converged=not shortfalls,
    shortfalls="; ".join(shortfalls),
    several_modes=fit.several_modes,
    fit_seconds=round(fit.seconds, 2),
    misses_recent_deaths=fit.misses_recent_deaths,
    attack_ratio=overall["mean"],
    **{f"attack_ratio_{bound}": overall[bound] for bound in ("lower", "upper")},
    regions_fitted=len(setting.names),
    regions_growing=int((current["lower"] > 1).sum()),
    end_date=f"{end:%Y-%m-%d}",
)
if book.shows("real", "outcome", "scored") and p.follows_report:
    # A projection's lower bound rests on a few draws, so it moves most between machines.
    rtol, national = {"mean": 0.12, "upper": 0.12}, "region == @setting.place"
    book.ship("scenarios", futures.totals.query(national), rtol=rtol | {"lower": 0.5})
    book.ship("outcome", outcome, rtol=rtol | {"lower": 0.3})
    book.ship("backtests", forecasts.query(national).drop(columns="covered"), rtol=0.15)
book.finish()
