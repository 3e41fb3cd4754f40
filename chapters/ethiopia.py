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
# One virus reaches places where people mix in different ways. How many does it infect in each, how many fall critically ill, and what does closing schools change?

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
date_order = None  # How to read diary dates such as 01/02/2020
age_limits = None  # Youngest age of each class; by default decades up to 60+
split_bands = False  # Let age_limits cut the bands of population_file, taken as even inside
oldest_age = 90  # Age by which a population's open band tapers to nobody
site_weights = None  # Each site's share of the population, on any scale
participants_with = None  # Keep only these participants, as in {sex: female}
physical_only = False  # Count only physical contacts
diary_day = None  # Use only this day of the diaries
age_ranges = 'midpoint'  # Where a contact goes whose age is a range
missing_ages = 'drop'  # What becomes of a contact of unknown age
classmate_years = 1  # School contacts given as counts are within so many years
weight_age_limits = None  # Bands for weighting participants to national ages; by default age_limits
weigh_weekdays = False  # Weight weekdays 5/7 and weekends 2/7
reciprocal = False  # Balance the contacts that two classes report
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
sheet = None  # Sheet to read from a workbook with several
# fmt: on

# %% tags=["hide-input"]
from dataclasses import replace

import numpy as np
import pandas as pd

from epibook import science
from epibook.book import interval_text, literal, start_chapter
from epibook.figures import ethiopia as draw
from epibook.figures import matrix_panels
from epibook.inputs import country_name, resolve_country
from epibook.sources import cached, published, shipped_table
from epibook.studies import ethiopia as study
from epibook.studies.ethiopia import ALL_SITES, CLOSED, OPEN

report = start_chapter("ethiopia", globals())
p = report.parameters

fieldwork = study.chosen_fieldwork(p, report.data, report.own)
counting, disease = study.chosen_counting(p), study.chosen_disease(p)
limits, draws = p.limits_in_force, p.runs_in_force
scenario = OPEN if p.schools_open else CLOSED
sites = draw.sites_shown(fieldwork.site_weights)
places = list(fieldwork.site_weights.index)
only_largest = (
    f" Only the {len(sites) - 1} largest sites are drawn; the tables have them all."
    if len(places) >= len(sites) > 1
    else ""
)

invented = p.survey == "shewa-synthetic" and not p.participants_file
if invented:
    report.enable("synthetic")
    report.origin = "simulated"
if p.uses_cases:
    report.enable("cases")
if len(places) > 1:
    report.enable("sites")


def as_in(figure: str) -> str:
    """Which of the paper's figures this is, unless the page is about other data."""
    return f" (compare the paper's {figure})" if report.shows("study") else ""


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def p_text(value: float) -> str:
    return "<0.001" if value < 0.001 else "" if np.isnan(value) else f"{value:.3f}"


def at(table: pd.DataFrame, **wanted: str) -> pd.DataFrame:
    """The rows of a table that hold these values."""
    return table[
        np.all([table[name] == value for name, value in wanted.items()], axis=0)
    ]


def estimate(table: pd.DataFrame, spec: str, **wanted: str) -> str:
    """One row's mean and 95% interval, as text."""
    row = at(table, **wanted)
    if np.isclose(row["lower"], row["upper"]).all():
        return format(row["mean"].iloc[0], spec)
    return interval_text(row, spec).iloc[0]


def side_by_side(
    table: pd.DataFrame, columns: str, formats: dict, rows: tuple = ("site",)
) -> pd.DataFrame:
    """Means and intervals as text, with a column for each heading in `formats`."""
    text = {
        heading: interval_text(
            at(table, **{columns: value}).set_index(list(rows)), spec
        )
        for heading, (value, spec) in formats.items()
    }
    return pd.DataFrame(text).rename_axis([row.capitalize() for row in rows])


if report.data == "own":
    subject = listed(places) if len(places) <= 3 else f"{len(places)} sites"
    if places == [ALL_SITES] or not p.participants_file:
        subject = "Your survey" if p.participants_file else "Your population"
    report.retitle(f"{subject}: how do contacts shape an epidemic's burden?")


# %% [markdown] tags=["only-study"]
# {cite:t}`trentini2021` asked 938 people in the South West Shewa Zone of Ethiopia whom they had met the day before, and fed the answers to a model of COVID-19.

# %% [markdown]
# This chapter follows the method of {cite:t}`trentini2021` from the first step to the last. You will learn to:
#
# - size a contact survey, and test whether groups differ;
# - turn diaries into a {term}`contact matrix`, and put a {term}`bootstrap` interval on it;
# - estimate the {term}`reproduction number` R from the growth of cases;
# - get from a matrix to an {term}`attack rate` by three routes that check each other;
# - say which uncertainty, and which assumption, matters most.
#
# **Time needed:** about an hour to read, and another for the exercises. The [primer](primer.md) covers the ideas that we take as known. Every interval on this page is a 95% interval.

# %% tags=["remove-input"]
if report.shows("synthetic"):
    report.warn(
        "**The study's interviews are not public, so this run uses a synthetic survey.** We invented it to match the paper's summaries. "
        "Whatever is marked *simulated* shows how the method works, and is no finding about the South West Shewa Zone. "
        "Set `survey` to `zimbabwe` or `mozambique` to run every step on real diaries."
    )

# %% [markdown]
# ## Parameters

# %% tags=["remove-input"]
report.show_parameters()

# %% [markdown]
# ## How many people to ask

# %% [markdown] tags=["only-study"]
# The study set equal quotas for seven age groups: under 1, 1-3, 4-10, 11-14, 15-29, 30-49 and 50 or over. Each quota was split equally between the sexes and across eight *kebeles*, or neighbourhoods. One person was interviewed in each household. The plan was for 840 interviews. The study ended with 938, of which 78 were made at a further remote settlement as a check on quality.

# %% [markdown]
# Each group of a survey must be large enough for an analysis of variance (ANOVA) to detect a difference in contacts between the $k$ groups. The size of such a difference is Cohen's $f$ {cite:p}`cohen2013`. It compares the spread of the group means $\mu_i$ with the standard deviation $\sigma$ within a group:
#
# $$f = \frac{1}{\sigma}\sqrt{\frac{1}{k}\sum_{i=1}^{k}(\mu_i-\mu)^2}.$$

# %%
power = study.anova_power(p.effect_size, groups=7, group_size=p.group_size)
needed = study.group_size_needed(p.effect_size, groups=7, power=0.8)
smallest = study.detectable_effect(groups=7, group_size=p.group_size, power=0.8)

# %% tags=["remove-input"]
report.figure(
    draw.sample_size_curves(p.effect_size, groups=7, group_size=p.group_size),
    "sample_size",
    caption=f"People needed in each of seven groups, at the 5% level. The dashed line is the planned quota{as_in('Figure S1')}.",
    alt="Four curves, one for each power, fall steeply as the effect size grows. A point marks the planned design.",
    origin="observed",
)
report.say(
    f"A design with seven groups of {p.group_size:,} detects f = {p.effect_size:g} with a probability of {power:.1%}. "
    f"A power of 80% takes {needed:,} a group. The smallest effect that the quota detects with that power is f = {smallest:.3f}."
)
class_size = len(fieldwork.survey.participants) // len(limits)
if p.participants_file and min(len(limits), class_size) > 1:
    report.say(
        f"Your survey has on average {class_size:,} people in each of its {len(limits)} age classes. "
        f"Split evenly, they would detect f = {study.detectable_effect(groups=len(limits), group_size=class_size):.3f}."
    )

