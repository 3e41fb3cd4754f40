# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Who meets whom in 152 countries?
#
# Epidemic models need to know how often people of each age meet people of every other. What do those contacts look like where nobody has surveyed them, and what do they mean for closing schools or workplaces?

# %% [markdown] tags=["only-study"]
# {cite:t}`prem2017` fitted a model to contact diaries from eight European countries and projected it to 152. We repeat that work, from the diaries to the matrices. If you only want a matrix, go to the atlas below, or call `epibook.contact_matrix("Kenya")`.
#
# **You will learn to**
#
# - read a {term}`contact matrix`, and fit one to diaries with a hierarchical model;
# - carry it to another country through its households, workplaces and schools;
# - test such a projection against data that it has not seen;
# - compare interventions by the {term}`final size` of an epidemic.
#
# **Time needed:** about 45 minutes to read, and an hour for the exercises. [The primer](primer.md) has the background.

# %% [markdown]
# ## Parameters

# %% tags=["parameters"]
# Parameters
# fmt: off
country = 'South Africa'  # Name or ISO code of one of the study's 152 countries
age_limits = None  # Youngest age of each band to report, such as [0, 20, 65]; up to 80
as_published = True  # Follow the authors, apparent slips included; false corrects them
r0 = [1.2, 1.5]  # Reproduction numbers of the epidemic
baseline_immunity = True  # Start from the immunity to influenza of 2009, or else from none
scaling = {}  # A scenario of your own, such as {work: 0.5, other: {65+: 0.2}}
draws = 1000  # Draws in each of two Markov chains
prior_sds = [0.2, 0.5, 1.0, 3.0, 10.0, 100.0]  # Standard deviations of the smoothing prior to compare
population_file = None  # Your population: age, population
matrix_file = None  # Your contact matrix, square or tidy
matrix_rows = 'participants'  # Whose ages run down the rows of a square matrix_file
population_year = None  # Year to read from a population_file with several
site = None  # Site to read from a population_file with several; by default their sum
split_bands = False  # Divide your age bands where they cut across those that are needed
seed = 2020  # Seed of every random draw
data = 'auto'  # The real sources, simulated practice data, or real where it can be had
quick = False  # Fewer draws, for a first look
encoding = None  # Text encoding of your files, such as cp1252, where it cannot be told
decimal = None  # Decimal mark of your files, where it cannot be told
sheet = None  # Sheet to read from a workbook with several
# fmt: on

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from epibook import figures, science
from epibook.book import interval_text, literal, start_chapter
from epibook.figures import contact_matrices as plots
from epibook.inputs import country_name, resolve_country
from epibook.sources import cached, published, shipped_table
from epibook.studies import contact_matrices as study

report = start_chapter("contact-matrices", globals())
p = report.parameters
iso3 = resolve_country(p.country)
nation = country_name(iso3, article=True)
place = nation if report.shows("study") else p.site or "your population"
interval_draws = 200 if p.quick else 1000
if p.matrix_file:
    report.enable("matrix", *["undivided"] * ("all" in report.own["matrix_file"]))
if report.shows("own"):
    report.retitle(f"Who meets whom in {place}?")
report.show_parameters()

# %% [markdown] tags=["only-study"]
# ## The diaries
#
# In the POLYMOD survey {cite:p}`mossong2008`, each participant noted everyone they talked with or touched on one day: their age, and where they met. We count a contact at home, at work or at school if that setting was ticked, and as "other" if none of the three was.

# %%
if report.shows("real"):
    diaries = study.read_polymod(as_published=p.as_published)

# %%
if report.shows("practice"):
    shipped = study.load_estimates(as_published=False)
    diaries, truth = study.simulate_diaries(shipped, seed=p.seed)

# %% tags=["remove-input"]
if report.shows("real"):
    tally = diaries.tally
    report.say(
        f"{tally['participants']:,} participants reported {tally['contacts']:,} contacts. After these steps, {len(diaries):,} participants enter the model:"
    )
    report.repairs(
        [
            f"Set aside {tally['contacts with no age']} contacts with no age and {tally['contacts with no setting']} with no setting.",
            f"Set aside {tally['participants with no contacts']} participants who reported no contacts, and {tally['participants with no usable contacts']} who had none left.",
            f"Gave the mean age to {tally['participants given the mean age']} participants who had none.",
        ]
    )

# %% tags=["remove-input"]
if report.shows("practice"):
    report.say(
        f"This run simulates {len(diaries):,} participants and {diaries.tally['contacts']:,} contacts. Every country is given the same rates: those that we fitted to the real diaries."
    )

# %% tags=["hide-input"]
if report.shows("study"):
    banding = " As in the authors' fit, participants are banded a year young: 0-3, 4-8 and so on."
    banding *= p.as_published and report.shows("real")
    spread = study.contacts_per_person(diaries)
    report.save(spread, "contacts_per_person")
    means = spread.pivot(index="iso3", columns="setting", values="mean")[
        list(study.SETTINGS)
    ]
    analysed = spread.groupby("iso3")["participants"].first()
    recruited = [
        diaries.tally.get(f"recruited in {code}", n) for code, n in analysed.items()
    ]
    surveyed = pd.DataFrame({"recruited": recruited, "analysed": analysed}).join(means)
    report.table(
        surveyed.rename(index=country_name).rename_axis("country"),
        "participants",
        caption="Participants in each country, and their mean contacts a day in each setting.",
        formats=dict.fromkeys(study.SETTINGS, ".1f"),
    )
    report.figure(
        plots.contact_boxes(spread),
        "contacts_per_person",
        caption="Contacts of one participant. Dots are medians, boxes hold the middle half of people, and lines hold 95%.",
        alt="Box plots of daily contacts for eight countries in four settings. The spread within each country is wider than the gaps between countries.",
    )
    at_school = study.school_contacts(diaries)
    report.save(at_school, "school_contacts")
    report.figure(
        plots.school_profiles(at_school),
        "school_contacts",
        caption="Contacts at school of those under 20 who went there that day, by the age of both people."
        + banding,
        alt="Eight panels, one a country, with a line for each age of pupil. Each line peaks near the pupil's own age and has a low tail over adult ages.",
    )

