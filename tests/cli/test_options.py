import pytest
from commands import run

TRAIN = {
    "units.csv": "Item,Qty,Rated,MTBF (h),MTTR (h)\nK-2.1,2,50,90,10\n",
    "m.toml": 'components = "units.csv"\n[system]\ntype = "expression"\nvalue = "sum(*)"',
    "ring.csv": "from,to\na,b\nb,c\nc,a\n",
}
MODEL = "m.toml --heading name=Item --heading capacity=Rated"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in TRAIN.items():
        (tmp_path / name).write_text(text)


@pytest.mark.parametrize(
    ("line", "field", "value"),
    [
        (MODEL, "mean", 90),
        (f"{MODEL} --set K-2.1.MTTR=30", "mean", 75),
        (f"{MODEL} --set K-2.1.qty=3 --set K-2.1.capacity=10", "mean", 27),
        (f"{MODEL} --set K-2.1=0.5", "mean", 50),
        (f"{MODEL} --set K-2.1=0.2,0.8", "mean", 80),
        (f"{MODEL} --set K-2.1={{mtbf=10}}", "mean", 50),
        ("ring.csv --all-terminals --availability 0.5", "reliability", 0.5),
        ("ring.csv --terminal a --terminal b --availability 0.5", "reliability", 0.625),
    ],
)
def test_options_complete_and_amend_a_model(line, field, value):
    result = run("solve", *line.split(), "--json")
    assert (result.json[field], result.err) == (pytest.approx(value), "")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"solve {MODEL} --set K-2.1.mtbf", "--set: 'K-2.1.mtbf' has no value"),
        (f"solve {MODEL} --set K-2.1.mtbf=1 --set K-2.1.mttf=2", "is set twice"),
        (f"solve {MODEL} --set K-2.1.mtfb=1", "unknown key 'mtfb'"),
        (f"solve {MODEL} --all-terminals", "applies only to"),
        (f"importance {MODEL} --demand 0:100:3", "only solve takes a range"),
        ("solve m.toml", "say which they are with --heading name="),
        ("solve ring.csv --all-terminals", "--availability 0.95"),
        ("solve ring.csv --terminal a --all-terminals", "exclude each other"),
        ("solve ring.csv --terminal a --sink b", "Choose one"),
    ],
)
def test_a_bad_option_is_refused_with_its_cure(line, message):
    result = run(*line.split())
    assert (result.status, message in result.err) == (2, True)


def test_an_option_given_twice_gets_a_note_and_the_last_counts():
    result = run("solve", *MODEL.split(), "--demand", "50", "--demand=100", "--json")
    assert result.json["reliability"] == pytest.approx(0.81)
    assert "--demand is given more than once" in result.err
