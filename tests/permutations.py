"""Small instances with permutations, each with a description that owes nothing to lllkit."""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations, product

from hypothesis import strategies as st

import lllkit as lll


def derangements(n):
    pi = lll.Permutation("pi", n)
    return lll.Instance([lll.Event.elementary(i, {pi[i]: i}) for i in range(n)])


def addition_table(n):
    return [[(a + b) % n for b in range(n)] for a in range(n)]


def three_events():
    pi = lll.Permutation("pi", 4)
    cells = {"A": {pi[0]: 0}, "B": {pi[1]: 1, pi[2]: 2}, "C": {pi[1]: 2}}
    return lll.Instance([lll.Event.elementary(name, each) for name, each in cells.items()])


@dataclass
class Mixed:
    """Names are ("p", i) and ("q", i) for positions, and "x" for a variable that is 1 twice in
    3."""

    instance: lll.Instance
    shapes: dict  # a permutation's name -> its numbers of positions and of values
    scopes: dict  # an event's name -> the names that it was declared with
    tests: dict  # an event's name -> a function of the values of those

    def points(self):
        orders = [list(permutations(range(n), k)) for k, n in self.shapes.values()]
        for *rows, x in product(*orders, (0, 1)):
            pairs = zip(self.shapes, rows, strict=True)
            point = {(name, i): value for name, row in pairs for i, value in enumerate(row)}
            yield point | {"x": x}, Fraction(1 + x, 3 * math.prod(map(len, orders)))

    def happens(self, event, point):
        return self.tests[event]([point[name] for name in self.scopes[event]])

    def claims(self, event):
        """The pairs (variable, value) of all its pieces."""
        vbl = self.instance.vbl(event)
        return {(v, at[v]) for at, _ in self.points() if self.happens(event, at) for v in vbl}

    def adjacent(self, a, b, lopsided):
        if not lopsided and all("x" in self.instance.vbl(e) for e in (a, b)):
            return True
        for (v, s), (w, t) in product(self.claims(a), self.claims(b)):
            if "x" in (v, w):
                if v == w and s != t:
                    return True
            elif v[0] == w[0] and (v == w) + (s == t) in ((1,) if lopsided else (1, 2)):
                return True
        return False

    def step_law(self, event, point):
        """Harris and Srinivasan's swaps, on permutations with unseen extra positions."""
        full = dict(point)
        for name, (k, n) in self.shapes.items():
            unused = set(range(n)) - {point[name, i] for i in range(k)}
            full |= {(name, i): value for i, value in enumerate(unused, k)}
        ways, vbl = [(full, Fraction(1))], self.instance.vbl(event)
        for turn, v in enumerate(vbl):
            if v == "x":
                ways = [(at | {v: x}, p * (1 + x) / 3) for at, p in ways for x in (0, 1)]
                continue
            others = [w for w in full if w[0] == v[0] and w not in vbl[:turn]]
            ways = [(at | {v: at[w], w: at[v]}, p / len(others)) for at, p in ways for w in others]
        law = Counter()
        for at, p in ways:
            law[tuple(at[name] for name in self.instance.variables)] += p
        return law


@st.composite
def mixed(draw, max_events=3):
    shapes = {"p": draw(st.sampled_from([(3, 3), (2, 3), (4, 4), (2, 4), (1, 1)]))}
    if shapes["p"][1] < 4 and draw(st.booleans()):
        shapes["q"] = draw(st.sampled_from([(2, 2), (1, 2)]))
    variables = [v for name, shape in shapes.items() for v in lll.Permutation(name, *shape)]
    variables.append(lll.Variable("x", (0, 1), (1, 2)))
    events, scopes, tests = [], {}, {}
    for name in "ABCDEF"[: draw(st.integers(1, max_events))]:
        scope = draw(st.permutations(variables))[: draw(st.sampled_from([2, 1, 3]))]
        event, tests[name] = _event(draw, name, scope)
        events.append(event)
        scopes[name] = [v.name for v in scope]
    return Mixed(lll.Instance(events, variables), shapes, scopes, tests)


def _event(draw, name, scope):
    wanted = [draw(st.sampled_from(v.values)) for v in scope]
    cells, event = dict(zip(scope, wanted, strict=True)), lll.Event
    bad = draw(st.sets(st.sampled_from(list(product(*(v.values for v in scope)))), max_size=3))

    def hits(row):
        return sum(map(int.__eq__, row, wanted))

    singles = [event.elementary(0, {v: value}) for v, value in cells.items()]
    kinds = [
        (event.elementary(name, cells), lambda row: row == wanted),
        (event(name, scope, lambda *row: row in bad), lambda row: tuple(row) in bad),
        (event(name, scope, lambda *row: row[0] == 0), lambda row: row[0] == 0),
        (event.all_equal(name, scope), lambda row: len(set(row)) == 1),
        (event.linear(name, dict.fromkeys(scope, 1), (None, 3)), lambda row: sum(row) > 3),
        (event.count(name, cells, (None, 1)), lambda row: hits(row) > 1),
        (event.distinct(name, scope, (None, 2)), lambda row: len(set(row)) > 2),
        (event.any_of(name, singles), lambda row: hits(row) > 0),
        (event.all_of(name, [event.negation(0, s) for s in singles]), lambda row: hits(row) == 0),
        (event.fold(name, scope, 0, lambda s, i, v: (s + v) % 2, bool), lambda row: sum(row) % 2),
    ]
    return kinds[draw(st.integers(0, len(kinds) - 1))]
