# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How many children lost a parent to COVID-19?
#
# A count of deaths says nothing of who is left. From deaths and fertility we can estimate how many children lost a parent or a caregiver, and how old they were.

# %% [markdown]
# **You will learn to**
#
# - work out how many children an adult has, from past fertility;
# - turn deaths by age and sex into bereaved children;
# - tell what an interval carries from what it leaves out.
#
# **Time needed:** about an hour, and 45 minutes more for the exercises.
#
# Following UNICEF, {term}`orphanhood` here means that a child under 18 has lost one parent or both. Most of these children still live with a parent or other family. Few countries record who they are, so they have to be estimated, and an estimate is a first step in planning their support.
#
# ## Parameters

# %% tags=["parameters"]
# Parameters
# fmt: off
country = None  # Country to look at closely; with deaths_file, whose fertility to use
date = '2021-10-31'  # Count the children bereaved up to this day
deaths_source = 'reported'  # Reported deaths, or excess deaths from WHO or The Economist
draws = 1000  # Draws behind each interval
as_published = True  # Follow the authors' apparent slips
total_deaths = 1000.0  # A total of deaths in the country, for the calculator
deaths_file = None  # Your deaths of any cause: age, sex, deaths
fertility_file = None  # Your fertility: age, sex, fertility_rate and optionally year
fertility_unit = None  # Unit of your fertility rates, where it cannot be told
year = None  # Year of your deaths; by default your fertility's last
child_survival = 1.0  # With your fertility: the share of children born who are alive
father_age_gap = None  # Give men your women's fertility, this many years later
oldest_age = 100  # Age at which an open band of your deaths ends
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

import epibook
from epibook.book import interval_text, literal, start_chapter
from epibook.figures import orphanhood as plots
from epibook.figures import ranked_countries, world_map
from epibook.scorecard import not_compared
from epibook.sources import cached, shipped_table
from epibook.studies import orphanhood as study

report = start_chapter("orphanhood", globals())
p = report.parameters
sampling = {"draws": p.draws_used, "seed": p.seed}
report.show_parameters()

# On practice data, real findings come from the shipped estimates.
findings = "shipped" if report.data == "practice" else "observed"
simulated = "*Simulated.* " if report.data == "practice" else ""
day = f"{p.date.day} {p.date:%B %Y}"
losses = {
    "orphanhood": "A parent",
    "primary": "A primary caregiver",
    "primary_secondary": "Any caregiver",
}


def about(number: float) -> str:
    """A count for a sentence: whole children, and no more than four figures."""
    return f"{float(f'{number:.4g}'):,.0f}" if number >= 10 else f"{round(number, 1):g}"


def so_many_children(number: float) -> str:
    return "1 child" if about(number) == "1" else f"{about(number)} children"


def span(row: pd.Series, prefix: str = "") -> str:
    return f"{about(row[prefix + 'lower'])} to {about(row[prefix + 'upper'])}"


# %% [markdown]
# ## The data

# %% [markdown] tags=["only-study"]
# {cite:t}`unwin2022` had deaths by age and sex for 21 **study countries**, to the end of April and of October 2021. Where {term}`excess deaths` were known, each age group takes the larger of excess and COVID-19 deaths. A few countries have one factor for under-reporting instead. Fertility comes from birth registers or household surveys. For the rest of the world there is only a total of reported deaths and a {term}`total fertility rate` (TFR).
#
# Many deaths were never reported, so every count on reported deaths is a **minimum estimate**.

# %%
if report.shows("real"):
    inputs = study.read_study_inputs()
    if not p.as_published:
        inputs = study.correct_slips(inputs)

# %%
if report.shows("practice"):
    practice = study.practice_study(seed=p.seed)
    inputs = practice.inputs

# %% tags=["hide-input"]
if report.shows("study"):
    focus = study.resolve_place(p.country or "Peru")
    example = focus if focus in inputs.countries else "PER"
    place = study.place_name(example, article=True)
    if report.data == "practice":
        place = f"a simulated {study.place_name(example)}"
    note = ""
    if example != focus:
        note = f" We come later to {study.place_name(focus, article=True)}, which needs the curve."
    report.say(f"We first work through one country, {place}.{note}")
    if report.data == "practice" and not p.as_published:
        report.warn(
            "The shipped findings follow the paper, so `as_published` changes only the world's "
            "interval here. Their corrected values are in the table of slips below."
        )

# %%
if report.shows("study"):
    one = inputs.countries[example]
    deaths = one.deaths["october"][["age", "sex", "deaths"]].copy()
    deaths["deaths"] *= one.factor["october"]  # allows for under-reporting

# %% tags=["hide-input"]
if report.shows("own"):
    focus = study.resolve_place(p.country) if p.country else None
    place = study.place_name(focus, article=True) if focus else "your data"
    report.retitle("How many children were bereaved by the deaths in your file?")
    report.show_inputs()
    deaths, estimates = report.own["deaths_file"], study.shipped_estimates()

# %% [markdown]
# ## Children per adult
#
# Take a woman of 40. She has a child of 7 if she gave birth seven years ago, at 33, and the child is alive. The chance of that is the fertility rate of women of 33 in that year, times the child's survival. In general, an adult of age $a$ and sex $s$ in year $y$ expects
#
# $$F_{a,s,k} = f_s(a-k,\; y-k)\,(1-q_k)$$
#
# children of age $k$, where $f_s$ is the fertility rate and $q_k$ is child mortality {cite:p}`unwin2022`. Adding over $k$ from 0 to 17 gives all of their children under 18.

# %%
if report.shows("study"):
    children = one.children()

# %%
if report.shows("own"):
    children = p.own_children(report.own) or estimates.children_of(p.country)

