import re
import tomllib
from pathlib import Path

import yaml

import lllkit as lll

ROOT = Path(__file__).parents[1]


def test_conda_and_pip_agree():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    conda = re.findall(r"(?m)^  - (\S+>=\S+)$", (ROOT / "environment.yml").read_text())
    pip = [*project["dependencies"], *project["optional-dependencies"]["lab"]]
    assert sorted(conda) == sorted([f"python{project['requires-python']}", *pip])


def test_the_citation_has_the_current_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == lll.__version__


def test_the_table_of_statements_names_real_checks_and_tests():
    text = (ROOT / "docs" / "proof-lab.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\|[^|]*\| `(\w+)\(.*\| `(test_\w+)` \|$", text)
    tests = (ROOT / "tests" / "proofs" / "test_lemmas.py").read_text(encoding="utf-8")
    assert {check for check, _ in rows} == set(lll.lemmas.__all__) - {"check", "Report"}
    assert all(f"def {test}(" in tests for _, test in rows)
