"""The objects that the files in ``version-1`` hold. Those files never change."""

from fractions import Fraction

import networkx as nx
import numpy as np

import lllkit as lll


def instance():
    names = ["x", 7, ("pair", 1.5), frozenset({None, b"\x00"}), Fraction(1, 3), np.int64(8)]
    a, b, c, d, e, f = (lll.Variable(name, (0, 1, 2), (1, 1, "1/3")) for name in names)
    events = [
        lll.Event.elementary("é<b>", {a: 2, b: 2}),
        lll.Event.all_equal(2**70, [b, c, d, e]),
        lll.Event.linear(("sum",), {e: 1, f: 0.5}, (None, 2.5)),
        lll.Event(True, [a, f], lambda a, f: a + f == 4 or (a, f) == (2, 1)),
        lll.Event(-1, [a, c, d], lambda a, c, d: a == c == 2),
    ]
    return lll.Instance(events, max_table=9)


def objects():
    space, formula = instance(), lll.build.random_ksat(30, 40, seed=1)
    source = lll.Source(space, 3, {"x": [2, 2], 7: [2]})
    return {
        "instance": space,
        "run": lll.solve(space, source=source, select="random", seed=5),
        "parallel-run": lll.solve_parallel(formula, seed=1, select="luby", max_rounds=2),
        "deterministic-run": lll.solve_deterministic(lll.build.cnf([[i] for i in range(1, 5)])),
        "certificate": lll.certify(space, epsilon="1/10"),
        "graph-certificate": lll.certify(nx.cycle_graph(5), "shearer", p=0.2),
        "refusal": lll.certify(formula, x=0.01),
        "counterexample": lll.exhaust(lambda run: run.steps < 2, lll.build.cnf([[1], [1]]), 3),
    }