# %% [markdown] tags=["check"]
# You want to detect a difference half as large, with the same power. How many more interviews do you need?

# %% [markdown] tags=["solution"]
# About four times as many. Power depends almost wholly on $k n f^2$, so halving $f$ quadruples $n$.

# %% [markdown]
# ## The survey

# %% tags=["remove-input"]
survey = fieldwork.survey
described = {
    "shewa-synthetic": "The survey is **synthetic**. It has the study's three kinds of site, with invented households, occupations and diaries.",
    "zimbabwe": "The survey was made in Manicaland, Zimbabwe, in 2013, with diaries of two days. The two sites were visited in different months, so a difference between them may owe something to the school calendar.",
    "mozambique": "The survey was made in Mozambique in 2021 and 2022, so its contacts are those of a pandemic. It records ages in bands, one of them 40-59.",
}[p.survey]
if p.participants_file:
    described = "The survey is yours."
elif report.data == "practice" and not invented:
    described = f"The survey is **simulated** from the matrices that we estimated for {p.survey.capitalize()}."
report.say(
    f"{described} It holds {len(survey.participants):,} participants, who listed {len(survey.contacts):,} contacts."
)
report.show_inputs()
if p.participants_file and not (p.population_file or p.country):
    report.warn(
        "**No population was given.** The participants' ages stand in for it, which distorts every overall rate if the survey had age quotas. Set `population_file` or `country`."
    )
summary = pd.DataFrame(
    {
        "participants": survey.participants["site"].value_counts(),
        "share_of_population": fieldwork.site_weights,
    }
).loc[places]
report.table(
    summary.rename_axis("site"),
    "sites",
    caption="The sites, and the weight that each has in the results for all sites.",
    formats={"share_of_population": ".1%"},
)
report.say("These rules and assumptions touched the data:")
report.repairs(
    [*([] if report.own else fieldwork.notes), *counting.tally(survey).notes]
    or ["None."]
)

# %% [markdown] tags=["only-synthetic"]
# ### How the synthetic survey was made
#
# We draw participants by quota, and give each a household and a random degree of sociability. Then we scale their contacts, group by group, until the published means hold. This is {term}`calibration`: the agreement below is built in, and is no evidence for anything.

# %% tags=["remove-input"]
if report.shows("synthetic"):
    as_made = study.named_fieldwork(
        p.survey, report.data, seed=p.seed, oldest_age=p.oldest_age
    )
    report.table(
        study.calibration_table(as_made),
        "calibration",
        caption="What the synthetic survey was made to match, and what it achieved. Shares are fractions.",
        formats={"published": ".3f", "achieved": ".3f"},
    )
    report.table(
        study.synthetic_assumptions(),
        "assumptions",
        caption="What we had to assume, because the appendix does not say.",
    )

# %% [markdown]
# ### Who has most contacts
#
# We count each participant's contacts a day, including those who met nobody. Then we compare groups: by a t-test if there are two, and by ANOVA if there are more.

# %%
people = study.count_contacts(survey, limits)
patterns = study.contact_patterns(people)
tests = study.compare_groups(people)

# %% tags=["remove-input"]
everyone, outside = study.mean_contacts(people), study.share_outside(people)
report.figure(
    draw.contact_means(patterns),
    "contact_patterns",
    caption="Mean contacts listed a day, with intervals. These describe the sample, unweighted. Groups of fewer than five are left out.",
    alt="A dot and an interval for the mean daily contacts of each group of participants.",
)
report.save(patterns, "contact_patterns")
differing = tests["grouping"][tests["p_value"] < 0.05].str.replace("_", " ")
counted = survey.daily_contacts().mean() - people["contacts"].mean()
report.say(
    f"Participants listed {interval_text(everyone).iloc[0]} contacts a day. "
    + (
        f"School contacts given only as a count add {counted:.1f} more. "
        if counted > 0.05
        else ""
    )
    + (
        f"At the 5% level, the means differ by {listed(list(differing))}."
        if len(differing)
        else "At the 5% level, no grouping shows a difference."
    )
    + (" What differs here, and what does not, was built in." if invented else "")
)
if len(tests):
    report.table(
        tests,
        "contact_tests",
        view=tests.assign(p_value=tests["p_value"].map(p_text))
        .replace("age_group", "age group")
        .rename(columns=lambda name: name.replace("_", " ").capitalize()),
        caption="Tests of equal mean contacts. The t-test allows unequal variances.",
        formats={"Statistic": ".2f"},
    )

# %% [markdown]
# An ANOVA says that some groups differ, but not which. Tukey's test compares each pair of means, and allows for the number of pairs. The Kolmogorov-Smirnov (KS) test compares whole distributions.

# %%
pairs = {
    "Contacts by age": study.compare_pairs(people, "age_group"),
    "Contacts by site": study.compare_pairs(people, "site"),
    "Participants' ages by site": study.compare_pairs(people, "site", value="age"),
}

# %% tags=["remove-input"]
paired = pd.concat(pairs, names=["comparison"]).reset_index(0).reset_index(drop=True)
worth_showing = paired[
    (paired["comparison"] != "Contacts by age") | (paired["tukey_p"] < 0.05)
]
headings = {"tukey_p": "Tukey p", "ks_p": "KS p"}
if len(worth_showing):
    report.table(
        paired,
        "contact_pairs",
        view=worth_showing.assign(
            **{name: worth_showing[name].map(p_text) for name in headings}
        ).rename(columns=lambda name: headings.get(name, name.capitalize())),
        caption="Pairs of groups (of the eight largest, if there are more). A difference is the first mean minus the second, in contacts a day or years of age. Age classes are shown only where Tukey's p is below 0.05; the download has them all.",
        formats={"Difference": "+.2f"},
    )
away = (
    "outside the household"
    if "household_member" in survey.contacts
    else "away from home"
)
if "household_member" in survey.contacts or survey.contacts["home"].any():
    by_site = pd.concat(
        [study.share_outside(people, "site"), outside.set_axis([ALL_SITES])]
    )
    by_site = by_site[~by_site.index.duplicated()].rename_axis("site")
    report.table(
        by_site,
        "outside_household",
        view=interval_text(by_site, ".1%")
        .rename_axis("Site")
        .to_frame(f"Contacts {away}"),
        caption=f"The share of listed contacts that are {away}.",
    )

# %% [markdown]
# ### Who lives there
#
# Quotas make a sample's ages unlike the population's. So the model needs its ages from elsewhere: the study used the members of its participants' households.