# %% tags=["hide-input"]
by_age = children.by_band(str(age) for age in range(101))
peaks = [
    f"a {who} has most at {by_age[sex].idxmax()}, with {by_age[sex].max():.1f}"
    for sex, who in (("female", "woman"), ("male", "man"))
    if by_age[sex].max() > 0
]
fertility_of = (
    "your fertility rates" if p.fertility_file else f"the fertility of {place}"
)
report.figure(
    epibook.plot(children),
    "children_per_adult",
    caption=f"Children under 18 per adult, from {fertility_of}.",
    alt="Stacked areas of children per woman and per man by the adult's age, in three age "
    f"groups of children. On average {', and '.join(peaks)}.",
)
report.save(children.to_frame(), "children_per_adult")
report.say(
    f"{simulated}Counting children under 18, {', and '.join(peaks)}. At 70 a woman has "
    f"{by_age.at['70', 'female']:.2f} and a man {by_age.at['70', 'male']:.2f}. The older the "
    "parent, the older the children."
)

# %% [markdown] tags=["check"]
# Women's fertility is taken to end at 49. What is the oldest age at which a woman can leave an orphan?

# %% [markdown] tags=["solution"]
# 66: a child born when she was 49 is then 17. A death at a greater age can still leave a child without a grandmother's care.

# %% [markdown]
# ## From deaths to orphans
#
# Each death leaves, on average, the children of an adult of that age and sex. With $D_{b,s}$ deaths in age band $b$, and $\bar F$ the plain mean of $F$ over the ages in the band, the orphans aged $k$ number
#
# $$O_{s,k} = \sum_b D_{b,s}\,\bar F_{b,s,k}.$$

# %%
if report.shows("study"):
    result = study.estimate_orphans(deaths, fertility=children, **sampling)

# %%
if report.shows("own"):
    result = study.estimate_orphans(
        deaths,
        fertility=children,
        country=p.country,
        oldest_age=p.oldest_age,
        **sampling,
    )

# %% tags=["hide-input"]
died, by_sex = (
    deaths["deaths"].sum(),
    result.by_parent.groupby("sex")[["deaths", "children"]].sum(),
)
men = (by_sex / by_sex.sum()).reindex(["male"]).fillna(0).loc["male"]
whose = "your file" if report.data == "own" else f"{place}, to October 2021"
report.figure(
    epibook.plot(result),
    "deaths_and_orphans",
    caption=f"Deaths in {whose}, and the children they leave, by the age and sex of those who died.",
    alt=f"Two bar charts by age at death and sex: {about(died)} deaths, and the "
    f"{about(result.orphanhood)} children who lost a parent through them.",
    headline=report.data == "own",
)
report.save(result.by_parent, "by_parent")
report.say(
    f"{simulated}Through these {died:,.0f} deaths, {so_many_children(result.orphanhood)} lost a parent: "
    f"{result.orphanhood / died:.2f} for each death. Men are {men['deaths']:.0%} of those who died"
    + (
        f", and {men['children']:.0%} of the children lost a father."
        if result.orphanhood
        else "."
    )
)

# %% [markdown] tags=["check"]
# Two countries have the same number of deaths. Give two reasons why one could have ten times as many orphans.

# %% [markdown] tags=["solution"]
# Its adults may have more children. And those who die may be younger, as they are where the population is young. The two tend to go together, which is why fertility alone predicts orphans per death so well.

# %% [markdown] tags=["only-own"]
# ## The children
#
# A **primary caregiver** is a parent, or a grandparent who raises a child with no parent at home. **Any caregiver** adds grandparents who live with the child and its parents. Each death at 60 to 84 in such a home counts for one child.
#
# The intervals treat deaths as Poisson counts. They do not allow for deaths that your file misses, or for error in fertility.

# %% tags=["remove-input"]
if report.shows("own"):
    totals, groups = result.totals, result.by_group
    digits = ",.0f" if result.orphanhood >= 100 else ".1f"
    report.table(
        totals,
        "totals",
        caption="Bereaved children, with 95% intervals."
        + " Each row includes the one before." * (len(totals) > 1),
        view=interval_text(totals, digits, centre="children")
        .rename(losses)
        .rename_axis("Who died")
        .to_frame("Children"),
    )
    shares = groups[["share", "share_lower", "share_upper"]].set_axis(
        ["mean", "lower", "upper"], axis=1
    )
    view = {
        "Parent lost": groups["parent"].map(
            {"maternal": "Mother", "paternal": "Father"}
        ),
        "Child's age": groups["child_age"],
        "Children": interval_text(groups, digits, centre="children"),
        "Share": interval_text(shares, ".1%"),
    }
    report.table(
        groups,
        "composition",
        caption="Orphans by the parent lost and their own age, with 95% intervals.",
        view=pd.DataFrame(view),
    )
    notes = [f"The fertility is that of {place} up to 2020."] * (
        p.fertility_file is None
    )
    # Missing rows were listed with the file.
    notes += [note for note in result.notes if not note.startswith("No row")]
    report.say("\n".join(f"- {literal(note)}" for note in notes))
    if "primary" not in totals.index:
        report.say(
            "Without grandparents, `primary` and `primary_secondary` are null in "
            "`results.json`. To count them too, set `country` to a study country whose households are like "
            "yours. Your own fertility is still used."
        )
    report.say(
        "This report is about one set of deaths. Its totals are in `totals.csv`, and it has no "
        "table of countries or regions."
    )
    answer = (
        f"Through the {died:,.0f} deaths in your file, about **{so_many_children(result.orphanhood)} "
        f"lost a parent** (95% interval {span(totals.loc['orphanhood'])}), given {fertility_of}."
    )
    if result.orphanhood:
        teenagers = groups.loc[groups["child_age"] == "10-17", "share"].sum()
        answer += f" Of these, {men['children']:.0%} lost a father and {teenagers:.0%} are aged 10 to 17."
    if "primary" in totals.index:
        answer += (
            " With grandparents who lived with them, "
            f"{about(totals.at['primary_secondary', 'children'])} children lost a caregiver."
        )
    report.answer(answer)
    report.results(
        **{name: totals["children"].get(name) for name in losses},
        orphanhood_lower=totals.at["orphanhood", "lower"],
        orphanhood_upper=totals.at["orphanhood", "upper"],
        deaths=died,
    )

