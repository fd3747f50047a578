"""Reports as text and as trees, and a model whose every name tries to break out of its place."""

import json
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import commands
from lxml import html

from polystate.system.loading import example_path

HOSTILE = [
    "</svg><script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    r"$\frac{$ & ]]> <!--",
    "`a` {{ 7*7 }} \x1b[31m\n\u202e",
    "供水泵站",
    "Transfer pump number 7 of the northern station, with its stand-by motor and switchgear",
]


def hostile_model(folder):
    first, second, third, fourth = HOSTILE[0], HOSTILE[2], HOSTILE[4], HOSTILE[5]
    ends = [(first, second), (first, second), (first, third), (second, third), (second, fourth)]
    arcs = [
        {"name": name, "from": tail, "to": head, "capacity": [0.1, 0.2, 0.7]}
        for name, (tail, head) in zip(HOSTILE, [*ends, (third, fourth)], strict=True)
    ]
    arcs[3]["directed"] = False
    system = {"type": "network", "sources": [first], "sinks": {fourth: 2}, "arcs": arcs}
    path = folder / "hostile.json"
    path.write_text(json.dumps({"name": "</title>" + " ".join(HOSTILE), "system": system}))
    return path


def page(model, *options):
    """With time to spare, so that a busy machine leaves no section out."""
    done = commands.run("report", model, "-o", "-", "--time-limit", "1h", *options)
    assert done.status == 0, done.err
    return done.out


@cache
def example_page(name, *options):
    return page(example_path(name), *options)


@cache
def hostile_page():
    with TemporaryDirectory() as folder:
        return page(hostile_model(Path(folder)))


class Report:
    def __init__(self, text):
        self.root = html.fromstring(text)
        self.sections = self.root.xpath("//section/@id")

    def text(self, path):
        found = " ".join(element.text_content() for element in self.root.xpath(path))
        return " ".join(found.split())

    @property
    def sentence(self):
        return self.text("//p[@class='answer']")

    @property
    def left_out(self):
        return self.text("//section[@id='left-out']//li")

    def rows(self, section):
        (table, *_) = self.root.xpath(f"//section[@id='{section}']//table")
        return [[cell.text_content() for cell in row] for row in table.iter("tr")]


def example_report(name, *options):
    return Report(example_page(name, *options))
