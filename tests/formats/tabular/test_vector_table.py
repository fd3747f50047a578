import re

import pytest
from files import delimited, read, xlsx
from hypothesis import given
from hypothesis import strategies as st

from polystate.errors import ModelError

MODEL = """
[components]
a = [0.1, 0.2, 0.7]
"Feed pump" = { values = [0, 1.5, 2, 40], probabilities = [0.1, 0.2, 0.3, 0.4] }
7 = 0.9

[system]
type = "vectors"
cuts = "v.csv"
"""
VALUES = {"a": [0, 1, 2], "Feed pump": [0, 1.5, 2, 40], "7": [0, 1]}


def states(folder, table, **options):
    structure = read(folder, {"m.toml": MODEL, "v.csv": table}, **options)[0].structure
    assert structure.cuts
    return structure.rows.tolist()


@given(
    rows=st.lists(st.tuples(*(st.integers(0, len(v) - 1) for v in VALUES.values())), min_size=1),
    order=st.permutations(range(3)),
    delimiter=st.sampled_from([",", ";", "\t", " , "]),
    title=st.sampled_from(["", "Cuts\n\n", '"Two\nlines"\n', "sep=;\n"]),
    heading=st.sampled_from([str, str.upper]),
)
def test_columns_are_matched_by_name(tmp_path_factory, rows, order, delimiter, title, heading):
    names = list(VALUES)
    table = [[heading(names[i]) for i in order]]
    table += [[VALUES[names[i]][row[i]] for i in order] for row in rows]
    text = title + delimited(table, ";" if title.startswith("sep") else delimiter)
    assert states(tmp_path_factory.getbasetemp(), text) == [list(row) for row in rows]


def test_vectors_come_from_a_workbook_too(tmp_path):
    assert states(tmp_path, xlsx(V=[[7, "a", "feed_pump"], [1, 2, 1.5]])) == [[2, 1, 1]]


def test_a_column_of_row_numbers_must_be_listed(tmp_path):
    table = "No,a,Feed pump,7\n1,2,40,0\n"
    assert states(tmp_path, table, ignore_columns=["no"]) == [[2, 3, 0]]
    with pytest.raises(ModelError, match="unknown column holds numbers"):
        states(tmp_path, table)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("a,Feed pump,7\n0,0,0\n\n3,0,0\n", "cell A4 (row 4, column 'a'): a has no value 3"),
        ("a,Feed pump,7\n0,0,4294967297\n", "7 has no value 4294967297"),
        ("a,Feed pump,7\n0,0,0\n0,0\n", "cell C3 (row 3, column '7'): it is empty"),
        ("a,Feed pump,7\n0,0,0,0\n", "row 2: it has 4 cells, and the header has 3"),
        ("a,Feed pump,7\n0,4 0,0\n", "'4 0' is not a number"),
        ("a,Feed pump,7,a\n0,0,0,0\n", "it repeats column A"),
        ("a,Fed pump,7\n0,0,0\n", "there is no column 'Feed pump'"),
        ("0,0,1\n", "there is no column 'a', 'Feed pump', '7'"),
        ("a,Feed pump,7\n", "no rows under the header"),
    ],
)
def test_a_faulty_vector_is_named_by_its_cell(tmp_path, table, message):
    with pytest.raises(ModelError, match=re.escape(message)):
        states(tmp_path, table)