# %% [markdown] tags=["only-study"]
# ## The 21 study countries
#
# Two more steps give the paper's three outcomes, each of which includes the one before.
#
# 1. **A parent.** A child who lost both is counted once. The study takes it that a partner is infected 37% of the time, and then dies at the {term}`infection fatality ratio` of their age.
# 2. **A primary caregiver** adds grandparents who raise a child with no parent at home.
# 3. **Any caregiver** adds grandparents who live with the child and its parents. The paper calls this "primary or secondary".
#
# A grandparent is someone aged 60 to 84, and each death counts for one child only. The paper also leaves out the youngest parents, so its count of orphans is a little below the plain sum above.

# %%
if report.shows("study"):
    counts = study.count_bereaved(inputs, "october")

# %%
if report.shows("real"):
    april_counts = study.count_bereaved(inputs, "april")

# %%
if report.shows("practice"):
    april_counts = shipped_table("orphanhood", "april_counts").set_index("iso3")

# %% [markdown] tags=["only-practice"]
# Here `counts` is simulated, and goes on to the curve below. The table shows the real results of the same call.

# %% tags=["remove-input"]
if report.shows("study"):
    real = study.shipped_estimates().counts if report.data == "practice" else counts
    view = {
        "Country": real["country"],
        "Deaths": real["deaths"],
        "Mother only": real["mother_only"],
        "Father only": real["father_only"],
        "Both": real["both_parents"],
        **{name: real[outcome] for outcome, name in losses.items()},
        "A parent, by April": april_counts["orphanhood"],
    }
    report.table(
        pd.concat({"2021-04-30": april_counts, "2021-10-31": real}, names=["date"]),
        "study_countries",
        caption="Bereaved children to 31 October 2021, by who died (the paper's Table S2). "
        "Deaths allow for under-reporting. The download has every part at both dates, with "
        "grandmothers and grandfathers apart.",
        view=pd.DataFrame(view)
        .sort_values("A parent", ascending=False)
        .reset_index(drop=True),
        formats=dict.fromkeys(view, ",.0f"),
        origin=findings,
    )
    ratio = (real["orphanhood"] / real["deaths"]).rename(real["country"])
    report.say(
        f"Orphans per death run from {ratio.min():.3f} in {ratio.idxmin()} to {ratio.max():.1f} in "
        f"{ratio.idxmax()}. No single ratio will do for the rest of the world."
    )

# %% [markdown] tags=["only-study"]
# ## A curve for everywhere else
#
# Children per death rise with fertility and then level off. The study fits, by least squares and for each outcome,
#
# $$\text{children per death} = \frac{\delta}{1 + e^{-(\alpha + \beta\,\text{TFR} + \gamma W)}},$$
#
# where $W$ is 1 in western Europe and 0 elsewhere. Its "western Europe" is broad, and takes in Turkey, Israel and Central Asia. The earlier curve of {cite:t}`hillis2021` had no such term. Iran is left out of the fit, as in the paper.

# %%
if report.shows("study"):
    points = study.curve_points(counts, inputs.world)
    fitted = cached(study.fit_estimates)(inputs, seed=p.seed)
    earlier = {
        who: study.fit_curve(points, who, western_europe=False) for who in losses
    }

# %% tags=["hide-input"]
if report.shows("study"):
    others, label = earlier, "Without western Europe's term"
    if report.data == "practice":
        others, label = {"orphanhood": practice.curve}, "The true curve"
    report.figure(
        plots.curve_fits(points, fitted.curves, others, label),
        "curves",
        caption="Above, children per death against total fertility, with the fitted curves. "
        "Below, observed against predicted, on log scales (as in the paper's Figure S3).",
        alt="Six panels. For each outcome, 21 countries lie along an S-shaped curve that rises "
        "with total fertility, with western Europe lowest.",
    )
    report.save(fitted.to_tables()["curves"], "curves")
    curve = fitted.curves["orphanhood"]
    report.say(
        simulated
        + "For the loss of a parent, $\\alpha$ = {:.2f}, $\\beta$ = {:.2f}, $\\gamma$ = {:.2f} and "
        "$\\delta$ = {:.2f}. ".format(*curve.coefficients)
        + "A typical country lies above or below the curve by a factor of {:.2f} at its foot, "
        "and {:.2f} at its top.".format(*np.exp(curve.scatter))
    )
    if report.data == "practice":
        report.say(
            "The simulation's true values, which are those of the real fit, were "
            "{:.2f}, {:.2f}, {:.2f} and {:.2f}.".format(*practice.curve.coefficients)
        )

# %% [markdown] tags=["only-study"]
# How good is the curve? Its error on the countries that it was fitted to flatters it. The fair test is to leave a country out, refit, and predict that country alone. The paper reports a "leave-one-out" error too, but its figures fit another calculation: all 21 countries scored after each refit.

# %%
if report.shows("real"):
    errors = study.curve_errors(study.curve_points(april_counts, inputs.world))

