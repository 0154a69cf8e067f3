"""Python source that rebuilds an example. Names and values appear only as literals."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from lllkit.model.instance import Instance, core_of
from lllkit.model.permutation import Permutation
from lllkit.model.pool import Pool
from lllkit.model.source import Source, table_of
from lllkit.model.variable import Variable, domain_of, variable_with
from lllkit.solvers.run import Run, record_of
from lllkit.support.errors import InputError
from lllkit.support.wording import brief
from lllkit.witness.galton_watson import GaltonWatson
from lllkit.witness.tree import WitnessTree


def script(example: Any) -> str:
    writer = _Writer()
    last = f"example = {writer.expression(example)}"
    imports = ["from fractions import Fraction", ""] if writer.fractions else []
    return "\n".join([*imports, "import lllkit as lll", "", *writer.lines, last, ""])


class _Writer:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.fractions = False
        self._instances: dict[Instance, str] = {}
        self._variables: dict[Variable, str] = {}
        self._permutations: dict[tuple[Any, ...], str] = {}

    def expression(self, value: Any) -> str:
        code = self.expression
        if isinstance(value, np.generic):
            value = value.item()
        kind = type(value)
        if kind is int and value.bit_length() > 4000:
            return hex(value)  # Python refuses to read so long a decimal
        if kind is float and not math.isfinite(value):
            return f"float('{value}')"
        if value is None or kind in (bool, int, float, str, bytes):
            return repr(value)
        if isinstance(value, Fraction):
            self.fractions = True
            return f"Fraction({code(value.numerator)}, {code(value.denominator)})"
        if kind in (tuple, list, set, frozenset):
            items = list(map(code, value))
            if kind is tuple:
                return f"({items[0]},)" if len(items) == 1 else f"({', '.join(items)})"
            listed = f"[{', '.join(items if kind is list else sorted(items))}]"
            return listed if kind is list else f"{kind.__name__}({listed})"
        if isinstance(value, Mapping):
            return "{" + ", ".join(f"{code(k)}: {code(v)}" for k, v in value.items()) + "}"
        return self._object(value)

    def _object(self, value: Any) -> str:
        code = self.expression
        if isinstance(value, Variable):
            return self._variable(value)
        if isinstance(value, Permutation):
            return self._permutation(value.name, value.positions, value.values)
        if isinstance(value, Instance):
            return self._instance(value)
        if isinstance(value, Source):
            return self._source(value, None)
        if isinstance(value, Run):
            return self._run(value)
        if isinstance(value, GaltonWatson):
            return f"lll.GaltonWatson({code(value.instance)}, {code(value.x)}, {value.lopsided})"
        if isinstance(value, WitnessTree):
            return self._tree(value)
        raise InputError(
            f"{brief(value)}, of type {type(value).__name__}, cannot be written as code"
        )

    def _define(self, stem: str, expression: str) -> str:
        taken = sum(line.startswith(stem) for line in self.lines)
        name = f"{stem}{taken}" if taken or len(stem) == 1 else stem
        self.lines.append(f"{name} = {expression}")
        return name

    def _variable(self, variable: Variable) -> str:
        domain, code = domain_of(variable), self.expression
        if not domain.finite:
            raise InputError(f"variable {brief(variable.name)} is continuous, so it has no code")
        if isinstance(domain, Pool):
            position = domain.positions[domain.variables.index(variable.name)]
            pi = self._permutation(domain.name, domain.positions, domain.values)
            return f"{pi}[{code(position)}]"
        if variable not in self._variables:
            weights = f", weights={code(domain.shares)}" if domain.total > domain.size else ""
            call = f"lll.Variable({code(variable.name)}, {code(domain.values)}{weights})"
            self._variables[variable] = self._define("v", call)
        return self._variables[variable]

    def _permutation(self, *arguments: Any) -> str:
        if arguments not in self._permutations:
            call = f"lll.Permutation({', '.join(map(self.expression, arguments))})"
            self._permutations[arguments] = self._define("pi", call)
        return self._permutations[arguments]

    def _instance(self, instance: Instance) -> str:
        if instance not in self._instances:
            variables = self.expression(list(map(instance.variable, instance.variables)))
            events = "".join(f"    {self._event(instance, name)},\n" for name in instance.events)
            call = f"lll.Instance({self._define('events', f'[{chr(10)}{events}]')}, {variables})"
            self._instances[instance] = self._define("instance", call)
        return self._instances[instance]

    def _event(self, instance: Instance, name: Any) -> str:
        condition = core_of(instance).family.condition(instance.events.index(name))
        return condition.as_code(name, list(map(instance.variable, instance.vbl(name))), self)

    def _run(self, run: Run) -> str:
        record, code = record_of(run), self.expression
        instance = code(run.instance)
        log = code(list(run.log)) if run.rounds is None else f"rounds={code(list(run.rounds))}"
        if record.own_step is None or (trace := record.history.trace) is None:
            return f"lll.replay({instance}, {self._source(run.source, run.instance)}, {log})"
        # A function cannot be written out, so a stand-in does what it did.
        space, steps = record.core.space, range(run.steps)
        answers = [
            {space.names[v]: space.domain(v).decode(c) for v, c in trace.changes(t).items()}
            for t in steps
        ]
        source = self._source(run.source, run.instance, choices=steps)
        self.lines.append(
            "# What the step returned each time. The source's choices take these in turn."
        )
        changes = self._define("changes", code(answers))
        step = f"lambda instance, event, state, draw: draw.choice({changes})"
        return f"lll.replay({instance}, {source}, {log}, resample={step})"

    def _source(
        self, source: Source, instance: Instance | None, choices: Sequence[int] | None = None
    ) -> str:
        space, code = table_of(source).space, self.expression
        if instance is None or core_of(instance).space != space:
            variables = [variable_with(name, space.domain(v)) for v, name in enumerate(space.names)]
            instance = Instance([], variables)
        arguments = f"{code(instance)}, seed={code(source.seed)}, table={code(source.table)}"
        if given := list(source.choices if choices is None else choices):
            arguments += f", choices={code(given)}"
        return self._define("source", f"lll.Source({arguments})")

    def _tree(self, tree: WitnessTree) -> str:
        if tree.depth < 50:
            children = f", {self.expression(list(tree.children))}" if tree.children else ""
            return f"lll.WitnessTree({self.expression(tree.label)}{children})"
        return f"lll.WitnessTree.parse({str(tree)!r})"  # Python limits the nesting of brackets
