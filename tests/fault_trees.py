"""Open-PSA text for tests, from short Python."""

import tempfile
from pathlib import Path

import oracle

import polystate as ps
from polystate.formats.load import read_model
from polystate.model.laws import Fixed

TIME = "<system-mission-time/>"


def tag(kind, *children, **attributes):
    """An element. A child that is a number is a float, and a bare word is an event."""
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{kind}{written}>\n{''.join(map(_child, children))}</{kind}>\n"


def _child(child):
    if not isinstance(child, str):
        return f'<float value="{child}"/>'
    return child if child.startswith("<") else f'<event name="{child}"/>'


def define(kind, name, *children, **attributes):
    return tag(f"define-{kind}", *children, name=name, **attributes)


def events(**probabilities):
    return "".join(define("basic-event", name, p) for name, p in probabilities.items())


def tree(*definitions):
    return tag("opsa-mef", define("fault-tree", "tree", *definitions))


def single(expression, *others):
    """A tree whose top event is one basic event."""
    return tree(define("gate", "top", "a"), define("basic-event", "a", expression), *others)


def read(content, top=None):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tree.xml")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_model([path], top=top)


def loaded(content):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "tree.xml")).write_text(content)
        return ps.load(path)


def law(expression, *others):
    return read(single(expression, *others)).components[0].law


def top_probability(model):
    assert all(isinstance(component.law, Fixed) for component in model.components)
    return oracle.distribution(model).get(0, 0)