# %%
if report.shows("practice"):
    errors = shipped_table("orphanhood", "curve_errors").set_index("curve")

# %% tags=["remove-input"]
if report.shows("study"):
    view = errors.set_axis(["In sample", "By the paper's method", "Held out"], axis=1)
    report.table(
        errors,
        "curve_errors",
        caption="Mean absolute error in orphans a country, to April 2021.",
        view=view.rename(lambda name: f"{name}'s term").rename_axis("Curve"),
        formats=dict.fromkeys(view, ",.0f"),
        origin=findings,
    )
    old, new = errors.to_dict("records")
    report.say(
        f"Held out, the error is {new['held_out'] / new['refits'] - 1:.0%} larger than by the "
        "paper's measure. The term for western Europe "
        + (
            "still lowers it."
            if new["held_out"] < old["held_out"]
            else "no longer lowers it."
        )
    )

# %% [markdown] tags=["only-study"]
# ## The world
#
# Study countries keep their own counts, with their allowances for under-reporting. Every other country gets its reported deaths times the curve's value. The paper's intervals come from drawing each country's TFR from the range of the United Nations' projections.
#
# That leaves out larger errors, so we add a **fuller interval**. It also carries the uncertainty of the curve, from a {term}`bootstrap` of the study countries, and each country's scatter about the curve. On excess deaths it carries their uncertainty as well. Neither interval allows for deaths that were never counted.

# %%
if report.shows("real"):
    estimates = fitted
    timelines = {
        source: study.orphanhood_over_time(
            estimates, study.read_deaths_over_time(source), inputs.world
        )
        for source in study.SOURCE_NAMES
    }

# %%
if report.shows("practice"):
    estimates = study.shipped_estimates()  # fitted to the real sources
    timelines = {
        source: study.shipped_timeline(source) for source in study.SOURCE_NAMES
    }

# %%
if report.shows("study"):
    count = october = study.count_world(estimates, **sampling)
    if not p.is_study_period:
        timeline = timelines[p.deaths_source]
        uncertain = timeline.draws_on(p.date, **sampling)
        count = study.count_world(
            estimates, timeline.on(p.date), orphanhood_draws=uncertain, **sampling
        )
    regions = count.by_region(as_published=p.as_published)
    countries = count.by_country()

# %% tags=["remove-input"]
if report.shows("study"):
    basis = f"to {day}, on {study.SOURCE_NAMES[p.deaths_source]}"
    world = regions[regions["region"] == "World"].set_index("outcome")
    view = {
        "Region": regions["region"].where(regions["outcome"] == "orphanhood", ""),
        "Who died": regions["outcome"].map(losses),
        "Children": regions["children"].map(about),
        "Interval by the paper's method": regions.apply(span, axis=1),
        "Fuller interval": regions.apply(span, axis=1, prefix="fuller_"),
    }
    report.table(
        regions,
        "regions",
        caption=f"Bereaved children by WHO region, {basis}, with 95% intervals (as in "
        "the paper's Table S3).",
        view=pd.DataFrame(view).iloc[np.roll(np.arange(len(regions)), 3)],
        origin=findings,
    )
    if p.as_published:
        held = count.by_region(as_published=False).set_index(["region", "outcome"])
        report.say(
            "The paper's interval for the world is of another kind than those for its regions. It "
            "puts the study countries through the curve too, although the estimate keeps their own "
            "counts. That is why it can be wider than the fuller one. "
            "With those counts kept, total fertility alone gives "
            f"{span(held.loc['World', 'orphanhood'])} children who lost a parent."
        )
    double = study.double_loss(
        estimates.counts, count.totals, as_published=p.as_published
    )
    report.save(double, "double_loss", origin=findings)
    report.say(
        "At the study countries' rates, about {} of these children lost both parents, {} lost two "
        "primary caregivers, and {} lost two caregivers of any kind.".format(
            *map(about, double["children"])
        )
    )

# %% [markdown] tags=["check", "only-study"]
# On reported deaths, the fuller interval for the world is narrow, although a country can lie far from the curve. Why?

# %% [markdown] tags=["solution", "only-study"]
# Most of the children live in study countries, which do not use the curve. Elsewhere, countries above and below it partly cancel. The narrowness is no promise about the true number: India's count rests on one factor for under-reporting, which the study takes as exact.

# %% [markdown] tags=["only-study"]
# ### Country by country

# %% tags=["hide-input"]
if report.shows("study"):
    by_code = countries.set_index("iso3")
    label = "Children who lost a parent"
    if report.data == "real" and by_code["orphanhood"].max() >= 10:
        whole = by_code["orphanhood"].groupby(lambda code: code[:3]).sum()
        figure = world_map(whole.clip(lower=1), label=label, log=True)
        caption = f"{label}, {basis}. The scale is logarithmic, and grey countries have no estimate."
    else:
        figure = ranked_countries(
            countries.set_index("country")["orphanhood"], label=label
        )
        caption = f"{label}, {basis}, in the countries with most."
    first = countries.head(3)
    leading = ", ".join(
        f"{row.country} ({about(row.orphanhood)})" for row in first.itertuples()
    )
    alt = f"{label}, by country. The largest numbers are in {leading}."
    report.figure(figure, "countries", caption=caption, alt=alt, origin=findings)
    view = {
        "Country": countries["country"],
        "Lost a parent": countries["orphanhood"],
        "Interval": countries.apply(span, axis=1),
        "Fuller interval": countries.apply(span, axis=1, prefix="fuller_"),
        "From": countries["method"],
    }
    report.table(
        countries.join(count.central[["primary", "primary_secondary"]], on="iso3"),
        "countries",
        caption=f"Every country, {basis}. The first 95% interval carries total fertility on the "
        "curve, and Poisson deaths in a study country. Neither carries error in a study "
        "country's allowance for under-reporting, which may be far larger.",
        view=pd.DataFrame(view),
        formats={"Lost a parent": ",.0f"},
        searchable=True,
        origin=findings,
    )
    name = study.place_name(focus, article=True)
    if focus in by_code.index:
        row = by_code.loc[focus]
        in_focus = (
            f"In {name}, {so_many_children(row['orphanhood'])} had lost a parent "
            f"(fuller interval {span(row, 'fuller_')})."
        )
        report.results(country_orphanhood=row["orphanhood"])
    else:
        in_focus = f"The study has no reported deaths for {name}, and so no count."
    report.say(in_focus)

