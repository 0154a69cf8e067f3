"""All the criteria side by side."""

from collections.abc import Iterator, Mapping
from typing import Any

from lllkit.criteria.catalog import CRITERIA
from lllkit.criteria.certificate import Certificate, answer_of, counts_events
from lllkit.criteria.certifying import Numbers, Request, certificate_for, read_slack
from lllkit.criteria.exporting import comparison_blocks, verdict_record
from lllkit.criteria.numerics.dependency_graph import MAX_WORK
from lllkit.criteria.numerics.verdict import Verdict, by_weaker
from lllkit.model.instance import Instance
from lllkit.support.arguments import Number, whole
from lllkit.support.displayable import Displayable
from lllkit.support.latex.blocks import as_latex
from lllkit.support.rationals import show
from lllkit.support.views import ReadOnlyDict
from lllkit.support.wording import as_table

RECORDS_HINT = "For a data frame, use .records()."


class Comparison(Displayable, ReadOnlyDict[tuple[str, bool], Certificate]):
    """Certificates by ``(criterion, lopsided)``, from `compare_criteria`. It prints as a table.

    If a criterion is too costly to decide but a weaker criterion holds, the verdict is "holds" and
    the bound is that of the weaker criterion. The table then names the weaker criterion.

    For a data frame, use ``records()``: pandas would take the keys for the titles of columns.

    Examples
    --------
    >>> import lllkit as lll
    >>> comparison = lll.compare_criteria(lll.build.cnf([[1, 2], [2, 3]]))
    >>> comparison["shearer", False].total
    Fraction(1, 1)

    References
    ----------
    Moser and Tardos (2010), *A constructive proof of the general Lovász Local Lemma*,
    Theorems 1.2 and 6.1.
    """

    def __init__(self, certificates: dict[tuple[str, bool], Certificate]) -> None:
        self._certificates = certificates

    def __getitem__(self, key: tuple[str, bool]) -> Certificate:
        return self._certificates[key]

    def __iter__(self) -> Iterator[tuple[str, bool]]:
        return iter(self._certificates)

    def __len__(self) -> int:
        return len(self._certificates)

    def records(self, *, exact: bool = False) -> list[dict[str, Any]]:
        """A row for each certificate, for ``pandas.DataFrame``, ``csv.DictWriter`` or ``json``.

        Parameters
        ----------
        exact : bool, default False
            Give ``Fraction``s, which ``json`` refuses. Otherwise numbers are floats, and upper
            bounds are rounded up.

        Returns
        -------
        list of dict
            ``criterion`` and ``lopsided``; the ``verdict`` in a word and as ``holds``; for a yes,
            ``total`` and ``epsilon``; whether any probability is ``assumed``; and the ``reason``.

        Examples
        --------
        >>> import lllkit as lll, networkx as nx
        >>> rows = lll.compare_criteria(nx.path_graph(3), p="1/3").records()
        >>> [(row["criterion"], row["verdict"]) for row in rows[2:]]
        [('cluster', 'fails'), ('shearer', 'holds')]
        """
        return [verdict_record(certificate, bool(exact)) for certificate in self.values()]

    def to_latex(self) -> str:
        """Write the table of verdicts for a paper. Bounds are rounded up.

        Returns
        -------
        str
            For the body of a document that uses ``amsmath``.

        Examples
        --------
        >>> import lllkit as lll
        >>> "general criterion" in lll.compare_criteria(lll.build.cnf([[1, 2]])).to_latex()
        True
        """
        return as_latex(comparison_blocks((c, _verdict_words(c)) for c in self.values()))

    def __repr__(self) -> str:
        totals = [certificate.total for certificate in self.values()]
        shown = ["" if total is None else show(total, rounding="up") for total in totals]
        return f"{as_table(comparison_rows(self, shown))}\n{RECORDS_HINT}"


def _verdict_words(certificate: Certificate) -> str:
    if counts_events(certificate):
        question, verdict, _ = answer_of(certificate)
        return verdict.qualified(question.qualifiers(verdict))
    prover = certificate.proved_by if certificate else None
    borrowed = [by_weaker(prover)] if prover and prover != certificate.criterion else []
    return Verdict(certificate.holds).qualified(borrowed)


def comparison_rows(comparison: Comparison, totals: list[str]) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [("criterion", "graph", "verdict", "expected steps ≤")]
    for ((criterion, lopsided), certificate), total in zip(comparison.items(), totals, strict=True):
        rows.append((criterion, "Γ′" if lopsided else "Γ", _verdict_words(certificate), total))
    return rows if all(map(counts_events, comparison.values())) else [row[:-1] for row in rows]


def compare_criteria(
    instance: Any,
    *,
    p: Numbers | None = None,
    epsilon: Number = 0,
    for_all: Mapping[Any, int] | None = None,
    max_work: int = MAX_WORK,
) -> Comparison:
    """Decide every criterion, on Γ and, for an instance, on Γ′ too.

    Parameters
    ----------
    instance : Instance, networkx.Graph or Profile
        The events, or their undirected dependency graph, or a table of their types.
    p : number or mapping, optional
        For a graph, the probability of all vertices, or of each.
    epsilon : number or "max", default 0
        The slack, as for `certify`.
    for_all : mapping, optional
        For a profile, as for `certify`.
    max_work : int, default 10**10
        The budget, in array operations. Each certificate has its own.

    Returns
    -------
    Comparison
        A certificate for each ``(criterion, lopsided)``. Its ``records()`` are rows for pandas.

    Examples
    --------
    >>> import lllkit as lll, networkx as nx
    >>> comparison = lll.compare_criteria(nx.path_graph(3), p="1/3")
    >>> [criterion for (criterion, _), certificate in comparison.items() if certificate]
    ['shearer']

    References
    ----------
    Moser and Tardos (2010), *A constructive proof of the general Lovász Local Lemma*,
    Theorems 1.2 and 6.1.
    """
    slack, budget, certificates = read_slack(epsilon), whole(max_work, "max_work"), {}
    graphs = (False, True) if isinstance(instance, Instance) else (False,)
    for lopsided in graphs:
        earlier: list[Certificate] = []
        for name, criterion in CRITERIA.items():
            request = Request(criterion, lopsided, None, None, slack, p, for_all, budget, earlier)
            certificates[name, lopsided] = certificate_for(instance, request)
            earlier.append(certificates[name, lopsided])
    return Comparison(certificates)
