import html
import string

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.myst_role import myst_role_plugin

from epibook.book import literal
from epibook.book._roles import without_roles
from epibook.book._text import write_table

MYST = MarkdownIt("commonmark").use(dollarmath_plugin).use(myst_role_plugin)


@given(st.text(string.punctuation + "a1 \n", min_size=1).filter(str.strip))
def test_literal_text_renders_as_itself(name):
    inner = MYST.render(literal(name)).removeprefix("<p>").removesuffix("</p>\n")
    assert "<" not in inner
    assert html.unescape(inner) == " ".join(name.split())


def test_no_text_becomes_a_formula_and_numbers_stay_numbers(tmp_path):
    table = pd.DataFrame({"=site": ["=1+1", "@x", " -2", "0-4"], "change": [-1.5, 0, 1, 2]})
    write_table(table, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text() == "'=site,change\n'=1+1,-1.5\n'@x,0\n' -2,1\n0-4,2\n"


def test_roles_are_written_out_for_jupyter():
    prose = "{cite:t}`wallinga2007` on {term}`R <R0>` {cite:p}`prem2017`, [a primer](primer.md#r)"
    assert without_roles(prose) == "Wallinga and Lipsitch (2007) on R (Prem et al., 2017), a primer"
