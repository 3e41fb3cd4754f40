# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Contact matrices: the checks
#
# Does the study of {cite:t}`prem2017` reproduce, and can the projection of [the lesson](contact-matrices.ipynb) be trusted? We set our matrices beside the published ones and beside surveys, measure what our corrections change, and test the households and the fit. "The supplement" is that paper's; we have not seen its main text.

# %% tags=["parameters"]
# Parameters
# fmt: off
country = 'South Africa'  # Name or ISO code of one of the study's 152 countries
age_limits = None  # Youngest age of each age group to report, such as [0, 20, 65]; up to 80
as_published = True  # Follow the authors, apparent errors included; false corrects them
draws = 1000  # Draws in each of two Markov chains
prior_sds = [0.2, 0.5, 1.0, 3.0, 10.0, 100.0]  # Standard deviations of the smoothing prior to compare
seed = 2020  # Seed of every random draw
data = 'auto'  # The real sources, simulated practice data, or real where it can be had
quick = False  # Fewer draws, for a first look
# fmt: on

# %% tags=["hide-input"]
import numpy as np

import epibook
from epibook.book import start_checks
from epibook.figures import contact_matrices as draw
from epibook.inputs import country_name
from epibook.sources import cached, published, shipped_table
from epibook.studies import contact_matrices as study

book = start_checks("contact-matrices", globals())
p = book.parameters
book.show_parameters()

sampling = {"seed": p.seed, "draws": p.chain_draws}
diaries = study.chosen_diaries(p, book.data)
fits = cached(study.fit_surveys)(diaries, **sampling)
original, corrected = (
    study.chosen_estimates(p, book.data, as_published=flag) for flag in (True, False)
)
estimates = original if p.as_published else corrected

# %%
if book.shows("real"):
    countries = study.read_countries()
    households = cached(study.project_households)(diaries, countries, seed=p.seed)
    blind = study.project(fits, households, countries, blind=True)
    found = {
        "agreement": study.agreement(estimates),
        "validation_surveys": study.validate_surveys(estimates),
        "validation_polymod": study.validate_polymod(diaries, fits, blind),
        "validation_fumanelli": study.validate_fumanelli(estimates, blind, diaries),
        "correction_steps": cached(study.correction_steps)(**sampling),
        "households": study.leave_one_out(households, countries),
        "clusters": study.cluster_countries(countries),
    }

# %% tags=["hide-input"]
if book.shows("practice"):
    book.origin = "shipped"
    names = ["agreement", "correction_steps", "households", "clusters"]
    names += ["validation_surveys", "validation_polymod", "validation_fumanelli"]
    found = {name: shipped_table("contact-matrices", name) for name in names}

# %% [markdown] tags=["only-practice"]
# Only the last section, on the fit, uses simulated diaries. The comparisons before it are the stored ones, of the method as published.

# %% [markdown]
# ## Published beside recomputed
#
# The authors' contact matrices are no input to ours. But the supplement does not print the form of each setting's factor: we inferred those by dividing the published matrices by the authors' released rates. The year of the populations and the reference for $q$ were chosen to match too. So agreement shows that we have understood the method, not that the method is right. **Error** is the sum of the absolute differences over a matrix, as a share of its published contacts.

# %% tags=["hide-input"]
journal, left_out = found["agreement"], found["households"]
surveys, census = found["validation_surveys"], found["validation_fumanelli"]
if book.data == "real":
    tables = {"left_out": left_out, "journal": journal, "surveys": surveys}
    book.scorecard(
        study.score_study(diaries, fits, households, fumanelli=census, **tables)
    )
else:
    book.scorecard()

caption = "Our matrices against the published ones. Each dot is a country, and the line is the median."
book.figure(draw.agreement_strips(journal), "agreement", caption)
errors = journal.pivot(index="country", columns="setting", values="error")
whole = journal.query("setting == 'all'").set_index("country")["correlation"]
book.table(
    journal,
    "agreement",
    "Error in each setting, and the correlation for all settings together.",
    view=errors[[*study.SETTINGS, "all"]].assign(correlation=whole),
    formats=dict.fromkeys(errors, ".0%") | {"correlation": ".3f"},
    searchable=True,
)
typical = errors.median()

# %% [markdown]
# For all settings together, the median correlation is {eval}`f"{whole.median():.3f}"` and the median error {eval}`f"{typical['all']:.0%}"`. At work, where we have the authors' own input, the error is {eval}`f"{typical['work']:.1%}"`. At home it is {eval}`f"{typical['home']:.0%}"` and at school {eval}`f"{typical['school']:.0%}"`: their indicators, random draws, enrolment rates and DHS matrices of 2017 are not available, and we use other editions. With `as_published` false, part of each gap is intended.
#
# ## Does the projection hold up?
#
# ### Five surveys outside western Europe

