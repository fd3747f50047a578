"""Each way in which people save a table gives the model that its inline form gives."""

import datetime
import re
import unicodedata
from fractions import Fraction

import pytest
from files import ARCS, INLINE, SYSTEM, delimited, facts, ods, read, repacked, xls, xlsx

from polystate.errors import ModelError

CLEAN = delimited(ARCS)
HEADER, *ROWS = ARCS
TITLED = [["Carriers, 2026"], [], *ARCS]
SPARSE = [["", *row[:3], "", *row[3:], ""] for row in [[], HEADER, [], *ROWS[:2], [], ROWS[2], []]]
LONG = """name,from,to,cost,loss,capacity,probability
Süd,Köln,3,30,2%,3,87.5%
Nord,Köln,Zürich,12.5,0,0,1/4
Süd,Köln,3,30,2%,0,10%
Süd,Köln,3.0,,,1.5,2.5 %
Nord,Köln,Zürich,12.5,0,3,.75
Ost,3,Zürich,1.5E+03,0.1,0,0.05
Ost,3,Zürich,1 500,0.1,1.5,0.95
"""


def arcs(folder, content, name="arcs.csv", top=""):
    return read(folder, {"model.toml": f'{top}\n{SYSTEM}arcs = "{name}"', name: content})


@pytest.fixture
def expected(tmp_path):
    return facts(read(tmp_path, {"inline.toml": INLINE})[0])


