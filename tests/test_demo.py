"""What ``make demo`` prints."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT, BIN = Path(__file__).parents[1], Path(sys.executable).parent


@pytest.mark.skipif(not (shutil.which("make") and (BIN / "lllkit").exists()), reason="needs make")
def test_the_demo_ends_by_explaining_its_table_and_with_the_next_steps():
    # --old-file keeps make from installing anything.
    command = ["make", "--silent", "--old-file=.venv/symbolic", f"BIN={BIN}", "demo"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, check=True, text=True).stdout
    checked, ending = said.split("Examined all")
    assert "Lemma 2.1" in checked and "make lab" not in checked
    assert "statements of Moser and Tardos (2010)" in ending
    assert "make lab" in ending and "source .venv/bin/activate" in ending