# %% tags=["hide-input"]
caption = "Mean contacts by age in five surveys, on their own age groups, and our projection. Lines are 95% confidence intervals, where the diaries are public. A gap is an age that was not surveyed."
book.figure(draw.validation_panels(surveys, columns=3), "validation_surveys", caption)

overall = surveys.query("setting == 'all'").dropna(subset="observed").groupby("iso3")
beside = overall[["correlation"]].first()
for name, rows in {"all_ages": overall.sum(), "oldest": overall.last()}.items():
    beside[name] = rows["projected"] / rows["observed"]
book.table(
    surveys,
    "validation_surveys",
    "The correlation over the cells of the matrix. Then projected over surveyed contacts, summed over age groups and in the oldest surveyed.",
    view=beside.rename(index=country_name).rename_axis("survey"),
    formats=dict.fromkeys(beside, ".2f"),
)

# %% [markdown]
# The correlations run from {eval}`f"{beside['correlation'].min():.2f}"` to {eval}`f"{beside['correlation'].max():.2f}"`. That flatters the projection: a correlation ignores scale, and any matrix with a strong diagonal earns much of it. **The projection can miss both the level and the pattern by age.** It has {eval}`f"{beside['all_ages'].min():.1f}"` to {eval}`f"{beside['all_ages'].max():.1f}"` times the contacts surveyed. In Vietnam it falls steeply with age, while the survey is nearly flat. And it gives the oldest too few contacts in {eval}`(beside["oldest"] < 1).sum()` of the {eval}`len(beside)`. Not all of the gap is its fault: several of these surveys covered one community, and their methods differed from POLYMOD's.
#
# ### POLYMOD, blind
#
# Here we project **blind**, treating each POLYMOD country as if it had no survey.

# %% tags=["hide-input"]
polymod = found["validation_polymod"]
book.save(polymod, "validation_polymod")
caption = "Mean contacts by age: the diaries with 95% confidence intervals, each country's fitted model, and the blind projection. As published, participants' age groups are 0-3, 4-8 and so on."
book.figure(draw.validation_panels(polymod, columns=4), "validation_polymod", caption)
misses = polymod[["fitted", "projected"]].sub(polymod["observed"], axis=0).abs().mean()

# %% [markdown]
# For one age group in one setting, the fitted model misses the diaries' mean by {eval}`f"{misses['fitted']:.1f}"` contacts a day on average, and the blind projection by {eval}`f"{misses['projected']:.1f}"`. The projection cannot know that people in one country report more contacts than in another. Even this test is kind, since the pooled rates include each country's own diaries.
#
# ### Matrices from censuses
#
# {cite:t}`fumanelli2012` built matrices from censuses, with no diaries at all. They are on another scale, so only their patterns can be compared.

# %% tags=["hide-input"]
book.save(census, "validation_fumanelli")
caption = "Correlation of three matrices with the POLYMOD diaries, at ages 0-74. Further right is closer."
book.figure(draw.rival_correlations(census), "validation_fumanelli", caption)
wins = census[["projected", "blind"]].gt(census["fumanelli"], axis=0).sum()

# %% [markdown]
# Ours is closer to the diaries than the census-based matrix in {eval}`wins["projected"]` of {eval}`len(census)` cases, but it was fitted to those diaries. The blind projection, a fairer rival, is closer in {eval}`wins["blind"]`.

# %% tags=["hide-input"]
if book.shows("real"):
    rivals = {"fumanelli": "censuses", "projected": "ours", "observed": "diaries"}
    for code, matrices in study.beside_fumanelli(estimates, diaries).items():
        panels = {
            f"{setting.capitalize()}: {name}": matrices[rival][s]
            for s, setting in enumerate(study.SETTINGS)
            for rival, name in rivals.items()
        }
        figure = draw.matrix_grid(panels, columns=6, same_scale=False)
        caption = (
            f"{country_name(code)}. Darker is more contacts, on each panel's own scale."
        )
        book.figure(figure, f"validation_fumanelli_{code}", caption)

# %% [markdown]
# ## As published, and corrected
#
# To match the authors' numbers we had to follow five things that we would do otherwise. This is our reading of their released rates and matrices; we have not seen their code of 2017. Two look like errors in the published analysis:
#
# - **Participants' ages are one year off.** Their rates are matched only with participants grouped as 0-3, 4-8 and so on, while contacts are grouped as 0-4, 5-9.
# - **Working ages are one age group too young.** Children of 10-14 work at the rate of those aged 15-19.
#
# The other three are matters of judgement, and the corrected method changes them too:
#
# - **The "posterior means" behave as geometric means**, which are lower where contacts are few. We use arithmetic means.
# - **People count as their own housemates** in the POLYMOD household matrices, though not in the DHS ones. We fit and project with each participant's other housemates, and choose the household weights again.
# - **Visitors are fitted, but left out of the projection.** We add them, in proportion to each age group's share of the population.
#
# Either way, the draws behind the intervals are centred on the matrix in use.

