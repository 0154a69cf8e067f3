"""The proof lab works wherever it is called, and leaves the place as it found it."""

import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.configuration import storage_directory

import lllkit as lll
from lllkit.proofs.scratch import scratch_folder

PROGRAM = """
import lllkit as lll
from hypothesis import strategies as st
from lllkit import lemmas, strategies

formula = lll.build.cnf([[1, 2], [-2]])
strategies.sources(formula), strategies.weights(formula), strategies.witness_trees(formula)
strategies.certified_instances(), strategies.extremal_instances(), strategies.cnf_instances()
assert not lll.falsify(lemmas.coupling, strategies.runs(), 10).found
assert lll.falsify(lambda n: n < 5, st.integers()).found
try:
    lll.falsify(lambda n: 1 / 0, st.integers())
except lll.ClaimCrashed:
    pass
"""


def test_no_folder_is_left_behind(tmp_path):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("HYPOTHESIS")}
    environment |= {"TMPDIR": str(tmp_path), "PYTHONPATH": str(Path(lll.__file__).parents[1])}
    subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, env=environment, check=True)
    assert not list(tmp_path.iterdir())


def test_overlapping_searches_give_hypothesis_its_folder_back():
    def home():
        found = storage_directory()
        return getattr(found, "path", found)

    def search(_):
        with scratch_folder():
            barrier.wait()
            return home()

    before, barrier = home(), Barrier(2)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(search, range(2))
    assert first == second != before == home() and not first.exists()


@settings(max_examples=5, suppress_health_check=[])
@given(st.integers(1, 50), st.data())
def test_falsify_inside_a_given_test(limit, data):
    assert lll.falsify(lambda n: n < limit, st.integers(0, 100)).example == limit
    data.draw(st.booleans())  # the outer test goes on


def test_results_print_in_any_encoding(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    print(lll.lemmas.check(lll.build.cnf([[1], [1]])))
    print(lll.falsify(lambda text: False, st.just("τ")))
