"""The commands of "Use your own data", with no sources and with awkward names in the files."""

import re
import shlex
from pathlib import Path

import pytest

from epibook.book._chapters import PAGES
from tests.book import built
from tests.released.outputs import lost_outputs

COMMANDS = [
    shlex.split(line)
    for line in re.findall(r"^\$ epibook (.+)", (PAGES / "own-data.md").read_text("utf-8"), re.M)
]
AWKWARD = "=<b>../{ref}`x` $a_$ *it's*"
# A place in each chapter's example files, which is renamed.
PLACES = {"ethiopia": "Marrow Quay", "south-africa": "Norhaven", "rt": "Norhaven"}


@pytest.fixture
def examples(epibook, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EPIBOOK_SOURCES", "nothing-here")
    assert epibook(*COMMANDS[0]).code == 0
    for file in (tmp_path / "examples").glob("*.csv"):
        file.write_text(re.sub("|".join(PLACES.values()), AWKWARD, file.read_text()))


@pytest.mark.parametrize("words", [w for w in COMMANDS if w[0] == "check"], ids=" ".join)
def test_check_says_what_was_understood(epibook, examples, words):
    checked = epibook(*words)
    assert (checked.code, checked.err) == (0, "")
    assert "Repaired:" in checked.out


@pytest.mark.parametrize("words", [w for w in COMMANDS if w[0] == "run"], ids=" ".join)
def test_the_report_is_about_the_users_data(epibook, examples, tmp_path, page, words):
    ran = epibook(*words)
    assert (ran.code, "warned" in ran.err) == (0, False), ran.err
    chapter, site = words[1], tmp_path / words[words.index("--out") + 1]
    assert built.read(site, chapter, "results.json")["data"] == "own"
    example = Path(words[words.index("-f") + 1]).stem
    assert lost_outputs(site / "results" / chapter, chapter, f"own-{example}") == []
    assert built.read(site, chapter, "scorecard.csv").empty
    inputs = built.read(site, chapter, "provenance.json")["input_checksums"]
    assert all(re.match(r"\w+_file/|estimates/", name) for name in inputs)
    built.check_fit_to_share(site, chapter, site / "index.html", tmp_path)
    built.check_in_browser(page, site / "index.html")
    if chapter in built.EXPLORED:
        built.check_explorer(page, site, chapter, site / "index.html")
    assert list(built.broken_links(site)) == []
    text = built.prose(site / "index.html")
    assert "scorecard holds" not in text
    assert not re.search(
        "Ethiopia|South Africa|152", built.parsed(site / "index.html").article.h1.text
    )
    if chapter in PLACES:
        assert text.count("../") == text.count(AWKWARD) > 0
    for table in (site / "results" / chapter).glob("*.csv"):
        assert not re.search(r'(^|,)"?=|part_id', table.read_text(), re.M), table.name
