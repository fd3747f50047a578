"""Many answers at once, with a row for each scenario."""

from polystate.analysis.scenarios import Scenarios
from polystate.render.text.answer import setting_fields, time_captions
from polystate.render.text.terminal import Table, counted, figure, table_text


def table(result: Scenarios) -> Table:
    """Both sides, or the mean and the probability of each value."""
    words = result.words
    if result.reliability is not None and result.unreliability is not None:
        sides = zip(
            words.sides(result.measure), (result.reliability, result.unreliability), strict=True
        )
        columns = dict(words.ordered(list(sides)))
    else:
        columns = {"mean": result.mean}
        columns |= {f"value {figure(value)}": row for value, row in result.distribution.items()}
    rows = zip(range(len(result)), *(column.tolist() for column in columns.values()), strict=True)
    return Table(("scenario", *columns), list(rows), 12)


def caption(result: Scenarios) -> list[str]:
    return [*time_captions(result), f"{counted(len(result), 'scenario')}."]


def text(result: Scenarios) -> str:
    return "\n".join([*caption(result), table_text(table(result))])


def fields(result: Scenarios) -> dict[str, object]:
    """Those of an answer, with a list for each figure."""
    found = setting_fields(result)
    if result.reliability is not None and result.unreliability is not None:
        sides = {"reliability": result.reliability, "unreliability": result.unreliability}
        return found | {name: side.tolist() for name, side in sides.items()}
    rows = [{"value": v, "probability": row.tolist()} for v, row in result.distribution.items()]
    return found | {"distribution": rows, "mean": result.mean.tolist()}