# %% [markdown] tags=["only-study"]
# ## Over time
#
# The paper compares two dates, each with its own counts and curve.

# %%
if report.shows("real"):
    # The paper's two runs drew fertility apart. Sharing a seed pairs them properly.
    april_seed = p.seed + 1 if p.as_published else p.seed
    april_fit = study.fit_estimates(inputs, "april", replicates=1)
    april = study.count_world(april_fit, draws=p.draws_used, seed=april_seed)
    increases = study.increase(april, october, as_published=p.as_published)

# %%
if report.shows("practice"):
    increases = shipped_table("orphanhood", "increase")

# %% tags=["remove-input"]
if report.shows("study"):
    texts = increases.assign(text=interval_text(increases, ".1%", centre="increase"))
    view = texts.pivot(index="region", columns="outcome", values="text").rename(
        columns=losses
    )
    report.table(
        increases,
        "increase",
        caption="Increase in bereaved children from 30 April to 31 October 2021, by who died, "
        "with 95% intervals (the paper's Table S4).",
        view=view.rename_axis("Region"),
        origin=findings,
    )

# %% [markdown] tags=["only-study"]
# We can go further. Holding October's orphans per death fixed, any series of deaths becomes a series of orphans. The series may also be the excess deaths estimated by WHO or by The Economist, wherever they exceed reported deaths. WHO gives only yearly totals, which we spread over each year in step with reported deaths. Shortfalls in deaths are never subtracted, so chance alone adds some orphans on excess deaths. That matters most in the first months.

# %% tags=["hide-input"]
if report.shows("study"):
    series = {source: line.orphanhood.sum(axis=1) for source, line in timelines.items()}
    last_shared = min(one.index[-1] for one in series.values())
    reported, who, economist = (about(one[last_shared]) for one in series.values())
    comparison = (
        f"By the end of 2021, reported deaths give {reported} children who had lost a parent. "
        f"WHO's excess deaths give {who}, and The Economist's {economist}."
    )
    report.figure(
        epibook.plot(timelines, date=p.date),
        "over_time",
        caption="Children in the world who had lost a parent to the pandemic, on three counts "
        "of its deaths.",
        alt=f"Three rising lines from 2020 to 2022. {comparison}",
        headline=True,
        origin=findings,
    )
    in_time = pd.concat(series, names=["deaths_source"]).to_frame("orphanhood")
    report.save(in_time, "over_time", origin=findings)
    report.say(
        f"{comparison} The choice of deaths matters more than anything else on this page."
    )
    if report.data == "practice":
        report.say(
            "The shipped series has two points a month, joined by straight lines."
        )

# %% [markdown] tags=["only-study"]
# ## Which parent, and at what age
#
# A child of three and a child of fifteen need different support. This section keeps to the study's period, March 2020 to October 2021. It sorts orphans into six groups: by the parent lost, and by age. The intervals come from drawing deaths and births as Poisson counts. Russia is left out, because its deaths were not counted by age.

# %%
if report.shows("study"):
    observed = study.bootstrap_composition(inputs, **sampling)

# %%
if report.shows("real"):
    rates = study.orphans_per_1000(observed, inputs.world)
    periods = study.adolescents_by_period(inputs)

# %%
if report.shows("practice"):
    rates = shipped_table("orphanhood", "rates")
    periods = shipped_table("orphanhood", "periods").set_index("iso3")

# %% tags=["hide-input"]
if report.shows("study"):
    wide = rates.pivot(index="country", columns="group", values="per_1000")
    highest = wide["all"].nlargest(2)
    highest = " and ".join(f"{name} ({rate:.1f})" for name, rate in highest.items())
    report.figure(
        plots.rates_per_1000(rates),
        "rates",
        caption="Orphans per 1,000 children in 20 study countries, with 95% intervals that "
        "are mostly narrower than the points (the paper's Figure S4).",
        alt=f"Dot plots of orphans per 1,000 children by country. The highest are {highest}.",
        origin=findings,
    )
    report.save(rates, "rates", origin=findings)
    report.say(
        f"Per 1,000 children, the loss was greatest in {highest}. More children lost a father "
        f"than a mother in {(wide['paternal'] > wide['maternal']).sum()} of the {len(wide)} countries."
    )
    change = periods["may_to_october"] - periods["to_april"]
    shift = (
        f"After April the adolescents' share fell in {(change <= -0.002).sum()} countries and rose "
        f"in {(change >= 0.002).sum()}, by {100 * change.abs().max():.1f} percentage points at most."
    )
    report.figure(
        plots.adolescent_shares(periods),
        "periods",
        caption="Adolescents' share of orphans in two periods (the paper's Figure S6).",
        alt=f"Two joined points for each country. {shift}",
        origin=findings,
    )
    report.save(periods, "periods", origin=findings)
    report.say(
        f"{shift} Where it did not move at all, one pattern of deaths by age served for both dates."
    )