SPELLINGS = {
    "utf-8": CLEAN,
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": delimited(ARCS, "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "separate accents": unicodedata.normalize("NFD", CLEAN),
    "semicolons": delimited(ARCS, ";"),
    "tabs": delimited(ARCS, "\t"),
    "a declared delimiter": "sep=;\n" + delimited(ARCS, ";"),
    "decimal commas": delimited(ARCS, ";", ","),
    "decimal commas and tabs": delimited(ARCS, "\t", ","),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "percentages": CLEAN.replace("0.875", "87.5%").replace("0.02,", "2 %,"),
    "grouped thousands": delimited(ARCS, ";", ",").replace("1500", "1.500,00"),
    "a title": "Carriers\n\n" + CLEAN,
    "a title with other delimiters": '"Carriers, north, south, east";;\n' + delimited(ARCS, ";"),
    "empty rows and columns": delimited(SPARSE),
    "short rows": CLEAN.replace(",\n", "\n"),
    "stray spaces": CLEAN.replace(",", " ,\xa0 ").replace("\n", " \n "),
    "spaces round quotes": re.sub(r"[^,\n]+", r' "\g<0>" ', CLEAN),
    "upper case": CLEAN.replace("name,from,to,cost,loss", "NAME,From,TO,Cost,LOSS"),
    "source and target": CLEAN.replace("from,to", "Source,Target"),
    "windows line endings": CLEAN.replace("\n", "\r\n"),
    "old mac line endings": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.rstrip(),
    "a node 3.0": CLEAN.replace("Köln,3,", "Köln,3.0,"),
    "a dash for no value": CLEAN.replace(",,", ",-,"),
    "columns in reverse": delimited(row[::-1] for row in ARCS),
    "a repeated header": delimited([*ARCS[:2], HEADER, *ARCS[2:]]),
    "a comment": CLEAN.replace("Nord", "# checked, twice\nNord"),
    "full-width digits": CLEAN.replace("1.5,3", "１．５,３"),
    "long": LONG,
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_spelling_of_delimited_text_is_read_without_a_notice(tmp_path, expected, spelling):
    model, notices = arcs(tmp_path, SPELLINGS[spelling])
    assert (facts(model), notices) == (expected, "")


@pytest.mark.parametrize("rows", [ARCS, TITLED, SPARSE], ids=["clean", "titled", "sparse"])
@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_workbook_is_read_without_a_notice(tmp_path, expected, save, rows):
    model, notices = arcs(tmp_path, save(Arcs=rows), f"arcs.{save.__name__}")
    assert (facts(model), notices) == (expected, "")


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (CLEAN.encode("cp1252"), "code page cp1252, which gives 'Süd'"),
        (CLEAN.encode("mac_roman"), "code page mac_roman"),
        (CLEAN.encode("cp850"), "code page cp850"),
        (delimited([[*HEADER, "Carrier"], *([*r, "Rail"] for r in ROWS)]), "'Carrier' is unknown"),
        (
            delimited([[*HEADER, "Source"], *([*r, "Survey"] for r in ROWS)]),
            "'Source' is not needed",
        ),
        (delimited([["", *HEADER], *([i, *r] for i, r in enumerate(ROWS))]), "column A is unknown"),
        (CLEAN + "# West,3,Köln,1\n", "row 5 starts with #, and was taken for a comment"),
        ("Demand,2\n" + CLEAN, "row 1 stands above the header"),
        (CLEAN + "\nFigures of 2026\nUnchecked\n", "from row 6 on was taken for a note"),
        (CLEAN.replace("12.5,0,", "12.5,,"), "cell E3 (row 3, column 'loss') is empty"),
        (xlsx(Notes=[["Read me"]], Arcs=ARCS), "arcs.csv#Arcs was read"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_what_is_guessed_or_left_out_is_told(tmp_path, expected, content, notice):
    model, notices = arcs(tmp_path, content)
    assert facts(model) == expected
    assert notice in notices


@pytest.mark.parametrize(
    ("page", "first", "second"),
    [
        ("cp1250", "Łódź", "Plzeň"),
        ("cp1251", "Москва", "Тверь"),
        ("cp1253", "Αθήνα", "Πάτρα"),
        ("cp1254", "İzmir", "Muğla"),
        ("cp932", "東京", "大阪"),
        ("cp936", "北京", "石家庄"),
    ],
)
def test_the_names_in_the_model_settle_the_code_page(tmp_path, page, first, second):
    table = f"from,to\n{first},{second}\n".encode(page)
    model, _ = read(tmp_path, {"a.csv": table}, sources=[first], sinks=[second], capacity=0.9)
    assert model.components[0].name == f"{first}->{second}"


def test_a_code_page_is_recognised_by_its_language(tmp_path):
    names = ["Главный насос", "Резервный насос", "Задвижка на входе", "Обратный клапан"]
    table = "name,availability\n" + "".join(f"{name},0.9\n" for name in names)
    system = 'components = "c.csv"\n[system]\ntype = "k-out-of-n"\nk = 1'
    model, _ = read(tmp_path, {"m.toml": system, "c.csv": table.encode("cp1251")})
    assert [component.name for component in model.components] == names


def with_cost(cost):
    return [HEADER, [*ROWS[0][:3], cost, *ROWS[0][4:]], *ROWS[1:]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1500", '"1,500"'), "cell D4 (row 4, column 'cost'): '1,500' is ambiguous"),
        (delimited(with_cost("1.500"), ";", ","), "'1.500' is ambiguous"),
        ("from;to;capacity;availability\nKöln;Zürich;1,500;1\n", "Write 1500 or 1,5."),
        ("from;to;capacity;availability\nKöln;Zürich;1.125;1\n", "Write 1125 or 1.1250."),
        ("from\tto\tcapacity\tavailability\nKöln\tZürich\t1.500\t9%", "'1.500' is ambiguous"),
        (xlsx(Arcs=with_cost("1.500")), "'1.500' is ambiguous"),
        ("from,to,availability,note\na,b,1,old\na,b,1,new\na,b,0,95", "row 4: '0,95' may be one"),
        (CLEAN.replace("loss", "Reliable"), "Did you mean 'availability'?"),
        (xlsx(Arcs=with_cost("1,500")), "cell D2 (row 2, column 'cost'): '1,500' is ambiguous"),
        (delimited(ARCS, ",", ","), "A comma in a number or a name parts it"),
        (CLEAN.replace("loss", "spoilage"), "column E ('spoilage'): this unknown column holds"),
        (CLEAN.replace("loss", "los"), "Did you mean 'loss'?"),
        (CLEAN.replace("loss", ""), "column E: it holds numbers, but has no heading"),
        (CLEAN.replace("loss", "Cost"), "it repeats column D"),
        (CLEAN.replace("1.5,3", "3.0,3"), "two columns stand for the value 3"),
        (CLEAN.replace("to,", "into,"), "row 1: there is no column 'to'"),
        (CLEAN.replace("0.875", "n/a"), "cell H2 (row 2, column '3'): 'n/a' is not a number"),
        (CLEAN.replace("0.875", "inf"), "not a finite number"),
        (CLEAN.replace("0.875", "0.975"), "row 2 (Süd): capacity: probabilities sum to 1.1"),
        (CLEAN.replace("Köln,3", "Köln,"), "cell C2 (row 2, column 'to'): it is empty"),
        (CLEAN.replace("Nord", "\nStray\nNord"), "cell B4 (row 4, column 'from'): it is empty"),
        (CLEAN.replace("Nord", '"Nord'), 'line 3: a cell is too long, or a quote (") is not'),
        (delimited([HEADER]), "no rows under the header"),
        (",,\n,,\n", "there is no column"),
        (LONG.replace("1 500", "1600"), "cell D8 (row 8, column 'cost'): it differs from row 7"),
        (LONG.replace("0,3,.75", "0,0,.75"), "row 3 has this value already"),
        (xlsx(Arcs=with_cost("#DIV/0!")), "cell D2 (row 2, column 'cost'): it holds the error"),
        (xlsx(Arcs=with_cost("=15*2")), "a formula that was never calculated"),
        (xlsx(Arcs=with_cost(datetime.date(2026, 5, 1))), "it holds the date or time 2026-05-01"),
        (xlsx(Old=ARCS, New=ARCS), "several sheets hold such a table"),
        (xlsx(Arcs=ARCS)[:-40], "no workbook that can be read"),
        (CLEAN.encode().replace(b"Nord", b"N\xf6rd"), "line 3: the file is UTF-8, but"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "no text file"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_a_fault_is_named_with_its_cell(tmp_path, content, message):
    with pytest.raises(ModelError, match=re.escape(message)) as refusal:
        arcs(tmp_path, content)
    assert refusal.value.file.endswith("arcs.csv")


def test_other_cells_settle_a_comma_before_three_digits(tmp_path):
    model, notices = arcs(tmp_path, delimited(with_cost("1,500"), ";", ","))
    assert model.network.arcs[0].cost == Fraction(3, 2)
    assert "1,500 was read as 1.5" in notices


def test_a_point_before_three_digits_is_a_decimal_point_between_commas(tmp_path):
    assert arcs(tmp_path, delimited(with_cost("1.125")))[0].network.arcs[0].cost == Fraction(9, 8)


def test_a_listed_column_is_left_out(tmp_path, expected):
    table = delimited([[*HEADER, "Length km"], *([*row, 80] for row in ROWS)])
    model, notices = arcs(tmp_path, table, top='ignore_columns = ["length km", "age"]')
    assert facts(model) == expected
    assert notices.endswith("ignore_columns lists age, which no column is called.")


def test_a_sheet_is_picked_by_name(tmp_path, expected):
    book = xlsx(Old=with_cost(1), New=ARCS)
    assert facts(arcs(tmp_path, book, "arcs.xlsx#new")[0]) == expected
    with pytest.raises(ModelError, match=r"there is no sheet 'Neww'\. Did you mean 'New'"):
        arcs(tmp_path, book, "arcs.xlsx#Neww")


def test_a_header_in_two_rows_with_merged_cells_is_read(tmp_path, expected):
    rows = [[*HEADER[:5], "Probability of each capacity"], [""] * 5 + HEADER[5:], *ROWS]
    merged = [f"{column}1:{column}2" for column in "ABCDE"] + ["F1:H1"]
    assert facts(arcs(tmp_path, xlsx(merged, Arcs=rows), "arcs.xlsx")[0]) == expected


def test_the_rounding_noise_of_a_formula_is_dropped_but_not_a_tiny_complement(tmp_path):
    rows = [["from", "to", "capacity", "availability"], ["Köln", "Zürich", 0.1 * 3, 1 - 2**-52]]
    (component,) = arcs(tmp_path, xls(Arcs=rows), "arcs.xls")[0].components
    assert component.values == (0, Fraction(3, 10))
    assert component.law.probabilities[0] == Fraction(2, 10**16)


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_memory(tmp_path):
    rows = [*ARCS, *[[]] * 2000, {"XFD": 1}]
    with pytest.raises(ModelError, match="more than 20,000,000 cells"):
        arcs(tmp_path, xlsx(Arcs=rows), "arcs.xlsx")


def test_an_error_in_xls_or_ods_is_not_taken_for_an_empty_cell(tmp_path):
    error = b'office:string-value="" xmlns:c="c" c:value-type="error"><text:p>#N/A'
    in_ods = repacked(ods(Notes=[["x"]], Arcs=with_cost("#N/A")), b"><text:p>#N/A", b" " + error)
    for book in (in_ods, xls(Notes=[["x"]], Arcs=with_cost("#N/A"))):
        with pytest.raises(ModelError, match=r"#Arcs: cell D2 .* it holds an error"):
            arcs(tmp_path, book, "arcs.xls#Arcs")


def test_repeated_cells_of_ods_count_towards_the_limit_unless_they_are_empty(tmp_path, expected):
    book, row = ods(Arcs=ARCS), b"<table:table-row"
    repeated = row + b' table:number-rows-repeated="1000000"'
    blank = repeated + b'><table:table-cell table:number-columns-repeated="99"/></table:table-row>'
    end = b"</table:table>"
    assert facts(arcs(tmp_path, repacked(book, end, blank + end))[0]) == expected
    with pytest.raises(ModelError, match="more than 20,000,000 cells"):
        arcs(tmp_path, repacked(book, row, repeated))


def test_nodes_that_differ_only_in_case_are_pointed_out(tmp_path):
    _, notices = arcs(tmp_path, CLEAN.replace("Nord,Köln", "Nord,KÖLN"))
    assert "'Köln' and 'KÖLN' are two nodes" in notices