# %% [markdown] tags=["only-study"]
# Two things stand out. People within a country differ far more than countries do, so the model needs a term for each person. And pupils meet mostly their own age, with a low tail of teachers, so it needs a rate for each pair of ages.
#
# ## A model of contacts
#
# The simplest estimate is an average: add up the contacts that participants in age band $a$ had with band $b$, and divide by their number. But that average belongs to Europe. It mixes how readily people meet with how many chances they have, and the chances differ from country to country.
#
# So the model separates the two. In each setting, participant $i$ has
#
# $$X_{ib} \sim \text{Poisson}\big(\sigma_i \, \lambda_{ab} \, (v_{ib} + \delta)\big), \qquad \sigma_i \sim \text{Gamma}(\theta, \theta)$$
#
# contacts with band $b$. The **exposure** $v_{ib}$ counts the chances. At home it is the number of housemates in band $b$. At work and at school it is 1 for those who went there, and elsewhere it is 1 for everyone. The **background** $\delta$ allows for contacts without exposure, such as visitors. The **sociability** $\sigma_i$ averages 1, and varies more when the **dispersion** $\theta$ is small. What remains is the **rate** $\lambda_{ab}$, which we hope holds in other countries.
#
# We fit the model by {term}`MCMC` to all participants together, and to each country's alone.

# %%
if report.shows("study"):
    fits = cached(study.fit_surveys)(diaries, seed=p.seed, draws=p.chain_draws)

# %% tags=["remove-input"]
if report.shows("study"):
    summary, pooled = study.fit_table(fits), fits["pooled"]
    headings = {
        "survey": "Survey",
        "participants": "Participants",
        "empty_cells": "Empty cells",
        "dispersion": "Dispersion",
        "home_background": "Background at home",
        "draws": "Draws",
        "median_ess": "Median ESS",
        "min_ess": "Least ESS",
        "max_rhat": "Worst R-hat",
    }
    names = ["Pooled", *map(country_name, summary["survey"][1:])]
    report.table(
        summary,
        "fits",
        view=summary.assign(survey=names).rename(columns=headings),
        caption="The nine fits, each from two chains. Diagnostics cover every rate, background and dispersion. In a full run, a fit that misses our standards is run again with twice the draws.",
        formats={
            "Dispersion": ".2f",
            "Background at home": ".3f",
            "Median ESS": ",.0f",
            "Least ESS": ",.0f",
            "Worst R-hat": ".3f",
        },
    )
    report.diagnostics(
        min_ess=summary["min_ess"].min(),
        max_rhat=summary["max_rhat"].max(),
        pooled_median_ess=pooled.diagnostics.median_ess,
        pooled_min_ess=pooled.diagnostics.min_ess,
        pooled_seconds=pooled.seconds,
    )
    short = [
        name
        for name, fit in zip(names, fits.values(), strict=True)
        if fit.diagnostics.shortfalls()
    ]
    standard = "an {term}`effective sample size` of at least 400 and an {term}`R-hat` of at most 1.01"
    if short:
        report.warn(
            f"We ask for {standard}. That is missed by {len(short)} of the {len(fits)} fits, whose intervals are therefore rough. "
            + (
                "A full run has longer chains."
                if p.quick
                else "Raise `draws` for longer chains."
            )
        )
    else:
        report.say(f"Every parameter of every fit has {standard}.")
    report.say(
        f"In {int((pooled.counts == 0).sum())} of the pooled fit's {pooled.counts.size:,} cells nobody reported a contact, as with small children at work. Our rule is that such an **empty cell** has a rate of zero, with no interval. The paper's prior gives almost exactly that."
    )

# %% [markdown] tags=["only-practice"]
# These diaries were simulated, so we know the true rates. A sound fit should find them, and about 95% of its intervals should hold them.

# %% tags=["hide-input"]
if report.shows("practice"):
    report.figure(
        plots.recovered_rates(pooled, truth),
        "recovery",
        caption="The pooled fit against the truth, with 95% credible intervals. The line is equality.",
        alt="Four scatter plots, one a setting, of fitted against true rates. The points lie along the line of equality.",
    )
    recovered = study.recovery(pooled, truth)
    report.save(recovered, "recovery")
    coverage = np.average(recovered["coverage"], weights=recovered["cells"])
    report.say(
        f"The intervals hold the truth in {coverage:.0%} of the {recovered['cells'].sum()} cells with data. The dispersion is estimated at {pooled.dispersion:.2f} (truth {truth.dispersion:g}), and the background at home at {pooled.background[0]:.3f} (truth {truth.home_background:g})."
    )

# %% [markdown] tags=["check", "only-study"]
# A woman lives with two children aged 5-9. The rate at home from her band to theirs is 0.9, and the background is 0.1. How many contacts with that band does she expect at home, if she is of average sociability?

# %% [markdown] tags=["solution", "only-study"]
# $0.9 \times (2 + 0.1) = 1.89$. With no such children she would still expect 0.09, from visitors.

# %% [markdown] tags=["only-study"]
# ### Does the prior smooth?
#
# The paper ties neighbouring ages together with a {term}`prior`. Each $\log \lambda_{ab}$ is the mean of independent normal terms over its own cell and the four next to it, so that neighbours share terms. But those terms have a standard deviation of 100, on a log scale. Our sampler treats that as flat. Is it right to? To find out, we sample the pooled posterior again under the paper's own prior, with a slower sampler.

# %%
if report.shows("study"):
    stand_in = cached(study.check_flat_prior)(
        diaries, fits["pooled"], seed=p.seed, draws=p.chain_draws
    )

# %% tags=["remove-input"]
if report.shows("study"):
    columns = ["Setting", "Means move by", "Width of intervals", "In empty cells"]
    report.table(
        stand_in,
        "flat_prior",
        view=stand_in.assign(setting=stand_in["setting"].str.capitalize()).set_axis(
            columns, axis=1
        ),
        caption="The posterior under the paper's prior against the flat prior's: the change in fitted contacts, the median ratio of the widths of 95% intervals, and the share of contacts put in cells that we set to zero.",
        formats=dict(zip(columns[1:], [".1%", ".2f", ".3%"], strict=True)),
    )
    report.say(
        f"The posterior means move by at most {stand_in['change'].max():.1%} in any setting, and that includes the chance error of both samplers, which shrinks with more `draws`."
    )

# %% [markdown] tags=["only-study"]
# Would a tighter prior do better? We find the most probable rates under each prior from some of the participants, and score them on the diaries of others.

# %%
if report.shows("study"):
    priors = cached(study.compare_priors)(diaries, p.prior_sds, seed=p.seed)