# %% [markdown] tags=["only-study"]
# ### In every other country
#
# For other countries the study predicts the six shares with a Bayesian multinomial regression. The log odds of each group, against maternal orphans aged 0-4, are linear in a country's age structure and GDP per head:
#
# $$\mathbf{n}_c \sim \text{Multinomial}\big(N_c,\ \text{softmax}(\mathbf{a} + \mathbf{x}_c B)\big).$$
#
# Here $\mathbf{n}_c$ holds the six counts of country $c$, $N_c$ is their total and $\mathbf{x}_c$ holds its predictors. The slopes $B$ have flat {term}`priors <prior>`. We sample the {term}`posterior` with {term}`NUTS`; [the primer](primer.md) explains the diagnostics.

# %%
if report.shows("study"):
    regression = cached(study.fit_regression)(
        observed.counts, inputs.world, seed=p.seed
    )
    checked = regression.check(observed.counts, inputs.world)

# %% tags=["hide-input"]
if report.shows("study"):
    chains = regression.diagnostics
    measures = {
        name: getattr(chains, name)
        for name in ("min_ess", "max_rhat", "divergence_rate")
    }
    report.diagnostics(**measures)
    report.say(
        f"{chains.chains} chains of {chains.draws:,} draws give a least {{term}}`ESS` of "
        f"{chains.min_ess:,.0f} and a greatest {{term}}`R-hat` of {chains.max_rhat:.3f}. "
        f"{chains.divergence_rate:.1%} of draws diverged."
        + " An ESS can exceed the number of draws when successive ones are negatively correlated."
        * bool(chains.min_ess > chains.chains * chains.draws)
    )
    if chains.shortfalls():
        report.warn(
            f"Do not rely on this regression: {'; '.join(chains.shortfalls())}."
        )
    miss = 100 * (checked["observed"] - checked["predicted"]).abs()
    fit = f"The median miss is {miss.median():.2f} percentage points, and the worst {miss.max():.2f}."
    report.figure(
        plots.observed_and_predicted(checked),
        "regression",
        caption="Observed against predicted shares in the 20 countries, with lines of "
        "equality (as in the paper's Figure S5).",
        alt=f"Six scatter plots, each with a line of equality. {fit}",
    )
    report.save(checked, "regression_check")
    if report.data == "practice":
        unseen = regression.check(practice.shares, inputs.world)
        miss = 100 * (unseen["observed"] - unseen["predicted"]).abs()
        report.say(
            f"{simulated}{fit} In the {len(practice.shares)} simulated countries that the fit never saw, it "
            f"recovers the true shares to a median of {miss.median():.2f} points. These countries "
            "were made to obey the model, so this tests only the fitting. Real countries lie much "
            "further from it: read a modelled country's shares below as rough."
        )
    else:
        report.say(
            f"{fit} The model takes each child as independent evidence, so its intervals are far "
            "narrower than these misses. Read a modelled country's shares as rough."
        )

# %%
if report.shows("real"):
    everywhere = study.world_composition(
        observed, regression, october, inputs.world, seed=p.seed
    )
    shares = everywhere.with_regions(inputs.world["region"]).to_frame()
    composition = study.name_places(shares, fewest_orphans=50)

# %%
if report.shows("practice"):
    composition = study.shipped_composition()

# %% tags=["hide-input"]
if report.shows("study"):
    globe = composition[composition["place"] == "World"]
    fathers = globe.loc[globe["parent"] == "paternal", "share"].sum()
    adolescents = globe.loc[globe["child_age"] == "10-17", "share"].sum()
    makeup = (
        f"{fathers:.0%} had lost a father, and {adolescents:.0%} were aged 10 to 17"
    )
    report.figure(
        plots.composition_bars(
            composition[composition["iso3"].isna() | composition["iso3"].eq(focus)]
        ),
        "composition",
        caption="Orphans by the parent lost and their own age (the paper's Table S6).",
        alt=f"Stacked bars for the world and each region. Of the world's orphans, {makeup}.",
        origin=findings,
    )
    report.say(f"Of the world's orphans, {makeup}.")
    heads = composition["parent"].str.capitalize() + " " + composition["child_age"]
    view = composition.pivot_table("share", "place", heads, sort=False).rename_axis(
        "Place"
    )
    report.table(
        composition,
        "composition",
        caption="Shares of orphans in every place with 50 or more (the paper's Tables S5 to S7). "
        "The download has numbers of children, and intervals.",
        view=view,
        formats=dict.fromkeys(view, ".1%"),
        searchable=True,
        origin=findings,
    )
    total = world.loc["orphanhood"]
    least = "at least" if p.deaths_source == "reported" else "about"
    report.answer(
        f"By {day}, {least} **{so_many_children(total['children'])} had lost a parent** to the "
        f"COVID-19 pandemic, on {study.SOURCE_NAMES[p.deaths_source]}, and "
        f"{about(world.at['primary_secondary', 'children'])} had lost a parent or a grandparent "
        f"who lived with them. The first figure's 95% interval is {span(total)} by the paper's "
        f"method{'' if p.as_published else ' once corrected'}, and {span(total, 'fuller_')} by ours"
        + "; neither allows for unreported deaths, so these are minimum estimates"
        * (least == "at least")
        + f". Of the orphans to October 2021, {makeup}."
        + f" {in_focus}" * bool(p.country)
    )
    report.results(
        **count.totals,
        **{
            f"orphanhood_{end}": total[end]
            for end in ("lower", "upper", "fuller_lower", "fuller_upper")
        },
        paternal_share=fathers,
        adolescent_share=adolescents,
    )

