"""The check of outputs can fail. The tests of the built book apply it."""

import json

import pytest

from tests.released.outputs import lost_outputs


def test_a_lost_file_column_or_key_is_named(tmp_path):
    (tmp_path / "averted.csv").write_text("outcome,lower,upper,new\n")
    (tmp_path / "results.json").write_text(json.dumps({"data": "real", "orphanhood_averted": 1}))
    lost = set(lost_outputs(tmp_path, "outbreak", "real"))
    assert {"averted.csv: mean", "results.json: deaths_averted", "provenance.json"} <= lost
    assert any(name.startswith("figures/") for name in lost)
    assert not {"averted.csv", "averted.csv: lower", "results.json: orphanhood_averted"} & lost


def test_a_misspelt_mode_does_not_pass(tmp_path):
    with pytest.raises(LookupError, match="own-ethiopa"):
        lost_outputs(tmp_path, "ethiopia", "own-ethiopa")
