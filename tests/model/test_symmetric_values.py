"""Events that compare the values of permutations: small ones by brute force, large by formula."""

import math
from fractions import Fraction as F
from itertools import permutations, product
from random import Random

import pytest

import lllkit as lll
from lllkit import Event
from lllkit.model.events.patterns import Patterns
from lllkit.model.instance import core_of

pi, sigma, rho = (lll.Permutation(name, 100) for name in ("pi", "sigma", "rho"))


def first(permutation, k):
    return list(permutation)[:k]


def probability(event, given=None):
    return lll.Instance([event]).probability("A", given)


def random_event(rng, variables, depth):
    """An event, and a test of a point that owes nothing to lllkit."""
    scope = rng.sample(variables, rng.randint(2, 4))
    kind = rng.randrange(8 if depth else 5)
    if kind == 0:
        return Event.all_equal("A", scope[:3]), lambda at: len({at[v] for v in scope[:3]}) == 1
    if kind == 1:
        other = rng.sample(variables, len(scope))
        pairs = list(zip(scope, other, strict=True))[:2]
        event = Event.equal("A", scope[:2], other[:2])
        return event, lambda at: all(at[v] == at[w] for v, w in pairs)
    if kind in (2, 3):
        lengths = [1] if kind == 2 else [2, 2, 2, 1]
        items = [tuple(rng.sample(variables, rng.choice(lengths))) for _ in range(len(scope) + 1)]
        low, high = sorted(rng.choices(range(1, len(items) + 1), k=2))
        event = Event.distinct("A", items, (low, high))
        return event, lambda at: not low <= len({tuple(map(at.get, i)) for i in items}) <= high
    if kind == 4:
        wanted = {v: list(v.values[: rng.randint(1, 2)]) for v in scope}
        event = Event.count("A", wanted, (None, 1))
        return event, lambda at: sum(at[v] in wanted[v] for v in scope) > 1
    events, tests = zip(*(random_event(rng, variables, depth - 1) for _ in range(2)), strict=True)
    if kind == 5:
        return Event.negation("A", events[0]), lambda at: not tests[0](at)
    combine, check = (Event.all_of, all) if kind == 6 else (Event.any_of, any)
    return combine("A", events), lambda at: check(test(at) for test in tests)


@pytest.mark.parametrize("seed", range(120))
def test_against_brute_force(seed):
    rng = Random(seed)
    p = lll.Permutation("p", 3, rng.choice([3, 4]))
    q = lll.Permutation("q", 2, rng.choice([[1, 0], [3, 2, 1, 0], [2, 1, 7]]))
    x = lll.Variable("x", range(3), rng.choice([(1, 1, 1), (1, 1, 2)]))
    variables = [*p, *q, x]
    points = [
        (dict(zip(variables, (*a, *b, c), strict=True)), x.weights[c])
        for a, b, c in product(permutations(p.values, 3), permutations(q.values, 2), x.values)
    ]
    event, happens = random_event(rng, variables, 2)
    instance = lll.Instance([event], variables)
    for known in range(3):
        some, _ = rng.choice(points)
        given = {v: some[v] for v in rng.sample(variables, known)}
        fitting = [(at, weight) for at, weight in points if given.items() <= at.items()]
        expected = sum(w for at, w in fitting if happens(at)) / sum(w for _, w in fitting)
        assert instance.probability("A", {v.name: given[v] for v in given}) == expected

    condition, vbl = core_of(instance).family.condition(0), instance.vbl("A")
    read = list(map(instance.variable, vbl))
    bad = {tuple(v.values.index(at[v]) for v in read) for at, _ in points if happens(at)}
    if read:
        patterns = Patterns(condition, {}, (), 10**6)
        assert sorted(patterns) == sorted(bad)
        assert patterns.support() == tuple(sorted({r[i] for r in bad}) for i in range(len(read)))


@pytest.mark.parametrize("k", [3, 10, 100])
def test_two_permutations_agree_on_some_positions(k):
    assert probability(Event.equal("A", first(pi, k), first(sigma, k))) == F(1, math.perm(100, k))


