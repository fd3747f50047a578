"""Networks of long runs, which the reduction takes in one step, against every state."""

import itertools
import math
import random
from fractions import Fraction

import pytest

import polystate as ps


def subdivided(generator):
    """A few routes between four junctions, each of several arcs, some shared or turned round."""
    parts, arcs, nodes = {}, [], {}

    def part():
        if len(parts) < 7 and (not parts or generator.random() < 0.6):
            name = f"c{len(parts)}"
            parts[name] = {"values": sorted(generator.sample(range(5), 2)), "availability": "1/3"}
            return name
        is_shared = generator.random() < 0.2
        return generator.choice(list(parts)) if is_shared else {"values": [3], "probabilities": [1]}

    for ends in ["st", *(generator.sample("sabt", 2) for _ in range(3))]:
        inner = [f"n{len(arcs)}_{i}" for i in range(generator.randrange(3))]
        nodes |= {node: part() for node in inner if generator.random() < 0.2}
        for pair in itertools.pairwise([ends[0], *inner, ends[1]]):
            tail, head = pair if generator.random() < 0.9 else pair[::-1]
            directed = generator.random() < 0.5
            arcs.append({"from": tail, "to": head, "capacity": part(), "directed": directed})
    generator.shuffle(arcs)
    system = {"type": "network", "sources": "s", "sinks": "t", "arcs": arcs, "nodes": nodes}
    return {"components": parts, "system": system}


def greatest_flow(system, values):
    """By augmenting paths of one unit. A node v is entered at (v, 0) and left at (v, 1)."""

    def size(capacity):
        return values[capacity] if isinstance(capacity, str) else 3

    room = {}
    for arc in system["arcs"]:
        ends = (arc["from"], arc["to"])
        for tail, head in [ends] if arc["directed"] else [ends, ends[::-1]]:
            way = (tail, 1), (head, 0)
            room[way] = room.get(way, 0) + size(arc["capacity"])
        for node in ends:
            room[(node, 0), (node, 1)] = (
                size(system["nodes"][node]) if node in system["nodes"] else 99
            )

    def push(node, seen):
        seen.add(node)
        for tail, head in [way for way, left in room.items() if left and way[0] == node]:
            if head not in seen and (head == ("t", 1) or push(head, seen)):
                room[tail, head] -= 1
                room[head, tail] = room.get((head, tail), 0) + 1
                return True
        return False

    return next(flow for flow in itertools.count() if not push(("s", 0), set()))


@pytest.mark.filterwarnings("ignore::polystate.Notice")
def test_merging_runs_keeps_the_mean_flow():
    generator = random.Random(0)
    for _ in range(40):
        model = subdivided(generator)
        parts, mean = model["components"], 0
        for state in itertools.product([0, 1], repeat=len(parts)):
            values = {
                name: parts[name]["values"][up] for name, up in zip(parts, state, strict=True)
            }
            chance = math.prod(Fraction(2 - up, 3) for up in state)
            mean += chance * greatest_flow(model["system"], values)
        assert ps.load(model).solve(exact=True).mean == mean
