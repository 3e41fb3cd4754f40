# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Orphanhood: the checks
#
# Does the estimate of COVID-19 orphanhood by {cite:t}`unwin2022` reproduce, and can the method of [the lesson](orphanhood.ipynb) be trusted? Everything here is for the paper's own period, to 31 October 2021, and for its reported and adjusted deaths. Tables and figures with an S are those of the paper's supplementary appendix.

# %% tags=["parameters"]
# Parameters
# fmt: off
draws = 1000  # Draws behind each interval
as_published = True  # Follow the published analysis's errors
seed = 2020  # Seed of every random draw
data = 'auto'  # The real sources, simulated practice data, or real where it can be had
quick = False  # Fewer draws, for a first look
# fmt: on

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from epibook.book import interval_table, start_checks
from epibook.figures import orphanhood as draw
from epibook.scorecard import not_compared
from epibook.sources import cached, shipped_table
from epibook.studies import orphanhood as study

book = start_checks("orphanhood", globals())
p = book.parameters
sampling = {"draws": p.draws_used, "seed": p.seed}
book.show_parameters()

chosen = study.chosen_data(p, book.data, book.own)
inputs, estimates = chosen.inputs, chosen.estimates
book.origin = estimates.origin  # on practice data, only the two fits are simulated
fitted = cached(study.fit_estimates)(inputs, seed=p.seed)
october = study.count_world(estimates, **sampling)
observed = study.bootstrap_composition(inputs, **sampling)
regression = cached(study.fit_regression)(observed.counts, inputs.world, seed=p.seed)
composition = chosen.composition(**sampling)
births = study.fewer_births(composition, fall=0.2)
WHO_DIED = {
    "orphanhood": "A parent",
    "primary": "A primary caregiver",
    "primary_secondary": "Any caregiver",
}

# %% tags=["hide-input"]
if book.shows("real"):
    april_fit = study.fit_estimates(inputs, "april", replicates=1)
    april_counts = april_fit.counts
    # The paper's two runs drew fertility apart. Sharing a seed pairs them properly.
    april = study.count_world(
        april_fit, draws=p.draws_used, seed=p.seed + p.as_published
    )
    increases = study.increase(april, october, as_published=p.as_published)
    errors = study.curve_errors(study.curve_points(april_counts, inputs.world))
    rates = study.orphans_per_1000(observed, inputs.world)
    periods = study.adolescents_by_period(inputs)
    corrections = cached(study.effect_of_slips)(study.read_study_inputs(), **sampling)

# %% tags=["hide-input"]
if book.shows("practice"):
    april_counts = shipped_table("orphanhood", "april_counts").set_index("iso3")
    increases = shipped_table("orphanhood", "increase")
    errors = shipped_table("orphanhood", "curve_errors").set_index("curve")
    rates = shipped_table("orphanhood", "rates")
    periods = shipped_table("orphanhood", "periods").set_index("iso3")
    corrections = shipped_table("orphanhood", "slips").set_index("figure")

# %% [markdown]
# ## Published beside recomputed
#
# The authors round after most steps and we do not, which moves a small country by a few children.

# %% tags=["hide-input"]
scores = None
if book.shows("real"):
    everywhere = study.world_composition(
        observed, regression, october, inputs.world, seed=p.seed
    )
    shares = everywhere.with_regions(inputs.world["region"]).to_frame()
    cells = study.compare_with_paper(april_counts, october, increases, shares)
    book.save(cells, "published_tables")
    found = {"errors": errors, "rates": rates, "periods": periods, "births": births}
    scores = study.score_study(october, cells, as_published=p.as_published, **found)
    for row, score in enumerate(scores):
        drawn = "bound" in score.target and not score.target.startswith("Table S7")
        if not p.as_published:
            scores[row] = not_compared(score, "This run corrects the apparent errors.")
        elif drawn and p.draws_used < 1000:
            scores[row] = not_compared(
                score, "This run has fewer draws than the paper's 1,000."
            )
book.scorecard(scores)

