"""Results as rows of data and as LaTeX, which is compiled where pdflatex is installed."""

import json
import math
import os
import re
import shutil
import subprocess
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy

import lllkit as lll
from lllkit import exact
from lllkit.support.latex.formulas import formula

WORKED = lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
NAMES = [r"\undefined{a_b}", "50% & $#^~", "[x] *\n\n<|>", "Erdős Γ′ 中", ("\\]", '"--"'), "}"]


def exports():
    path, odd = nx.path_graph(NAMES), sympy.Symbol(r"\undefined_{")
    weights = dict.fromkeys(WORKED.variables, (1 - sympy.Symbol("p"), sympy.Symbol("p")))
    stated = lll.Event(NAMES[0], [lll.Variable(0)], bool, probability="1/2")
    profile = lll.Profile([lll.EventType(NAMES[1], "1/64", 2, 3)])
    results = [
        *(lll.certify(path, criterion, p="1/9") for criterion in ("general", "cluster", "shearer")),
        lll.certify(WORKED, lopsided=True, epsilon="1/10"),
        lll.certify(path, p="1/2"),
        lll.certify(lll.Instance([stated], max_table=0)),
        lll.certify(lll.Instance([])),
        lll.certify(profile, "cluster"),
        lll.compare_criteria(WORKED),
        lll.compare_criteria(profile),
        lll.sweep(lambda **point: WORKED, {NAMES[1]: NAMES[:3]}, 5, seed=0),
        lll.sweep(lambda n: WORKED, [Fraction(1, 3)], 1, seed=0, solver=lll.solve_parallel),
    ]
    return [
        *(result.to_latex() for result in results),
        lll.certify(nx.cycle_graph(60), p="1/8", x="1/3").to_latex(max_rows=30),
        exact.to_latex(exact.expected_resamplings(WORKED, "first", weights=weights), NAMES[:2]),
        exact.to_latex(exact.success_probability(WORKED, weights={1: (1 - odd, odd)})),
        exact.to_latex(exact.step_distribution(WORKED, "first", 3)),
        exact.to_latex(exact.extreme_resamplings(WORKED)),
        exact.to_latex(exact.output_distribution(lll.build.cnf([[1, 2]]), "first")),
        lll.WitnessTree(NAMES[0], list(map(lll.WitnessTree, NAMES[1:4]))).to_tikz(),
    ]


def compiled(paragraphs, folder):
    """Whether pdflatex accepts a document with these paragraphs, and its log."""
    opening = r"\documentclass{article}\usepackage{amsmath,tikz}\begin{document}"
    text = "\n\n".join([opening, *paragraphs, r"\end{document}"])
    (folder / "paper.tex").write_text(text, encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=batchmode", "paper"]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    return done.returncode == 0, (folder / "paper.log").read_text(errors="replace")


def require_latex(folder):
    """Skip, or fail if LaTeX is required, unless a document with nothing of ours compiles."""
    give_up = pytest.fail if os.environ.get("LLLKIT_REQUIRE_LATEX") else pytest.skip
    if not shutil.which("pdflatex"):
        give_up("pdflatex is not installed")
    accepted, log = compiled([], folder)
    if not accepted and (missing := re.search(r"File `(\S+)' not found", log)):
        give_up(f"pdflatex is installed, but lacks {missing[1]}; this test needs TikZ and amsmath")


def test_everything_compiles(tmp_path):
    require_latex(tmp_path)
    accepted, log = compiled(exports(), tmp_path)
    assert accepted, log[-2000:]
    assert "Missing character" not in log and r"Overfull \vbox" not in log


@pytest.mark.parametrize("required", ["", "1"])
def test_without_tikz_it_skips_unless_latex_is_required(tmp_path, monkeypatch, required):
    def without_tikz(command, cwd, **options):
        (cwd / "paper.log").write_text("! LaTeX Error: File `tikz.sty' not found.")
        return subprocess.CompletedProcess(command, 1)

    monkeypatch.setenv("LLLKIT_REQUIRE_LATEX", required)
    monkeypatch.setattr(shutil, "which", lambda name: name)
    monkeypatch.setattr(subprocess, "run", without_tikz)
    with pytest.raises(
        (pytest.fail.Exception, pytest.skip.Exception), match=r"tikz\.sty"
    ) as caught:
        require_latex(tmp_path)
    assert caught.type is (pytest.fail if required else pytest.skip).Exception


def numbers_in(row):
    cells = (re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"\1/\2", cell) for cell in row.split("&"))
    return [Fraction(cell.strip(" $\\")) for cell in cells]