# %% tags=["hide-input"]
if report.shows("study"):
    report.save(priors, "priors")
    report.figure(
        plots.prior_scores(priors),
        "priors",
        caption="The neighbourhood prior at each standard deviation, centred on each setting's mean level. On the right, higher is better.",
        alt="Two line charts against the prior's standard deviation: how far the fitted contacts move from the flat prior's, and the log likelihood of held-out participants, for a small and a large survey.",
    )
    sentences = []
    for size, rows in priors.groupby("participants"):
        widest, best = rows.iloc[-1], rows.loc[rows["held_out_log_likelihood"].idxmax()]
        gain = best["held_out_log_likelihood"] - widest["held_out_log_likelihood"]
        verdict = (
            f"{best['prior_sd']:g} predicts best, by {gain:.2f} log units a participant"
            if gain
            else "nothing tighter that we tried predicts better"
        )
        sentences.append(
            f"With {size:,} participants, a standard deviation of {widest['prior_sd']:g} moves the fit by {widest['change']:.1%}, and {verdict}."
        )
    report.say(" ".join(sentences))

# %% [markdown] tags=["only-study"]
# The paper's prior is so wide that the flat one can stand in for it. Real smoothing matters most in a small survey, where an empty cell is often mere chance. We keep the flat prior below, to follow the paper.
#
# ## Households
#
# To use the rates in another country we need its exposures. At home that is the {term}`household age matrix` $h_{ab}$: the mean number of people of band $b$ who live with a person of band $a$. The study had it for 17 **donors**: the eight POLYMOD countries, and nine with a Demographic and Health Survey (DHS).
#
# Every other country $c$ borrows from them. With $P$ a population's age shares,
#
# $$h^c_{ab} = P^c_b \sum_d \omega_d \, \frac{h^d_{ab}}{P^d_b}.$$
#
# A donor's weight $\omega_d$ is inverse to its distance from the country on nine indicators, such as income, fertility and child mortality. The indicators are resampled 10,000 times. We keep the draw whose households best imply the country's own age shares.

# %%
if report.shows("real"):
    countries = study.read_countries()
    households = cached(study.project_households)(diaries, countries, seed=p.seed)
    left_out = study.leave_one_out(households, countries)

# %% tags=["remove-input"]
if report.shows("practice"):
    report.origin = "shipped"
    report.say(
        "From here on nothing is simulated. The results are those of our fit to the real sources, which ship with the book."
        + (
            ""
            if p.as_published
            else " The shipped validations are those of the method as published."
        )
    )
    left_out, tree, in_polymod, surveys, fumanelli, journal = (
        shipped_table("contact-matrices", name)
        for name in (
            "households",
            "clusters",
            "validation_polymod",
            "validation_surveys",
            "validation_fumanelli",
            "agreement",
        )
    )

# %% tags=["remove-cell"]
if report.shows("real"):
    tree = study.cluster_countries(countries)

# %% tags=["hide-input"]
if report.shows("study"):
    listed = published("contact-matrices", "countries").set_index("iso3")
    listed["country"] = listed.index.map(country_name)
    report.save(tree, "clusters")
    report.figure(
        plots.country_tree(tree, listed),
        "clusters",
        caption="Countries clustered on the nine indicators, with the donors in bold. Branches that join near the rim are alike. Taiwan has no indicators and is left out.",
        alt="A round tree of 151 countries. The European donors sit among the rich countries, and the DHS donors among the poorer ones.",
    )

# %% [markdown] tags=["only-study"]
# Some branches hold no donor, and their countries must borrow from far away. To test the borrowing, we leave each donor out in turn and predict its households from the other 16.

# %% tags=["hide-input"]
if report.shows("real"):
    report.figure(
        plots.household_tiles(households, listed),
        "household_matrices",
        caption="Every donor's households, and their prediction from the others. The diagonal is siblings and partners; the side bands are parents and children."
        + " As published, the diagonal also holds the person themselves in the POLYMOD countries, which come first."
        * p.as_published,
        alt="Seventeen pairs of heat maps of household members by age, observed and predicted.",
    )
    report.figure(
        plots.household_scatters(households, listed),
        "household_validation",
        caption="Each donor's household age matrix, cell by cell, against its prediction from the others. The line is equality.",
        alt="Seventeen scatter plots, one a donor, of predicted against observed household members.",
    )

# %% tags=["remove-input"]
if report.shows("study"):
    report.table(
        left_out,
        "households",
        view=left_out.set_axis(
            ["Code", "Donor", "Survey", "Chosen weights", "Equal weights"], axis=1
        ).iloc[:, 1:],
        caption="Correlation of each donor's households with their prediction from the other donors.",
        formats={"Chosen weights": ".2f", "Equal weights": ".2f"},
    )
    low, median_r, high = left_out["correlation"].quantile([0.25, 0.5, 0.75])
    report.say(
        f"The median correlation is {median_r:.2f} (quartiles {low:.2f} and {high:.2f}). Giving every donor the same weight would reach {left_out['equal_weights'].median():.2f}, so much of the agreement comes from the age shares and the shape that all households have in common."
    )
    report.results(ham_median_correlation=median_r)

# %% [markdown] tags=["only-study"]
# ## The matrices
#
# Each setting's matrix is the rate times a factor, cell by cell:
#
# | Setting | Factor | From |
# |---|---|---|
# | Home | $h_{ab}$ | the household age matrix |
# | Work | $w_a w_b$ | the share of each band in the labour force |
# | School | $5\,(s_a s_b + 0.01)$ | the pupils' age shares plus the teachers' |
# | Other | $q_a q_b$ | each band's share, over its mean share in POLYMOD's countries |
#
# The supplement does not print these forms. We inferred them by dividing the published matrices by the authors' released rates. The POLYMOD countries keep their own rates, and the other 144 get the pooled ones. Populations are those of 2010.

# %%
if report.shows("real"):
    estimates = study.project(fits, households, countries)

# %%
if report.shows("practice"):
    estimates = study.load_estimates(as_published=p.as_published)

# %% [markdown] tags=["only-own"]
# ## Your data

# %% tags=["remove-input"]
if report.shows("own"):
    report.show_inputs()
    estimates = study.load_estimates(as_published=False)

