"""Random compositions of events, each beside the same event as a plain function."""

from itertools import product

from hypothesis import strategies as st

from lllkit import Event, Variable


@st.composite
def variables(draw):
    """Often all alike and uniform, since the shortcuts for symmetry need that."""
    laws = st.tuples(
        st.permutations([0, 1, 2]),
        st.sampled_from([2, 3, 2, 3, 1]),
        st.sampled_from([(1, 1, 1), (1, 2, 3), (3, 1, 1)]),
    )
    common, alike = draw(laws), draw(st.booleans())
    drawn = []
    for name in "uvwxyz"[: draw(st.integers(3, 6))]:
        values, size, weights = common if alike else draw(laws)
        drawn.append(Variable(name, values[:size], weights[:size]))
    return drawn


def within(draw, most):
    low = draw(st.integers(0, most))
    high = draw(st.integers(low, most))
    return draw(st.sampled_from([(low, high), (low, None), (None, high)]))


def leaves(number, allowed):
    low, high = allowed
    return (low is not None and number < low) or (high is not None and number > high)


@st.composite
def events(draw, pool, name=None, depth=2):
    """An event, and a function of a full assignment."""
    kinds = ["count", "distinct", "equal", "fold", "elementary", "all_equal", "linear", "table"]
    kind = draw(st.sampled_from(["all_of", "any_of", "negation"] * 3 * bool(depth) + kinds))
    scope = draw(st.permutations(pool))[: draw(st.integers(1, len(pool)))]
    some = st.lists(st.sampled_from(pool), min_size=1, max_size=5)

    def row(point, chosen=scope):
        return tuple(point[v.name] for v in chosen)

    if kind in ("all_of", "any_of"):
        parts = draw(st.lists(events(pool, None, depth - 1), min_size=1, max_size=3))
        join = all if kind == "all_of" else any
        event = getattr(Event, kind)(name, [part for part, _ in parts])
        return event, lambda point: join(test(point) for _, test in parts)
    if kind == "negation":
        part, test = draw(events(pool, None, depth - 1))
        return Event.negation(name, part), lambda point: not test(point)
    if kind == "count":
        wanted = {
            v: draw(st.sets(st.sampled_from(v.values), min_size=1, max_size=2)) for v in scope
        }
        allowed = within(draw, len(scope))
        event = Event.count(
            name, {v: min(s) if len(s) == 1 else s for v, s in wanted.items()}, allowed
        )
        return event, lambda point: leaves(sum(point[v.name] in wanted[v] for v in scope), allowed)
    if kind == "distinct":
        width = draw(st.sampled_from([1, 2, 1]))
        items = [tuple(scope[i : i + width]) for i in range(0, len(scope), width)]
        items += map(tuple, draw(st.lists(some.map(lambda vs: vs[:width]), max_size=1)))
        allowed = within(draw, len(items))
        event = Event.distinct(name, [item if item[1:] else item[0] for item in items], allowed)
        return event, lambda point: leaves(len({row(point, item) for item in items}), allowed)
    if kind == "equal":
        left, right = zip(*zip(scope[:3], draw(some), strict=False), strict=True)
        return Event.equal(name, left, right), lambda point: row(point, left) == row(point, right)
    if kind == "fold":
        read, factor, bad = draw(some), draw(st.integers(0, 3)), draw(st.integers(0, 3))

        def step(state, position, value):
            return (factor * state + value * (position + 1)) % 4

        def test(point):
            state = 1
            for position, value in enumerate(row(point, read)):
                state = step(state, position, value)
            return state == bad

        return Event.fold(name, read, 1, step, lambda state: state == bad), test
    if kind == "all_equal":
        return Event.all_equal(name, scope[:3]), lambda point: len(set(row(point)[:3])) == 1
    if kind == "linear":
        allowed = within(draw, len(scope))
        event = Event.linear(name, dict.fromkeys(scope, 1), allowed)
        return event, lambda point: leaves(sum(row(point)), allowed)
    scope = scope[:2]
    rows = list(product(*(v.values for v in scope)))
    chosen = draw(st.lists(st.sampled_from(rows), min_size=1, max_size=3))
    if kind == "elementary":
        event = Event.elementary(name, dict(zip(scope, chosen[0], strict=True)))
        return event, lambda point: row(point, scope) == chosen[0]
    return Event(name, scope, lambda *r: r in chosen), lambda point: row(point, scope) in chosen


def plain(event, test, pool):
    """The same event as a predicate, with its variables in the same order."""
    names = [v.name for v in event.variables]
    others = {v.name: v.values[0] for v in pool}
    return Event(
        event.name, event.variables, lambda *row: test(others | dict(zip(names, row, strict=True)))
    )
