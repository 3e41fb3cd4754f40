# %% [markdown]
# # Assignment: an outbreak in your country
#
# A new respiratory virus has reached the country below, in 2025. Its population, contacts and fertility are the book's estimates. **The virus, the survey and the cases are simulated**, and each student's are different.
#
# Run the first two cells as they are. Then replace each `...` with the code that computes it, and keep the names. Give shares between 0 and 1. You may use the library, or write the method yourself. Allow three hours.

# %% tags=["parameters"]
country = "Kenya"
r0 = 2.4
seed = 1

# %%
import numpy as np
import pandas as pd

import epibook
from epibook import epidemics

limits = [0, 20, 40, 60]
matrix = epibook.contact_matrix(country, year=2025, age_limits=limits)
virus = epibook.Pathogen(stage_days=3, stage_weights=(0, 1)).with_r0(r0, matrix)
ifr = np.array([0.00005, 0.0005, 0.005, 0.04])  # for each age group

random = np.random.RandomState(seed)  # gives the same draws in every version of NumPy
participants = pd.DataFrame({"part_id": range(200)})
participants["part_age"] = random.randint(0, 80, 200)
diaries = [
    (person, 20 * group + random.randint(20))
    for person, age in participants.to_numpy()
    for group in range(4)
    for _ in range(random.poisson(matrix.rates[age // 20, group]))
]
met = pd.DataFrame(diaries, columns=["part_id", "cnt_age_exact"])

g = np.array([0, 0.05, 0.1, 0.15, 0.2, 0.2, 0.15, 0.1, 0.05])  # by lag in days, from 0
expected = 20 * np.exp(random.uniform(0.04, 0.14) * np.arange(28))
cases = pd.Series(random.poisson(expected), pd.date_range("2025-03-01", periods=28))
matrix

# %% [markdown] tags=["exercise"]
# **1. The survey.** `participants` each kept a diary for one day, and `met` lists their contacts. How many contacts a day does one person aged 60 or over have with people under 20? Give the figure as reported, and again once the two sides are balanced on the population `matrix.people`.

# %% tags=["stub"]
reported_contacts = ...
balanced_contacts = ...

# %% tags=["solution"]
survey = epibook.survey_matrix(participants, met, age_limits=limits)
reported_contacts = survey.rates[3, 0]
balanced_contacts = survey.with_population(matrix.people).reciprocal().rates[3, 0]

# %% [markdown] tags=["exercise"]
# **2. Growth.** `cases` holds four weeks of daily cases in a neighbouring country, where the generation time has the distribution `g`. Fit the growth rate by Poisson regression on all 28 days. What is the doubling time, and what is R there?

# %% tags=["stub"]
doubling_days = ...
r_from_growth = ...

# %% tags=["solution"]
growth = epidemics.fit_growth(cases, start=cases.index[0], end=cases.index[-1])
doubling_days = np.log(2) / growth.rate_per_day
r_from_growth = epidemics.reproduction_from_growth(growth.rate_per_day, g)

# %% [markdown] tags=["exercise"]
# **3. The final size.** From here on, use the country's `matrix` and the `virus`, and take nobody to be immune. What share of all people is infected if nothing is done? What is R with schools closed? `matrix.settings` holds the contacts in each setting.

# %% tags=["stub"]
attack_rate = ...
r_schools_closed = ...

# %% tags=["solution"]
attack_rate = epibook.final_size(matrix, virus).overall
closed = epibook.Intervention({"school": 0}).applied_to(matrix)
r_schools_closed = epidemics.reproduction_number(closed, virus)

# %% [markdown] tags=["exercise"]
# **4. An intervention.** One person in 10,000 is infected on day 0. From day 30 until day 120, schools close and contacts at work and in other places are halved. Follow the epidemic for 730 days with `epibook.simulate`. How many people die without these measures, and how many with them?

# %% tags=["stub"]
deaths_without = ...
deaths_with = ...

# %% tags=["solution"]
measures = epibook.Intervention(
    {"school": 0, "work": 0.5, "other": 0.5}, start=30, end=120
)
unchecked, checked = (
    epibook.simulate(matrix, virus, interventions=plan).attack_rates.shares
    for plan in ([], [measures])
)
deaths_by_age = unchecked * matrix.people * ifr
deaths_without = deaths_by_age.sum()
deaths_with = (checked * matrix.people * ifr).sum()

# %% [markdown] tags=["exercise"]
# **5. Orphanhood.** Without the measures, how many children lose a parent? Half of those who die in each age group are women. Use `epibook.estimate_orphans`, with `year=2025`.

# %% tags=["stub"]
orphans = ...

# %% tags=["solution"]
women = pd.DataFrame({"age": matrix.bands.labels, "deaths": deaths_by_age / 2})
deaths = pd.concat([women.assign(sex="female"), women.assign(sex="male")])
orphans = epibook.estimate_orphans(deaths, country=country, year=2025).orphanhood

# %% [markdown]
# **6. Advice.** The health minister must decide this week whether to order the measures of question 4, and could move or lengthen them. In 300 words, say what you advise, what it would achieve, and which assumption could most change your advice. Support that with one more run of the model.

# %% [markdown]
# *Your advice*