# %% tags=["hide-input"]
options = {"age_limits": p.age_limits, "draws": p.interval_draws, "seed": p.seed}
versions = {
    name: study.setting_matrices(p.country, estimates=method, **options)
    for name, method in {"As published": original, "Corrected": corrected}.items()
}
nation = estimates.countries["country"].iloc[estimates.position(p.country)]
caption = f"{nation}: daily contacts of one person, with 95% credible intervals."
book.figure(epibook.plot(versions), "corrections", caption)

steps, changes = found["correction_steps"], study.agreement(corrected, original)
caption = "The changes made one after another, averaged over the countries: the share of all contacts moved, and daily contacts afterwards. At home, ages and housemates change in the same refit."
book.table(
    steps, "correction_steps", caption, formats={"moved": ".1%", "contacts": ".1f"}
)
book.save(changes, "corrections")
moved = changes.groupby("setting")["error"].mean()

# %% [markdown]
# The largest single change is “{eval}`steps["step"][steps["moved"].idxmax()]`”. All five together move the matrix of all settings by {eval}`f"{moved['all']:.0%}"`. The {eval}`moved.drop("all").idxmax()` matrix changes most, by {eval}`f"{moved.drop('all').max():.0%}"`. None of this shows that the corrected matrices are nearer the truth: to test them above, run on the real data with `as_published` false.
#
# ## Can households be borrowed?
#
# A country's weight for each of the 17 with household data is inverse to their distance on nine indicators. The indicators are resampled 10,000 times, and we keep the draw whose households best imply the country's own age shares. Intervals carry the choice among the 40 best draws.

# %% tags=["hide-input"]
listed = published("contact-matrices", "countries").set_index("iso3")
listed["country"] = listed.index.map(country_name)
book.save(found["clusters"], "clusters")
caption = "Countries clustered on the nine indicators, with those that have household data in bold. Branches that join near the rim are alike. Taiwan has no indicators and is left out."
book.figure(draw.country_tree(found["clusters"], listed), "clusters", caption)
weights = estimates.weights(p.country).head(3)

# %% [markdown]
# Some branches hold no country with household data, and must borrow from far away. For {eval}`nation`, the three largest weights are those of {eval}`", ".join(f"{name} ({share:.0%})" for name, share in weights.items())`. To test the borrowing, we leave out each of the 17 in turn, and predict its households from the other 16.

# %% tags=["hide-input"]
if book.shows("real"):
    panels = {}
    for code, observed in zip(households.donors, households.observed, strict=True):
        panels[country_name(code)] = observed
        panels[f"{code}, predicted"] = households.projected[estimates.position(code)]
    caption = "Household age matrices, each beside its prediction from the others. The diagonal is siblings and partners, with parents and children to either side. As published, it also holds the person themselves in the POLYMOD countries, which come first."
    book.figure(
        draw.matrix_grid(panels, columns=6, same_scale=True),
        "household_matrices",
        caption,
    )
    caption = "The same, cell by cell. The line is equality."
    book.figure(
        draw.household_scatters(households, listed), "household_validation", caption
    )

# %% tags=["hide-input"]
view = left_out.drop(columns="iso3").rename(columns={"group": "survey"})
caption = (
    "Correlation of each country's households with their prediction from the others"
)
formats = {"correlation": ".2f", "equal_weights": ".2f"}
book.table(left_out, "households", caption, view=view, formats=formats, fold=True)
low, median, high = left_out["correlation"].quantile([0.25, 0.5, 0.75])
book.results(ham_median_correlation=median)

# %% [markdown]
# The median correlation is {eval}`f"{median:.2f}"` (quartiles {eval}`f"{low:.2f}"` and {eval}`f"{high:.2f}"`). Equal weights would reach {eval}`f"{left_out['equal_weights'].median():.2f}"`, so much of the agreement comes from the age shares, and the shape that all households have in common.
#
# ## Is the fit sound?

# %% tags=["hide-input"]
book.origin, pooled = diaries.origin, fits["pooled"]
surveyed = diaries.to_tidy().set_index("country").rename(index=country_name)
caption = "Participants in each country, and their mean contacts a day in each setting."
book.table(
    surveyed, "participants", caption, formats=dict.fromkeys(study.SETTINGS, ".1f")
)
book.save(study.contacts_per_person(diaries), "contacts_per_person")

at_school = study.school_contacts(diaries)
book.save(at_school, "school_contacts")
caption = "Contacts at school of those under 20 who went there. Pupils meet mostly their own age, with a low tail of teachers, so the model needs a rate for each pair of ages. As published, real pupils' age groups are 0-3, 4-8 and so on."
book.figure(draw.school_profiles(at_school), "school_contacts", caption)