# %% tags=["remove-input"]
ages = fieldwork.age_shares(limits)
whose = (
    "the invented households at each site, as lines, over Ethiopia's, as bars"
    if invented and not report.own
    else "each site, as lines, over the whole population's, as bars"
)
report.figure(
    draw.age_structure(ages, sites),
    "age_structure",
    caption=f"The ages of {whose}{as_in('Figure S6')}.{only_largest}",
    alt="Grey bars give the whole population's share in each age class, and a line gives each site's.",
)
report.save(
    ages.melt(var_name="site", value_name="share", ignore_index=False), "age_structure"
)
if len(limits) > 1 and (p.population_file or p.country or not p.participants_file):
    sampled = people["age_group"].value_counts(normalize=True)
    skewed = (sampled - ages[ALL_SITES]).abs().idxmax()
    report.say(
        f"The sample is least like its sites at ages {skewed}, who are {sampled[skewed]:.0%} of the participants and {ages[ALL_SITES][skewed]:.0%} of the people."
    )

# %% [markdown]
# ## From diaries to matrices
#
# Sort participants and their contacts into age classes. If participant $i$ listed $c_b(i)$ contacts a day in class $b$, then the mean over the $P_a$ participants of class $a$ is one cell of the matrix:
#
# $$C_{ab} = \frac{1}{P_a}\sum_{i \in a} c_b(i).$$
#
# We make one matrix for home, one for school and one for the community. Work counts as community, since for a farmer or a street seller the two are hard to tell apart. The matrix for all sites is their mean, weighted by population.
#
# Another sample would give other matrices. The bootstrap imitates that. It draws each site's participants again, with replacement, with chances that give the resample the whole population's ages.

# %%
matrices = study.site_matrices(fieldwork, counting)
resampled = study.site_matrices(fieldwork, counting, resamples=draws, seed=p.seed)

# %% tags=["remove-input"]
by_setting = {
    name.capitalize(): resampled[ALL_SITES][name].mean()
    for name in ("home", "community", "school")
}
by_setting["Home and community"] = by_setting["Home"] + by_setting["Community"]
report.figure(
    matrix_panels(by_setting, same_scale=False),
    "matrices_by_setting",
    caption=f"Daily contacts by setting, for all sites: the mean of {draws:,} resamples{as_in('Figure S4')}. Each panel has its own scale.",
    alt="Four heat maps of contacts, by the ages of participant and contact: home, community, school, and home with community.",
)
report.save(study.tidy_matrices(matrices, resampled), "matrices")
pooled = matrices[ALL_SITES]
daily = {name: matrix.mean_contacts() for name, matrix in pooled.items()}
row_totals = science.summarise(
    resampled[ALL_SITES]["all"].rates.sum(axis=-1), index=pooled["all"].bands.labels
)
least_sure = ((row_totals["upper"] - row_totals["lower"]) / row_totals["mean"]).idxmax()
report.say(
    f"The average person in the population has {daily['all']:.1f} contacts a day: {daily['home']:.1f} at home, {daily['community']:.1f} in the community and {daily['school']:.1f} at school. "
    "A dark diagonal means that people meet others of their own age; dark cells away from it often join parents and children. "
    f"For its size, the least certain row is that of ages {least_sure}, with {interval_text(row_totals, '.1f')[least_sure]} contacts a day."
)

# %% tags=["remove-input"]
if report.shows("sites"):
    report.figure(
        draw.site_heat_maps({site: resampled[site]["all"].mean() for site in sites}),
        "matrices_by_site",
        caption=f"Daily contacts in all settings, school included, by site{as_in('Figure S5')}. Colours follow a square-root scale, so that large cells do not hide the rest.{only_largest}",
        alt="A heat map of contacts by age for each site and for all sites, on one colour scale.",
    )

# %% [markdown] tags=["check"]
# Each meeting has two people in it. Should the matrix therefore be symmetric?

# %% [markdown] tags=["solution"]
# No. The *totals* should balance, $N_a C_{ab} = N_b C_{ba}$, where $N$ counts the people in a class. If children outnumber the old, each old person meets more children than each child meets old people. This is {term}`reciprocity`. Surveys only come near it. The study mentions no correction, so we make none unless you set `reciprocal`.

# %% [markdown]
# ## How fast it spreads
#
# ### The generation time
#
# In the model, an infected person passes through stages in turn, and leaves each at the rate $\gamma$. Stage $k$ has infectiousness $\alpha_k$. Someone who transmits in stage $k$ has waited through $k$ exponential delays, so the {term}`generation time` is a mixture of gamma distributions. The study chose three stages, to mimic the {term}`serial interval` seen in Lombardy {cite:p}`cereda2020`.

# %%
generation = disease.generation_time()
serial = study.GenerationTime.gamma(p.serial_shape, p.serial_rate_per_day)

# %% tags=["remove-input"]
report.figure(
    draw.generation_times(generation, serial),
    "generation_time",
    caption=f"The model's generation time and the serial interval{as_in('Figure S2')}.",
    alt="Two density curves over the days since infection: the model's generation time and the serial interval.",
    origin="observed",
)
report.say(
    f"The model's mean is {generation.mean_days:.2f} days, with a standard deviation of {generation.sd_days:.2f}. "
    f"The serial interval's is {serial.mean_days:.2f} days, with {serial.sd_days:.2f}. "
    f"Their distribution functions are never more than {generation.largest_gap(serial):.3f} apart."
)

# %% [markdown] tags=["only-cases"]
# ### R from the growth of cases
#
# Early on, cases grow exponentially, at some rate $x$ a day. With a gamma generation time of shape $s$ and rate $r$, that growth needs {cite:p}`wallinga2007`
#
# $$R = (1 + x/r)^{s}.$$
#
# The appendix does not say which regression gave its $x$, so we try seven.

# %% tags=["hide-input"]
if report.shows("cases"):
    nation = country_name(resolve_country(p.cases_country or "Ethiopia"))
    practising = report.data == "practice"
    cases = (
        study.practice_cases(seed=p.seed)
        if practising
        else study.reported_cases(nation)
    )

# %%
if report.shows("cases"):
    window = {"start": p.growth_start, "end": p.growth_end}
    growth = study.fit_growth(cases, **window, regression=p.regression)
    regressions = study.compare_regressions(cases, serial, **window)

# %% tags=["remove-input"]
if report.shows("cases"):
    origin = "simulated" if practising else "observed"
    dates = " to ".join(f"{day.day} {day:%B %Y}" for day in window.values())
    source = (
        "Cases simulated from a known growth rate"
        if practising
        else f"Cases that {nation} reported to WHO"
    )
    report.figure(
        draw.case_growth(cases, growth, regressions),
        "growth",
        caption=f"{source}, with the {p.regression.replace('poisson', 'Poisson')} fit from {dates}{as_in('Figure S3')}, and the R that each regression gives.",
        alt="On the left, daily cases as bars under a fitted exponential curve. On the right, seven estimates of R with intervals.",
        origin=origin,
    )
    report.repairs(growth.repairs)
    if practising:
        known = shipped_table("ethiopia", "growth").set_index("regression")
        report.say(
            f"We simulated these cases with a growth rate of {known.loc['poisson', 'growth_per_day']:.4f} a day. "
            f"The fit finds {growth.rate_per_day:.4f}, with a standard error of {growth.standard_error:.4f}. "
            "From here on we use the rates fitted to Ethiopia's real cases, which ship with the book."
        )
        regressions = study.with_reproduction_numbers(known, serial)
    report.table(
        regressions,
        "growth",
        view=pd.DataFrame(
            {
                "Growth a day": regressions["growth_per_day"],
                "Standard error": regressions["standard_error"],
                "R": interval_text(regressions, ".3f"),
            }
        ).rename_axis("Regression"),
        caption=f"Growth and R in {nation}, {dates}. Regressions named log are least squares; log-cases leaves out days with no cases.",
        formats={"Growth a day": ".4f", "Standard error": ".4f"},
        origin="shipped" if practising else "observed",
    )
    national_r = regressions.loc[p.regression, ["mean", "lower", "upper"]]
    scatter = regressions.loc["poisson", "dispersion"]
    report.say(
        f"The choice of regression alone moves R from {regressions['mean'].min():.2f} to {regressions['mean'].max():.2f}. "
        f"The daily counts have {scatter:.1f} times the variance of Poisson counts"
        + (
            ", so the Poisson interval is too narrow, and the quasi-Poisson one is fairer. "
            if scatter > 1.5
            else ". "
        )
        + "None of the intervals allows for changes in testing, and that of log-cumulative wrongly treats running totals as independent."
    )
    if national_r["lower"] < 1:
        report.warn(
            "**These cases show no clear growth.** An R from this window does not describe an unchecked epidemic. Choose another window, or set `r0`."
        )

