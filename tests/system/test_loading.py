import io
import re

import numpy as np
import pytest

import polystate as ps

ENDS = {"sources": "s", "sinks": "t"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pipes.csv").write_text("from,to,availability\nt,s,0.9\n")


@pytest.mark.parametrize("path", [None, 3, ["pipes.csv"], io.StringIO(), "[system]\nk = 1"])
def test_what_is_no_file_name_is_a_model_error(path):
    with pytest.raises(ps.ModelError, match="is no file name"):
        ps.load(path)


@pytest.mark.parametrize(
    ("name", "cure"),
    [
        ("pipes", "Did you mean 'pipes.csv'?"),
        ("pipe.csv", "Did you mean 'pipes.csv'?"),
        ("roads.csv", "Check its name and folder."),
        ("none/pipes.csv", "Check its name and folder."),
        ("bridge.toml", "Get it with example('bridge')"),
    ],
)
def test_a_missing_file_is_led_to_its_neighbour_or_to_the_example(name, cure):
    with pytest.raises(ps.ModelError, match=re.escape(cure)):
        ps.load(name)


def test_options_may_be_none_or_from_numpy_but_text_is_no_truth_value():
    system = ps.load(b"pipes.csv", **ENDS, ignore_columns=None, undirected=np.True_)
    assert system.solve().mean == 0.9
    with pytest.raises(ps.ModelError, match="Give True or False"):
        ps.load("pipes.csv", **ENDS, undirected="no")