summary = study.fit_table(fits)
view = summary.assign(survey=["Pooled", *map(country_name, summary["survey"][1:])])
view = view.rename(columns={"median_ess": "Median ESS", "min_ess": "Least ESS"})
view = view.rename(columns={"max_rhat": "Worst R-hat"})
formats = {"Median ESS": ",.0f", "Least ESS": ",.0f", "Worst R-hat": ".3f"}
caption = "The fits, each from two chains. Diagnostics cover every rate, background and dispersion."
book.table(summary, "fits", caption, view=view, formats=formats)
short = sum(bool(fit.warnings) for fit in fits.values())

# %% [markdown]
# We ask for an {term}`effective sample size` of at least 400 and an {term}`R-hat` of at most 1.01. In a full run, a fit that misses that is run again with twice the draws. Here {eval}`len(fits) - short` of the {eval}`len(fits)` fits meet it. The intervals of any that do not are rough: raise `draws`, with `quick` off.
#
# In {eval}`(pooled.counts == 0).sum()` of the pooled fit's {eval}`f"{pooled.counts.size:,}"` cells nobody reported a contact, as with small children at work. We give such an **empty cell** a rate of zero, with no interval. The paper's prior gives almost exactly that.

# %% tags=["hide-input"]
if book.shows("practice"):
    _, truth = study.simulate_diaries(corrected, seed=p.seed)
    caption = "The pooled fit against the truth, with 95% credible intervals. The line is equality."
    book.figure(draw.recovered_rates(pooled, truth), "recovery", caption)
    recovered = study.recovery(pooled, truth)
    book.save(recovered, "recovery")
    coverage = np.average(recovered["coverage"], weights=recovered["cells"])

# %% [markdown] tags=["only-practice"]
# These diaries were simulated, with every country given the pooled rates of the real ones, so we know the truth. The 95% intervals hold it in {eval}`f"{coverage:.0%}"` of the {eval}`recovered["cells"].sum()` cells with data. The dispersion is estimated at {eval}`f"{pooled.dispersion:.2f}"` (truth {eval}`truth.dispersion`), and the background at home at {eval}`f"{pooled.background[0]:.3f}"` (truth {eval}`truth.home_background`).

# %% [markdown]
# ### Does the prior smooth?
#
# The paper ties neighbouring ages together with a {term}`prior`. Each $\log \lambda_{ab}$ is the mean of independent normal terms over its own cell and the four next to it, so that neighbours share terms. But those terms have a standard deviation of 100, on a log scale. Our sampler treats that as flat. To see whether it may, we sample the pooled posterior again under the paper's own prior, with a slower sampler.

# %% tags=["hide-input"]
flat = cached(study.check_flat_prior)(diaries, pooled, **sampling)
caption = "The paper's prior against the flat one: the change in fitted contacts, the median ratio of the widths of 95% intervals, and the share of contacts put in cells that we set to zero."
formats = {"change": ".1%", "width_ratio": ".2f", "in_empty_cells": ".3%"}
book.table(flat, "flat_prior", caption, formats=formats)

# %% [markdown]
# The posterior means move by at most {eval}`f"{flat['change'].max():.1%}"` in any setting. That includes the chance error of both samplers, which shrinks with more `draws`.
#
# Would a tighter prior do better? We find the most probable rates under each prior from some of the participants, and score them on the diaries of others.

# %% tags=["hide-input"]
priors = cached(study.compare_priors)(diaries, p.prior_sds, seed=p.seed)
book.save(priors, "priors")
caption = "The neighbourhood prior at each standard deviation, centred on each setting's mean level. On the right, higher is better."
book.figure(draw.prior_scores(priors), "priors", caption)
best = priors.loc[priors.groupby("participants")["held_out_log_likelihood"].idxmax()]

# %% [markdown]
# From a survey of {eval}`f"{best['participants'].iloc[0]:,}"` people, unseen diaries are predicted best with a standard deviation of {eval}`f"{best['prior_sd'].iloc[0]:g}"`. From one of {eval}`f"{best['participants'].iloc[-1]:,}"`, the best that we tried is {eval}`f"{best['prior_sd'].iloc[-1]:g}"`. Smoothing matters most in a small survey, where an empty cell is often mere chance. The lesson keeps the flat prior, to follow the paper.

# %% tags=["remove-input"]
book.ship("as_published", original.to_arrays(), rtol=0.03, atol=0.003)
book.ship("corrected", corrected.to_arrays(), rtol=0.03, atol=0.003)
for name, table in found.items():
    book.ship(name, table, rtol=0.03, atol=0.005)
book.finish()