# %% tags=["remove-input"]
if not p.uses_cases:
    national_r = study.published_r()
if p.r0 is not None:
    r0_mean, r0_lower, r0_upper = p.r0, *(p.r0_interval or [p.r0, p.r0])
    r0_source = "as you set it"
else:
    r0_mean, r0_lower, r0_upper = national_r.clip(lower=0.001)
    r0_source = (
        f"from the {p.regression.replace('poisson', 'Poisson')} fit to cases in {nation}"
        if p.uses_cases
        else "the study's figure for Ethiopia in 2020; set `r0` to use your own"
    )
r0_text = f"{r0_mean:.2f}" + (
    f" ({r0_lower:.2f} to {r0_upper:.2f})" if r0_lower < r0_upper else ""
)
report.say(
    f"The model takes **R = {r0_text}** for all sites together with schools closed, {r0_source}."
)
if r0_mean <= 1:
    report.warn(
        "**R is not above 1, so no epidemic takes off in all sites together with schools closed.** "
        "Attack rates there count the first cases and the short chains that they start, and depend on `seeded_share`."
    )

# %% [markdown]
# ## The model
#
# ### One virus, several sites
#
# Daily contacts are $M = C^{\text{home}} + C^{\text{community}}$, plus $C^{\text{school}}$ when schools are open. People of class $a$ have susceptibility $u_a$ and infectiousness $v_a$. With $I_{bk}$ of the $N_b$ people of class $b$ in stage $k$, a susceptible person is infected at the rate
#
# $$\lambda_a = \beta\, u_a \sum_b M_{ab}\, v_b\, \frac{\sum_k \alpha_k I_{bk}}{N_b}.$$
#
# One case in class $b$ then causes $K_{ab}$ cases in class $a$, where $D = \sum_k \alpha_k / \gamma$:
#
# $$K_{ab} = \beta D\, u_a M_{ab}\, v_b\, N_a / N_b .$$
#
# R is the largest eigenvalue of this {term}`next-generation matrix` {cite:p}`diekmann1990`. We choose $\beta$ so that all sites together have the R above, with schools closed. Then we keep it: sites differ only in their contacts and ages. Results for *all sites* treat them as one population, with the pooled matrix.

# %%
contacts = study.scenario_matrices(matrices)
pathogen = disease.pathogen(fieldwork.national, limits)
pathogen = pathogen.with_r0(r0_mean, contacts[ALL_SITES, CLOSED])
risks = disease.risks(fieldwork.national, limits)
next_generation = science.next_generation_matrix(contacts[ALL_SITES, CLOSED], pathogen)

# %% tags=["remove-input"]
classes = contacts[ALL_SITES, CLOSED].bands.labels
caused = pd.DataFrame(
    next_generation,
    index=pd.Index(classes, name="infected_age"),
    columns=pd.Index(classes, name="source_age"),
)
report.table(
    caused.stack().to_frame("infections"),
    "next_generation",
    view=caused.rename_axis("Age of those infected"),
    caption="The next-generation matrix of all sites, with schools closed: infections caused by one case of the age in each column.",
    formats=dict.fromkeys(classes, ".2f"),
)
assumed = risks.drop(columns="infection").assign(
    susceptibility=pathogen.susceptibility, infectiousness=pathogen.infectiousness
)
report.table(
    assumed[["susceptibility", "infectiousness", "symptoms", "critical"]],
    "assumptions_by_age",
    caption="What the model assumes for each class. The last two columns are risks for one infection.",
    formats={
        "susceptibility": ".2f",
        "infectiousness": ".2f",
        "symptoms": ".1%",
        "critical": ".2%",
    },
    origin="observed",
)

# %% [markdown] tags=["note"]
# By default, susceptibility comes from {cite:t}`zhang2020`, and the risks from {cite:t}`poletti2020`. We have those risks only **at second hand**, except for the 6.6% of critical disease at 60 and over. We have one figure for everyone under 60, which probably overstates the risk to children. A class that spans two bands takes the mean over its people.

# %% [markdown]
# ### Three routes to an attack rate
#
# The share $z_a$ of each class that is ever infected solves the {term}`final size` equation, where $e$ is the share infected at the start:
#
# $$z_a = 1 - (1-e)\exp\Big(-\beta D\, u_a \sum_b M_{ab}\, v_b\, z_b\Big).$$
#
# Differential equations give the course of the epidemic too. A stochastic simulation adds chance, by infecting whole people at random. All three should end in the same place.

# %%
matrix, start = contacts[ALL_SITES, scenario], {"seeded": p.seeded_share}
size = {"people": p.simulated_people, "days": p.days, "step_days": p.step_days}

final = science.final_size(matrix, pathogen, **start)
solved = science.solve_epidemic(matrix, pathogen, days=p.days, **start)
chance = science.simulate_epidemics(
    matrix, pathogen, runs=50, seed=p.seed, **start, **size
)

# %% tags=["remove-input"]
report.figure(
    draw.three_routes(final.overall, solved, chance),
    "three_routes",
    caption=f"One epidemic by three routes, for all sites with {scenario}. There are 50 stochastic runs of {p.simulated_people:,} people.",
    alt="Many thin curves of cumulative infection surround a smooth one. A dashed line marks the final size.",
)
ended = chance.attack_rates.overall
report.say(
    f"The final-size equation gives {final.overall:.2%}, and the differential equations {solved.attack_rates.overall:.2%} after {p.days} days. "
    f"The runs average {ended.mean():.2%}, with a standard error of {100 * ended.std(ddof=1) / 50**0.5:.2f} points."
    + (
        " The routes part when R is near 1 or the first cases are few: runs can then die out by chance, or outlast the simulation."
        if abs(ended.mean() - final.overall) > max(0.003, 3 * ended.std() / 50**0.5)
        else ""
    )
)

# %% [markdown] tags=["note"]
# The appendix does not give its stochastic scheme, so this one is ours. In a step of length $h$, people leave a stage with probability $\gamma h$. The usual $1 - e^{-\gamma h}$ would make stages too long, and so raise R (exercise 4). Runs that die out early are kept.

