"""Weights that carry labels go by their labels."""

from fractions import Fraction

import pandas as pd
import pytest

import lllkit as lll

TABLE = pd.DataFrame({"value": [1, 0], "weight": [3, 1]})


@pytest.mark.parametrize(
    ("values", "weights", "first"),
    [
        (["a", "b"], pd.Series({"b": 1, "a": 3}), "a"),
        (["a", "b"], pd.Series(list("baaa")).value_counts(normalize=True), "a"),
        (["a", "b"], pd.Series([3, 1]), "a"),
        (["a", "b"], pd.Series([3, 1], index=[8, 5]), "a"),
        ([0, 1], pd.Series({1: 1, 0: 3}), 0),
        (TABLE["value"], TABLE["weight"], 1),
        ({"b", "a"}, pd.Series({"b": 1, "a": 3}), "a"),
        ({"a": 0.75, "b": "1/4", "c": 0}, None, "a"),
        ({"a": 1, "b": 1}, [3, 1], "a"),
    ],
)
def test_the_first_value_gets_three_quarters(values, weights, first):
    x = lll.Variable("x", values, weights)
    assert (x.values[0], x.weights) == (first, (Fraction(3, 4), Fraction(1, 4)))


@pytest.mark.parametrize(
    "values", [dict.fromkeys("ab"), {"a": "red", "b": "blue"}, pd.Series(["a", "b"])]
)
def test_with_no_numbers_it_is_uniform(values):
    assert lll.Variable("x", values) == lll.Variable("x", "ab")


@pytest.mark.parametrize(
    ("values", "weights", "message"),
    [
        ("ab", pd.Series({"a": 1, "c": 1}), "no weight for its value 'b'"),
        ("a", pd.Series({"a": 1, "c": 1}), "a weight for 'c'"),
        ({"a": 1, "b": None}, None, "weight of value 'b'"),
        ([1, 0], pd.Series([3, 1]), "by position or by label"),
        (pd.Series({"a": 0.9, "b": 0.1}), None, "to_dict"),
    ],
)
def test_doubt_is_an_error(values, weights, message):
    with pytest.raises(lll.InputError, match=message):
        lll.Variable("x", values, weights)