# %% [markdown]
# ## Errors in the published analysis
#
# These are our readings. In three places the paper's numbers come back only if we depart from its text.
#
# - **The curve.** Its equation 1 has $\delta$ in the denominator too, which would keep the ratio below 1. Several countries are well above 1, and the authors' stored coefficients are those of the form that we use.
# - **The regression.** Its equation 4 lists four predictors. Its tables need seven, with the population's shares aged 0-4, 5-9 and 10-17.
# - **Child survival.** The paper says that births are adjusted for it. Those of Argentina and of the nine countries whose fertility comes from surveys are not, and we follow that.
#
# In other places the numbers hold what look like errors. `as_published=True` follows them, and `False` corrects them.
#
# - **The world's interval** puts the study countries through the curve.
# - **The interval of the increase** comes from two unrelated runs, each sorted before dividing. Corrected, both dates share their draws of fertility.
# - **Birth years** of older parents' children follow the order of the rows in the survey countries' files. That moves children between age groups.
# - **The bootstrap** draws a thousand times too few births in those countries, which widens their intervals.
# - **Iran's** factor for under-reporting uses one of the two comparisons meant for it. **Zimbabwe's** age groups are read a year early. **The Philippines** loses its grandparents aged 70-74 and keeps those over 84.
# - **Double loss** is pooled over 20 countries for parents and primary caregivers, although the paper says 21. We take Iran to be the one left out.
# - **The youngest parents**, in age groups that start below 15 or 20, are left out of the totals.

# %% tags=["hide-input"]
view = corrections.map(
    lambda value: f"{value:,.0f}" if value > 1000 else f"{value:.1f}"
)
book.table(corrections, "slips", "What correcting the errors changes.", view=view)
moved = corrections.iloc[0]["corrected"] / corrections.iloc[0]["as_published"] - 1

# %% [markdown]
# Together they move the world's total by {eval}`f"{moved:+.2%}"`. Two oddities in the data remain, since we cannot know the right values. Poland has excess deaths in October but not in April, which inflates its increase. South Africa's deaths of men aged 20-29 jump between the two dates in a way that looks like an entry error.

# %% [markdown] tags=["only-practice"]
# The stored estimates follow the paper, so in this run `as_published` changes only the world's interval and the count of double loss.

# %% [markdown]
# ## The study countries

# %% tags=["hide-input"]
counts = estimates.counts
view = counts[
    ["country", "deaths", "mother_only", "father_only", "both_parents", *WHO_DIED]
]
view = view.assign(**{"A parent, by April": april_counts["orphanhood"]})
view = (
    view.sort_values("orphanhood", ascending=False)
    .rename(columns=WHO_DIED)
    .set_index("country")
)
book.table(
    pd.concat({"2021-04-30": april_counts, "2021-10-31": counts}, names=["date"]),
    "study_countries",
    "Bereaved children by who died (Table S2). Deaths include any allowance for "
    "under-reporting. The download has every part at both dates.",
    view=view,
    formats=dict.fromkeys(view, ",.0f"),
)

# %% [markdown]
# ## How good is the curve?
#
# The earlier curve of {cite:t}`hillis2021` had no term for western Europe.

# %% tags=["hide-input"]
points = study.curve_points(fitted.counts, inputs.world)
others = {who: study.fit_curve(points, who, western_europe=False) for who in WHO_DIED}
label = "Without western Europe's term"
if book.shows("practice"):
    practice = study.practice_study(seed=p.seed)
    others, label = {"orphanhood": practice.curve}, "The true curve"
caption = (
    "Children per death, and below them observed against predicted (as in Figure S3)."
)
book.figure(
    draw.curve_fits(points, fitted.curves, others, label),
    "curve_fits",
    caption,
    origin=fitted.origin,
)
caption = "The coefficients, and the standard deviation of log residuals at each end."
book.table(fitted.to_tables()["curves"], "curves", caption, origin=fitted.origin)

# %% [markdown] tags=["only-practice"]
# The simulation's true coefficients for orphanhood, which are those of the real fit, were {eval}`", ".join(f"{value:.2f}" for value in practice.curve.coefficients)`.

