"""The keys that describe a component: from them to its values and its law, and back."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from fractions import Fraction
from functools import lru_cache
from operator import lt
from typing import Any, assert_never, cast, get_args

from polystate.errors import ModelError, listed, shown
from polystate.model import laws
from polystate.model.jargon import key_cure
from polystate.model.numbers import (
    UNLIMITED,
    Number,
    exact,
    exact_list,
    is_infinite,
    is_list,
    non_negative,
    number_text,
    ratio,
    whole,
    whole_number,
)

MAX_STATES = 10_000
MAX_STANDBY_UNITS = 2_000

FAILURE_KEYS = ("failure_rate", "mtbf", "mttf")
REPAIR_KEYS = ("repair_rate", "mttr")
LAW_KEYS = (
    "probabilities",
    "availability",
    "reliability",
    "failure_probability",
    *FAILURE_KEYS,
    "weibull",
    "rates",
    "observed",
    "lifetime",
)
"""A component has exactly one of these."""
VALUE_KEYS = ("values", "capacity")
STANDBY_KEYS = ("running", "standby_rate", "start_failure", "crews")
KEYS = (*LAW_KEYS, *REPAIR_KEYS, *VALUE_KEYS, *STANDBY_KEYS, "count")

_OF_THE_LAW = frozenset((*LAW_KEYS, *REPAIR_KEYS))
_OF_ONE_UNIT = _OF_THE_LAW.union(VALUE_KEYS)
_LAWS = frozenset(get_args(laws.Law))


def is_standby(keys: Mapping[str, object]) -> bool:
    """Whether these keys make their `count` one component, and not so many independent ones."""
    return "running" in keys or "crews" in keys


def read_keys(keys: Mapping[str, Any], normalize: bool) -> tuple[tuple[Number, ...], laws.Law]:
    """The values and the law that some keys describe. A key of a law may hold a `Law` itself."""
    law = _law(keys, *_keys_of_law(*keys), normalize)
    states = _checked_size(laws.state_count(law))
    if _OF_THE_LAW.issuperset(keys):
        return _levels(states), law
    values = _values(keys, states)
    if is_standby(keys):
        law = _standby(keys, law)
        values = _standby_values(values, law)
    elif not _OF_ONE_UNIT.issuperset(keys):
        _refuse_standby_keys(keys)
    if _rise(values):
        return values, law
    levels = {value: level for level, value in enumerate(dict.fromkeys(values))}
    return tuple(levels), laws.Merged(law, tuple(levels[value] for value in values))


def written_keys(values: tuple[Number, ...], law: laws.Law) -> dict[str, Any]:
    """Keys that `read_keys` turns into these values and this law."""
    if isinstance(law, laws.Merged):
        values, law = tuple(values[level] for level in law.levels), law.law
    if isinstance(law, laws.Standby):
        values = values[:2]
    keys = _law_keys(law)
    if values == tuple(range(len(values))):
        return keys
    if (len(values) == 1 and values[0] > 0) or (len(values) == 2 and values[0] == 0):
        return keys | {"capacity": values[-1]}
    return keys | {"values": list(values)}


def _law_keys(law: laws.Law) -> dict[str, Any]:
    match law:
        case laws.Fixed(probabilities=(_, working)):
            return {"availability": working}
        case laws.Fixed(probabilities=probabilities):
            return {"probabilities": list(probabilities)}
        case laws.Observed(counts):
            return {"observed": list(counts)}
        case laws.Markov(((_, repair), (failure, _))):
            return {"failure_rate": failure} | ({"repair_rate": repair} if repair else {})
        case laws.Markov(rates):
            return {"rates": [list(row) for row in rates]}
        case laws.Standby():
            optional = (key for key, value in asdict(law).items() if value)
            keys = {key: getattr(law, key) for key in ("count", "failure_rate", *optional)}
            return keys if is_standby(keys) else keys | {"crews": 0}
        case laws.Weibull(shape, scale):
            return {"weibull": {"shape": shape, "scale": scale}}
        case laws.Renewal(life, repair_rate):
            return _law_keys(life) | {"repair_rate": repair_rate}
        case laws.Lifetime() | laws.TimeFunction() | laws.Unknown() | laws.Merged():
            return {"lifetime": law}
        case _:
            assert_never(law)


def _one_of(keys: Iterable[str], synonyms: tuple[str, ...]) -> str | None:
    given = None
    for key in keys:
        if key in synonyms:
            if given:
                raise ModelError(f"{given} and {key} exclude each other. Keep one.")
            given = key
    return given


@lru_cache(256)
def _keys_of_law(*keys: str) -> tuple[str, str | None]:
    """Which of a component's keys gives its law, and which its repair."""
    for unknown in (key for key in keys if key not in KEYS):
        raise ModelError(f"unknown key {shown(unknown)}. {key_cure(str(unknown), KEYS)}")
    key, repair = _one_of(keys, LAW_KEYS), _one_of(keys, REPAIR_KEYS)
    if repair and key not in (*FAILURE_KEYS, "weibull"):
        needed = "a failure_rate" if repair == "repair_rate" else "an mtbf"
        cure = f"Give one in place of {key}, or leave {repair} out." if key else "Add one."
        raise ModelError(f"{repair} needs {needed} or a weibull life. {cure}")
    if key is None:
        raise ModelError(f"it has no probabilities. Give one of: {listed(LAW_KEYS[:-1])}.")
    return key, repair


