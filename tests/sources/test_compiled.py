import numba
import pytest
from numba.core import caching

from epibook._compiled import compiled
from epibook.sources._places import PACKAGE
from tests.faults import full_disk


def doubled(number):
    return 2 * number


@pytest.fixture
def was_cached(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def call_as_a_new_process_would():
        function = compiled()(doubled)
        assert function(21) == 42
        return bool(function.stats.cache_hits)

    return call_as_a_new_process_would


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    ("files", "damage"),
    [("*.nbi", lambda b: b[:40]), ("*.nbc", lambda b: b[:400]), ("*.nbc", flipped)],
    ids=["cut index", "cut code", "one wrong bit"],
)
def test_damaged_code_is_compiled_again(was_cached, tmp_path, files, damage):
    assert [was_cached(), was_cached()] == [False, True]
    (file,) = tmp_path.rglob(files)
    file.write_bytes(damage(file.read_bytes()))
    assert [was_cached(), was_cached()] == [False, True]


def test_a_full_disk_costs_only_the_cache(was_cached, monkeypatch):
    monkeypatch.setattr(caching.IndexDataCacheFile, "save", full_disk)
    assert [was_cached(), was_cached()] == [False, False]


def test_nothing_uses_numbas_own_cache():
    users = [p.name for p in PACKAGE.rglob("*.py") if "cache=True" in p.read_text("utf-8")]
    assert users == ["_compiled.py"]


def test_code_is_kept_in_the_users_cache_without_the_command(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("EPIBOOK_CACHE", str(tmp_path))
    compiled()(doubled)(1)
    assert any((tmp_path / "numba").rglob("*.nbi"))
    assert numba.config.CACHE_DIR == ""
