"""The paper's statements about one run. Each looks at every step, or at the listed ``steps``."""

from collections import Counter

from lllkit.proofs.steps import Steps, each_step
from lllkit.solvers.run import Run
from lllkit.witness.checking import event_levels, tau_check
from lllkit.witness.forms import dependent_pair
from lllkit.witness.minimal import shrink_tree


def properness(run: Run, steps: Steps = None) -> None:
    """Lemma 2.1 (i): a tree that occurs in the log is proper."""
    for step in each_step(run, steps):
        step.require(step.tree.is_proper, "two children of one vertex have the same label")


def coupling(run: Run, steps: Steps = None) -> None:
    """Lemma 2.1 (ii): a tree that occurs passes the τ-check on the run's own source."""
    for step in each_step(run, steps):
        step.require(step.check, "the τ-check fails")


def independent_levels(run: Run, steps: Steps = None) -> None:
    """Lemma 2.1, proof: the labels on each level form an independent set."""
    for step in each_step(run, steps):
        for depth, level in enumerate(event_levels(run.instance, step.tree)):
            step.require(not dependent_pair(step.core, level), f"level {depth} is dependent")


def earlier_is_deeper(run: Run, steps: Steps = None) -> None:
    """Lemma 2.1, proof: if q(u) < q(v) and their events share a variable, then d(u) > d(v)."""
    for step in each_step(run, steps):
        deepest: dict[int, int] = {}  # for each variable, the depth of the last vertex attached
        for vertex in step.vertices:
            for v in step.core.family.vbl(vertex.event):
                deeper = vertex.depth > deepest.get(v, -1)
                step.require(deeper, f"step {vertex.step} lies no deeper than a later neighbour")
                deepest[v] = vertex.depth


def same_cells(run: Run, steps: Steps = None) -> None:
    """Lemma 2.1, proof: at each vertex, the τ-check reads the very cells that the solver saw."""
    for step in each_step(run, steps):
        instance, source = run.instance, run.source
        read = {(visit.label, visit.depth): visit.cells for visit in step.check.visits}
        for vertex in step.vertices:
            vbl = step.core.family.vbl(vertex.event)
            cells = [(instance.variables[v], step.history.column(v, vertex.step)) for v in vbl]
            seen = {cell: source.sample(*cell) for cell in cells}
            same = read.get((instance.events[vertex.event], vertex.depth)) == seen
            step.require(same, f"the τ-check does not read the cells of step {vertex.step}")


def distinct_trees(run: Run, steps: Steps = None) -> None:
    """Section 2: the i-th tree with root A has i vertices labelled A, so no tree occurs twice."""
    for step in each_step(run, steps):
        root = step.vertices[0].event
        i = step.history.by_event.before(root, step.t) + 1
        found = Counter(vertex.event for vertex in step.vertices)[root]
        step.require(found == i, f"the root's label is on {found} vertices instead of {i}")


def depth_equals_step(run: Run, steps: Steps = None) -> None:
    """Lemma 4.1: a step of round j has a tree of depth j, if every round is a maximal set.

    In a sequential run, each step counts as a round.
    """
    for step in each_step(run, steps):
        j = step.record.round_of(step.t)
        step.require(step.tree.depth == j, f"the depth is {step.tree.depth}, in round {j}")


def smaller_witness(run: Run, steps: Steps = None) -> None:
    """Lemma 5.1, for u up to 4: a consistent tree of size ≥ u gives one of size in [u, (k+1)u]."""
    for step in each_step(run, steps):
        for u in range(2, min(step.tree.size, 4) + 1):
            small = shrink_tree(run.instance, step.tree, u)
            k = len(run.instance.neighbors(small.label))
            step.require(u <= small.size <= (k + 1) * u, f"u = {u} gives size {small.size}")
            consistent = tau_check(run.instance, small, run.source)
            step.require(consistent, f"u = {u} gives a tree that is not consistent")


def lopsided_coupling(run: Run, steps: Steps = None) -> None:
    """Lemma 6.2: a lopsided tree that occurs is proper, and passes the τ-check too."""
    for step in each_step(run, steps):
        step.lopsided.require(step.lopsided.tree.is_proper, "the lopsided tree is not proper")
        step.lopsided.require(step.lopsided.check, "the τ-check of the lopsided tree fails")


def swapping(run: Run, steps: Steps = None) -> None:
    """Lemma 6.2, proof: two steps in a row that are not lopsidependent may change places."""
    for step in each_step(run, steps):
        family, events = step.core.family, step.history.events[step.t : step.t + 2].tolist()
        if len(events) == 2 and not step.core.dependencies.adjacent(events[0], events[1], True):
            source, moved = step.record.table, set[int]()
            for e in reversed(events):
                columns = {v: step.history.column(v, step.t) + (v in moved) for v in family.vbl(e)}
                state = {v: source.code(v, column) for v, column in columns.items()}
                step.require(family.happens(e, state), "the next step cannot be made first")
                moved.update(columns)
