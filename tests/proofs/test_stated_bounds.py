"""No check takes a stated bound for the probability."""

from fractions import Fraction

import pytest

import lllkit as lll
from lllkit import lemmas

BITS = [lll.Variable(i) for i in range(5)]


def every(*bits):
    return all(bits)


def stated(bound, scopes=(BITS[:3],), max_table=0):
    events = [lll.Event(i, scope, every, probability=bound) for i, scope in enumerate(scopes)]
    return lll.Instance(events, max_table=max_table)


@pytest.mark.parametrize("scopes", [[BITS[:3]], [BITS[:3], BITS[2:]]])
@pytest.mark.parametrize("bound", [0, "1/100", "1/8", "1/2", 1])
def test_a_report_is_that_of_the_tabulated_instance(bound, scopes):
    report = lemmas.check(stated(bound, scopes))
    assert dict(report) == dict(lemmas.check(stated(None, scopes, max_table=8)))
    assert {finding.status for finding in report.values()} == {"holds"}


@pytest.mark.parametrize("bound", ["1/100", "1/2", 1])
@pytest.mark.parametrize(
    "name",
    ["existence", "resampling_bound", "tail_bound", "lopsided_bound", "splitting", "attainment"],
)
def test_each_lemma_alone(name, bound):
    assert getattr(lemmas, name)(stated(bound)) is None
    assert getattr(lemmas, name)(stated(bound), x="1/2") is None


def test_the_bound_is_attained_at_the_true_probability():
    assert lemmas.attainment(stated("1/2"), x="1/8") is None


def test_a_tree_is_held_to_its_true_weight(monkeypatch):
    assert lemmas.tree_bound(stated("1/100"), lll.WitnessTree(0)) is None
    monkeypatch.setattr(lll.exact, "tree_probability", lambda *_, **__: Fraction(1, 4))
    with pytest.raises(lll.LemmaViolation, match="above 1/8"):
        lemmas.tree_bound(stated("1/2"), lll.WitnessTree(0))


def test_a_variable_that_cannot_matter_makes_no_neighbour():
    events = [
        lll.Event("A", BITS[:4], lambda a, b, c, _: a and b and c, probability="1/2"),
        lll.Event.elementary("B", {BITS[3]: 1, BITS[4]: 1}),
    ]
    assert lemmas.attainment(lll.Instance(events, max_table=0), x={"A": "1/8", "B": "1/4"}) is None


def test_an_instance_beyond_exact_analysis_is_refused_as_such():
    with pytest.raises(lll.TooLarge, match="states, past max_states"):
        lemmas.existence(stated("1/2", [[lll.Variable(i) for i in range(40)]]))
    with pytest.raises(lll.InputError, match="finite variables"):
        lemmas.attainment(stated("1/2", [[lll.Variable.continuous("u", float)]]))