# %% [markdown] tags=["only-study"]
# ## What if births fell?
#
# The study uses the fertility of 2020 for deaths in 2021 as well. A fall in births during the pandemic would remove only infants from the count.

# %%
if report.shows("study"):
    births = study.fewer_births(composition, fall=0.2)

# %% tags=["remove-input"]
if report.shows("study"):
    report.save(births.to_frame().T, "fewer_births", origin=findings)
    report.say(
        f"About {about(births['infants'])} infants were orphaned in 2021, up to October. With 20% "
        f"fewer births there would be {about(births['fewer'])} fewer, which is "
        f"{births['share']:.2%} of all orphans."
    )

# %% [markdown] tags=["only-study"]
# ## Published beside recomputed
#
# The comparison is always for the paper's own period and deaths. The authors round after most steps and we do not, which moves a small country by a few children.

# %% tags=["hide-input"]
if report.shows("real"):
    cells = study.compare_with_paper(april_counts, october, increases, shares)
    scores = study.score_study(
        october,
        cells,
        errors=errors,
        rates=rates,
        periods=periods,
        births=births,
        as_published=p.as_published,
    )
    if not p.as_published:
        scores = [
            not_compared(score, "This run corrects the apparent slips.")
            for score in scores
        ]
    elif p.draws_used < 1000:
        scores = [
            not_compared(score, "This run has fewer draws than the paper's 1,000.")
            if "bound" in score.target and not score.target.startswith("Table S7")
            else score
            for score in scores
        ]
    report.scorecard(scores)
    report.save(cells, "published_tables")
    slips = cached(study.effect_of_slips)(study.read_study_inputs(), **sampling)

# %% tags=["remove-input"]
if report.shows("practice"):
    report.scorecard()
    slips = shipped_table("orphanhood", "slips").set_index("figure")

# %% [markdown] tags=["only-study"]
# ### Where the paper and its released material disagree
#
# These are our readings. In two places the paper's numbers come back only if we depart from its text.
#
# - **The curve.** Its equation 1 has $\delta$ in the denominator too, which would keep the ratio below 1. Several countries are well above 1, and the authors' stored coefficients are those of the form used here.
# - **The regression.** Its equation 4 lists four predictors. Its tables need seven, with the population's shares aged 0-4, 5-9 and 10-17.
#
# In other places the numbers hold what look like slips. `as_published=True` follows them, and `False` corrects them.
#
# - **The world's interval** puts the study countries through the curve.
# - **The interval of the increase** comes from two unrelated runs, each sorted before dividing. Corrected, both dates share their draws of fertility.
# - **Birth years** of older parents' children follow the order of the rows in the survey countries' files. That moves children between age groups.
# - **The bootstrap** draws a thousand times too few births in those countries, which widens their intervals.
# - **Iran's** factor for under-reporting uses one of the two comparisons meant for it. **Zimbabwe's** age bands are read a year early. **The Philippines** loses its grandparents aged 70-74 and keeps those over 84.
# - **Double loss** is pooled over 20 countries for parents and primary caregivers, although the paper says 21. We take Iran to be the one left out.
# - **The youngest parents**, in bands that start below 15 or 20, are left out of the totals.

# %% tags=["remove-input"]
if report.shows("study"):
    view = slips.map(lambda value: f"{value:,.0f}" if value > 1000 else f"{value:.1f}")
    report.table(
        slips,
        "slips",
        caption="What correcting the apparent slips changes, to 31 October 2021.",
        view=view.set_axis(["As published", "Corrected"], axis=1).rename_axis("Figure"),
        origin=findings,
    )
    moved = slips.iloc[0]["corrected"] / slips.iloc[0]["as_published"] - 1
    report.say(
        f"Together they move the world's total by {moved:+.2%}. Two oddities in the data remain, "
        "since we cannot know the right values. Poland has excess deaths in October but not in "
        "April, which inflates its increase. South Africa's deaths of men aged 20-29 jump between "
        "the two dates in a way that looks like an entry error."
    )

# %% [markdown] tags=["only-study"]
# ## Your own data
#
# The calculator is one call, and works offline. Deaths of any cause, in any age bands, give orphans by age and by the parent lost:
#
# ```python
# import epibook
#
# epibook.estimate_orphans("deaths.csv", country="Kenya")  # columns: age, sex, deaths
# epibook.estimate_orphans("deaths.csv", fertility="fertility.csv")
# ```
#
# `country` lends the fertility of a study country. Anywhere else, give your own rates, in the columns `age, sex, fertility_rate` and optionally `year`. For the same as a report, with every assumption listed (see [Use your own data](own-data.md)):
#
# ```bash
# epibook run orphanhood -p deaths_file deaths.csv -p country Kenya --out my-report
# ```
#
# With only a total of deaths, any country gets an estimate, if those deaths fall at about the ages that COVID-19's did.

# %%
if report.shows("study"):
    options = {"country": focus, "estimates": estimates, **sampling}
    rough = study.estimate_orphans(p.total_deaths, **options)

# %% tags=["remove-input"]
if report.shows("study"):
    report.save(rough.totals, "from_total_deaths", origin=findings)
    report.results(orphanhood_from_total_deaths=rough.orphanhood)
    report.say(
        f"In {study.place_name(focus, article=True)}, {p.total_deaths:,.0f} deaths would mean about "
        f"{about(rough.orphanhood)} children who lost a parent (95% interval "
        f"{span(rough.totals.loc['orphanhood'])}). {rough.notes[0]}"
    )

# %% [markdown] tags=["check", "only-own"]
# Your file misses a fifth of the deaths at every age. Does the 95% interval allow for that?

