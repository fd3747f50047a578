"""The posterior of an answer, as text, as a table and as JSON."""

from polystate.analysis.uncertainty import LEVELS, Posterior, Uncertainty
from polystate.model.model import Model
from polystate.render.text.answer import answer_json, distribution_rows, side_names, time_captions
from polystate.render.text.terminal import Cell, Table, figure, table_text

_MOST_VALUES_SHOWN = 30


def uncertainty_table(result: Uncertainty, model: Model, *, brief: bool = False) -> Table:
    """A row for each figure: at the observed proportions, then its posterior mean and quantiles.

    A `brief` table has only the mean of a system with too many values for a screen.
    """
    answer = result.answer
    figures: list[tuple[str, Cell, Posterior]]
    if result.reliability and result.unreliability:
        success, failure = side_names(answer, model)
        figures = [
            (success, answer.reliability, result.reliability),
            (failure, answer.unreliability, result.unreliability),
        ]
        if model.top_event is not None:
            figures.reverse()
    else:
        figures = [("mean", answer.mean, result.mean)]
        if not brief or len(result.at_least) <= _MOST_VALUES_SHOWN:
            figures += [
                (f"at least {figure(value)}", reached, result.at_least[value])
                for value, _, reached in distribution_rows(answer)[1:]
            ]
    headers = ("measure", "as observed", "posterior mean", *(f"{100 * q:g}%" for q in LEVELS))
    rows = [(name, point, p.mean, *p.quantiles.values()) for name, point, p in figures]
    return Table(headers, rows, digits=5)


def uncertainty_caption(result: Uncertainty) -> str:
    """How the quantiles were found."""
    return (
        f"Quantiles from {result.samples:,} draws of the posterior (seed {result.seed}). "
        f"Prior: {result.prior}."
    )


def uncertainty_text(result: Uncertainty, model: Model) -> str:
    """The posterior for people."""
    table = table_text(uncertainty_table(result, model, brief=True))
    return "\n".join([*time_captions(result.answer), uncertainty_caption(result), table])


def uncertainty_json(result: Uncertainty, model: Model) -> dict[str, object]:
    """The fields of ``solve --uncertainty --json``."""
    fields: dict[str, object] = {key: getattr(result, key) for key in ("prior", "samples", "seed")}
    if result.reliability and result.unreliability:
        fields["reliability"] = vars(result.reliability)
        fields["unreliability"] = vars(result.unreliability)
    else:
        fields["mean"] = vars(result.mean)
        fields["at_least"] = [{"value": value, **vars(p)} for value, p in result.at_least.items()]
    return {**answer_json(result.answer, model), "uncertainty": fields}
