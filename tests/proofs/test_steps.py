"""The proof lab with a user's step."""

import networkx as nx
import pytest
from hypothesis import given, settings

import lllkit as lll
from lllkit import lemmas, strategies
from tests.spaces import WORKED
from tests.steps import HARVEY_VONDRAK, THEIR_GRAPH, paper, their_step, until_mended, walksat

worked = lll.build.cnf(WORKED)
small = lll.build.cnf([[1, 2], [-1]])


def violation(lemma, *arguments, **options):
    with pytest.raises(lll.LemmaViolation) as caught:
        lemma(*arguments, **options)
    return caught.value


def test_walksat_is_local_and_commutes_but_does_not_regenerate():
    lemmas.locality(worked, walksat, lopsided=True)
    lemmas.commutativity(worked, walksat)
    found = violation(lemmas.regeneration, small, walksat)
    assert found.events == (0,) and found.states == ({1: False, 2: False},)
    assert "probability 0, not 1/4" in str(found)
    tree = lll.WitnessTree.parse("0[1]")
    assert "1/4 is above 1/8" in str(violation(lemmas.tree_bound, small, tree, resample=walksat))


def test_harvey_and_vondraks_oracle_does_not_commute():
    lemmas.regeneration(HARVEY_VONDRAK, their_step, graph=THEIR_GRAPH)
    lemmas.locality(HARVEY_VONDRAK, their_step, graph=THEIR_GRAPH)
    found = violation(lemmas.commutativity, HARVEY_VONDRAK, their_step, graph=THEIR_GRAPH)
    assert found.events == ("Y1", "W")
    lemmas.commutativity(HARVEY_VONDRAK, their_step, graph=nx.complete_graph(HARVEY_VONDRAK.events))
    found = violation(lemmas.locality, HARVEY_VONDRAK, their_step)
    before, after = map(HARVEY_VONDRAK.violated, found.states)
    assert found.events == ("Y1", "X1") and "Y1" in before and "X1" in set(after) - set(before)


def test_steps_commute_only_if_both_orders_are_possible():
    def mends_both(instance, event, state, draw):
        return {1: True, 2: True} if event == 0 else {2: True}

    found = violation(lemmas.commutativity, lll.build.cnf([[1], [2]]), mends_both)
    assert "probability 0 in that order, and 1 in the other" in str(found)


@pytest.mark.parametrize("lemma", [lemmas.regeneration, lemmas.locality, lemmas.commutativity])
def test_a_wrong_graph(lemma):
    for options, message in (
        ({"graph": nx.Graph([(0, "q")])}, "no event named 'q'"),
        ({"graph": nx.DiGraph()}, "undirected"),
        ({"graph": [(0, 1)]}, "NetworkX"),
        ({"graph": nx.Graph(), "lopsided": True}, "not both"),
    ):
        with pytest.raises(lll.InputError, match=message):
            lemma(small, **options)


def statuses(report, status):
    return {name for name, finding in report.items() if finding.status == status}


def test_the_report_claims_only_what_holds_for_every_log():
    run = lll.solve(lll.build.random_ksat(20, 60, seed=1), seed=1, resample=walksat)
    report = lemmas.check(run)
    about_logs = {"properness", "independent_levels", "earlier_is_deeper", "distinct_trees"}
    assert statuses(report, "holds") == about_logs
    assert statuses(report, "not applicable") == set(report) - about_logs
    with pytest.raises(lll.InputError, match="commutativity"):
        lemmas.swapping(run)


def test_the_report_on_an_instance():
    report = lemmas.check(worked, resample=walksat)
    assert statuses(report, "violated") == {"regeneration"}
    assert {"resampling_bound", "tree_bound", "tail_bound"} <= statuses(report, "not applicable")


@settings(max_examples=30)
@given(strategies.runs(parallel=True, resample=paper))
def test_drawn_runs_of_the_papers_step_written_out(run):
    assert lll.replay(run.instance, run.source, rounds=run.rounds).assignment == run.assignment
    lemmas.same_cells(run)
    lemmas.depth_equals_step(run)


def test_falsify_shrinks_a_run_and_writes_it_out():
    runs = strategies.runs(instances=strategies.cnf_instances(), resample=walksat)
    result = lll.falsify(lambda run: max(run.counts.values()) < 2, runs)
    run = result.example
    assert run.steps == 3 and run.resample is walksat
    assert lll.replay(run.instance, run.source, run.log, resample=walksat).steps == 3
    namespace = {}
    exec(result.as_code(), namespace)
    assert all(namespace["example"].state(t) == run.state(t) for t in range(4))


def test_exhaust_follows_every_branch():
    seen = []
    result = lll.exhaust(seen.append, small, 2, resample=walksat)
    # From 01 no step; from 11 one; from 00 two branches; from 10 one step to 00, then two.
    assert result.tried == 1 + 1 + 2 + 2
    for run in seen:
        assert lll.replay(small, run.source, run.log, resample=walksat).solved == run.solved
    assert lll.exhaust(lemmas.coupling, small, 3, resample=walksat).found
    for parallel in (False, True):
        counts = (
            lll.exhaust(
                lemmas.coupling, lll.build.cnf([[1], [2]]), 2, parallel=parallel, resample=r
            )
            for r in (None, paper)
        )
        assert len({result.tried for result in counts}) == 1


def test_budgets():
    with pytest.raises(lll.TooLarge, match="max_draws"):
        lll.exhaust(bool, small, 2, resample=until_mended, max_draws=100)
    never = lll.build.cnf([[1], [-1]])

    def endless(instance, event, state, draw):
        while True:
            draw.choice("ab")

    with pytest.raises(lll.TooLarge, match="max_draws"):
        lll.falsify(bool, strategies.runs(instances=never, resample=endless, max_draws=300))
