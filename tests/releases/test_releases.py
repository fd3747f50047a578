"""Whatever worked with a release still works."""

import json
from pathlib import Path

import pytest
from releases import surface

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def lost(then, now):
    gone = {key: sorted(set(then[key]) - set(now[key])) for key in then if key in now}
    return {key: gone.get(key) for key in then if key not in now or gone[key]}


def test_every_name_keeps_its_parameters_and_needs_no_new_one(release):
    then, now = release["names"], surface.names()
    assert lost(then, now) == {}
    added = [(name, p) for name in then for p in now[name] if p not in then[name]]
    assert [(name, p) for name, p in added if "=" not in p and p != "0:self"] == []


def test_every_command_keeps_its_flags(release):
    assert lost(release["flags"], surface.flags()) == {}


def test_every_model_file_gives_its_answer_with_the_same_json_fields(
    release, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    assert lost(release["outputs"], surface.outputs(release["files"])) == {}
    assert surface.answers(release["files"]) == pytest.approx(release["answers"], rel=1e-12)