# %% [markdown]
# ## Results
#
# Now let everything vary. Each run takes one resample of the matrices, one draw of susceptibility and one draw of R, and gets its own $\beta$. The draws follow lognormal laws with a different spread on each side, to fit skewed intervals.

# %%
drawn, dead_ends = study.without_dead_ends(study.scenario_matrices(resampled), pathogen)
r0_draws = study.draw_from_interval(
    r0_mean, r0_lower, r0_upper, draws=draws, seed=p.seed + 1
)
uncertain = disease.pathogen(fieldwork.national, limits, draws=draws, seed=p.seed + 2)
uncertain = uncertain.with_r0(r0_draws, drawn[ALL_SITES, CLOSED])

reproduction = study.reproduction_table(drawn, uncertain)
epidemics = cached(study.simulate_sites)(
    drawn, uncertain, seed=p.seed + 3, **start, **size
)
burden = study.burden_table(epidemics.infected, risks)

# %% tags=["remove-input"]
if dead_ends:
    report.warn(
        f"**The survey is too small for firm results.** In {dead_ends:,} of {draws:,} resamples no chain of infection could last, so other resamples took their place."
    )
if epidemics.unfinished > 0.01:
    report.warn(
        f"**{epidemics.unfinished:.0%} of the runs had not ended after {p.days} days**, as happens when R is near 1. Their attack rates are those reached by then. Raise `days` to follow them further."
    )
report.figure(
    draw.reproduction_by_site(reproduction, sites),
    "reproduction_numbers",
    caption=f"R under one beta, with intervals over {draws:,} draws. Left of the dashed line, an epidemic cannot take off.{only_largest}",
    alt="For each site, R and its interval with schools closed and with schools open.",
)
report.save(reproduction, "reproduction_numbers")
report.say(
    f"Opening schools takes R for all sites from {estimate(reproduction, '.2f', site=ALL_SITES, scenario=CLOSED)} to {estimate(reproduction, '.2f', site=ALL_SITES, scenario=OPEN)}. "
    "The first of these is our input, as drawn. The survey supplies the rest."
    + (
        " The synthetic sites are much alike because we assumed so, knowing no better."
        if invented
        else ""
    )
)
report.figure(
    draw.epidemic_curves(epidemics.curves, sites),
    "epidemic_curves",
    caption=f"The share of people newly infected each day: the mean of {draws:,} runs, with a band that holds 95% of them.",
    alt="Epidemic curves for each site, in one panel with schools closed and in another with schools open.",
)
report.save(epidemics.curves, "epidemic_curves")
report.save(epidemics.peaks, "peak_days")
report.say(
    f"For all sites, infections peak on day {estimate(epidemics.peaks, '.0f', site=ALL_SITES, scenario=CLOSED)} with schools closed, and on day {estimate(epidemics.peaks, '.0f', site=ALL_SITES, scenario=OPEN)} with them open. "
    "Where runs peak on different days, the mean curve is flatter than a typical run."
)

# %% [markdown]
# ### Who is infected, and who falls ill

# %% tags=["remove-input"]
overall = at(burden, age="all")
outcomes = {
    "Infected": ("infection", ".1%"),
    "With symptoms": ("symptoms", ".1%"),
    "Critically ill": ("critical", ".2%"),
}
report.figure(
    draw.burden_by_age(at(burden, scenario=scenario), sites),
    "burden",
    caption=f"Attack rates by age and site with {scenario}, with intervals over {draws:,} runs.",
    alt="Three bar charts by age class and site: the shares infected, with symptoms and critically ill.",
    headline=report.data == "own" or not invented,
)
report.table(
    burden,
    "burden",
    view=side_by_side(overall, "outcome", outcomes, rows=("site", "scenario")),
    caption="Attack rates at all ages. The download has each age class.",
    searchable=len(places) > 8,
)
oldest = ages.index[-1]
infections = (
    at(burden, site=ALL_SITES, scenario=scenario, outcome="infection")
    .set_index("age")["mean"]
    .drop("all")
)
critical = infections * risks["critical"] * ages[ALL_SITES]
if len(limits) > 1 and critical.sum() > 0:
    report.say(
        f"With {scenario}, infection is most common at ages {infections.idxmax()} ({infections.max():.1%}) and least at {infections.idxmin()} ({infections.min():.1%}). "
        f"Those aged {oldest} are {ages[ALL_SITES][oldest]:.1%} of the people and {critical[oldest] / critical.sum():.0%} of the critically ill."
    )

# %% [markdown]
# ### What closing schools changes
#
# We compare the two scenarios draw by draw, so that what they share cancels out. Final sizes keep chance out of the comparison.

# %%
expected = {
    case: science.final_size(m, uncertain, **start) for case, m in drawn.items()
}
closure = study.closure_effect(drawn, uncertain, expected, risks)

# %% tags=["remove-input"]
cuts = {
    "R": "R",
    "Infections": "infection",
    "Symptomatic cases": "symptoms",
    "Critical cases": "critical",
}
report.table(
    closure,
    "school_closure",
    view=side_by_side(
        closure, "measure", {name: (measure, ".0%") for name, measure in cuts.items()}
    ),
    caption="The share of each that closing schools removes. Pupils are taken to meet nobody in place of their classmates.",
)
if daily["school"] == 0:
    report.say(
        "The survey records no contacts at school, so closing schools changes nothing."
    )
elif invented:
    report.say(
        "The synthetic survey's school contacts were calibrated to the paper's cut in R. This table therefore does not confirm it."
    )

# %% [markdown]
# ### Which uncertainty matters most
#
# Let one source vary, and hold the others at their best estimates. Chance is whatever separates a run from the final size for the same draw.

# %% tags=["hide-input"]
spread = study.uncertainty_table(
    contacts,
    drawn,
    pathogen,
    uncertain,
    epidemics.infected,
    r0=r0_mean,
    r0_draws=r0_draws,
    **start,
)
report.figure(
    draw.uncertainty_bars(at(spread, scenario=scenario), sites),
    "uncertainty",
    caption=f"The standard deviation of the share infected when one source varies alone, with {scenario}. The squares, not the bars, roughly add up.",
    alt="Bars by site for four sources of uncertainty: contact matrices, susceptibility, R and chance, and for all together.",
)
report.save(spread, "uncertainty")
alone = (
    at(spread, site=ALL_SITES, scenario=scenario)
    .set_index("source")["sd"]
    .drop("All together")
)
named = {
    "Contact matrices": "the contact matrices",
    "Susceptibility": "susceptibility",
    "R": "R",
    "Chance": "chance",
}
report.say(
    (
        f"For all sites together, the largest source is {named[alone.idxmax()]} ({100 * alone.max():.1f} points) and the smallest is {named[alone.idxmin()]} ({100 * alone.min():.1f})."
        if alone.max() >= 0.001
        else "For all sites together, no source moves the share infected by a tenth of a point."
    )
    + (
        " The bar for R rests on the Poisson interval; set `regression` to `quasi-poisson` for a wider one."
        if p.uses_cases and p.r0 is None and p.regression == "poisson" and scatter > 1.5
        else ""
    )
)

# %% [markdown] tags=["check"]
# Suppose that everyone in the survey had forgotten half of their contacts, at random. What would happen to the attack rates?

