"""What all explorers share: the address, the keyboard, labels, and text that stays text."""

from dataclasses import replace
from urllib.parse import quote

import pytest

from epibook.figures import explorers
from epibook.studies import ethiopia as study
from tests.explorers.driving import Reader, bare_page
from tests.explorers.examples import ethiopia_inputs, ethiopia_page

AWKWARD = '=</script><b>"$a$", `x`'


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return ethiopia_page(tmp_path_factory.mktemp("frame"))


def test_a_link_shares_the_settings_and_reset_forgets_them(page, path):
    reader = Reader(page, path, "?other=kept#section")
    opening = reader.headlines()
    reader.set({"r": 2.5, "schools": "open"})
    changed, link = reader.headlines(), page.url
    assert changed != opening
    assert link == f"{path.as_uri()}?other=kept&r=2.5&schools=open#section"
    page.goto("about:blank")
    page.goto(link)
    assert reader.headlines() == changed
    page.get_by_role("button", name="Reset").click()
    assert (reader.headlines(), page.url) == (opening, f"{path.as_uri()}?other=kept#section")


@pytest.mark.parametrize("text", ["<b>two</b>", "99", "-1", "NaN", ""])
def test_a_bad_address_is_shown_as_text_and_ignored(page, path, text):
    reader = Reader(page, path, f"?r={quote(text)}&schools={quote(text)}&children=1")
    assert page.locator(".explorer-problem").text_content().count(f"“{text}”") == 2
    assert page.locator(".explorer-problem *").count() == 0
    p = reader.parameters()
    assert (p.r0, p.schools_open, p.susceptibility["0-19"]) == (1.6234, False, 1)


def test_it_works_by_keyboard_alone(page, path):
    reader = Reader(page, path)
    for key in ("Tab", "End", "ArrowLeft", "Tab", "Home", "Tab", "ArrowDown", "Tab"):
        page.keyboard.press(key)
    assert reader.values() == {"r": "2.99", "children": "0.05", "schools": "open"}
    with page.expect_download():
        page.keyboard.press("Enter")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    assert "-p r0 2.99" in page.locator(".explorer-command").inner_text()


def test_the_charts_follow_the_window_down_to_a_phone(page, path):
    Reader(page, path)
    page.set_viewport_size({"width": 400, "height": 800})
    page.wait_for_function("document.querySelector('svg').getBoundingClientRect().right < 400")
    page.locator("summary").click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_simulated_data_is_labelled_on_the_page_and_in_the_table(page, path):
    reader = Reader(page, path)
    assert page.get_by_text("Simulated data.").is_visible()
    assert set(reader.table()["data"]) == {"simulated"}
    assert "--data practice" in " ".join(reader.command())


def test_a_users_names_stay_text(page, tmp_path):
    p = study.Parameters(participants_with={"sex": AWKWARD})
    explorer = explorers.ethiopia(p, *ethiopia_inputs(study.Parameters(), "practice"), r0=2)
    first, *others = explorer.tables["sites"]
    sites = [first | {"name": AWKWARD, "label": AWKWARD}, *others]
    explorer = replace(explorer, tables={**explorer.tables, "sites": sites})
    reader = Reader(page, bare_page(tmp_path, explorer, p))
    assert page.locator(".explorer-legend span").first.text_content() == AWKWARD
    assert reader.table()["site"][0] == f"'{AWKWARD}"
    assert page.locator(".explorer-command").count() == 2  # such a name needs one for each shell
    assert reader.parameters().participants_with == {"sex": AWKWARD}
    assert page.get_by_text("Simulated data.").count() == 0
