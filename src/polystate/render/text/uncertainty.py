"""The posterior of an answer, as text, as a table and as JSON."""

from polystate.analysis.uncertainty import LEVELS, Posterior, Uncertainty
from polystate.render.text.answer import distribution_rows, time_captions
from polystate.render.text.answer import fields as answer_fields
from polystate.render.text.breakdown import LOAD_NAMES, heading
from polystate.render.text.terminal import Cell, Table, figure, table_text

_MOST_VALUES_SHOWN = 30


def table(result: Uncertainty, *, brief: bool = False) -> Table:
    """A row for each figure: at the observed proportions, then its posterior mean and quantiles.

    A `brief` table has only the mean of a system with too many values for a screen, and has units.
    """
    answer = result.answer
    words = answer.words
    amount = words.amount if brief else str

    def labelled(key: str, name: str) -> str:
        return heading(key, name, words) if brief else name

    figures: list[tuple[str, Cell, Posterior]]
    if result.reliability and result.unreliability:
        success, failure = answer.words.sides(answer.measure)
        figures = [
            (success, answer.reliability, result.reliability),
            (failure, answer.unreliability, result.unreliability),
        ]
        figures = answer.words.ordered(figures)
        if result.loss_of_load:
            name = labelled("loss_of_load", LOAD_NAMES["loss_of_load"])
            figures.append((name, answer.loss_of_load, result.loss_of_load))
    else:
        figures = [(labelled("mean", "mean"), answer.mean, result.mean)]
        if not brief or len(result.at_least) <= _MOST_VALUES_SHOWN:
            figures += [
                (f"at least {amount(figure(value))}", reached, result.at_least[value])
                for value, _, reached in distribution_rows(answer)[1:]
            ]
    headers = ("measure", "as observed", "posterior mean", *(f"{100 * q:g}%" for q in LEVELS))
    rows = [(name, point, p.mean, *p.quantiles.values()) for name, point, p in figures]
    return Table(headers, rows, digits=5)


def caption(result: Uncertainty) -> list[str]:
    """How the quantiles were found."""
    return [
        *time_captions(result.answer),
        f"Quantiles from {result.samples:,} draws of the posterior (seed {result.seed}). "
        f"Prior: {result.prior}.",
    ]


def text(result: Uncertainty) -> str:
    """The posterior for people."""
    return "\n".join([*caption(result), table_text(table(result, brief=True))])


def fields(result: Uncertainty) -> dict[str, object]:
    """Those of the answer as observed, and the posterior."""
    found: dict[str, object] = {key: getattr(result, key) for key in ("prior", "samples", "seed")}
    if result.reliability and result.unreliability:
        found["reliability"] = vars(result.reliability)
        found["unreliability"] = vars(result.unreliability)
        if result.loss_of_load:
            found["loss_of_load"] = vars(result.loss_of_load)
    else:
        found["mean"] = vars(result.mean)
        found["at_least"] = [{"value": value, **vars(p)} for value, p in result.at_least.items()]
    return {**answer_fields(result.answer), "uncertainty": found}