# %% [markdown] tags=["solution"]
# On average, nothing. Halving every matrix doubles $\beta$, because R is fixed. The survey tells us who mixes with whom, and how sites compare. It does not tell us the overall level of transmission.

# %% [markdown] tags=["only-study"]
# ## Three surveys compared
#
# Two real African surveys can stand beside the synthetic one: Manicaland in Zimbabwe {cite:p}`melegaro2017`, and two sites in Mozambique {cite:p}`kiti2025`. We give all three the study's own assumptions and Ethiopia's R, whatever parameters you set, and solve each draw by the final-size equation. So this is a what-if about their contacts and ages. It is not an account of their epidemics.

# %% tags=["hide-input"]
if report.shows("study"):
    defaults = study.Parameters()
    study_serial = study.GenerationTime.gamma(
        defaults.serial_shape, defaults.serial_rate_per_day
    )
    study_window = {"start": defaults.growth_start, "end": defaults.growth_end}
    fieldworks = {
        "shewa-synthetic": study.named_fieldwork(
            "shewa-synthetic", report.data, seed=p.seed
        )
    }
    if report.data == "real":
        ethiopia_cases = study.reported_cases("Ethiopia")
        study_growth = study.compare_regressions(
            ethiopia_cases, study_serial, **study_window
        )
        fieldworks |= {
            name: study.named_fieldwork(name, seed=p.seed)
            for name in ("zimbabwe", "mozambique")
        }
    else:
        study_growth = shipped_table("ethiopia", "growth").set_index("regression")
    calibration = study.calibration_table(fieldworks["shewa-synthetic"])
    study_r = study_growth.loc["poisson", ["mean", "lower", "upper"]]
    found = [
        cached(study.survey_findings)(name, work, study_r, resamples=draws, seed=p.seed)
        for name, work in fieldworks.items()
    ]
    if report.data == "practice":
        found.append(
            (
                shipped_table("ethiopia", "surveys"),
                shipped_table("ethiopia", "matrices"),
            )
        )
    findings, all_matrices = (
        pd.concat(tables, ignore_index=True) for tables in zip(*found, strict=True)
    )
    real_findings, real_matrices = (
        table.query("survey != 'shewa-synthetic'") for table in (findings, all_matrices)
    )

# %% tags=["remove-input"]
if report.shows("study"):
    origin = "observed" if report.data == "real" else "shipped"
    mixed = f"Zimbabwe and Mozambique are real{'' if report.data == 'real' else ', from the shipped estimates'}."
    panels = {
        f"{name.capitalize()}, {site.lower()}": settings["all"]
        for name, rows in real_matrices.groupby("survey", sort=False)
        for site, settings in study.matrices_from_tidy(rows).items()
        if site != ALL_SITES
    }
    report.figure(
        matrix_panels(panels),
        "real_matrices",
        caption="Daily contacts in all settings in the two real surveys. Zimbabwe's dark columns at 20-29 and 40-49 are partly an artefact: contacts recorded only as aged 19-34 or 35-59 all go to the middle of that range.",
        alt="Four heat maps of contacts by age: peri-urban and rural Zimbabwe, and rural and urban Mozambique.",
        origin=origin,
    )
    report.save(real_matrices, "real_matrices", origin=origin)
    report.figure(
        draw.survey_comparison(findings),
        "three_surveys",
        caption=f"R and attack rates by site, with intervals, when each survey as a whole has Ethiopia's R with schools closed. {mixed} The shaded rows are simulated.",
        alt="R, the share infected and the share critically ill at seven sites. Opening schools raises all three far more in the synthetic survey than in the real ones.",
        headline=invented,
        origin="observed",
    )
    keyed = findings.assign(
        survey=findings["survey"]
        .str.capitalize()
        .replace("Shewa-synthetic", "Synthetic"),
        key=findings["measure"] + ", " + findings["scenario"],
    )
    columns = {
        "Contacts a day": ("contacts, as surveyed", ".1f"),
        "R": (f"R, {CLOSED}", ".2f"),
        "Infected": (f"infection, {CLOSED}", ".0%"),
        "Cut in R by closure": ("R, cut by closure", ".0%"),
    }
    report.table(
        findings.assign(
            data=np.where(findings["survey"] == "shewa-synthetic", "simulated", "real")
        ),
        "three_surveys",
        view=side_by_side(keyed, "key", columns, rows=("survey", "site")),
        caption=f"The three surveys, with schools closed. {mixed} The synthetic rows are simulated, and their contacts a day leave out school.",
        origin="observed",
    )
    real_sites = real_findings[real_findings["site"] != ALL_SITES]
    attack = at(real_sites, measure="infection", scenario=CLOSED).sort_values("mean")
    least, most = (
        f"{row.site.lower()} {row.survey.capitalize()}"
        for row in attack.iloc[[0, -1]].itertuples()
    )
    real_cuts = at(real_sites, measure="R", scenario="cut by closure")["mean"]
    real_story = (
        f"Given Ethiopia's R, real surveys from two other countries put the share infected between {attack['mean'].iloc[0]:.0%} ({least}) and {attack['mean'].iloc[-1]:.0%} ({most}). "
        f"There, closing schools cuts R by only {real_cuts.min():.0%} to {real_cuts.max():.0%}, against the paper's {calibration['published'].iloc[-1]:.0%} for Ethiopia."
    )
    pupils = at(fieldworks["shewa-synthetic"].survey.participants, occupation="pupil")
    report.say(
        f"{real_story} To reach that, each synthetic pupil needs {pupils['school_contacts'].mean():.0f} school contacts a day. "
        "The study asked pupils for a total, while the real diaries list contacts one by one, which may leave many out. "
        "Mozambique's were also kept during the pandemic. So the gap may say more about the surveys than about the places."
    )

# %% tags=["remove-input"]
if report.shows("practice"):
    twin = "zimbabwe" if invented else p.survey
    rules = study.chosen_counting(study.Parameters(survey=twin))
    simulated = study.named_fieldwork(twin, "practice", seed=p.seed)
    refit = study.tidy_matrices(
        study.site_matrices(simulated, rules),
        study.site_matrices(simulated, rules, resamples=draws, seed=p.seed),
    )
    truth = at(real_matrices, survey=twin).rename(columns={"contacts": "truth"})
    refit = at(refit.merge(truth), setting="all").query("site != @ALL_SITES")
    report.say(
        f"**Does the method recover a known truth?** We simulated diaries from the {twin.capitalize()} matrices above, and estimated the matrices again. "
        f"Over {len(refit)} cells, the estimates have a correlation of {refit['contacts'].corr(refit['truth']):.3f} with the truth, "
        f"and {refit['truth'].between(refit['lower'], refit['upper']).mean():.0%} of the 95% intervals contain it. "
        "Bootstrap intervals tend to run a little short where counts are skewed and classes small."
    )
    report.save(refit, "recovery")

# %% [markdown] tags=["only-study"]
# ## Published beside recomputed
#
# The sample size, the generation time and the national R need no interviews, so we can check them. The synthetic survey's agreement is only calibrated. The paper's matrices and burden cannot be checked at all. The {term}`scorecard` always uses the study's own settings.

