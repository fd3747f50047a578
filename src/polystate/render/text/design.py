"""A design as text, as a table and as JSON."""

from collections import Counter
from collections.abc import Iterator

from polystate.analysis.design.optimum import Figures, Optimum, Purchase, Selection
from polystate.model.numbers import Number, number_text, plain
from polystate.render.text.answer import setting_fields, time_captions
from polystate.render.text.terminal import Cell, Table, counted, figure, table_text

DIGITS = 12


def fields(result: Selection) -> dict[str, object]:
    """The JSON of `optimize`."""
    found = setting_fields(result) | _design_fields(result)
    if not isinstance(result, Optimum):
        return found
    found |= {"optimal": result.optimal, "baseline": _figure_fields(result.baseline)}
    if result.least_cost is not None:
        found["bound"] = plain(result.least_cost)
    elif not result.optimal:
        found["bound"] = result.bound and result.bound.mean
    if result.front:
        found["front"] = [_design_fields(design) for design in result.front]
    return found


def table(result: Selection) -> Table:
    """A row for each choice or, with a front, for each of its designs."""
    if isinstance(result, Optimum) and result.front:
        rows: list[list[Cell]] = [
            [*_amounts(design), *_sides(result, design), _summary(design)]
            for design in result.front
        ]
        return Table([*result.resources, *_names(result), "buy"], rows, DIGITS)
    rows = [[one.choice.component, _bought(one) or "-", *_amounts(one)] for one in result.purchases]
    return Table([result.words.part, "buy", *result.resources], rows)


def caption(result: Selection) -> list[str]:
    """Sentences on what was asked, and on whether the answer is proved."""
    if not isinstance(result, Optimum):
        return time_captions(result)
    limits = [f"{name} {number_text(n)}" for name, n in result.budget.items() if n is not None]
    within = f" within {' and '.join(limits)}" if limits else ""
    if result.front:
        what = f"{counted(len(result.front), 'design')}{within} that no other beats for the money"
    elif result.target is None:
        what = f"The best design{within}"
    else:
        goal = result.words.amount if result.reliability is None else str
        what = f"The cheapest design{within} that reaches {goal(number_text(result.target))}"
    if result.optimal:
        return [*time_captions(result), f"{what}. This is exact, and proved."]
    return [*time_captions(result), f"{what}, as far as the time limit allowed.", *_bound(result)]


def text(result: Selection) -> str:
    """What to buy, what it costs, and what it gains over today."""
    listed = table(result)
    if isinstance(result, Optimum) and result.front:
        today = zip(_names(result), _sides(result, result.baseline), strict=True)
        closing = "Today: " + ", ".join(f"{name} {figure(side, DIGITS)}" for name, side in today)
        return "\n".join([*caption(result), "", table_text(listed), "", f"{closing}."])
    rows = [row for row, one in zip(listed.rows, result.purchases, strict=True) if _is_change(one)]
    shopping = "Buy nothing: keep the system as it is."
    if rows:
        shopping = table_text(Table(listed.headers, [*rows, ["total", "", *_amounts(result)]]))
    return "\n".join([*caption(result), "", shopping, "", table_text(_gains(result))]).lstrip()


def _design_fields(design: Selection) -> dict[str, object]:
    return _figure_fields(design) | {
        "resources": {name: plain(amount) for name, amount in design.resources.items()},
        "choices": {component: list(names) for component, names in design.choices.items()},
    }


def _figure_fields(figures: Figures) -> dict[str, object]:
    keys = ("mean",) if figures.reliability is None else ("reliability", "unreliability")
    return {key: getattr(figures, key) for key in keys}


def _names(result: Selection) -> list[str]:
    words = result.words
    if result.reliability is None:
        return [words.labelled(f"mean {words.value}", words.unit)]
    return words.ordered(words.sides(result.measure))


def _sides(result: Selection, figures: Figures) -> list[float]:
    if figures.unreliability is None:
        return [figures.mean]
    return result.words.ordered([figures.mean, figures.unreliability])


def _gains(result: Selection) -> Table:
    names, new = _names(result), _sides(result, result)
    if not isinstance(result, Optimum):
        return Table([], list(zip(names, new, strict=True)), DIGITS)
    old = result.baseline
    changes = [result.mean - old.mean]
    if result.unreliability is not None and old.unreliability is not None:
        fall = old.unreliability - result.unreliability
        changes = result.words.ordered([fall, 0.0 - fall])
    columns = (names, _sides(result, old), new, [f"{change:+.6g}" for change in changes])
    return Table(["", "today", "with this design", "change"], [*zip(*columns, strict=True)], DIGITS)


def _bound(result: Optimum) -> Iterator[str]:
    if result.least_cost is not None:
        yield f"It is not proved: none costs less than {number_text(result.least_cost)}."
    elif result.bound:
        name, side = _names(result)[0], _sides(result, result.bound)[0]
        yield f"It is not proved: none does better than {name} {figure(side, DIGITS)}."


def _amounts(spender: Selection | Purchase) -> list[Number | float]:
    return [plain(amount) for amount in spender.resources.values()]


def _is_change(purchase: Purchase) -> bool:
    return bool(purchase.taken or purchase.choice.units)


def _bought(purchase: Purchase) -> str:
    counts = Counter(purchase.choice.options[number].name for number in purchase.taken)
    if not purchase.choice.units:
        return "".join(counts)
    return " + ".join(f"{count} x {name}" for name, count in counts.items()) or "no units"


def _summary(design: Selection) -> str:
    changes = filter(_is_change, design.purchases)
    return "; ".join(f"{one.choice.component}: {_bought(one)}" for one in changes) or "nothing"
