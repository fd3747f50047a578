"""Exact reliability of multi-state systems: numbers, formulas and what to improve.

>>> import polystate as ps
>>> a, b = ps.Component("a", [0.1, 0.2, 0.7]), ps.Component("b", 0.95)
>>> ps.System((a >= 2) | a.isin(1) & b).solve(exact=True).reliability
Fraction(89, 100)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from polystate.version import __version__ as __version__

if TYPE_CHECKING:
    from polystate.analysis.answer import Answer, Curve
    from polystate.analysis.description import DecisionDiagram, Description
    from polystate.analysis.design.optimum import Optimum, Selection
    from polystate.analysis.importance import ComponentImportance, GroupImportance, Importance
    from polystate.analysis.networks.shipping_plans import ShippingPlans
    from polystate.analysis.scenarios import Scenarios
    from polystate.analysis.uncertainty import Uncertainty
    from polystate.analysis.vectors import MinimalVectors
    from polystate.engine.budget import Limits
    from polystate.errors import InfeasibleError, LimitError, ModelError, Notice, PolystateError
    from polystate.model.component import Component
    from polystate.model.functions import (
        atleast,
        atmost,
        consecutive,
        exactly,
        maximum,
        minimum,
        sy,
        where,
    )
    from polystate.result import Result
    from polystate.symbolic.check import Check
    from polystate.symbolic.comparison import MethodComparison
    from polystate.symbolic.derivation import Derivation, Derivations
    from polystate.symbolic.karnaugh import KarnaughMap
    from polystate.system import System
    from polystate.system.loading import example, load

_MODULES = {
    "analysis.answer": ("Answer", "Curve"),
    "analysis.description": ("DecisionDiagram", "Description"),
    "analysis.design.optimum": ("Optimum", "Selection"),
    "analysis.importance": ("ComponentImportance", "GroupImportance", "Importance"),
    "analysis.networks.shipping_plans": ("ShippingPlans",),
    "analysis.scenarios": ("Scenarios",),
    "analysis.uncertainty": ("Uncertainty",),
    "analysis.vectors": ("MinimalVectors",),
    "engine.budget": ("Limits",),
    "errors": ("InfeasibleError", "LimitError", "ModelError", "Notice", "PolystateError"),
    "model.component": ("Component",),
    "model.functions": (
        "atleast",
        "atmost",
        "consecutive",
        "exactly",
        "maximum",
        "minimum",
        "sy",
        "where",
    ),
    "result": ("Result",),
    "symbolic.check": ("Check",),
    "symbolic.comparison": ("MethodComparison",),
    "symbolic.derivation": ("Derivation", "Derivations"),
    "symbolic.karnaugh": ("KarnaughMap",),
    "system": ("System",),
    "system.loading": ("example", "load"),
}
"""Each is imported when one of its names is first used, so that a small run starts fast."""

__all__ = [
    "Answer",
    "Check",
    "Component",
    "ComponentImportance",
    "Curve",
    "DecisionDiagram",
    "Derivation",
    "Derivations",
    "Description",
    "GroupImportance",
    "Importance",
    "InfeasibleError",
    "KarnaughMap",
    "LimitError",
    "Limits",
    "MethodComparison",
    "MinimalVectors",
    "ModelError",
    "Notice",
    "Optimum",
    "PolystateError",
    "Result",
    "Scenarios",
    "Selection",
    "ShippingPlans",
    "System",
    "Uncertainty",
    "atleast",
    "atmost",
    "consecutive",
    "exactly",
    "example",
    "load",
    "maximum",
    "minimum",
    "sy",
    "where",
]


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return globals().setdefault(name, getattr(import_module(f"polystate.{module}"), name))
    raise AttributeError(f"module 'polystate' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
