"""Graphs and sparse matrices as users hold them, turned into weighted pairs of vertices."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from ...template import InputError
from ..libraries import sparse
from .arrays import square_table


def as_sparse(name: str, matrix: Any) -> "sparse.coo_array":
    """A square numpy or scipy matrix of finite numbers, without making a sparse one dense."""
    if not hasattr(matrix, "tocoo"):
        return sparse.coo_array(square_table(name, matrix))
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise InputError(f"The {name} must be square and not empty, not of shape {matrix.shape}.")
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"The {name} must hold real numbers, not {matrix.dtype}.")
    entries = sparse.coo_array(matrix.astype(np.float64), copy=True)
    if len(wrong := np.flatnonzero(~np.isfinite(entries.data))):
        where = f"Row {entries.row[wrong[0]]}, column {entries.col[wrong[0]]}"
        raise InputError(f"{where} of the {name} is {entries.data[wrong[0]]}, not a finite number.")
    return entries


def pairs_of(entries: "sparse.coo_array") -> np.ndarray:
    return np.stack([entries.row, entries.col], axis=1).astype(np.int64)


def graph_terms(
    graph: Any, weight: str, taker: str | None = None
) -> tuple[list[Hashable], np.ndarray, np.ndarray]:
    """A networkx graph's nodes, and its edges as pairs of their numbers with weights.

    `taker` names a problem that refuses directed graphs.
    """
    if taker and (not hasattr(graph, "is_directed") or graph.is_directed()):
        raise InputError(f"{taker} takes an undirected networkx graph, not a {type(graph).__name__}.")
    nodes, edges = list(graph.nodes), list(graph.edges(data=weight, default=1))
    if not nodes:
        raise InputError("The graph has no nodes.")
    for a, b, value in edges:
        if not isinstance(value, int | float | np.integer | np.floating) or not math.isfinite(value):
            raise InputError(f"The edge from {a!r} to {b!r} has the weight {value!r}, not a finite number.")
    number = {node: index for index, node in enumerate(nodes)}
    pairs = np.array([(number[a], number[b]) for a, b, _ in edges], np.int64).reshape(-1, 2)
    return nodes, pairs, np.array([value for _, _, value in edges], np.float64)


def undirected_entries(weights: Any) -> tuple[int, np.ndarray, np.ndarray]:
    """The size, pairs and weights of a matrix that is symmetric or has only one triangle."""
    matrix = as_sparse("weight matrix", weights).tocsr()
    matrix.eliminate_zeros()
    entries = matrix.tocoo()
    is_upper, is_lower = entries.row < entries.col, entries.row > entries.col
    if is_upper.any() and is_lower.any():
        gaps = (abs(matrix - matrix.T) > 1e-13 * abs(matrix)).tocoo()
        if gaps.nnz:
            a, b = gaps.row[0], gaps.col[0]
            raise InputError(
                f"The matrix is asymmetric: from vertex {a} to {b} is {matrix[a, b]:.15g}, "
                f"and back is {matrix[b, a]:.15g}."
            )
    kept = is_upper if is_upper.any() else is_lower
    return matrix.shape[0], pairs_of(entries)[kept], entries.data[kept]


def mirror_entries(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """For each entry of symmetric adjacency lists, the entry of the same edge at its other end."""
    owners = np.repeat(np.arange(len(starts) - 1), np.diff(starts).astype(np.int64))
    mirrors = np.empty_like(owners)
    mirrors[np.lexsort((ends, owners))] = np.lexsort((owners, ends))
    return mirrors
