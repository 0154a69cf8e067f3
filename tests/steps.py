"""Steps that several tests use, and Harvey and Vondrák's example (arXiv 1504.02044, Appendix A)."""

import networkx as nx

import lllkit as lll


def walksat(instance, event, state, draw):
    v = draw.choice(instance.vbl(event))
    return {v: not state[v]}


def paper(instance, event, state, draw):
    return {v: draw.value(v) for v in instance.vbl(event)}


def flip_first(instance, event, state, draw):
    v = instance.vbl(event)[0]
    return {v: not state[v]}


def until_mended(instance, event, state, draw):
    while True:
        values = paper(instance, event, state, draw)
        if event not in instance.violated({**state, **values}):
            return values


bits = {name: lll.Variable(name) for name in ("X1", "X2", "Y1", "Y2", "Z1", "Z2", "W")}
HARVEY_VONDRAK = lll.Instance(
    [
        lll.Event.elementary(name, {bits[name]: int(name == "W")})
        for name in ("X1", "X2", "Y1", "Y2", "W")
    ],
    bits.values(),
)
THEIR_GRAPH = nx.Graph([("X1", "Y1"), ("X2", "Y2")])


def their_step(instance, event, state, draw):
    if event == "W":
        return {"W": state["Z1"], "Z1": state["Z2"], "Z2": draw.value("Z2")}
    changes = {event: draw.value(event)}
    if event[0] == "Y":
        x, z = "X" + event[1], "Z" + event[1]
        changes |= {x: state[z], z: state[x]}
    return changes
