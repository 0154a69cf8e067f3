import copy
import pickle
import re
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lllkit as lll
from lllkit import WitnessTree
from lllkit.witness.layout import tidy
from lllkit.witness.tree import from_parents
from tests.spaces import WORKED, instances

worked = lll.build.cnf(WORKED)
labels = st.recursive(
    st.text(max_size=4) | st.integers() | st.none() | st.sampled_from(["True", 1.5, "a b"]),
    lambda inner: st.lists(inner, max_size=2).map(tuple),
    max_leaves=3,
)
parent_lists = st.lists(st.integers(0, 40), max_size=25).map(
    lambda picks: [-1] + [pick % (i + 1) for i, pick in enumerate(picks)]
)


def by_the_paper(instance, log, t, lopsided, first_step=0, pick=min):
    names, parents, depths = [log[t]], [-1], [0]
    for event in reversed(log[first_step:t]):
        around = {event, *instance.neighbors(event, lopsided)}
        if hosts := [v for v, name in enumerate(names) if name in around]:
            deepest = [v for v in hosts if depths[v] == max(depths[h] for h in hosts)]
            parents.append(pick(deepest, key=names.__getitem__))
            names.append(event)
            depths.append(depths[parents[-1]] + 1)
    return from_parents(names, parents)


@given(instances(max_variables=8, max_events=7), st.booleans(), st.data())
def test_construction_follows_section_2(instance, lopsided, data):
    log = data.draw(st.lists(st.sampled_from(instance.events), min_size=6, max_size=16))
    t = len(log) - 1
    stages = lll.partial_trees(instance, log, t, lopsided)
    assert stages == [by_the_paper(instance, log, t, lopsided, i) for i in range(t + 1)]
    assert lll.witness_tree(instance, log, -1, lopsided) == stages[0]
    for tie_break in ("last", max):
        other = lll.witness_tree(instance, log, t, lopsided, tie_break=tie_break)
        assert other == by_the_paper(instance, log, t, lopsided, pick=max)
        assert other.levels == stages[0].levels


def test_the_worked_example():
    tree = lll.witness_tree(worked, [0, 2, 1, 0, 1], 4)
    assert tree.levels == ((1,), (0,), (1,), (0, 2))
    assert lll.stable_set_sequence(worked, tree) == ({1}, {0}, {1}, {0, 2})
    assert lll.tree_weight(worked, tree) == Fraction(1, 8**5)
    dag = nx.transitive_reduction(lll.witness_dag(worked, tree))
    assert set(dag.edges) == {
        ((0, 0), (1, 0)),
        ((2, 0), (1, 0)),
        ((1, 0), (0, 1)),
        ((0, 1), (1, 1)),
    }
    assert nx.is_arborescence(tree.to_networkx())
    assert sorted(dict(tree.to_networkx().nodes(data="depth")).values()) == [0, 1, 2, 3, 3]
    with pytest.raises(lll.InputError, match="level 1 holds 0 and 1"):
        lll.stable_set_sequence(worked, WitnessTree.parse("1[0, 1]"))
    with pytest.raises(lll.InputError, match="no step 5"):
        lll.witness_tree(worked, [0, 2, 1, 0, 1], 5)


def test_ties_go_to_the_first_event():
    assert str(lll.witness_tree(worked, [1, 0, 2, 1], 3)) == "1[0[1], 2]"
    assert str(lll.witness_tree(worked, [1, 0, 2, 1], 3, tie_break="last")) == "1[0, 2[1]]"


def test_children_are_unordered_but_counted():
    parse = WitnessTree.parse
    assert parse("A[B[C], B[D]]") == parse("A[B[D], B[C]]") != parse("A[B[C, D], B]")
    assert hash(parse("A[B, C]")) == hash(parse("A[C, B]"))
    assert parse("A[-1]") != parse("A[-2]")  # these hash alike
    assert parse("A[B, B]").levels == (("A",), ("B", "B"))
    assert (parse("A[B, B]").is_proper, parse("A[A[B], B]").is_proper) == (False, True)


def test_a_tree_100000_deep():
    tree = lll.witness_tree(worked, [0] * 100_001, 100_000)
    assert (tree.depth, tree.size, len(tree.levels)) == (100_000, 100_001, 100_001)
    again = pickle.loads(pickle.dumps(tree))
    assert again == tree != tree.children[0]
    assert hash(again) == hash(copy.deepcopy(tree))
    assert str(tree) == "0[" * 100_000 + "0" + "]" * 100_000
    assert "depth 100000" in repr(tree)


@given(parent_lists, st.data())
def test_text_round_trip(parents, data):
    tree = from_parents([data.draw(labels) for _ in parents], parents)
    assert WitnessTree.parse(str(tree)) == tree


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("", 0),
        ("A[", 2),
        ("A[B", 3),
        ("A]", 1),
        ("A[B C]", 4),
        ("A, B", 1),
        ("A[(1]", 2),
        ("{}", 0),
    ],
)
def test_bad_text(text, place):
    with pytest.raises(lll.InputError, match=f"at character {place}"):
        WitnessTree.parse(text)


@given(parent_lists, st.data())
def test_layout_has_no_overlap(parents, data):
    widths = [data.draw(st.integers(1, 4)) for _ in parents]
    across, depths = tidy(parents, widths)
    for a, b in pairwise(sorted(range(len(parents)), key=lambda v: (depths[v], across[v]))):
        if depths[a] == depths[b]:
            assert across[b] - across[a] >= (widths[a] + widths[b]) / 2 - 1e-9
            assert across[parents[a]] <= across[parents[b]]


def test_tikz_keeps_labels_as_text():
    code = WitnessTree(r"}\input{x}%", [WitnessTree("a_b\n\n$")]).to_tikz()
    assert r"{\}\textbackslash{}input\{x\}\%};" in code
    assert r"{a\_b  \$};" in code
    assert re.findall(r"\\draw.*", code) == [r"\draw (v0) -- (v1);"]


def test_the_tau_check_passes_with_the_trees_weight():
    formula, tree = lll.build.cnf([[1, 2], [-2]]), WitnessTree.parse("1[0[1]]")
    tables = [{1: [bits & 1], 2: [bits >> i & 1 for i in (1, 2, 3)]} for bits in range(16)]
    checks = [lll.tau_check(formula, tree, lll.Source(formula, table=table)) for table in tables]
    assert Fraction(sum(map(bool, checks)), 16) == lll.tree_weight(formula, tree) > 0
    assert next(filter(None, checks)).cells == {(2, 0): 1, (1, 0): 0, (2, 1): 0, (2, 2): 1}
    assert checks[0].cells == {(2, 0): 0}
