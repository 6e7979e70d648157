"""Where each bus is drawn: at the case's own coordinates, or in a layout of its graph."""

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from rgd_desktop.reporting.network.embedding import embed_island
from solver.arrays import Floats, Ints
from solver.control import Clock
from solver.data.case import Case

_ASPECT = 2.6
"""Of the area that islands are packed into, generous since rows are seldom full."""
_BETWEEN_ISLANDS = 1.5
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def bus_positions(case: Case, clock: Clock) -> Floats:
    """[bus, 2], with y downward as on a screen. The same grid always gets the same positions."""
    graph, given = _graph(case), case.buses.coordinates
    island = connected_components(graph, directed=False)[1]
    positions = np.full((len(case.buses), 2), np.nan)
    if given is not None and _typical_line(graph, given):
        positions = _apart(_completed(graph, given / _typical_line(graph, given)))
    members = np.split(np.argsort(island, kind="stable"), np.cumsum(np.bincount(island))[:-1])
    pieces = []
    for buses in members:
        if np.isnan(positions[buses, 0]).all():
            clock.check()
            pieces.append((buses, embed_island(graph[buses][:, buses], clock)))
    placed = np.flatnonzero(np.isfinite(positions[:, 0]))
    if len(placed):
        pieces.append((placed, positions[placed]))
    pieces.sort(key=lambda piece: -len(piece[0]))
    for (buses, _), packed in zip(pieces, _packed([piece[1] for piece in pieces]), strict=True):
        positions[buses] = packed
    return positions * [1, -1]


def branch_ends(case: Case) -> Ints:
    """[2, line and link]: the From bus and the To bus."""
    return np.hstack([[each.from_bus, each.to_bus] for each in (case.lines, case.links)])


def _graph(case: Case) -> sparse.csr_array:
    (start, end), count = branch_ends(case), len(case.buses)
    joins = start != end
    ends = (start[joins], end[joins])
    one_way = sparse.csr_array((np.ones(joins.sum()), ends), shape=(count, count))
    return ((one_way + one_way.T) > 0).astype(float)


def _typical_line(graph: sparse.csr_array, given: Floats) -> float:
    """A line's usual length in the given coordinates; 0 if they tell no buses apart."""
    start, end = graph.nonzero()
    lengths = np.hypot(*(given[start] - given[end]).T)
    if (lengths > 0).any():
        return float(np.median(lengths[lengths > 0]))
    known = given[np.isfinite(given).all(axis=1)]
    return float(np.ptp(known, axis=0).max() / np.sqrt(len(given))) if len(known) else 0.0


def _completed(graph: sparse.csr_array, given: Floats) -> Floats:
    """Buses without coordinates go beside, and then between, the buses that they are joined to."""
    known = np.isfinite(given[:, 0] + given[:, 1])
    positions, root = np.where(known[:, None], given, np.nan), len(given)
    rooted = sparse.block_array([[graph, known[:, None] * 1.0], [known[None] * 1.0, None]]).tocsr()
    order, parent = breadth_first_order(rooted, root, directed=False)
    missing = order[1:][~known[order[1:]]]
    for bus in missing:
        positions[bus] = positions[parent[bus]]
    turn = _GOLDEN_ANGLE * np.arange(len(missing))
    nudge, rows = 0.4 * np.column_stack([np.cos(turn), np.sin(turn)]), graph[missing]
    for _ in range(10):
        positions[missing] = rows @ positions / rows.sum(axis=1)[:, None] + nudge
    return positions


def _apart(positions: Floats) -> Floats:
    """Buses at one spot, as in a substation, are set in a small spiral round it."""
    spot = np.unique(np.nan_to_num(positions), axis=0, return_inverse=True)[1].ravel()
    rank = rank_in_group(spot)
    turn = _GOLDEN_ANGLE * rank
    return positions + 0.15 * np.sqrt(rank)[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])


def rank_in_group(groups: Ints) -> Ints:
    """For each entry, how many earlier ones are equal to it."""
    order = np.argsort(groups, kind="stable")
    rank = np.empty(len(groups), np.intp)
    rank[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return rank


def _packed(pieces: list[Floats]) -> list[Floats]:
    """The pieces side by side, in rows."""
    sizes = [np.ptp(piece, axis=0) + _BETWEEN_ISLANDS for piece in pieces]
    area = sum(width * height for width, height in sizes)
    row_width = max([np.sqrt(_ASPECT * area), *(width for width, _ in sizes)])
    packed, left, top, row_height = [], 0.0, 0.0, 0.0
    for piece, (width, height) in zip(pieces, sizes, strict=True):
        if left + width > row_width:
            left, top, row_height = 0.0, top - row_height, 0.0
        packed.append(piece + np.array([left - piece[:, 0].min(), top - piece[:, 1].max()]))
        left, row_height = left + width, max(row_height, height)
    return packed