# %% tags=["remove-input"]
if report.shows("study"):
    report.scorecard(
        study.scores(study_r, findings, calibration) if report.data == "real" else None
    )
    printed = study.published_r()
    ours = at(findings, survey="shewa-synthetic", site=ALL_SITES)
    ranges = [
        f"{100 * row.lowest:g}% to {100 * row.highest:g}%"
        for row in published("ethiopia", "burden_ranges").itertuples()
    ]
    report.say(
        f"- **The interval of R.** The paper has {printed['lower']:.2f} to {printed['upper']:.2f}. "
        f"Poisson regression gives {study_r['lower']:.2f} to {study_r['upper']:.2f}, and quasi-Poisson {study_growth.loc['quasi-poisson', 'lower']:.2f} to {study_growth.loc['quasi-poisson', 'upper']:.2f}. "
        "The ends pass only because their tolerance is wide. We could not find the paper's method.\n"
        f"- **The generation time.** The appendix takes its mean to be 2/γ, or 6.6 days. On our reading that needs equal first and third stages; its own weights give {study.Disease().generation_time().mean_days:.2f} days. Attack rates do not depend on it."
    )
    if report.data == "real":
        report.say(
            f"- **The burden.** With schools closed, the paper has {ranges[0]} with symptoms and {ranges[1]} critically ill, and closure cuts infections by {ranges[2]}. The synthetic survey gives {estimate(ours, '.1%', measure='symptoms', scenario=CLOSED)}, {estimate(ours, '.2%', measure='critical', scenario=CLOSED)} "
            f"and {estimate(ours, '.0%', measure='infection', scenario='cut by closure')}. "
            "We tuned none of the three. They rest on our assumptions, such as one risk of critical disease for all under 60, so they neither confirm nor refute the paper."
        )

# %% tags=["remove-cell"]
if report.shows("real"):
    fitted = study.fit_growth(ethiopia_cases, **study_window).fitted
    real_fieldworks = {name: fieldworks[name] for name in ("zimbabwe", "mozambique")}
    report.ship("growth", study_growth, rtol=1e-3)
    report.ship(
        "fitted_cases",
        pd.DataFrame({"date": fitted.index.astype(str), "cases": fitted.to_numpy()}),
    )
    report.ship(
        "age_curves",
        study.age_curves(study.national_population("Ethiopia"), real_fieldworks),
        atol=1e-3,
    )
    report.ship("matrices", real_matrices)
    report.ship("surveys", real_findings, rtol=0.05, atol=0.002)

# %% [markdown]
# ## What changes when an assumption changes
#
# The paper makes four changes, one at a time: everyone is equally susceptible; those under 20 are half as infectious; R is 20% lower; R is 20% higher. We set $\beta$ afresh each time, and repeat the stochastic runs on the same draws.

# %%
options = {"r0_draws": r0_draws, "scenario": scenario, "seed": p.seed + 2}
changed = cached(study.sensitivity_table)(
    drawn, disease, fieldwork.national, **options, **start, **size
)

# %% tags=["remove-input"]
baseline = at(burden, scenario=scenario).assign(assumption="Baseline")
sensitivity = pd.concat([baseline, changed], ignore_index=True)[changed.columns]
report.figure(
    draw.sensitivity_overall(sensitivity, sites),
    "sensitivity",
    caption=f"Attack rates at all ages under each assumption, with {scenario}: means and intervals over {draws:,} runs of {p.days} days.",
    alt="The shares infected, with symptoms and critically ill at each site, at baseline and under four other assumptions.",
)
moved = at(sensitivity, site=ALL_SITES, age="all", outcome="infection").set_index(
    "assumption"
)["mean"]
shifts = (moved - moved["Baseline"]).abs()
report.say(
    f"For all sites, the share infected is {moved['Baseline']:.1%} at baseline. It is {moved['Equal susceptibility']:.1%} with equal susceptibility, and {moved['Under-20s half as infectious']:.1%} if the young are half as infectious. "
    f"It is {moved['R 20% lower']:.1%} with the lower R and {moved['R 20% higher']:.1%} with the higher. "
    "The first two changes leave R with schools closed as it was, and shift transmission between the ages."
    + (
        f" The change that matters most is *{shifts.idxmax()}*."
        if shifts.max() >= 0.01
        else ""
    )
)
report.figure(
    draw.sensitivity_by_age(sensitivity, sites),
    "sensitivity_by_age",
    caption=f"The same four analyses by age, as shares of each class, with {scenario}{as_in('Figures S7 to S10')}.",
    alt="A grid of bar charts by age and site, with a row for each assumption and a column for each outcome.",
)
report.save(sensitivity, "sensitivity")

# %% [markdown]
# The rules for counting are assumptions too. So is the risk of critical disease in the young.

# %%
other_rules = {
    "As above": counting,
    "Age ranges spread evenly": replace(counting, age_ranges="spread"),
    "Unknown ages imputed": replace(counting, missing_ages="impute"),
    "Reciprocal matrices": replace(counting, reciprocal=True),
    "Infants weighted apart": replace(counting, weight_age_limits=sorted({1, *limits})),
}
infected = {}
for name, rules in other_rules.items():
    recounted = study.scenario_matrices(study.site_matrices(fieldwork, rules))
    refitted = pathogen.with_r0(r0_mean, recounted[ALL_SITES, CLOSED])
    infected[name] = {
        site: science.final_size(recounted[site, scenario], refitted, **start).overall
        for site in sites
    }

no_young = disease.scaled_under(20, critical_risk=0)
spared = final.times(no_young.risks(fieldwork.national, limits)["critical"])

# %% tags=["remove-input"]
recounts = pd.DataFrame(infected).rename_axis("site")
report.table(
    recounts.melt(var_name="rule", value_name="attack_rate", ignore_index=False),
    "counting_rules",
    view=recounts.map("{:.1%}".format).rename_axis("Site"),
    caption=f"The share infected under other rules for counting, with {scenario} and no resampling. A rule that touches no record changes nothing.",
)
report.say(
    f"At the best estimates, {final.times(risks['critical']).overall:.2%} of people fall critically ill. "
    f"With no risk under 20, the figure is {spared.overall:.2%}."
)

# %% [markdown]
# ## Your own survey
#
# Give two tables in the layout of socialcontactdata.org, and a population:
#
# | Parameter | Columns |
# |---|---|
# | `participants_file` | `part_id`, `part_age`; optionally a site, sex, occupation, day of the week, `weight` and `school_contacts` |
# | `contacts_file` | `part_id`; `cnt_age_exact`, or `cnt_age_est_min` and `cnt_age_est_max`; `cnt_home`, `cnt_school`, `cnt_work` |
# | `population_file` | `age`, `population`; optionally `site` |
#
# ```text
# epibook run ethiopia -p participants_file people.csv -p contacts_file met.csv \
#     -p population_file census.csv -p site_column district \
#     -p age_limits "[0, 5, 20, 60]" -p r0 2.1 --out my-survey
# ```
#
# The report holds no row about any one participant. [Use your own data](own-data.md) has example files, and says what else the reader accepts.

# %% [markdown]
# ## Exercises

