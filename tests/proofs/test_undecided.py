"""An example on which a claim meets an undecided certificate neither refutes it nor passes."""

import pickle
import threading

import networkx as nx
import pytest
from hypothesis import assume
from hypothesis import strategies as st

import lllkit as lll

NUMBERS = st.integers(0, 9)


def of_graph(n, p="1/6"):
    """Undecided for the multiples of 3; otherwise it holds."""
    budget = {} if n % 3 else {"max_work": 0}
    return lll.certify(nx.cycle_graph(5), "cluster", p=p, **budget)


def of_instance(n):
    formula = lll.build.cnf([[1, 2], [2, 3, 4], [4, 5]])
    return lll.certify(formula, **({} if n % 3 else {"max_work": 0}))


def of_profile(n):
    profile = lll.Profile([lll.EventType("edge", "1/64", 2, 3)])
    return lll.certify(profile, "cluster", **({} if n % 3 else {"max_work": 0}))


def asserts(certificate):
    assert certificate


def branches(certificate):
    if not certificate:
        return None
    return certificate.verify()


USES = {
    "returns it": lambda c: c,
    "returns holds": lambda c: c.holds,
    "asserts": asserts,
    "negates": lambda c: (not c) is False,
    "branches": branches,
    "assumes": assume,
    "compares holds": lambda c: c.holds is not False,
    "tests for bounds": lambda c: c.bounds is not None,
    "uses bounds": lambda c: max(c.bounds.values()) < 99,
}


@pytest.mark.parametrize("made", ["in the claim", "beforehand"])
@pytest.mark.parametrize("use", USES.values(), ids=USES)
@pytest.mark.parametrize("certificate_for", [of_graph, of_instance, of_profile])
def test_it_is_counted_and_shown(certificate_for, use, made):
    certificates = [certificate_for(n) for n in range(10)]
    assert [c.holds for c in certificates[:2]] == [None, True]
    source = certificate_for if made == "in the claim" else certificates.__getitem__

    def claim(n):
        return use(source(n))

    results = [lll.falsify(claim, NUMBERS)]
    if use is not assume:
        results.append(lll.exhaust(claim, range(10)))
    for result in results:
        assert (result.found, result.tried, result.undecided) == (False, 10, 4)
        assert "undecided certificate on 4 cases" in repr(result)
        assert "That is all" not in repr(result)


def test_a_true_counterexample_is_found_and_shrinks_past_undecided_ones():
    def claim(n):
        return of_graph(n) and n < 6

    assert lll.falsify(claim, st.integers(0, 1000)).example == 7
    result = lll.exhaust(claim, range(10))
    assert (result.example, result.tried, result.undecided) == (7, 8, 3)
    for shown in (repr(result), result._repr_mimebundle_()["text/html"]):
        assert "undecided certificate on 3 cases" in shown
    assert pickle.loads(pickle.dumps(result)).undecided == 3


def test_runs_and_a_generator_past_its_budget():
    result = lll.exhaust(lambda run: of_graph(run.steps), lll.build.cnf([[1]]), max_steps=2)
    assert (result.found, result.tried, result.undecided) == (False, 4, 1)
    with pytest.raises(lll.TooLarge, match="2 met an undecided certificate"):
        lll.exhaust(of_graph, iter(range(10)), max_runs=5)


def test_maximize_passes_over_them():
    best = lll.maximize(lambda n: 100 if not of_profile(n) else n, NUMBERS)
    assert (best.example, best.score, best.tried, best.undecided) == (8, 8, 10, 4)
    for shown in (repr(best), best._repr_mimebundle_()["text/html"]):
        assert "undecided certificate on 4 examples" in shown
    with pytest.raises(lll.InputError, match="on 10 of them the score met an undecided"):
        lll.maximize(lambda n: of_graph(0).holds, NUMBERS)


def test_decided_searches_say_nothing_of_it():
    for result in (lll.exhaust(of_graph, [1, 2]), lll.maximize(abs, NUMBERS)):
        assert result.undecided == 0 and "undecided" not in repr(result)


def test_another_error_is_still_a_crash():
    with pytest.raises(lll.ClaimCrashed, match="ZeroDivisionError"):
        lll.exhaust(lambda n: of_graph(n) or 1 / n, [0])


def test_an_inner_search_counts_for_the_outer_and_another_thread_does_not():
    assert lll.exhaust(lambda n: not lll.exhaust(of_graph, [n]).found, range(4)).undecided == 2

    def claim(n):
        thread = threading.Thread(target=of_graph, args=[0])
        thread.start()
        thread.join()

    assert lll.exhaust(claim, [0]).undecided == 0
