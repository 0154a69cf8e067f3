"""No picture says of another step what is proved only for the paper's."""

import pytest
from matplotlib.figure import Figure

import lllkit as lll
from tests.steps import walksat

formula = lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
source = lll.Source(formula, table=dict.fromkeys(range(1, 8), (False,)), choices=[2, 0, 0, 1])
run = lll.replay(formula, source, [0, 1, 0, 2], resample=walksat)


def axes():
    return Figure().subplots()


@pytest.mark.parametrize("observed", [run, lll.trials(formula, 9, seed=0, resample=walksat)])
def test_no_bound_unasked(observed):
    unasked = lll.plot.resamplings(observed, ax=axes()).get_legend_handles_labels()[1]
    assert [label for label in unasked if "bound" in label] == [
        "no bound is proved for this procedure"
    ]
    asked = lll.plot.resamplings(observed, lll.certify(formula), ax=axes())
    assert "bound for the built-in procedure" in asked.get_legend_handles_labels()[1]


def test_the_table_shows_the_values_that_the_step_gave():
    texts = [text.get_text() for text in lll.plot.random_table(run, variables=[3], ax=axes()).texts]
    assert [text for text in texts if text in ("F", "T")] == ["F", "T", "F"]
    with pytest.raises(lll.InputError, match="τ-check"):
        lll.plot.random_table(run, 1, ax=axes())


def test_the_other_displays():
    counts = lll.plot.violated_events(run, ax=axes()).lines[0].get_ydata()
    assert list(counts) == [2, 2, 2, 1, 0]
    assert "the values in turn" in run._repr_mimebundle_()["text/html"]
    explorer = lll.explore(run)
    explorer.controls["step"].value = 2
    assert "There is no τ-check" in explorer.view.value and explorer.controls["checked"].disabled