# %% [markdown]
# A curve's error on the countries that it was fitted to flatters it. The fair test is to leave a country out, refit, and predict that country alone. The paper reports a "leave-one-out" error too, but its figures fit another calculation: all 21 countries scored after each refit.

# %% tags=["hide-input"]
view = errors.set_axis(["In sample", "By the paper's method", "Held out"], axis=1)
caption = "Mean absolute error in orphans a country, to April 2021."
book.table(errors, "curve_errors", caption, view=view.rename("{}'s term".format))
old, new = errors.to_dict("records")

# %% [markdown]
# Held out, the error is {eval}`f"{new['held_out'] / new['refits'] - 1:.0%}"` larger than by the paper's measure. The term for western Europe lowers it by {eval}`f"{1 - new['held_out'] / old['held_out']:.0%}"`.
#
# ## The intervals
#
# The paper draws each country's total fertility from the range of the United Nations' projections. Our interval adds the error of the curve's coefficients, each country's scatter about the curve, and chance in the study countries' deaths. The downloads call its ends `fuller_lower` and `fuller_upper`.

# %% tags=["hide-input"]
regions = october.by_region(as_published=p.as_published)
view = regions[["region", "outcome", "children"]].replace({"outcome": WHO_DIED})
for heading, prefix in (
    ("By the paper's method", ""),
    ("With all measured errors", "fuller_"),
):
    view[heading] = regions[prefix + "lower"].combine(
        regions[prefix + "upper"], "{:,.0f} to {:,.0f}".format
    )
book.table(
    regions,
    "intervals",
    "Bereaved children, with 95% intervals (as in Table S3).",
    view=view,
)
held = (
    october.by_region(as_published=False)
    .set_index(["region", "outcome"])
    .loc["World", "orphanhood"]
)
double = study.double_loss(counts, october.totals, as_published=p.as_published)[
    "children"
]

# %% [markdown]
# As published, the interval for the world is of another kind than those for its regions. It puts the study countries through the curve too, although the estimate keeps their own counts. That is why it can be wider than ours. With those counts kept, total fertility alone gives {eval}`f"{held['lower']:,.0f}"` to {eval}`f"{held['upper']:,.0f}"` children who lost a parent.
#
# At the study countries' rates, {eval}`f"{double['orphanhood']:,.0f}"` children lost both parents, {eval}`f"{double['primary']:,.0f}"` lost two primary caregivers, and {eval}`f"{double['primary_secondary']:,.0f}"` lost two caregivers of any kind. These count only a partner who was infected at home.
#
# ## From April to October 2021
#
# The paper compares two dates, each with its own counts and curve.

# %% tags=["hide-input"]
view = interval_table(
    increases.rename(columns={"increase": "mean"}), "region", "outcome", ".1%"
)
caption = "Increase in bereaved children, by who died, with 95% intervals (Table S4)."
book.table(increases, "increase", caption, view=view.rename(columns=WHO_DIED))
caption = "Adolescents' share of orphans in two periods (Figure S6)."
book.figure(draw.adolescent_shares(periods), "periods", caption)
book.save(periods, "periods")
change = periods["may_to_october"] - periods["to_april"]

# %% [markdown]
# After April the adolescents' share fell in {eval}`(change <= -0.002).sum()` countries and rose in {eval}`(change >= 0.002).sum()`, by {eval}`f"{100 * change.abs().max():.1f}"` percentage points at most. Where it did not move at all, one pattern of deaths by age served for both dates.
#
# ## Which parent, and at what age
#
# In the study countries, the intervals come from drawing deaths and births as Poisson counts. Russia is left out, because its deaths were not counted by age.

# %% tags=["hide-input"]
caption = "Orphans per 1,000 children (Figure S4). Most 95% intervals are narrower than the points."
book.figure(draw.rates_per_1000(rates), "rates", caption)
book.save(rates, "rates")
wide = rates.pivot(index="country", columns="group", values="per_1000")

