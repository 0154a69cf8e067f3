"""The course holds together. nbval runs its code; these tests read its text and its links."""

import json
import re
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest

from lllkit.course import FIRST_NOTEBOOK

COURSE = Path(__file__).parents[1] / "notebooks"
START, *LESSONS = sorted(COURSE.glob("*.ipynb"))
SOLUTIONS = sorted(COURSE.glob("solutions/*.ipynb"))
NOTEBOOKS = [START, *LESSONS, *SOLUTIONS]


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda p: p.relative_to(COURSE).as_posix())


@cache
def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def cells(path, kind):
    return [cell for cell in read(path)["cells"] if cell["cell_type"] == kind]


def prose(path):
    return "\n\n".join("".join(cell["source"]) for cell in cells(path, "markdown"))


def headings(path):
    return [(len(marks), text) for marks, text in re.findall(r"(?m)^(#+) (.*)$", prose(path))]


def links(text):
    without_code_or_math = re.sub(r"`[^`]*`|\$\$[^$]*\$\$|\$[^$]*\$", "", text)
    return re.findall(r"\]\(([^)]*)\)", without_code_or_math)


def test_the_course_is_numbered_from_its_first_notebook():
    assert START.name == FIRST_NOTEBOOK
    assert [int(path.name[:2]) for path in LESSONS] == list(range(1, len(LESSONS) + 1))
    assert [path.name for path in SOLUTIONS] == [path.name for path in LESSONS]


@each(NOTEBOOKS)
def test_notebooks_are_committed_executed(path):
    code = cells(path, "code")
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert "widgets" not in read(path)["metadata"]
    assert not any("execution" in cell["metadata"] for cell in code)
    outputs = [output for cell in code for output in cell["outputs"]]
    assert not any(o["output_type"] == "error" or o.get("name") == "stderr" for o in outputs)


@each([START, *LESSONS])
def test_every_lesson_has_a_picture(path):
    assert re.search("image/(png|svg)", json.dumps(cells(path, "code")))


def test_the_first_notebook_lists_every_lesson_by_its_title():
    for lesson in LESSONS:
        assert f"| [{headings(lesson)[0][1]}]({lesson.name}) |" in prose(START)


def test_every_notebook_ends_with_a_link_to_the_next():
    for path, following in pairwise([START, *LESSONS, START]):
        last = "".join(read(path)["cells"][-1]["source"])
        assert links(last)[0].partition("#")[0] == following.name


@each(LESSONS)
def test_every_exercise_links_to_a_solution_that_repeats_it(path):
    exercises = prose(path).split("## Exercises\n\n")[1].split("\n\n")[0].splitlines()
    solutions = prose(COURSE / "solutions" / path.name).split("\n## ")[1:]
    assert len(exercises) == len(solutions) >= 3
    for number, (exercise, solution) in enumerate(zip(exercises, solutions, strict=True), 1):
        heading, quoted, answer = solution.split("\n\n", 2)
        link = f"[Solution](solutions/{path.name}#Exercise-{number})"
        assert heading == f"Exercise {number}"
        assert exercise == f"{number}. {quoted.removeprefix('> ')} ({link})"
        assert answer.strip()


@each(NOTEBOOKS)
def test_links_lead_to_notebooks_and_their_headings(path):
    """A wheel has the course and no manual, so a link to anything else would be dead there."""
    assert links(prose(path))
    for link in links(prose(path)):
        name, _, anchor = link.partition("#")
        target = (path.parent / name).resolve() if name else path
        assert target in map(Path.resolve, NOTEBOOKS), link
        # JupyterLab's anchor is the heading with hyphens for spaces, and keeps its case.
        assert not anchor or anchor in [text.replace(" ", "-") for _, text in headings(target)]


@each(NOTEBOOKS)
def test_the_text_suits_both_jupyterlab_and_the_site(path):
    levels = [level for level, _ in headings(path)]
    assert levels[0] == 1 and levels.count(1) == 1
    assert all(later <= earlier + 1 for earlier, later in pairwise(levels))
    for paragraph in prose(path).split("\n\n"):
        assert "$$" not in paragraph or re.fullmatch(r"\$\$[^$]+\$\$", paragraph)
        assert paragraph.count("$") % 2 == 0, paragraph
