"""Measure lllkit and its peers in one run: python -m benchmarks"""

import argparse
import tempfile
from importlib.util import find_spec
from pathlib import Path

import lllkit as lll
from benchmarks import formulas, library
from benchmarks.measure import apart, report

PARTS = ("peers", "scale", "library")
PYSAT = ("minisat22", "cadical195", "kissat404")
TITLES = {
    "bounded": "10⁶ clauses of width 8, each variable in 11",
    "random": "Random 3-SAT, 10⁶ clauses, density 2",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append")
    parser.add_argument("--solver", action="append", default=[], help="a DIMACS solver's command")
    parser.add_argument("--walker", help="a local search's command, that stops after {flips} flips")
    options = parser.parse_args()
    parts = options.only or PARTS
    with tempfile.TemporaryDirectory() as folder:

        def prepared(name: str) -> Path:
            stem = Path(folder, name)
            if not stem.with_suffix(".npy").exists():
                apart(formulas.prepare, name, stem)
            return stem

        for name, title in TITLES.items() if {"peers", "scale"} & set(parts) else ():
            print(f"{title} (each ratio is to the lllkit row above)")
            stem = prepared(name)
            ours = report("lllkit, array to solution", apart(formulas.from_array, stem))
            report(
                "  in parallel rounds", apart(formulas.from_array, stem, lll.solve_parallel), ours
            )
            if "scale" in parts:
                report(
                    "  with 10⁷ clauses", apart(formulas.from_array, prepared(f"{name}-10x")), ours
                )
            if "peers" in parts:
                for peer in PYSAT if find_spec("pysat") else ():
                    report(f"PySAT {peer}, load and solve", apart(formulas.pysat, stem, peer), ours)
                ours = report("lllkit, file to solution", apart(formulas.from_file, stem))
                for command in options.solver:
                    report(_name(command), apart(formulas.external, stem, command), ours)
        if "peers" in parts:
            print("The inner loop: 10⁷ moves on random 3-SAT, 5,000 variables, density 4.2")
            ours = report("lllkit, with its log", apart(formulas.inner_loop, prepared("hard")))
            if options.walker:
                walk = apart(formulas.external, prepared("hard"), options.walker, False)
                report(_name(options.walker), walk, ours)
        if "library" in parts:
            print("The rest of the library")
            for job in library.JOBS:
                report(job.__doc__ or "", apart(job, prepared("bounded")))


def _name(command: str) -> str:
    return Path(command.split()[0]).name


if __name__ == "__main__":
    main()
