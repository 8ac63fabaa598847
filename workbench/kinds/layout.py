"""What pictures in the plane share, and places for a graph that has none."""

from typing import TYPE_CHECKING

import numpy as np

from ...problems.libraries import csgraph, sparse

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PIVOTS = 16
_SMOOTHINGS = 8


def as_map(axes: "Axes") -> None:
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def line_width(sites: int) -> float:
    return float(np.clip(30 / np.sqrt(sites), 0.15, 1.5))


def points_of(adjacency: "sparse.csr_array") -> np.ndarray:
    """The largest component by pivot scaling (Brandes and Pich), and the others in a strip below it."""
    _, components = csgraph.connected_components(adjacency, directed=False)
    is_main = components == np.bincount(components).argmax()
    points = np.zeros((len(components), 2))
    points[is_main] = _scaled(sparse.csr_array(adjacency[is_main][:, is_main]))
    others = np.flatnonzero(~is_main)
    row, column = np.divmod(np.arange(len(others)), columns := 3 * int(len(others) ** 0.5) + 10)
    below = np.stack([np.where(row % 2, columns - 1 - column, column), -2 - row], axis=1) / columns
    points[others[np.argsort(components[others], kind="stable")]] = below
    return points


def _scaled(graph: "sparse.csr_array") -> np.ndarray:
    """Points between 0 and 1 whose distances follow the number of edges between them."""
    graph = sparse.csr_array((np.ones(graph.nnz), graph.indices, graph.indptr), graph.shape)
    hops = [csgraph.dijkstra(graph, indices=[0])[0]]
    while len(hops) < _PIVOTS:
        hops.append(csgraph.dijkstra(graph, indices=[int(np.min(hops, axis=0).argmax())])[0])
    squares = np.square(hops).T
    squares -= squares.mean(axis=0) + squares.mean(axis=1, keepdims=True) - squares.mean()
    points = squares @ np.linalg.eigh(squares.T @ squares)[1][:, [-1, -2]]
    for _ in range(
        _SMOOTHINGS if graph.shape[0] > 100 else 0
    ):  # parts vertices that are equally far from all pivots
        points = (points + graph @ points / graph.sum(axis=1)[:, None]) / 2
    return (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1.0)