def _law(keys: Mapping[str, Any], key: str, repair: str | None, normalize: bool) -> laws.Law:
    value = keys[key]
    if type(value) in _LAWS:
        return cast("laws.Law", value)
    if is_list(value):
        if key in ("availability", "reliability"):
            raise ModelError(f"{key} is one number. For a list, write probabilities.")
        if hasattr(value, "__len__"):
            _checked_size(len(value))
    repair_rate = _rate(keys, repair) if repair else 0
    match key:
        case "probabilities":
            return laws.fixed(value, normalize=normalize)
        case "availability" | "reliability":
            return laws.working(value)
        case "failure_probability":
            return laws.failing(value)
        case "failure_rate" | "mtbf" | "mttf":
            return laws.Markov(((0, repair_rate), (_rate(keys, key), 0)))
        case "weibull":
            life = laws.weibull(value)
            return laws.renewal(life, repair_rate) if repair_rate else life
        case "rates":
            return laws.markov(value)
        case "observed":
            return laws.observed(value)
        case _:
            return laws.lifetime(value)


def _rate(keys: Mapping[str, Any], key: str) -> Number:
    """The rate that a key gives, itself or as a mean time."""
    if key.endswith("_rate"):
        return non_negative(keys[key], key)
    if is_infinite(keys[key]):
        return 0
    above, below = ratio(keys[key])
    if above <= 0:
        raise ModelError(
            f"{key} is {number_text(exact(keys[key]))}, but a mean time is above 0. Correct it "
            "or, for a part that never fails, write failure_rate = 0."
        )
    return exact(Fraction(below, above))


def _checked_size(states: int) -> int:
    if states > MAX_STATES:
        raise ModelError(f"it has {states:,} states; the limit is {MAX_STATES:,}. Merge some.")
    return states


@lru_cache(32)
def _levels(states: int) -> tuple[Number, ...]:
    """The values by default, which components share."""
    return tuple(range(states))


def _rise(values: tuple[Number, ...]) -> bool:
    return all(map(lt, values, values[1:]))


def _values(keys: Mapping[str, Any], states: int) -> tuple[Number, ...]:
    """The value of each state of the law."""
    key = _one_of(keys, VALUE_KEYS)
    if key is None:
        return _levels(states)
    if key == "capacity":
        if states > 2 or is_list(keys[key]):
            raise ModelError(
                "capacity is one number, for a part that works or has failed. "
                "For more states, list their values."
            )
        return (0, UNLIMITED if is_infinite(keys[key]) else non_negative(keys[key], key))[-states:]
    given = exact_list(keys[key], key)
    if len(given) != states:
        raise ModelError(f"it has {len(given)} values for {states} states. Give one for each.")
    may_share = "rates" in keys
    if not (given == tuple(sorted(given)) if may_share else _rise(given)):
        cure = "List each once, worst first, with the probabilities in the same order."
        raise ModelError(
            f"values must rise, but they are {listed(map(number_text, given))}. "
            + ("List the states worst first, here and in rates." if may_share else cure)
        )
    return given


def _standby(keys: Mapping[str, Any], unit: laws.Law) -> laws.Standby:
    if not isinstance(unit, laws.Markov) or len(unit.rates) != 2:
        key = "running" if "running" in keys else "crews"
        raise ModelError(
            f"{key} is for units with a constant failure rate. Give an mtbf or a failure_rate in "
            f"place of {_one_of(keys, LAW_KEYS)}, or leave {key} out."
        )
    (_, repair_rate), (failure_rate, _) = unit.rates
    count = whole_number(keys.get("count", 1), "count", 1)
    if count > MAX_STANDBY_UNITS:
        raise ModelError(
            f"count is {count:,}; with running or crews the limit is {MAX_STANDBY_UNITS:,}. "
            "Split the group."
        )
    running = crews = None
    if "running" not in keys:
        _refuse_standby_keys({key: value for key, value in keys.items() if key != "count"})
    elif (running := whole_number(keys["running"], "running", 1)) > count:
        raise ModelError(f"running is {running}, but count is {count}. Run no more than there are.")
    if "crews" in keys and not (crews := whole_number(keys["crews"], "crews", 0)) and repair_rate:
        raise ModelError(
            "crews is 0, so no unit would be repaired. Give 1 or more, or leave out the repair."
        )
    start_failure = exact(keys.get("start_failure", 0))
    if not 0 <= start_failure <= 1:
        raise ModelError(
            f"start_failure is {number_text(start_failure)}. Give a probability, from 0 to 1."
        )
    standby_rate = non_negative(keys.get("standby_rate", 0), "standby_rate")
    return laws.Standby(
        count, failure_rate, repair_rate, running, standby_rate, start_failure, crews
    )


def _standby_values(unit: tuple[Number, ...], law: laws.Standby) -> tuple[Number, ...]:
    failed, capacity = unit
    if failed:
        raise ModelError("with running or crews, a failed unit gives 0. Write capacity for values.")
    if law.places == 1:
        return unit
    if capacity == UNLIMITED:
        raise ModelError("capacity is inf, so one unit does the work of all. Write running = 1.")
    exact(capacity * law.places)  # refuses a total that is out of range
    return tuple(whole(capacity * units) for units in range(law.places + 1))


def _refuse_standby_keys(keys: Mapping[str, Any]) -> None:
    for key in ("standby_rate", "start_failure"):
        if key in keys and exact(keys[key]):
            raise ModelError(f"{key} is for units that wait. Say with running how many run.")
    if "count" in keys and whole_number(keys["count"], "count", 1) > 1:
        raise ModelError(
            "count makes one component only beside running or crews. Add one of those, or "
            "describe each unit by itself."
        )