# %% [markdown] tags=["solution", "only-own"]
# No. The true numbers would all be a quarter higher, and the shares would be unchanged. The interval covers only chance in the deaths that were counted.

# %% [markdown]
# ## Exercises

# %% [markdown] tags=["exercise"]
# **Exercise 1.** Women have 0.1 births a year from 20 to 39, and none at other ages. Every child lives. Work out by hand how many children under 18 a woman has at 30, at 45 and at 60. Then check with `children_per_adult`.

# %% [markdown] tags=["solution"]
# Count her fertile years among the last 18, this one included. At 30 they are the ages 20 to 30, which makes 11. At 45 they are 28 to 39, which makes 12. At 60 there are none.

# %% tags=["solution"]
flat = pd.DataFrame({"age": ["20-39"], "sex": ["female"], "fertility_rate": [0.1]})
study.children_per_adult(flat).by_band(["30", "45", "60"])["female"].round(2).to_dict()

# %% [markdown] tags=["exercise"]
# **Exercise 2.** One cause kills 1,000 people aged 25-44, and another 1,000 aged 65-84. Half are women. With this page's `children`, how many orphans does each leave?

# %% tags=["solution"]
orphans = 500 * children.by_band(["25-44", "65-84"]).sum(axis=1)
orphans.round().to_dict()

# %% [markdown] tags=["solution"]
# Age at death matters as much as the number of deaths. This is why orphans per death from one cause, such as COVID-19, must not be used for another such as road injury or maternal death.

# %% [markdown] tags=["exercise"]
# **Exercise 3.** Suppose that deaths double with every eight years of age, from 20 to 89. Count the orphans per 1,000 deaths from single years of age, from ten-year bands, and from the two bands 20-59 and 60-89. Which way do wide bands err, and why?

# %% tags=["solution"]
ages = np.arange(20, 90)
rising = 2 ** (ages / 8)
for starts in (ages, np.arange(20, 90, 10), np.array([20, 60])):
    ends = np.append(starts[1:], 90) - 1
    bands = [f"{start}-{end}" for start, end in zip(starts, ends, strict=True)]
    in_bands = np.add.reduceat(1000 * rising / rising.sum(), starts - 20)
    print(f"{len(bands)} bands: {in_bands @ children.by_band(bands).mean(axis=1):.0f}")

# %% [markdown] tags=["solution"]
# The method spreads a band's deaths evenly over its ages. These deaths crowd at the old end of each band, where, past middle age, people have fewer young children. So wide bands tend to overstate orphanhood. Use the narrowest that you have.

# %% [markdown] tags=["exercise"]
# **Exercise 4.** A table of deaths ends with the band 60+. How many children does one man in it leave, if the band is taken to end at 80, at 90 and at 100?

# %% tags=["solution"]
for oldest in (80, 90, 100):
    per_man = children.by_band(["60+"], oldest_age=oldest).at["60+", "male"]
    print(f"to {oldest}: {per_man:.3f}")

# %% [markdown] tags=["solution"]
# Each later end adds men with few young children, and lowers the mean. The study uses 100. For your own deaths the choice is the parameter `oldest_age`.

# %% [markdown] tags=["exercise", "only-study"]
# **Exercise 5.** Estimate the orphans left by 1,000 COVID-19 deaths in Japan, Indonesia and Ghana, none of them a study country. For which does the interval span the greatest ratio? What data would narrow it most?

# %% tags=["solution", "only-study"]
for name in ("Japan", "Indonesia", "Ghana"):
    totals = study.estimate_orphans(1000, country=name, estimates=estimates).totals
    central, lower, upper = totals.loc["orphanhood"]
    print(f"{name}: {central:.0f} ({lower:.0f} to {upper:.0f}), x{upper / lower:.1f}")

# %% [markdown] tags=["solution", "only-study"]
# At high fertility the curve is flat, so an error in fertility costs little. Lower down, that error matters more, and countries also scatter more about the curve. Deaths and fertility by age and sex would remove the need for the curve altogether.

# %% [markdown]
# ## Limits
#
# - Deaths that were not counted leave children who are not counted.
# - Those who died are taken to have had as many children as others of their age and sex. Illness and poverty bear on both.
# - Deaths are spread evenly within each age band, and men's fertility is known less well than women's.
# - A grandparent's death counts for one child. Other carers, and grandparents under 60 or over 84, are left out.
# - These are children ever bereaved. Some have since turned 18.
# - A count says nothing of how a child is faring, or of who cares for them now.

# %% [markdown] tags=["only-own"]
# The calculator counts a child twice if both parents are among the deaths. That is rare unless the cause strikes whole households, as HIV or a disaster can.

# %% [markdown] tags=["only-study"]
# The curve rests on 20 countries, some with deaths by age from early in the pandemic. Later dates keep the same orphans per death, although vaccination changed who died.

# %% tags=["remove-cell"]
if report.shows("real"):
    for name, table in estimates.to_tables().items():
        report.ship(name, table, draws=name == "refits")
    for source, line in timelines.items():
        report.ship(f"timeline_{source}", line.to_arrays(), atol=1)
    report.ship("april_counts", april_counts)
    report.ship("curve_errors", errors)
    report.ship("periods", periods)
    report.ship("increase", increases, rtol=0.02)
    report.ship("rates", rates, rtol=0.03, atol=0.003)
    report.ship("slips", slips, rtol=0.05)
    # Shares of a few hundred children are far noisier than the rest.
    large = composition.groupby("place")["children"].transform("sum") >= 2000
    report.ship("composition", composition[large], rtol=0.02, atol=0.004)
    report.ship("composition_of_few", composition[~large], rtol=0.1, atol=0.05)

# %% tags=["remove-input"]
report.finish()