# %% [markdown]
# Per 1,000 children, the loss was greatest in {eval}`" and ".join(f"{name} ({rate:.1f})" for name, rate in wide["all"].nlargest(2).items())`. More children lost a father than a mother in {eval}`(wide["paternal"] > wide["maternal"]).sum()` of the {eval}`len(wide)` countries.
#
# For other countries the study predicts the six shares with a Bayesian multinomial regression. The log odds of each group, against maternal orphans aged 0-4, are linear in a country's age structure and GDP per head:
#
# $$\mathbf{n}_c \sim \text{Multinomial}\big(N_c,\ \text{softmax}(\mathbf{a} + \mathbf{x}_c B)\big).$$
#
# Here $\mathbf{n}_c$ holds the six counts of country $c$, $N_c$ is their total and $\mathbf{x}_c$ holds its predictors. The slopes $B$ have flat {term}`priors <prior>`. We sample the {term}`posterior` with {term}`NUTS`; [the primer](primer.md) explains the diagnostics.

# %% tags=["hide-input"]
chains = regression.diagnostics
book.diagnostics(
    min_ess=chains.min_ess,
    max_rhat=chains.max_rhat,
    divergence_rate=chains.divergence_rate,
)
if chains.shortfalls():
    book.warn("Do not rely on this regression: {}.", "; ".join(chains.shortfalls()))
checked = regression.check(observed.counts, inputs.world)
caption = "Observed against predicted shares in the 20 countries (as in Figure S5)."
book.figure(
    draw.observed_and_predicted(checked), "regression", caption, origin=fitted.origin
)
book.save(checked, "regression_check", origin=fitted.origin)
miss = 100 * (checked["observed"] - checked["predicted"]).abs()

# %% [markdown]
# {eval}`chains.chains` chains of {eval}`f"{chains.draws:,}"` draws give a least {term}`ESS` of {eval}`f"{chains.min_ess:,.0f}"` and a greatest {term}`R-hat` of {eval}`f"{chains.max_rhat:.3f}"`, and {eval}`f"{chains.divergence_rate:.1%}"` of draws diverged. An ESS can exceed the number of draws when successive ones are negatively correlated. The median miss is {eval}`f"{miss.median():.2f}"` percentage points, and the worst {eval}`f"{miss.max():.2f}"`.

# %% [markdown] tags=["only-real"]
# The model takes each child as independent evidence, so its intervals are far narrower than these misses. Read a modelled country's shares as rough.

# %% [markdown] tags=["only-practice"]
# Those misses are **simulated**. In the {eval}`len(practice.shares)` simulated countries that the fit never saw, it recovers the true shares to a median of {eval}`f"{100 * regression.check(practice.shares, inputs.world).eval('abs(observed - predicted)').median():.2f}"` points. These countries were made to obey the model, so this tests only the fitting. Real countries lie much further from it.

# %% [markdown]
# ## What if births fell?
#
# The paper uses the fertility of 2020 for deaths in 2021 as well. A fall in births during the pandemic would remove only infants from the count. About {eval}`f"{np.round(births['infants'], -1):,.0f}"` infants were orphaned in 2021, up to October. With 20% fewer births there would be {eval}`f"{np.round(births['fewer'], -1):,.0f}"` fewer, which is {eval}`f"{births['share']:.2%}"` of all orphans.

# %% tags=["remove-input"]
book.save(births.to_frame().T, "fewer_births")
if book.shows("real"):
    for name, table in estimates.to_tables().items():
        book.ship(name, table, draws=name == "refits")
    for source, line in chosen.timelines().items():
        book.ship(f"timeline_{source}", line.to_arrays(), atol=1)
    book.ship("national", study.national_tables(), rtol=2e-3, atol=1e-7)
    book.ship("april_counts", april_counts)
    book.ship("curve_errors", errors)
    book.ship("periods", periods)
    book.ship("increase", increases, rtol=0.02)
    book.ship("rates", rates, rtol=0.03, atol=0.003)
    book.ship("slips", corrections, rtol=0.05)
    # Shares of a few hundred children are far noisier than the rest.
    large = composition.groupby("place")["children"].transform("sum") >= 2000
    book.ship("composition", composition[large], rtol=0.02, atol=0.004)
    book.ship("composition_of_few", composition[~large], rtol=0.1, atol=0.05)
book.finish()
