"""Large clean files into a checked model, beside a library that only parses the same file.

Then long, simple models, read and solved, beside the first release. Each part has its own numbers.
"""

import csv
import random
import tempfile
import tomllib
from functools import partial
from pathlib import Path

from benchmarks.harness import Comparison, Side, beside_first_release

NETWORK = '[system]\ntype = "network"\nsources = "n0"\nsinks = "n1"\ncapacity = 0.9\narcs = "{}"\n'


def comparisons(data):
    for name, write, size, peer, read in [
        ("39,000 x 16 vectors, CSV", _vectors, 39_000, "numpy.loadtxt", _loadtxt),
        ("20,000 arcs, CSV", _arcs_csv, 20_000, "csv.reader", _csv),
        ("20,000 arcs, XLSX", _arcs_xlsx, 20_000, "calamine", _calamine),
        ("20,000 arcs, GraphML", partial(_graph, "graphml"), 20_000, "NetworkX", _networkx),
        ("20,000 arcs, GML", partial(_graph, "gml"), 20_000, "NetworkX", _networkx),
        ("20,000 basic events, Open-PSA", _fault_tree, 20_000, "lxml", _lxml),
        ("100,000 in series, TOML", _series, 100_000, "tomllib", _tomllib),
    ]:
        sides = [
            Side("polystate", partial(_prepared, write, size, _polystate)),
            Side(peer, partial(_prepared, write, size, read)),
        ]
        yield Comparison(f"read {name}", sides, expected=size)
    for name, write in [
        ("components in series, TOML", _series),
        ("repaired components in series, TOML", _repaired),
        ("components in parallel, CSV", _units_csv),
        ("arcs in series, TOML", _line_toml),
        ("undirected arcs in series, TOML", partial(_line_toml, directed=False)),
        ("three-state arcs in series, CSV", _line_csv),
    ]:
        side = Side("polystate", partial(_prepared, write, 20_000, _solving))
        yield Comparison(f"read and solve 20,000 {name}", beside_first_release(side))


def _prepared(write, size, reader):
    """The work of one side, whose answer is the number of rows, arcs or components read."""
    folder = tempfile.TemporaryDirectory()
    file, model = write(Path(folder.name), size)
    model_file = file
    if model is not None:
        (model_file := Path(folder.name) / "model.toml").write_text(model, encoding="utf-8")
    read = reader(file or model_file, model_file)

    def work():
        with folder:
            return read()

    return work


def _vectors(folder, size):
    names, generator = [f"a{i}" for i in range(16)], random.Random(0)
    rows = [names, *(generator.choices(range(4), k=16) for _ in range(size))]
    components = "".join(f"{name} = [0.1, 0.2, 0.3, 0.4]\n" for name in names)
    system = '[system]\ntype = "vectors"\npaths = "table.csv"'
    return _write_csv(folder, rows), f"[components]\n{components}{system}"


def _arc_rows(size):
    generator = random.Random(0)
    yield ["from", "to", 0, 1, 2]
    for i in range(size):
        down, half = generator.randint(1, 99), generator.randint(1, 99)
        probabilities = [count / 1000 for count in (down, half, 1000 - down - half)]
        yield [f"n{i // 2}", f"n{i // 2 + 1 + i % 2}", *probabilities]


def _arcs_csv(folder, size):
    return _write_csv(folder, _arc_rows(size)), NETWORK.format("table.csv")


def _arcs_xlsx(folder, size):
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in _arc_rows(size):
        sheet.append(row)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx", NETWORK.format("table.xlsx")


def _graph(suffix, folder, size):
    import networkx

    graph = networkx.Graph([row[:2] for row in _arc_rows(size)][1:])
    getattr(networkx, f"write_{suffix}")(graph, file := folder / f"graph.{suffix}")
    return file, NETWORK.format(file.name)


def _series(folder, size, law="0.9999{:05}"):
    components = "".join(f"x{i} = {law.format(i)}\n" for i in range(size))
    series = " ".join(f"x{i}" for i in range(size))
    return None, f'[components]\n{components}[system]\ntype = "expression"\nsuccess = "{series}"'


def _repaired(folder, size):
    return _series(folder, size, "{{ failure_rate = 1.{}e-6, repair_rate = 0.1 }}")


def _units_csv(folder, size):
    rows = [["name", "availability"], *([f"x{i}", f"0.0000{i:05}"] for i in range(size))]
    model = 'components = "table.csv"\n[system]\ntype = "k-out-of-n"\nk = 1'
    return _write_csv(folder, rows), model


def _line(size):
    return f'[system]\ntype = "network"\nsources = "n0"\nsinks = {{ n{size} = 1 }}\n'


def _line_toml(folder, size, directed=True):
    arc = '{{ from = "n{0}", to = "n{1}", capacity = 0.9999{0:05} }},\n'
    arcs = "".join(arc.format(i, i + 1) for i in range(size))
    return None, f"{_line(size)}directed = {str(directed).lower()}\narcs = [\n{arcs}]"


def _line_csv(folder, size):
    rows = [
        (f"n{i}", f"n{i + 1}", f"0.0000{i:05}", "0.1", f"0.{900_000_000 - i}") for i in range(size)
    ]
    return _write_csv(folder, [("from", "to", 0, 1, 2), *rows]), _line(size) + 'arcs = "table.csv"'


def _fault_tree(folder, size):
    def gate(name, kind, inputs):
        events = "".join(f'<event name="{event}"/>' for event in inputs)
        return f'<define-gate name="{name}"><{kind}>{events}</{kind}></define-gate>'

    lines = [gate("top", "or", (f"g{i}" for i in range(0, size, 2)))]
    lines += (gate(f"g{i}", "and", (f"e{i}", f"e{i + 1}")) for i in range(0, size, 2))
    lines += (
        f'<define-basic-event name="e{i}"><float value="{1 + i % 99}e-4"/></define-basic-event>'
        for i in range(size)
    )
    tree = '<opsa-mef><define-fault-tree name="tree">{}</define-fault-tree></opsa-mef>'
    (file := folder / "tree.xml").write_text(tree.format("\n".join(lines)), encoding="utf-8")
    return file, None


def _write_csv(folder, rows):
    with (folder / "table.csv").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)
    return folder / "table.csv"


def _polystate(file, model_file):
    from polystate.formats.load import read_model

    def read():
        model = read_model([model_file])
        return len(getattr(model.structure, "rows", model.components))

    return read


def _solving(file, model_file):
    from polystate import load

    return lambda: load(model_file).solve().reliability


def _loadtxt(file, model_file):
    import numpy as np

    return lambda: len(np.loadtxt(file, np.int32, delimiter=",", skiprows=1))


def _csv(file, model_file):
    return lambda: len(list(csv.reader(file.read_text(encoding="utf-8").splitlines()))) - 1


def _calamine(file, model_file):
    from python_calamine import load_workbook

    return lambda: len(load_workbook(file).get_sheet_by_index(0).to_python()) - 1


def _networkx(file, model_file):
    import networkx

    return lambda: getattr(networkx, f"read_{file.suffix[1:]}")(file).number_of_edges()


def _lxml(file, model_file):
    from lxml import etree

    return lambda: len(etree.parse(file).findall(".//define-basic-event"))


def _tomllib(file, model_file):
    return lambda: len(tomllib.loads(file.read_text(encoding="utf-8"))["components"])
