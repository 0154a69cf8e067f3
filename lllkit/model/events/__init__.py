"""A file for each kind of event, beside their tools. ``condition.py`` says what a kind provides."""

from lllkit.model.events.all_equal import AllEqual
from lllkit.model.events.combination import Combination
from lllkit.model.events.condition import Condition
from lllkit.model.events.distinct import Distinct
from lllkit.model.events.elementary import Elementary
from lllkit.model.events.fold import Fold
from lllkit.model.events.linear import Linear
from lllkit.model.events.padded import Padded
from lllkit.model.events.predicate import Predicate
from lllkit.model.events.table import Table

KINDS: dict[str, type[Condition]] = {
    kind.form: kind
    for kind in (
        Elementary,
        AllEqual,
        Linear,
        Table,
        Predicate,
        Distinct,
        Fold,
        Combination,
        Padded,
    )
}
