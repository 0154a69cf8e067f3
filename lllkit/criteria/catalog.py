"""The criteria by name, from the weakest to the strongest."""

from lllkit.criteria.cluster import ClusterExpansion
from lllkit.criteria.criterion import Criterion
from lllkit.criteria.general import General
from lllkit.criteria.shearer import Shearer
from lllkit.criteria.symmetric import Symmetric
from lllkit.support.arguments import choice
from lllkit.support.errors import InputError

CRITERIA: dict[str, Criterion] = {
    criterion.name: criterion
    for criterion in (Symmetric(), General(), ClusterExpansion(), Shearer())
}


def criterion_named(name: str, inclusive: bool = False) -> Criterion:
    criterion = CRITERIA[choice(name, CRITERIA, "criterion")]
    if not inclusive:
        return criterion
    if (stronger := criterion.with_gamma_plus()) is None:
        raise InputError(f"inclusive goes with criterion={General.name!r}, not with {name!r}")
    return stronger


def require_weights(criterion: Criterion, weights: str) -> None:
    """Refuse a user's ``x`` or ``mu`` for a criterion that does not take them."""
    owner = next(c for c in CRITERIA.values() if c.searches and c.weights == weights)
    if criterion.name != owner.name:
        raise InputError(
            f"{weights} goes with criterion={owner.name!r}, not with {criterion.name!r}"
        )
