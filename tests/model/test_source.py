from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import lllkit as lll
from lllkit.model.stream import Purpose, Stream, philox


def space(*variables):
    return lll.Instance([], variables)


def test_philox_matches_the_published_vectors():
    # The known answers that Random123 gives for philox4x32 with 10 rounds.
    assert philox(0, 0, 0, 0, 0, 0) == (0x6627E8D5, 0xE169C58D, 0xBC57AC4C, 0x9B00DBD8)
    assert philox(*[0xFFFFFFFF] * 6) == (0x408F276D, 0x41C83B0E, 0xA20BC7C6, 0x6D5451FD)
    pi = (0x243F6A88, 0x85A308D3, 0x13198A2E, 0x03707344, 0xA4093822, 0x299F31D0)
    assert philox(*pi) == (0xD16CFE09, 0x94FDCCEB, 0x5001E420, 0x24126EA1)


def uniform(seed, row, column, blocks=3):
    """U as docs/methods/solvers.md defines it."""
    key = (seed % 2**32, seed >> 32)
    parts = [p for b in range(blocks) for p in philox(row, column % 2**32, column >> 32, b, *key)]
    return sum(Fraction(part, 2 ** (32 * i + 32)) for i, part in enumerate(parts))


def test_cells_follow_their_definition():
    x, u = lll.Variable("x", "abc", (1, 2, 4)), lll.Variable.continuous("u", lambda u: u)
    source = lll.Source(space(x, u), seed=2**40 + 7)
    for column in (*range(50), 2**40):
        U = uniform(2**40 + 7, 0, column)
        assert source.sample("x", column) == "abc"[(7 * U >= 1) + (7 * U >= 3)]
        assert (
            source.sample("u", column) == (int(uniform(2**40 + 7, 1, column) * 2**52) + 0.5) / 2**52
        )


@pytest.mark.parametrize("gap", [70, 200, 300])
@pytest.mark.parametrize("side", [0, 1])
def test_further_words_decide_a_close_cell(gap, side):
    cut = uniform(5, 0, 0) + (1 - 2 * side) * Fraction(1, 2**gap)
    close = lll.Variable(0, (0, 1), (cut, 1 - cut))
    others = [lll.Variable(i, (0, 1), (cut, 1 - cut)) for i in range(1, 100)]
    instance = space(close, *others)
    assert lll.Source(instance, 5).sample(0, 0) == side
    for compiled in (False, True):
        assert lll.solve(instance, seed=5, compiled=compiled).assignment[0] == side


def cell_counts(a, b):
    return np.bincount(((a >> 59) * 8 + (b >> 59)).ravel(), minlength=64)


def test_uniform_and_independent_across_variables_columns_seeds_and_purposes():
    rows, columns = np.arange(400)[:, None], np.arange(250)
    table = Stream(11, Purpose.TABLE).words(rows, columns)
    by_seed = np.array([Stream(seed, Purpose.TABLE).word(0, 0) for seed in range(6000)])
    pairs = [
        (table[0::2], table[1::2]),
        (table[:, 0::2], table[:, 1::2]),
        (table, Stream(12, Purpose.TABLE).words(rows, columns)),
        (table, Stream(11, Purpose.SELECTION).words(rows, columns)),
        (table, (table & 7) << 59),
        (by_seed[0::2], by_seed[1::2]),
    ]
    for a, b in pairs:
        assert stats.chisquare(cell_counts(a, b)).pvalue > 1e-3
    slightly_dependent = np.where(rows < 12, table, pairs[2][1])
    assert stats.chisquare(cell_counts(table, slightly_dependent)).pvalue < 1e-9


def test_weights_are_followed():
    many = space(*(lll.Variable(i, range(3), (1, 2, 7)) for i in range(5000)))
    source = lll.Source(many, 3)
    values = list(lll.replay(many, source, []).assignment.values())
    assert values[:200] == [source.sample(i, 0) for i in range(200)]
    assert stats.chisquare(np.bincount(values), [500, 1000, 3500]).pvalue > 1e-3


def test_tables_and_seeds():
    instance = space(lll.Variable("x", range(100)))
    seeded, both = lll.Source(instance, 1), lll.Source(instance, 1, {"x": [5, 6]})
    assert [both.sample("x", j) for j in range(3)] == [5, 6, seeded.sample("x", 2)]
    with pytest.raises(lll.SourceExhausted, match="column 1 of variable 'x'"):
        lll.Source(instance, table={"x": [5]}).sample("x", 1)
    with pytest.raises(lll.InputError, match="column 1 of the table, 200"):
        lll.Source(instance, table={"x": [5, 200]})
    for seed in (None, np.random.default_rng(0), 10**40):
        source = lll.Source(instance, seed)
        assert lll.Source(instance, source.seed).sample("x", 9) == source.sample("x", 9)


@pytest.mark.parametrize("compiled", [False, True])
def test_a_source_serves_the_same_variables_in_another_order(compiled):
    variables = [lll.Variable(i, range(1000)) for i in range(60)]
    source = lll.Source(space(*variables), 4, {3: [7]})
    run = lll.solve(space(*reversed(variables)), source=source, compiled=compiled)
    assert run.assignment == run.state(0) == {i: source.sample(i, 0) for i in range(60)}


@pytest.mark.parametrize(
    ("other", "cause"),
    [([], "no row for variable 'x'"), ([lll.Variable("x", "ab")], "'x' has other values")],
)
def test_a_source_for_other_variables(other, cause):
    with pytest.raises(lll.InputError, match=cause):
        lll.solve(space(lll.Variable("x")), source=lll.Source(space(*other), 1))