# %% tags=["remove-input"]
if report.shows("own", "not-matrix"):
    report.warn(
        f"Your file gives the ages. The kinds of household and the rates of work and school enrolment are those of **{nation}**. Set `country` to the one most like your population."
    )

# %% [markdown] tags=["only-own", "only-not-matrix"]
# ## The matrices
#
# {cite:t}`prem2017` fitted contact rates to the POLYMOD diaries, and scaled them by a country's households, workplaces and schools. We start from our corrected version of their method, and recompute every part that depends on the population's ages. The study's {term}`contact matrix` covers ages 0 to 79.

# %% [markdown] tags=["only-matrix"]
# ## The matrices
#
# Your {term}`contact matrix` is used as it is. It comes with no draws, so nothing on this page has an interval.

# %%
if report.shows("not-matrix"):
    options = {
        "estimates": estimates,
        "population": report.own.get("population_file"),  # or else the country's
        "age_limits": p.model_limits,
    }
    matrices = study.contact_matrices(p.country, **options)
    drawn = study.contact_matrices(
        p.country, **options, draws=interval_draws, seed=p.seed
    )

# %%
if report.shows("matrix"):
    matrices, drawn = report.own["matrix_file"], None

# %% tags=["hide-input"]
total = study.apply_scenario(matrices, {})
limits = p.age_limits or total.bands.limits
shown = {setting: matrix.regroup(limits) for setting, matrix in matrices.items()}
shown_draws = {
    setting: matrix.regroup(limits) for setting, matrix in (drawn or matrices).items()
}
report.figure(
    plots.setting_panels(shown),
    "matrices",
    caption=f"Mean daily contacts in {place}."
    + " Each setting has its own colour scale." * (len(shown) > 1),
    alt=f"Heat maps of daily contacts in {place} by the ages of participant and contact, one for each setting.",
    headline=True,
)
daily = total.mean_contacts()
daily_text = f"{daily:.1f} contacts a day"
if drawn:
    low, high = np.quantile(
        study.apply_scenario(drawn, {}).mean_contacts(), [0.025, 0.975]
    )
    daily_text += f" (95% credible interval {low:.1f} to {high:.1f})"
parts = ", ".join(
    f"{matrix.mean_contacts():.1f} {'elsewhere' if setting == 'other' else 'at ' + setting}"
    for setting, matrix in matrices.items()
)
parts = "" if "all" in matrices else f": {parts}"
report.say(
    f"The average person in {literal(place)} has {daily_text}{parts}. Read along a row to see whom one person of that age meets. A dark diagonal means that people meet their own age."
)
report.results(country=iso3, mean_daily_contacts=daily)

# %% tags=["remove-input"]
if report.shows("not-matrix"):
    about = estimates.countries.loc[iso3]
    if estimates.weights(iso3).nunique() == 1:
        report.say(f"The households of {nation} are the mean of all the donors'.")
    elif about["group"] == "ROW":
        leading = ", ".join(
            f"{name} ({weight:.0%})"
            for name, weight in estimates.weights(iso3).head(3).items()
        )
        report.say(
            f"The households of {nation} are borrowed, with most weight on {leading}. Intervals carry the {{term}}`posterior` of the rates, and the choice among the 40 best draws of those weights."
        )
    else:
        report.say(
            f"The households of {nation} come from its {about['group']} survey. Intervals carry the {{term}}`posterior` of the rates."
        )
    if about["fallback"]:
        report.warn(
            f"Some inputs are missing for {nation}. In their place we use: {about['fallback']}."
        )
    if cuts := [str(age) for age in limits if age % 5]:
        report.say(
            f"The study has five-year bands. To cut them at {', '.join(cuts)}, we assume that people and their contacts are even within a band."
        )
    if total.bands.end is None:
        report.say(
            "The study ends at age 79. People of 80 and over are taken to share the contacts of those aged 75-79."
        )

# %% tags=["hide-input"]
if report.shows("own"):
    tidy = []
    for setting, matrix in shown.items():
        bounds = shown_draws[setting].to_tidy().filter(["lower", "upper"])
        tidy.append(matrix.to_tidy().join(bounds).assign(iso3=iso3, setting=setting))
    report.save(pd.concat(tidy).set_index(["iso3", "setting"]), "matrices")
    report.results(countries=1)
    versions = {place[0].upper() + place[1:]: shown_draws}
    if drawn:
        versions[f"{country_name(iso3)} in 2010"] = study.contact_matrices(
            iso3,
            estimates=estimates,
            age_limits=p.age_limits,
            draws=interval_draws,
            seed=p.seed,
        )
    report.figure(
        plots.contacts_by_age(versions),
        "contacts_by_age",
        caption="Daily contacts of one person, by age and setting."
        + (" Bands are 95% credible intervals." if drawn else ""),
        alt=f"Step charts of daily contacts by age in {place}, one for each setting.",
    )

# %% [markdown] tags=["check"]
# Suppose that each child meets 3 adults a day, and that there are twice as many adults as children. How many children does each adult meet? Should a contact matrix be symmetric?

# %% [markdown] tags=["solution"]
# 1.5. Both sides must count the same meetings in total, $N_a c_{ab} = N_b c_{ba}$, which is called {term}`reciprocity`. So the matrix is lopsided wherever bands differ in size. The study's matrices do not obey this exactly: pass `reciprocal=True` to impose it.

# %% [markdown] tags=["only-study"]
# ### As published, and corrected
#
# To match the authors' numbers we had to follow five things that we would do otherwise. This is our reading of their released rates and matrices; we have not seen their code of 2017. Two look like plain slips:
#
# - **Participants' ages are one year off.** Their rates are matched only with participants banded 0-3, 4-8 and so on, while contacts are banded 0-4, 5-9.
# - **Working ages are one band too young.** Children of 10-14 work at the rate of those aged 15-19.
#
# The other three are matters of judgement, and the corrected method changes them too:
#
# - **The "posterior means" behave as geometric means**, which are lower where contacts are few. We use arithmetic means.
# - **People count as their own housemates** in the POLYMOD household matrices, though not in the DHS ones. We fit and project with each participant's other housemates, and choose the donors' weights again.
# - **Visitors are fitted, but left out of the projection.** We add them, in proportion to each band's share of the population.
#
# `as_published` chooses between the two methods. Either way, the draws behind the intervals are centred on the matrix in use. We compute the other one too, to see what changes.

