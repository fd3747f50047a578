"""A real notebook, executed by a real kernel."""

import nbformat
import pytest
from lxml import html
from nbclient import NotebookClient

START = """
import matplotlib.pyplot as plt
import polystate as ps
from polystate import plot
bridge, delivery = ps.example("bridge"), ps.example("delivery-network")
uncertain = ps.System(ps.Component("pump", observed=[2, 18]))
"""
PICTURES = [
    "plot.importance(bridge);",
    "plot.demand(bridge); plt.show()",
    "ax = plot.network(bridge)\nax.set_title('Ours')",
    "plot.distribution(bridge)",
]
ELEMENTS = {
    "bridge": "//svg",
    "bridge.solve()": "//table",
    "bridge.importance()": "//table",
    "bridge.importance().to_frame()": "//table",
    "bridge.demand_curve()": "//table",
    "ps.example('two-of-three').curve([0, 100])": "//table",
    "ps.example('two-of-three').diagram()": "//svg",
    "uncertain.scenarios({'pump': [0.5, 0.6]})": "//table",
    "uncertain.uncertainty(samples=100)": "//table",
    "delivery.minimal_paths()": "//table",
    "delivery.shipping_plans()": "//table",
    "delivery.check()": "//table | //pre | //p",
    "delivery.derive('disjoint', steps=True)": "//*[contains(text(), 'Step')]",
}


@pytest.mark.process
def test_each_plot_shows_one_picture_and_each_result_its_table(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    cells = map(nbformat.v4.new_code_cell, [START, *PICTURES, *ELEMENTS])
    notebook = NotebookClient(nbformat.v4.new_notebook(cells=list(cells)), timeout=300).execute()
    shown = {cell.source: [out.get("data", {}) for out in cell.outputs] for cell in notebook.cells}
    for source in PICTURES:
        assert sum("image/png" in data for data in shown[source]) == 1, source
    for source, path in ELEMENTS.items():
        assert html.fromstring(shown[source][-1]["text/html"]).xpath(path), source
