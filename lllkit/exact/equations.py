"""Sparse linear equations in rationals."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
from flint import fmpq, fmpq_mat

from lllkit.exact.chain import Law
from lllkit.model.progress import Progress


def least_solution(rows: Mapping[Any, Law], constant: Law) -> Law:
    """The least x ≥ 0 with x = constant + rows·x. Keys that have no row are 0.

    Each strongly connected block is solved alone, after the blocks that it depends on.
    """
    graph: nx.DiGraph[Any] = nx.DiGraph()
    graph.add_nodes_from(rows)
    graph.add_edges_from((a, b) for a, row in rows.items() for b in row if b in rows)
    blocks = nx.condensation(graph)
    x: Law = {}
    with Progress("solving", len(rows), "states") as progress:
        for block in reversed(list(nx.topological_sort(blocks))):
            place = {key: i for i, key in enumerate(blocks.nodes[block]["members"])}
            known = [
                sum((p * x[b] for b, p in rows[a].items() if b in x), constant.get(a, fmpq(0)))
                for a in place
            ]
            if any(known):  # otherwise 0 is the least solution, even if the block has no exit
                matrix = fmpq_mat(len(place), len(place))
                for a, i in place.items():
                    matrix[i, i] = 1
                    for b in rows[a].keys() & place.keys():
                        matrix[i, place[b]] -= rows[a][b]
                known = matrix.solve(fmpq_mat(len(place), 1, known), algorithm="dixon").entries()
            x.update(zip(place, known, strict=True))
            progress.advance(len(place))
    return x
