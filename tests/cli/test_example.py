import pytest
from commands import run

import polystate as ps
from polystate.system.loading import example_paths


def test_every_example_is_listed_with_a_title():
    listed = run("example", "--json").json["examples"]
    assert [entry["file"] for entry in listed] == [path.name for path in example_paths().values()]
    assert all(" " in entry["title"] for entry in listed)
    assert "cooling.xml" in run("example").out


@pytest.mark.parametrize("name", ["bridge.toml", "cooling.xml"])
def test_a_printed_example_is_the_same_model(tmp_path, name):
    (path := tmp_path / name).write_text(run("example", path.stem).out, "utf-8")
    assert ps.load(path).solve().distribution == ps.example(name).solve().distribution


def test_an_unknown_example_is_refused_with_the_nearest():
    done = run("example", "brige")
    assert (done.status, "Did you mean 'bridge'?" in done.err) == (2, True)