# %%
if report.shows("real"):
    other = study.estimate_matrices(
        as_published=not p.as_published, seed=p.seed, draws=p.chain_draws
    )
    steps = cached(study.correction_steps)(seed=p.seed, draws=p.chain_draws)

# %%
if report.shows("practice"):
    other = study.load_estimates(as_published=not p.as_published)
    steps = shipped_table("contact-matrices", "correction_steps")

# %% tags=["hide-input"]
if report.shows("study"):
    original, corrected = (estimates, other) if p.as_published else (other, estimates)
    methods = {"As published": original, "Corrected": corrected}
    versions = {
        name: study.contact_matrices(
            iso3,
            estimates=method,
            age_limits=p.age_limits,
            draws=interval_draws,
            seed=p.seed,
        )
        for name, method in methods.items()
    }
    report.figure(
        plots.contacts_by_age(versions),
        "corrections",
        caption=f"Daily contacts of one person in {nation} under both methods, with 95% credible intervals.",
        alt="Four step charts, one a setting, of daily contacts by age, as published and corrected.",
    )
    columns = ["Change", "Cells move by", "Contacts a day after it"]
    report.table(
        steps,
        "correction_steps",
        view=steps.assign(moved=steps["moved"][1:]).set_axis(columns, axis=1),
        caption="The changes made one after another, averaged over the countries. Movement is a share of all contacts. At home, ages and housemates change in the same refit.",
        formats={columns[1]: ".1%", columns[2]: ".1f"},
    )
    changes = study.agreement(corrected, original)
    report.save(changes, "corrections")
    moved = changes.groupby("setting")["error"].mean()
    largest = moved.drop("all").idxmax()
    report.say(
        f"The largest single change is “{steps['step'][steps['moved'].idxmax()]}”. All five together move the matrix of all settings by {moved['all']:.0%}. The {largest} matrix changes most, by {moved[largest]:.0%}. None of this shows that the corrected matrices are nearer the truth: to test them below, run on the real data with `as_published` false."
    )

# %% [markdown] tags=["only-study"]
# ### The atlas
#
# Choose any country to see its population and its matrices. Colours are mean contacts a day, on each panel's own scale. The download has four significant digits, and 95% credible intervals rounded outwards to two.