def test_a_referee_can_check_the_table():
    lines = lll.certify(WORKED).to_latex().splitlines()
    _, p, x, bounds = zip(*(numbers_in(s) for s in lines if re.match(r"\d &", s)), strict=True)
    for a, neighbors in enumerate([[1], [0, 2], [1]]):
        assert p[a] == Fraction(1, 8) <= x[a] * math.prod(1 - x[b] for b in neighbors)
        assert 0 <= bounds[a] - x[a] / (1 - x[a]) < 1e-6


def test_the_latex_says_what_was_proved():
    assert (
        r"\Gamma(A) \cup \{A\}" in lll.certify(nx.path_graph(2), p=0.1, inclusive=True).to_latex()
    )
    assert r"\frac{43}{64}" in exact.to_latex(exact.success_probability(WORKED))
    assert r"\frac{41}{64}" in lll.certify(WORKED, "shearer").to_latex()
    no = lll.certify(nx.path_graph(2), p=0.9).to_latex()
    assert "fails" in no and "holds" not in no
    assert "leaves out 2 more rows" in lll.certify(WORKED).to_latex(max_rows=1)
    with pytest.raises(lll.InputError, match="entry for 'a'"):
        exact.to_latex({"a": r"\input{x}"})


def test_a_comparison_as_a_data_frame():
    comparison = lll.compare_criteria(WORKED)
    frame = pd.DataFrame(comparison.records()).set_index(["criterion", "lopsided"])
    assert len(frame) == 8 and frame["holds"].all()
    assert Fraction(22, 41) <= frame["total"]["shearer", False] == pytest.approx(22 / 41)
    assert Fraction(10, 21) in [row["total"] for row in comparison.records(exact=True)]
    assert all("records()" in shown for shown in comparison._repr_mimebundle_().values())


def test_the_records_of_a_certificate():
    certificate = lll.certify(WORKED, "shearer")
    bounds = [row["bound"] for row in certificate.records(exact=True)]
    assert bounds == [Fraction(7, 41), Fraction(8, 41), Fraction(7, 41)]
    assert all(row["bound"] >= b for row, b in zip(certificate.records(), bounds, strict=True))
    no = lll.certify(nx.empty_graph(np.arange(2)), p={0: 0.5, 1: 1})
    rows = json.loads(json.dumps(no.records()))
    assert [(r["event"], r["bound"], r["failing"]) for r in rows] == [
        (0, None, False),
        (1, None, True),
    ]


def test_the_records_of_a_profile():
    k, d = sympy.symbols("k d")
    series = lll.Profile([lll.EventType("square", 40**-k, 2 * k, 2 * k, each={k: 1})])
    second = lll.certify(series, "cluster").records(exact=True)[1]
    assert (second["type"], second["probability"]) == (("square", 2), Fraction(1, 1600))
    always = lll.certify(lll.Profile(p=1 / (4 * d), degree=d), for_all={d: 2})
    rows = json.loads(json.dumps(always.records()))
    assert (rows[0]["probability"], rows[0]["low"], rows[-1]["high"]) == ("1/(4*d)", 2, math.inf)
    comparison = lll.compare_criteria(lll.Profile(p="1/2", degree=3))
    assert {row["verdict"] for row in comparison.records()} == {"fails"}
    assert comparison["general", False].records()[0]["x"] is None


def test_a_large_base_gets_brackets():
    k = sympy.Symbol("k")
    assert formula(sympy.Pow(2**40, k, evaluate=False)) == r"\left(2^{40}\right)^{k}"
    assert formula((3 * 10**20) ** -k) == r"\left(3 \cdot 10^{20}\right)^{- k}"
    assert formula(3 * 10**20 * k) == r"3 \cdot 10^{20} k"
