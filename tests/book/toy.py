"""A chapter that does next to nothing, for testing the machinery around chapters."""

from epibook.book._chapters import chapter_text, parameters_cell

TOY = "contact-matrices"


def toy_chapter(code=""):
    header = chapter_text(TOY).partition("# %%")[0]
    return f"""{header}# %% [markdown]
# # A toy
#
# ## Its only section

# %% tags=["parameters"]
{parameters_cell(TOY)}

# %%
import random

from epibook.book import literal, start_chapter

report = start_chapter("{TOY}", globals())
p = report.parameters
{code}

# %%
people = report.own.get("population_file")
report.results(draw=random.Random(p.seed).random(), youngest=people is not None and people["0-4"])
report.finish()
"""