# %% tags=["hide-input"]
if report.shows("study"):
    sampling = {"draws": interval_draws // 4, "seed": p.seed}
    everything = cached(study.matrix_table)(estimates, total=True, **sampling)
    by_sex = countries.female_share if report.shows("real") else None
    report.html(plots.atlas(estimates, everything, country=iso3, female_share=by_sex))
    if p.age_limits:
        everything = cached(study.matrix_table)(
            estimates, age_limits=p.age_limits, **sampling
        )
    report.save(everything[everything["setting"] != "all"], "matrices")
    report.save(estimates.countries, "countries")
    report.results(countries=len(estimates.countries))
    lacking = (estimates.countries["fallback"] != "").sum()
    report.say(
        f"The atlas shows the method {'as published' if p.as_published else 'with our corrections'}. {lacking} countries lack an input, and it says what stands in. The file matrices.csv, at the foot of this page, has all {len(estimates.countries)} countries."
    )

# %% [markdown] tags=["only-study"]
# ## Does the projection hold up?
#
# We compare it with three kinds of evidence: the POLYMOD diaries themselves, five surveys from outside western Europe, and matrices that {cite:t}`fumanelli2012` built from censuses. For the first, we project **blind**, treating each POLYMOD country as if it had no survey.

# %%
if report.shows("real"):
    blind = study.project(fits, households, countries, blind=True)
    in_polymod = study.validate_polymod(diaries, fits, blind)
    surveys = study.validate_surveys(estimates)
    fumanelli = study.validate_fumanelli(estimates, blind, diaries)

# %% tags=["hide-input"]
if report.shows("study"):
    report.save(in_polymod, "validation_polymod")
    report.figure(
        plots.validation_panels(in_polymod, columns=4),
        "validation_polymod",
        caption="Mean contacts by age in the POLYMOD countries: the diaries with 95% confidence intervals, each country's fitted model, and the blind projection."
        + banding,
        alt="A grid of eight countries by four settings. Bars show surveyed contacts by age, dots the fitted model and triangles the blind projection.",
    )
    misses = (
        in_polymod[["fitted", "projected"]]
        .sub(in_polymod["observed"], axis=0)
        .abs()
        .mean()
    )
    report.say(
        f"For one age band in one setting, the fitted model misses the diaries' mean by {misses['fitted']:.1f} contacts a day on average, and the blind projection by {misses['projected']:.1f}. The projection cannot know that people in one country report more contacts than in another. Even this test is kind, since the pooled rates include each country's own diaries."
    )

# %% tags=["hide-input"]
if report.shows("study"):
    report.save(surveys, "validation_surveys")
    report.figure(
        plots.validation_panels(surveys, columns=3),
        "validation_surveys",
        caption="Mean contacts by age in five other surveys, on their own bands, and our projection. Lines are 95% confidence intervals, where the diaries are public. A gap is an age that was not surveyed.",
        alt="Nine panels of surveyed and projected contacts by age: Kenya, South Africa, Peru, Viet Nam, and Russia overall and in four settings.",
    )
    overall = (
        surveys[surveys["setting"] == "all"].dropna(subset="observed").groupby("iso3")
    )
    external = overall["correlation"].first()
    level = overall["projected"].sum() / overall["observed"].sum()
    listing = ", ".join(
        f"{r:.2f} in {country_name(code, article=True)}" for code, r in external.items()
    )
    report.say(
        f"Over the cells of the matrix, the correlation is {listing}. That measures the pattern. The level is less sure: summed over ages, the projection has {level.min():.1f} to {level.max():.1f} times the contacts surveyed. Several of these surveys covered one community, not a nation, and their methods differed from POLYMOD's."
    )

# %% [markdown] tags=["check", "only-study"]
# A projection has exactly twice the surveyed contacts in every cell. What is its correlation with the survey? Would the error matter to an epidemic model?

# %% [markdown] tags=["solution", "only-study"]
# The correlation is 1, because it ignores scale. A model that is tuned to a given {term}`R0` ignores scale too: it halves the chance of transmission and gives the same epidemic. An error in one setting alone would matter, since it changes what closing that setting achieves.

# %% [markdown] tags=["only-study"]
# The census-based matrices use no diaries at all. They are on another scale, so only their patterns can be compared.

# %% tags=["hide-input"]
if report.shows("real"):
    report.figure(
        plots.fumanelli_tiles(study.beside_fumanelli(estimates, diaries)),
        "validation_fumanelli",
        caption="The census-based matrices of Fumanelli et al., ours, and the POLYMOD diaries. Each panel has its own scale.",
        alt="Heat maps for six countries and four settings, in threes: census-based, projected and surveyed.",
    )

# %% tags=["remove-input"]
if report.shows("study"):
    rivals = fumanelli.groupby("setting", sort=False)[
        ["projected", "blind", "fumanelli"]
    ].median()
    wins = (
        fumanelli[["projected", "blind"]]
        .gt(fumanelli["fumanelli"], axis=0)
        .groupby(fumanelli["setting"])
        .sum()
    )
    view = pd.concat([rivals, wins], axis=1).set_axis(
        ["Ours", "Ours, blind", "Fumanelli et al.", "Ours closer", "Blind closer"],
        axis=1,
    )
    report.table(
        fumanelli,
        "validation_fumanelli",
        view=view.rename(index=str.capitalize).rename_axis("Setting"),
        caption="Median correlation with the POLYMOD diaries at ages 0-74 in six countries, and in how many ours is the closer.",
        formats=dict.fromkeys(view.columns[:3], ".2f"),
    )
    report.say(
        f"Ours is closer to the diaries than the census-based matrix in {wins['projected'].sum()} of {len(fumanelli)} cases, but it was fitted to those diaries. The blind projection, a fairer rival, is closer in {wins['blind'].sum()}."
    )

# %% [markdown] tags=["only-study"]
# ### Where it departs from Europe
#
# The supplement singles out Sierra Leone and Burkina Faso. Their populations are so young that people of every age live with many children. Dark columns at the left then compete with the three diagonals of partners, parents and children that we see in Germany.

# %% tags=["hide-input"]
if report.shows("study"):
    homes = {
        name: study.contact_matrix(name, "home", estimates=estimates)
        for name in ("Germany", "Sierra Leone", "Burkina Faso")
    }
    report.figure(
        plots.homes_and_ages(homes),
        "outliers",
        caption="Age profiles, and daily contacts at home.",
        alt="Age profiles and home contact matrices of Germany, Sierra Leone and Burkina Faso. The two African countries are much younger, and their contacts with children are high at every age.",
    )

# %% [markdown] tags=["only-study"]
# ## Published beside recomputed
#
# The authors' contact matrices are no input to ours. But the form of each factor, the year of the populations and the reference for $q$ were chosen to match them. So agreement shows that we have understood the method, not that the method is right. **Error** is the sum of the absolute differences over a matrix, as a share of its published contacts.

# %%
if report.shows("real"):
    journal = study.agreement(estimates)

# %% tags=["hide-input"]
if report.shows("study"):
    report.figure(
        plots.agreement_strips(journal),
        "agreement",
        caption="Our matrices against the published ones. Each dot is a country, and the line is the median.",
        alt="Strip plots of correlation and error for 152 countries, for each setting and for all together.",
    )
    errors = journal.pivot(index="country", columns="setting", values="error")[
        [*study.SETTINGS, "all"]
    ]
    whole = journal[journal["setting"] == "all"].set_index("country")
    view = errors.rename(columns=str.capitalize).assign(
        Correlation=whole["correlation"]
    )
    report.table(
        journal,
        "agreement",
        view=view.rename_axis("Country"),
        caption="Error in each setting, and the correlation for all settings together.",
        formats=dict.fromkeys(view, ".0%") | {"Correlation": ".3f"},
        searchable=True,
    )
    typical = errors.median()
    report.say(
        f"For all settings together, the median correlation is {whole['correlation'].median():.3f} and the median error {typical['all']:.0%}. At work, where we have the authors' own input, the error is {typical['work']:.1%}. At home it is {typical['home']:.0%} and at school {typical['school']:.0%}: their indicators, random draws, enrolment rates and DHS matrices of 2017 are not available, and we use other editions."
        if p.as_published or report.shows("practice")
        else f"For all settings together, the median correlation is {whole['correlation'].median():.3f} and the median error {typical['all']:.0%}. This run uses the corrected method, so part of that gap is intended."
    )

# %% tags=["remove-input"]
if report.shows("real"):
    report.scorecard(
        study.score_study(
            diaries,
            fits,
            households,
            left_out=left_out,
            journal=journal,
            surveys=surveys,
            fumanelli=fumanelli,
        )
    )

# %% tags=["remove-input"]
if report.shows("practice"):
    report.scorecard()

# %% tags=["remove-cell"]
if report.shows("real"):
    report.ship("as_published", original.to_arrays(), rtol=0.03, atol=0.003)
    report.ship("corrected", corrected.to_arrays(), rtol=0.03, atol=0.003)
    findings = {
        "households": left_out,
        "clusters": tree,
        "correction_steps": steps,
        "validation_polymod": in_polymod,
        "validation_surveys": surveys,
        "validation_fumanelli": fumanelli,
        "agreement": journal,
    }
    for name, finding in findings.items():
        report.ship(name, finding, rtol=0.03, atol=0.005)

# %% [markdown]
# ## What would an intervention do?
#
# In their supplement, {cite:t}`prem2017` run an influenza pandemic through the matrices, with an SIR model: people are susceptible, then infectious, then recovered. With $c_{ab}$ the matrix of all settings, the share $z_a$ of band $a$ that is infected by the end, its {term}`attack rate`, solves
#
# $$z_a = (1 - m_a)\left(1 - e^{-\beta \sum_b c_{ab} z_b}\right),$$
#
# where $m_a$ is the share immune at the start. We set $\beta$ to give the chosen {term}`R0` with no intervention and nobody immune, and then hold it fixed. An intervention scales the rows of each setting's matrix, for the whole epidemic:
#
# | Scenario | Home | Work | School | Other |
# |---|---|---|---|---|
# | School closure | 1 | 1 | 0 | 1 |
# | School closure and distancing | 1.5 under 20, else 1.1 | 1 | 0 | 0.5 under 20, else 1 |
# | Workplace distancing | 1 | 0.5 | 1 | 1 |
#
# The parameter `scaling` adds a scenario of your own. For example, `{work: 0.5, other: {65+: 0.2}}` halves contacts at work, and cuts older people's other contacts to a fifth.

# %% tags=["remove-input"]
if p.baseline_immunity:
    immune = published("contact-matrices", "baseline-immunity")
    listing = ", ".join(
        f"{share:.1%} at {ages}"
        for ages, share in zip(
            science.AgeBands(immune["age_from"]).labels,
            immune["immune_fraction"],
            strict=True,
        )
    )
    report.warn(
        f"**The immunity figures are unverified.** They are for England before the 2009 pandemic {{cite:p}}`miller2010`: {listing}. We could check only the first against that paper; the rest are second-hand. Set `baseline_immunity` to false to start with nobody immune."
    )
else:
    report.say("In this run nobody is immune at the start.")

# %%
if report.shows("undivided"):
    matrices = study.divide_by_setting(total, p.country)

# %% tags=["remove-input"]
if report.shows("undivided"):
    report.warn(
        f"**Your matrix has no settings,** so each cell is divided between home, work, school and other as it is in **{nation}**. The effect of every intervention rests on that. Set `country` to the most similar one, or give a matrix for each setting."
    )

# %%
epidemic = {"r0": p.r0, "scenarios": p.scenarios, "immunity": p.baseline_immunity}
outcomes = study.compare_scenarios(matrices, draws=drawn, age_limits=limits, **epidemic)

# %% tags=["hide-input"]
intervals = " Intervals are 95% credible." if drawn else ""
report.figure(
    plots.attack_rate_curves(outcomes),
    "attack_rates",
    caption=f"The share of each age infected in {place}. A line at zero means that no epidemic takes off.{intervals}",
    alt=f"Step charts of the attack rate by age in {place}, with a line for each scenario and a panel for each R0.",
)
all_ages = outcomes[outcomes["age"] == "all"]
averted = all_ages[["reduction", "reduction_lower", "reduction_upper"]].set_axis(
    ["mean", "lower", "upper"], axis=1
)
view = pd.DataFrame({"R0": all_ages["r0"], "Scenario": all_ages["scenario"]})
view["Infected"] = (
    interval_text(all_ages, ".1%", centre="attack_rate")
    if drawn
    else all_ages["attack_rate"]
)
view["Infections averted"] = (
    interval_text(averted, ".0%") if drawn else averted["mean"]
).where(all_ages["scenario"] != "No intervention")
report.table(
    outcomes.assign(iso3=iso3)[["iso3", *outcomes]],
    "interventions",
    view=view,
    caption=f"All ages together, in {place}.{intervals}",
    formats={"Infected": ".1%", "Infections averted": ".0%"},
)

top_r0 = p.r0[-1]
at_top = all_ages[all_ages["r0"] == top_r0].set_index("scenario")
infected = at_top.loc["No intervention", "attack_rate"]
effects = {
    name: "stops it"
    if cut == 1
    else f"averts {cut:.0%} of infections"
    if cut >= 0
    else f"adds {-cut:.0%} to infections"
    for name, cut in at_top["reduction"].items()
}
if infected > 0:
    finding = f"A modelled epidemic with an R0 of {top_r0:g}{' and some prior immunity' * p.baseline_immunity} infects {infected:.0%} of them: closing schools {effects['School closure']}, and halving contacts at work {effects['Workplace distancing']}."
    finding += f" That takes the settings' shares from {nation}." * report.shows(
        "undivided"
    )
    finding += f" Your scenario {effects['Your scenario']}." if p.scaling else ""
else:
    finding = f"At an R0 of {top_r0:g} no epidemic takes off among them, even with no intervention."
report.results(r0=top_r0, attack_rate=infected)
if report.shows("own"):
    report.answer(
        f"On average, people in {literal(place)} have {daily_text}. {finding}"
    )

# %% [markdown] tags=["check"]
# Can adding distancing to a school closure make an epidemic larger?

# %% [markdown] tags=["solution"]
# Yes. That scenario keeps young people at home, so it raises contacts there, for adults too. Where adults drive the epidemic, the extra contacts at home can outweigh those that the young lose elsewhere.

# %% [markdown] tags=["only-study"]
# ### Around the world

# %%
if report.shows("study"):
    world = study.compare_countries(estimates, **epidemic)

# %% tags=["hide-input"]
if report.shows("study"):
    top = world[world["r0"] == top_r0]
    cuts = top.pivot(index="iso3", columns="scenario", values="reduction")[
        list(p.scenarios)[1:]
    ]
    closure = cuts["School closure"].dropna()
    mapped = "Your scenario" if p.scaling else "School closure"
    label = f"Infections averted by {mapped.lower()}, at an R0 of {top_r0:g}"
    unchecked = top[top["scenario"] == "No intervention"].set_index("iso3")[
        "attack_rate"
    ]
    if len(closure) and report.shows("real"):
        report.figure(
            figures.world_map(unchecked, label="Share infected", percent=True),
            "world_attack_rates",
            caption=f"The share infected with no intervention, at an R0 of {top_r0:g}. Grey countries are not in the study.",
            alt="A world map shaded by the share of people infected with no intervention.",
        )
        report.figure(
            figures.world_map(cuts[mapped], label=label, percent=True),
            "world",
            caption=f"{label}. Grey countries are not in the study, or have no epidemic to avert.",
            alt=f"A world map shaded by the share of infections averted by {mapped.lower()}.",
        )
    elif len(closure):
        report.figure(
            plots.reduction_by_youth(top, estimates),
            "world",
            caption=f"Infections averted in each country at an R0 of {top_r0:g}, against the share of its people who are under 20.",
            alt="Scatter plots, one a scenario, of infections averted against the share of the population under 20.",
        )
    view = (
        pd.concat([unchecked.rename("Infected"), cuts], axis=1)
        .rename(index=country_name)
        .sort_index()
    )
    report.table(
        world,
        "interventions_world",
        view=view.rename_axis("Country"),
        caption=f"At an R0 of {top_r0:g}: the share infected with no intervention, and the share of those infections that each scenario averts.",
        formats=dict.fromkeys(view, ".0%"),
        searchable=True,
    )
    if len(closure):
        young = pd.Series(
            estimates.age_shares[:, :4].sum(axis=1), estimates.countries.index
        )[closure.index]
        youngest, oldest = (
            closure[young >= young.quantile(0.75)].median(),
            closure[young <= young.quantile(0.25)].median(),
        )
        backfires = (
            cuts["School closure and distancing"] < cuts["School closure"] - 1e-9
        ).sum()
        report.say(
            f"Closing schools averts a median of {youngest:.0%} of infections in the youngest quarter of countries, and {oldest:.0%} in the oldest. Adding distancing does worse than closure alone in {backfires} of the {len(cuts)}."
        )
    match = f"Ours have a median correlation of {whole['correlation'].median():.2f} with the published ones, and correlations of {external.min():.2f} to {external.max():.2f} with five surveys elsewhere."
    report.answer(
        f"Diaries from eight European countries give matrices for {len(estimates.countries)}. {match} People in {nation} average {daily:.1f} contacts a day. {finding}"
    )

# %% [markdown] tags=["only-study"]
# ## Your own data
#
# **Another population.** For a province, a camp or another year, give a table with the columns `age` and `population`, and choose the most similar country. Its kinds of household and its rates of work and enrolment are kept, and everything that depends on ages is recomputed by the corrected method.
#
# ```text
# epibook run contact-matrices -p country Kenya -p population_file camp.csv --out camp
# ```
#
# **Your own matrix.** Give a square table with participants in rows, or the columns `setting, participant_age, contact_age, contacts`. It goes through the same scenarios.
#
# ```text
# epibook run contact-matrices -p matrix_file survey.csv -p population_file town.csv --out town
# ```
#
# The page on [your own data](own-data.md) has examples of both. In Python, one call gives a matrix that is ready for the epidemic models:

# %%
if report.shows("study"):
    kenya = study.contact_matrix(
        "Kenya",
        age_limits=[0, 18, 65],  # or your own labels, such as "65+"
        reciprocal=True,
        estimates=estimates,  # leave this out to use the shipped ones
    )
    print(kenya)

# %% [markdown]
# ## Exercises
#
# The first three use this page's matrix for all settings, `total = study.apply_scenario(matrices, {})`.

# %% [markdown] tags=["exercise"]
# **Exercise 1.** A colleague reads the matrix the wrong way round, with contacts in rows. Do they get the same transmission rate for an R0 of 2? Do they get the same attack rate?

# %% tags=["solution"]
flipped = science.ContactMatrix(total.rates.T, total.bands, total.people)
for name, matrix in {"Right way": total, "Transposed": flipped}.items():
    pathogen = science.Pathogen().with_r0(2, matrix)
    attack_rate = science.final_size(matrix, pathogen).overall
    print(f"{name}: beta {pathogen.beta:.4f}, attack rate {attack_rate:.1%}")

# %% [markdown] tags=["solution"]
# A matrix and its transpose have the same eigenvalues, so a check on R0 cannot catch the mistake. It shows only in who is infected, and only if the matrix is lopsided.

# %% [markdown] tags=["exercise"]
# **Exercise 2.** Do ages matter at all? Merge the matrix into a single band, and compare the attack rates at an R0 of 1.2, 2 and 4.

# %% tags=["solution"]
for value in (1.2, 2, 4):
    by_age, merged = (
        science.final_size(matrix, science.Pathogen().with_r0(value, matrix)).overall
        for matrix in (total, total.regroup(total.bands.limits[:1]))
    )
    print(f"R0 {value}: {by_age:.1%} with ages, {merged:.1%} without")

# %% [markdown] tags=["solution"]
# With one band the answer depends on R0 alone. With ages, R0 is set mostly by the bands that mix most. The others lag behind, which usually leaves a smaller epidemic.

# %% [markdown] tags=["exercise"]
# **Exercise 3.** The final-size equation skips the course of the epidemic. Solve the SIR model through time instead, with an R0 of 1.8 and three infectious days. Do the two agree? When is the peak?

# %% tags=["solution"]
influenza = science.Pathogen(stage_days=3).with_r0(1.8, total)
course = science.solve_epidemic(total, influenza, days=400, seeded=1e-5)
print(
    f"Through time: {course.attack_rates.overall:.2%}, peak on day {course.peak_day:.0f}"
)
print(f"Final size:   {science.final_size(total, influenza, seeded=1e-5).overall:.2%}")

# %% [markdown] tags=["solution"]
# They agree. The length of the infectious period sets the pace of an epidemic, but for a given R0 it has no effect on the size.

# %% [markdown] tags=["exercise"]
# **Exercise 4.** Closing schools does more in Niger than in Japan. Is that because of their ages, or their households, jobs and enrolment? Project Japan onto Niger's population and compare all three, at an R0 of 2 with nobody immune.

# %% tags=["solution"]
niger = study.country_population("Niger", estimates=estimates)
cases = {
    "Japan": study.contact_matrices("Japan", estimates=estimates),
    "Japan with Niger's ages": study.contact_matrices(
        "Japan", estimates=estimates, population=niger
    ),
    "Niger": study.contact_matrices("Niger", estimates=estimates),
}
for name, case in cases.items():
    table = study.compare_scenarios(case, r0=[2], immunity=False)
    row = table.query("scenario == 'School closure' and age == 'all'").iloc[0]
    print(f"{name}: closure averts {row['reduction']:.0%} of infections")

# %% [markdown] tags=["solution"]
# The step from the first line to the second is the effect of ages alone. The step to the third is everything else. A young population has more pupils, but in this method it also has more contacts among the young in other settings, which a closure leaves alone.

# %% [markdown]
# ## Limits

# %% [markdown] tags=["only-not-matrix"]
# - **The rates are European, and from 2005 and 2006.** Only the exposures change from country to country. Customs of greeting, crowding and travel do not.
# - **The intervals are too narrow.** They hold the sampling error of POLYMOD and the choice of household weights. They leave out the error of the projection itself, which is much larger.
# - **The factors for school and other settings are rules of thumb.** We keep them as the authors had them, in the corrected method too. The factor for other settings gives each person in a large age band more contacts, which exaggerates the contacts of the young in a young population. The factor for school counts working teenagers as teachers, which matters most where one labour force rate stands for all ages. The authors changed both factors in 2021.
# - **One matrix stands for a whole population,** on an average day. It ends at age 79: an open band gives older people the contacts of those aged 75-79.

# %% [markdown]
# The epidemics are illustrations. They hold each intervention from the first case to the last, make every contact equally infectious, and let nobody change their behaviour. [From contacts to orphans](outbreak.ipynb) takes such matrices further, to deaths and their consequences.

# %% tags=["remove-input"]
report.finish()