def test_given_values():
    event = Event.equal("A", first(pi, 3), first(sigma, 3))
    assert probability(event, {("pi", 0): 5, ("sigma", 0): 5}) == F(1, 99 * 98)
    assert probability(event, {("pi", 0): 5, ("sigma", 50): 5}) == 0
    assert probability(event, {("pi", 9): 5, ("sigma", 9): 6}) == F(96, 99 * 99 * 98 * 97)


@pytest.mark.parametrize("k", [10, 100])
def test_the_positions_of_one_permutation_are_distinct(k):
    assert probability(Event.distinct("A", first(pi, k), (k, None))) == 0
    assert probability(Event.distinct("A", first(pi, k), (None, k - 1))) == 1
    pairs = zip(first(pi, k), first(sigma, k), strict=True)
    assert probability(Event.distinct("A", list(pairs), (k, None))) == 0


def test_the_overlap_of_two_images_is_hypergeometric():
    event = Event.distinct("A", first(pi, 30) + first(sigma, 30), (50, None))
    overlaps = sum(math.comb(30, j) * math.comb(70, 30 - j) for j in range(11, 31))
    assert probability(event) == F(overlaps, math.comb(100, 30))


def test_compositions_and_ordinary_variables():
    somewhere = Event.any_of("A", [Event.all_equal(i, [pi[i], sigma[i]]) for i in range(20)])
    terms = (F((-1) ** j * math.comb(20, j), math.perm(100, j)) for j in range(21))
    assert probability(somewhere) == 1 - sum(terms)
    triples = [Event.all_equal(i, [pi[i], sigma[i], rho[i]]) for i in range(4)]
    pinned = Event.all_of("A", [*triples, Event.elementary(0, {pi[0]: 7})])
    assert probability(pinned) == F(1, 100 * math.perm(100, 4) ** 2)
    dice = [lll.Variable(i, range(50)) for i in range(5)]
    expected = F(math.perm(50, 5), 50**5 * math.perm(100, 5))
    assert probability(Event.equal("A", first(pi, 5), dice)) == expected


def test_such_events_are_certified_and_solved():
    windows = [[(i + j) % 100 for j in range(3)] for i in range(100)]
    events = [Event.equal(w[0], [pi[i] for i in w], [sigma[i] for i in w]) for w in windows]
    instance = lll.Instance([*events, Event.distinct("never", first(pi, 10), (10, None))])
    certificate = lll.certify(instance)
    assert certificate.holds and certificate.verify()
    assert len(instance.neighbors(0)) == 99 and not instance.neighbors("never")
    same = {(name, i): [i] for name in ("pi", "sigma") for i in range(100)}
    run = lll.solve(instance, source=lll.Source(instance, seed=1, table=same))
    assert run.solved and run.steps > 10
    assert all(
        any(run.assignment["pi", i] != run.assignment["sigma", i] for i in w) for w in windows
    )
    always = Event.distinct("A", first(pi, 10), (None, 9))
    assert lll.certify(lll.Instance([always])).holds is False


def test_pairs_of_a_position_and_a_variable():
    dice = [lll.Variable(i, range(100)) for i in range(10)]
    pairs = list(zip(first(pi, 10), dice, strict=True))
    assert probability(Event.distinct("A", pairs, (10, None))) == 0


def test_a_no_is_proved_where_the_event_is_too_wide_for_a_diagram():
    small = list(lll.Permutation("small", 10, 60))
    events = [Event.distinct(i, first(pi, 10 + i) + small, (20 + i, None)) for i in range(2)]
    instance = lll.Instance(events)
    assert instance.probability(0) == 1 - F(math.comb(90, 10), math.comb(100, 10))
    assert lll.certify(instance).holds is False


def test_the_split_of_such_an_event():
    agree = lll.Instance([Event.equal("A", first(pi, 2), first(sigma, 2))])
    expected = [("A", (a, b, a, b)) for a, b in permutations(range(100), 2)]
    assert list(agree.elementary().events) == expected
    with pytest.raises(lll.TooLarge, match="max_events"):
        lll.Instance([Event.equal("A", first(pi, 5), first(sigma, 5))]).elementary()
