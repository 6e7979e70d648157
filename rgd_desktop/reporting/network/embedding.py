"""Lays out one connected grid so that distance on the page follows distance along its lines.

networkx's Kamada-Kawai layout places a skeleton of landmark buses, which on a small grid is all
of them; its cost grows too fast for more. The other buses start between their nearest landmarks,
and a relaxation then shortens the lines and pushes apart buses that crowd each other.
"""

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from solver.arrays import Floats, Ints
from solver.control import Clock

_LANDMARKS = 130  # Enough for Kamada-Kawai to place every bus of the 118-bus grid.
_EFFORT, _MOST_ATTEMPTS = 360, 8
"""A small grid is laid out from several starts, and the least tangled layout is kept."""
_ROUNDS = 160  # Bounds the time on a large grid. A small one takes fewer.
_MOST_COMPARED = 1000  # Lines: counting their crossings takes the square of this.
_NEIGHBOURS = 10  # Only the nearest buses can crowd a bus.
_ASPECT = 1.9  # About that of the drawing on the Network page.


def embed_island(graph: sparse.csr_array, clock: Clock) -> Floats:
    """Positions [bus, 2] at which neighbouring buses are about one apart."""
    count = graph.shape[0]
    if count <= 2:
        return np.column_stack([np.arange(count, dtype=float), np.zeros(count)])
    landmarks, distances = _landmarks(_with_lengths(graph), clock)
    weights = (distances + 1e-3) ** -5.0
    weights /= weights.sum(axis=0)
    best = (np.inf, np.zeros(0))
    for attempt in range(min(max(_EFFORT // count, 1), _MOST_ATTEMPTS)):
        clock.check()
        positions = weights.T @ _kamada_kawai(distances[:, landmarks], attempt)
        tangle = _crossings(graph, positions) if count <= _LANDMARKS else 0
        best = min(best, (tangle, positions), key=lambda entry: entry[0])
        if not tangle:
            break
    positions = _landscape(best[1])
    positions += np.random.default_rng(0).normal(0, 0.02, positions.shape)
    return _relaxed(graph, positions, clock)


def _with_lengths(graph: sparse.csr_array) -> sparse.csr_array:
    """Lines at busy buses are longer, which leaves room for what else meets there."""
    start, end = graph.nonzero()
    degree = graph.sum(axis=1)
    lengths = np.sqrt(degree[start] + degree[end])
    return sparse.csr_array((lengths / lengths.mean(), (start, end)), shape=graph.shape)


def _landmarks(graph: sparse.csr_array, clock: Clock) -> tuple[Ints, Floats]:
    """Buses that lie far from one another, and the distances [landmark, bus]."""
    chosen, rows, nearest = [], [], np.full(graph.shape[0], np.inf)
    for _ in range(min(_LANDMARKS, graph.shape[0])):
        clock.check()
        chosen.append(int(nearest.argmax()))
        rows.append(dijkstra(graph, indices=chosen[-1]))
        nearest = np.minimum(nearest, rows[-1])
    return np.array(chosen), np.array(rows)


def _kamada_kawai(distances: Floats, attempt: int) -> Floats:
    # Imported here, in the worker, so that the window need not wait for it.
    import networkx

    # Classical scaling gives a start that is already untangled.
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    strengths, directions = np.linalg.eigh(-centred / 2)
    start = directions[:, :-3:-1] * np.sqrt(np.maximum(strengths[:-3:-1], 1e-3))
    shake = start.std() * (0.5 if attempt else 0.01)
    start += np.random.default_rng(attempt).normal(0, shake, start.shape)
    placed = networkx.kamada_kawai_layout(
        networkx.empty_graph(len(distances)),
        dist={k: dict(enumerate(row)) for k, row in enumerate(distances.tolist())},
        pos=dict(enumerate(start)),
    )
    skeleton = np.array([placed[k] for k in range(len(distances))])
    # networkx scales its answer to a unit square.
    return skeleton * distances.sum() / (2 * pdist(skeleton).sum())


def _crossings(graph: sparse.csr_array, positions: Floats) -> int:
    start, end = (positions[ends[:_MOST_COMPARED]] for ends in sparse.triu(graph).nonzero())
    normal = (end - start)[:, ::-1] * [1, -1]
    level = (normal * start).sum(axis=1)[:, None]
    straddles = (normal @ start.T - level) * (normal @ end.T - level) < -1e-12
    return int((straddles & straddles.T).sum()) // 2


def _landscape(positions: Floats) -> Floats:
    """Turned to lie wide, stretched towards the view's shape, and with room for each bus."""
    centred = positions - positions.mean(axis=0)
    turned = centred @ np.linalg.eigh(centred.T @ centred)[1][:, ::-1]
    width, height = np.ptp(turned, axis=0)
    turned *= [np.clip(_ASPECT * height / width, 0.8, 1.5), 1]
    across, up = turned.std(axis=0)
    return turned * max(np.sqrt(len(positions) / (10 * across * max(up, across / 8))), 0.9)


def _relaxed(graph: sparse.csr_array, positions: Floats, clock: Clock) -> Floats:
    count, home = len(positions), positions.copy()
    degree = graph.sum(axis=1)[:, None]
    # Where every bus is a landmark the layout is good already, and needs only a nudge.
    hold, pull = (0.5, 0.1) if count <= _LANDMARKS else (0.01, 0.6)
    rounds = min(_ROUNDS, 4 * count)
    for turn in range(rounds):
        clock.check()
        if turn % 4 == 0:
            near = KDTree(positions).query(positions, min(_NEIGHBOURS + 1, count))[1][:, 1:]
        away = positions[:, None] - positions[near]
        gap = np.hypot(away[..., 0], away[..., 1]) + 1e-9
        push = np.einsum("bn,bnd->bd", np.maximum(1.3 - gap, 0) / gap, away)
        settling = 1 - turn / rounds
        spring = graph @ positions / degree - positions
        force = 0.35 * push + pull * (0.15 + 0.85 * settling) * spring + hold * (home - positions)
        positions = positions + (0.3 + 0.7 * settling) * force
    return positions
