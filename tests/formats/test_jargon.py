import pytest

import polystate as ps

COUNT = '\n[system]\ntype = "k-out-of-n"\nk = 1'
NETWORK = '[system]\ntype = "network"\nsources = "s"\nsinks = "t"\n'


def refusal(folder, name, text, **options):
    (folder / name).write_text(text)
    with pytest.raises(ps.ModelError) as caught:
        ps.load(folder / name, **options)
    return caught.value.problem


@pytest.mark.parametrize(
    ("key", "meant"),
    [
        ("success_probability", "availability"),
        ("unavailable", "failure_probability"),
        ("MTBF_hours", "mtbf"),
        ("mean MTTR", "mttr"),
    ],
)
def test_a_word_of_the_field_is_led_to_its_meaning_and_not_its_opposite(tmp_path, key, meant):
    pair, cure = f'"{key}" = 0.9', f"Did you mean '{meant}'?"
    assert cure in refusal(tmp_path, "m.toml", f"[components]\na = {{ {pair} }}{COUNT}")
    for keys in (pair, f"capacity = {{ {pair} }}"):
        arcs = f'arcs = [{{ from = "s", to = "t", {keys} }}]'
        assert cure in refusal(tmp_path, "m.toml", NETWORK + arcs)
    assert cure in refusal(tmp_path, "m.csv", f"from,to,{key}\ns,t,0.9")


@pytest.mark.parametrize(
    ("name", "text", "cure"),
    [
        ("m.toml", "[components]\np.1 = 0.9" + COUNT, "a point in quotes"),
        ("m.toml", "[components]\na = { normalize = true }" + COUNT, "at the top"),
        ("m.toml", '[[components]]\nname = "a"' + COUNT, "each name as a key"),
        ("m.toml", '[system]\ntype = "series"', 'success = "a & b"'),
        ("m.yaml", "components:\n  a: 0.9", "TOML or JSON"),
        ("m.csv", "from,to,capacity,probability\ns,t,10,0.9", "the column to availability"),
    ],
)
def test_a_habit_from_another_tool_is_told_what_to_write(tmp_path, name, text, cure):
    assert cure in refusal(tmp_path, name, text)