# %% [markdown] tags=["exercise"]
# **Exercise 1.** You plan to repeat this survey in seven groups. Contacts will vary between people as they do here. How many people does each group need, for an 80% chance to detect that one group has 20% more contacts than the other six?

# %% tags=["solution"]
mean, sd = people["contacts"].mean(), people["contacts"].std()
f = study.cohens_f([mean] * 6 + [1.2 * mean], sd=max(sd, 0.1))
print(f"f = {f:.3f}, so {study.group_size_needed(f, groups=7):,} people a group")

# %% [markdown] tags=["exercise"]
# **Exercise 2.** A colleague reads the matrix the wrong way round, with contacts in the rows. Would a check on R catch the mistake? Would the attack rates?

# %% tags=["solution"]
flipped = science.ContactMatrix(matrix.rates.T, matrix.bands, matrix.population)
for name, version in {"right": matrix, "flipped": flipped}.items():
    r = science.reproduction_number(version, pathogen)
    attack_rate = science.final_size(version, pathogen, **start).overall
    print(f"{name}: R = {r:.3f}, infected {attack_rate:.1%}")

# %% [markdown] tags=["solution"]
# A matrix and its transpose have the same eigenvalues, so R cannot show the mistake. The attack rates do, as far as the matrix is lopsided.

# %% [markdown] tags=["exercise"]
# **Exercise 3.** Instead of closing schools, shield the oldest class: halve the contacts that they make and receive in the community. Which policy leaves fewer people critically ill?

# %% tags=["solution"]
keep = np.where(np.arange(len(limits)) == len(limits) - 1, 0.5, 1)
shielded = pooled["community"].scale(participants=keep, contacts=keep)
policies = {
    "Neither": contacts[ALL_SITES, OPEN],
    "Close schools": contacts[ALL_SITES, CLOSED],
    "Shield the oldest": pooled["home"] + pooled["school"] + shielded,
}
for name, policy in policies.items():
    result = science.final_size(policy, pathogen, **start)
    ill = result.times(risks["critical"])
    print(f"{name}: infected {result.overall:.1%}, critically ill {ill.overall:.3%}")

# %% [markdown] tags=["solution"]
# Keep the same $\beta$ for every policy: setting it again would undo the policy. Shielding works on those at most risk, and closure on transmission. Which wins depends on how much of the transmission runs through schools.

# %% [markdown] tags=["exercise"]
# **Exercise 4.** A simulation lets people leave a stage with probability $1 - e^{-\gamma h}$ in each step of $h$ days. How long does a stage then last on average? What does that do to the attack rate, for steps of 1, 0.25 and 0.1 days?

# %% tags=["solution"]
gamma = p.stage_rate_per_day
print(f"exact: infected {final.overall:.1%}")
for h in (1, 0.25, 0.1):
    stage_days = h / (1 - np.exp(-gamma * h))
    longer = replace(pathogen, stage_days=stage_days)
    attack_rate = science.final_size(matrix, longer, **start).overall
    print(
        f"h = {h}: R is {gamma * stage_days - 1:.1%} too high, infected {attack_rate:.1%}"
    )

# %% [markdown] tags=["solution"]
# The number of steps is geometric, so a stage lasts $h / (1 - e^{-\gamma h})$ days. That is about half a step more than $1/\gamma$, and R grows in proportion.

# %% [markdown] tags=["exercise"]
# **Exercise 5.** How far is the survey from reciprocity? Find the share of all contacts that the other side does not report. Then correct the matrix, and show that its per-capita form, $C_{ab}/N_b$, is symmetric.

# %% tags=["solution"]
totals = pooled["all"].total_contacts().to_numpy()
print(f"Unmatched: {np.abs(totals - totals.T).sum() / 2 / totals.sum():.1%}")
per_capita = pooled["all"].reciprocal().per_capita().to_numpy()
print("Symmetric after correction:", np.allclose(per_capita, per_capita.T, atol=0))

# %% [markdown]
# ## Limits
#
# - The epidemic runs unchecked. Nobody changes their behaviour, immunity lasts, and sites do not infect one another.
# - People of one class are alike, and meet new people every day. Real households and friendships repeat, so the model tends to overstate attack rates.
# - All contacts count the same, however long or close. Diaries miss brief ones.
# - A national R need not hold in one district, and reported cases also grow when testing does.
# - The default susceptibility comes from China and the risks from Italy, in 2020. The intervals leave out the uncertainty of the risks.

# %% tags=["remove-input"]
headline = at(overall, site=ALL_SITES, scenario=scenario).set_index("outcome")
local = (
    f"{estimate(overall, '.1%', site=ALL_SITES, scenario=scenario, outcome='infection')} of people are infected, "
    f"and {headline['mean']['critical']:.2%} fall critically ill, with {scenario}"
)
by_place = at(overall, scenario=scenario, outcome="infection").set_index("site")[
    "mean"
][places]
between = (
    f" The share infected runs from {by_place.min():.1%} ({literal(by_place.idxmin())}) to {by_place.max():.1%} ({literal(by_place.idxmax())})."
    if f"{by_place.min():.1%}" != f"{by_place.max():.1%}"
    else ""
)
cut = f" Closing schools cuts infections by {estimate(closure, '.0%', site=ALL_SITES, measure='infection')}."
if report.data == "own":
    whose = (
        "the synthetic survey's contacts and your population"
        if invented
        else "these contacts"
    )
    report.answer(
        f"We take R = {r0_text} with schools closed, {r0_source}. Given {whose}, {local}.{between}{cut}"
    )
else:
    checked = f"Ethiopia's early cases give R = {study_r['mean']:.2f} ({study_r['lower']:.2f} to {study_r['upper']:.2f}), where the paper has {printed['mean']:.2f}."
    if invented:
        report.answer(
            f"{checked} {real_story} The study's interviews are not public; in our *simulated* stand-in for them, with R = {r0_mean:.2f}, {local}."
        )
    else:
        whose = f"{'diaries *simulated* from ' if report.data == 'practice' else ''}the {p.survey.capitalize()} survey"
        report.answer(
            f"{checked} With {whose} and R = {r0_mean:.2f}, {local}.{between}{cut}"
        )
report.results(
    survey="own" if p.participants_file else p.survey,
    simulated_survey=report.origin == "simulated",
    national_r=national_r["mean"] if p.uses_cases else r0_mean,
    national_r_source=(
        f"fitted to cases in {nation}"
        if p.uses_cases
        else "not estimated: the r0 that was set"
        if p.r0 is not None
        else "not estimated: the study's figure for Ethiopia"
    ),
    r0=r0_mean,
    scenario=scenario,
    anova_power=power,
    generation_time_days=generation.mean_days,
    mean_daily_contacts=everyone["mean"].iloc[0],
    attack_rate=headline["mean"]["infection"],
    attack_rate_lower=headline["lower"]["infection"],
    attack_rate_upper=headline["upper"]["infection"],
    attack_rate_final_size=final.overall,
    symptomatic_rate=headline["mean"]["symptoms"],
    critical_rate=headline["mean"]["critical"],
    r_schools_open=at(reproduction, site=ALL_SITES, scenario=OPEN)["mean"].iloc[0],
)
report.diagnostics(runs=draws, unfinished_runs=epidemics.unfinished, beta=pathogen.beta)
report.finish()
