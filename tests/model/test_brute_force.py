"""The model against the paper's definitions, applied point by point."""

import pickle
from itertools import combinations, product

from hypothesis import given
from hypothesis import strategies as st

import lllkit as lll
from tests.spaces import described


def determining(space, name):
    test = space.tests[name]
    return {
        variable
        for point, _ in space.points()
        for variable, law in space.laws.items()
        if any(test({**point, variable: value}) != test(point) for value in law)
    }


def lopsidependent(space, a, b):
    shared = sorted(determining(space, a) & determining(space, b))
    first, second = space.tests[a], space.tests[b]
    for f, _ in space.points():
        for values in product(*(space.laws[variable] for variable in shared)):
            g = f | dict(zip(shared, values, strict=True))
            if first(f) and second(g) and not (second(f) and first(g)):
                return True
    return False


@given(described(), st.data())
def test_probabilities(space, data):
    known = data.draw(st.sets(st.sampled_from(list(space.laws))))
    fixed = {name: data.draw(st.sampled_from(list(space.laws[name]))) for name in sorted(known)}
    inside = [(point, p) for point, p in space.points() if fixed.items() <= point.items()]
    distinct, which = space.instance._family.probabilities()
    for position, (name, test) in enumerate(space.tests.items()):
        plain = sum(p for point, p in space.points() if test(point))
        assert space.instance.probability(name) == plain == distinct[which[position]]
        conditional = sum(p for point, p in inside if test(point)) / sum(p for _, p in inside)
        assert space.instance.probability(name, given=fixed) == conditional


@given(described())
def test_vbl_is_minimal_and_violated_is_right(space):
    instance = space.instance
    for name in space.tests:
        assert set(instance.vbl(name)) == determining(space, name)
    for point, _ in space.points():
        assert instance.violated(point) == space.violated(point)
        state = instance._space.state(point).tolist()
        one_by_one = [
            n for e, n in enumerate(instance.events) if instance._family.happens(e, state)
        ]
        assert one_by_one == space.violated(point)


@given(described(max_variables=3, max_events=6))
def test_both_graphs(space):
    plain, lopsided = space.instance.graph(), space.instance.graph(lopsided=True)
    for a, b in combinations(space.tests, 2):
        assert plain.has_edge(a, b) == bool(determining(space, a) & determining(space, b))
        assert lopsided.has_edge(a, b) == lopsidependent(space, a, b)
        assert (a in space.instance.neighbors(b, lopsided=True)) == lopsided.has_edge(a, b)


@given(described())
def test_pieces_partition_their_event(space):
    pieces = space.instance.elementary()
    assert pieces.variables == space.instance.variables
    for point, _ in space.points():
        violated = pieces.violated(point)
        assert [name for name, _ in violated] == space.violated(point)
        for name, values in violated:
            assert values == tuple(point[v] for v in space.instance.vbl(name))


@given(st.lists(st.integers(-9, 9), min_size=1, max_size=6), st.integers(-9, 9), st.integers(0, 12))
def test_vbl_of_linear_events_with_gaps(factors, low, width):
    variables = [lll.Variable(i) for i in range(len(factors))]
    event = lll.Event.linear("L", dict(zip(variables, factors, strict=True)), (low, low + width))
    twin = lll.Event(
        "P", variables, lambda *xs: not low <= sum(map(int.__mul__, factors, xs)) <= low + width
    )
    instance = lll.Instance([event, twin])
    assert instance.vbl("L") == instance.vbl("P")
    assert instance.probability("L") == instance.probability("P")


@given(described())
def test_an_instance_of_small_lambdas_pickles(space):
    assert pickle.loads(pickle.dumps(space.instance)) == space.instance


@given(
    described(max_variables=5, max_events=4, kinds=("linear",)) | described(kinds=("elementary",))
)
def test_the_shortcuts_for_one_kind(space):
    for a, b in combinations(space.tests, 2):
        assert (b in space.instance.neighbors(a, lopsided=True)) == lopsidependent(space, a, b)
