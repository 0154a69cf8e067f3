"""An instance as the theorems see it: Pr[A] is the probability, never a stated bound on it."""

from dataclasses import replace

from lllkit.exact.chain import States
from lllkit.model import minimal
from lllkit.model.events.condition import MAX_STATES, Condition, Predicate
from lllkit.model.family import Family
from lllkit.model.instance import Instance, require_instance


def without_bounds(instance: Instance) -> Instance:
    """The same events on the same variables, so with the same runs and trees."""
    require_instance(instance)
    family = instance._family
    if not family.stated_events():
        return instance
    States(instance, MAX_STATES)  # if it is too large, say so, and do not advise stating a bound

    def event(e: int) -> tuple[list[int], Condition]:
        condition = family.condition(e)
        if isinstance(condition, Predicate):
            condition = replace(condition, stated=None)
        return list(family.vbl(e)), condition

    return Instance._of(instance.events, Family.of(family.space, map(event, range(len(family)))))


def tabulated(instance: Instance) -> Instance:
    """Each predicate as a table, which also drops the declared variables that cannot matter."""
    require_instance(instance)
    family = instance._family
    if not any(isinstance(condition, Predicate) for condition in family.conditions):
        return instance
    States(instance, MAX_STATES)

    def event(e: int) -> tuple[list[int], Condition]:
        vbl, condition = family.vbl(e), family.condition(e)
        if not isinstance(condition, Predicate):
            return list(vbl), condition
        slots, table = minimal.table(condition.domains, condition.tabulate())
        return [vbl[slot] for slot in slots], table

    return Instance._of(instance.events, Family.of(family.space, map(event, range(len(family)))))
