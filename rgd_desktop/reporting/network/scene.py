"""A grid's drawing before it is painted: what lies where, and what is under a point."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from rgd_desktop.reporting.element_reference import Element, Kind, element_of
from rgd_desktop.reporting.network.positions import branch_ends, rank_in_group
from solver.arrays import Bools, Floats, Ints
from solver.data.case import Case

ROOMY = 24.0
"""Pixels between buses from which units, farms and loads are drawn beside their bus, not on it."""
_MARGIN = 34.0
_PARALLEL_GAP = 5.0
_REACH = 9.0
_DIRECTIONS = 12
_ON_FIRST_RING = 5  # More symbols than this round one bus would overlap.
_FEW_FARMS = 20  # More large symbols than this would hide the lines.
_POINTED = (Kind.FARM, Kind.UNIT, Kind.STORE, Kind.BUS)


@dataclass(frozen=True, eq=False)
class Scene:
    case: Case
    positions: Floats
    """[bus, 2], with y downward."""
    spacing: float
    """The usual distance from a bus to its nearest few."""
    loads: Ints
    """The buses that have demand."""
    arms: Floats
    """[farm, unit, store and load, 2]: the direction in which each stands from its bus."""
    lanes: Floats
    """How far each line or link is set aside from those parallel to it, in gaps."""

    @property
    def crowding(self) -> float:
        """Units and farms for each bus, and at least 1: the more, the smaller they are drawn."""
        return max((len(self.case.units) + len(self.case.renewables)) / len(self.positions), 1)

    @cached_property
    def landmarks(self) -> Bools:
        """The farms that are drawn large and always named: all of a few, the largest of many."""
        energy = self.case.renewables.upper.sum(axis=1)
        rank = (-energy).argsort(kind="stable").argsort()
        return rank < (_FEW_FARMS if len(rank) <= _FEW_FARMS else _FEW_FARMS // 3)

    @property
    def hosts(self) -> Ints:
        """The bus of each arm."""
        case = self.case
        return np.concatenate([case.renewables.bus, case.units.bus, case.storage.bus, self.loads])


def build_scene(case: Case, positions: Floats) -> Scene:
    start, end = branch_ends(case)
    spacing = 1.0
    if len(positions) > 1:
        nearest = KDTree(positions).query(positions, min(3, len(positions)))[0]
        spacing = float(np.median(nearest[:, 1:])) or 1.0
    low, high = np.minimum(start, end), np.maximum(start, end)
    _, pair, parallel = np.unique(low * len(positions) + high, False, True, True)
    # A line that is listed backwards has its sides swapped.
    lanes = (rank_in_group(pair) - (parallel[pair] - 1) / 2) * np.where(start == low, 1, -1)
    loads = np.flatnonzero(case.demand.any(axis=1))
    scene = Scene(case, positions, spacing, loads, np.zeros((0, 2)), lanes)
    return replace(scene, arms=_arms(scene))


def _arms(scene: Scene) -> Floats:
    """Each farm, unit and load takes the direction that is farthest from what is at its bus."""
    (start, end), hosts = branch_ends(scene.case), scene.hosts
    angles = 2 * np.pi * (np.arange(_DIRECTIONS) / _DIRECTIONS + 0.25)
    compass = np.column_stack([np.cos(angles), np.sin(angles)])
    along = _unit_length(scene.positions[end] - scene.positions[start])
    crowding = np.full((len(scene.positions), _DIRECTIONS), -1.0)
    np.maximum.at(crowding, start, along @ compass.T)
    np.maximum.at(crowding, end, -along @ compass.T)
    rank, arms = rank_in_group(hosts), np.zeros((len(hosts), 2))
    for place in range(_ON_FIRST_RING):
        these = np.flatnonzero(rank == place)
        arms[these] = compass[crowding[hosts[these]].argmin(axis=1)]
        # Covering a line is a lesser fault than covering another symbol.
        taken = arms[these] @ compass.T + 0.3
        crowding[hosts[these]] = np.maximum(crowding[hosts[these]], taken)
    ring, turn = np.divmod(rank[rank >= _ON_FIRST_RING] - _ON_FIRST_RING, _DIRECTIONS)
    arms[rank >= _ON_FIRST_RING] = compass[turn] * (1.7 + 0.7 * ring[:, None])
    return arms


def _unit_length(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.hypot(*vectors.T), 1e-12)[:, None]


@dataclass(frozen=True, eq=False)
class Shot:
    """A scene as seen through a window of `size` pixels, with every position in pixels."""

    scene: Scene
    size: Floats
    centre: Floats
    """The point of the scene at the middle of the window."""
    scale: float

    @classmethod
    def whole(cls, scene: Scene, width: float, height: float) -> "Shot":
        size, low, high = np.array([width, height]), scene.positions.min(0), scene.positions.max(0)
        room = np.maximum(size - 2 * _MARGIN, 20) / np.maximum(high - low, 1e-9)
        return cls(scene, size, (low + high) / 2, float(min(*room, 160 / scene.spacing)))

    @property
    def spacing(self) -> float:
        return self.scene.spacing * self.scale

    @property
    def symbol_size(self) -> float:
        return float(np.clip(self.spacing / (3.6 * self.scene.crowding**0.7), 4.5, 13))

    def to_pixels(self, points: Floats) -> Floats:
        return (points - self.centre) * self.scale + self.size / 2

    def zoomed(self, factor: float, about: Floats) -> "Shot":
        """Closer or farther, keeping the pixel `about` on the same point of the scene."""
        whole = Shot.whole(self.scene, *self.size).scale
        scale = float(np.clip(self.scale * factor, whole / 2, 1500 / self.scene.spacing))
        centre = self.centre + (about - self.size / 2) * (1 / self.scale - 1 / scale)
        return replace(self, centre=centre, scale=scale)

    def moved(self, pixels: Floats) -> "Shot":
        """Dragged by so much, though never so far that the middle leaves the grid's extent."""
        positions = self.scene.positions
        centre = np.clip(self.centre - pixels / self.scale, positions.min(0), positions.max(0))
        return replace(self, centre=centre)

    @cached_property
    def buses(self) -> Floats:
        return self.to_pixels(self.scene.positions)

    @cached_property
    def symbols(self) -> list[Floats]:
        """Of the farms, the units, the stores and the loads."""
        case, reach = self.scene.case, 1.25 * self.symbol_size + 2 if self.spacing >= ROOMY else 0
        counts = [len(case.renewables), len(case.units), len(case.storage)]
        return np.split(self.buses[self.scene.hosts] + reach * self.scene.arms, np.cumsum(counts))

    @cached_property
    def branches(self) -> Floats:
        """[line and link, 4]: x and y at the From bus, then at the To bus."""
        start, end = self.buses[branch_ends(self.scene.case)]
        gap = min(_PARALLEL_GAP, self.spacing / 7) * self.scene.lanes[:, None]
        aside = _across(end - start) * gap
        return np.hstack([start + aside, end + aside])

    @property
    def lines(self) -> Floats:
        return self.branches[: len(self.scene.case.lines)]

    @property
    def links(self) -> Floats:
        return self.branches[len(self.scene.case.lines) :]

    @cached_property
    def cuts(self) -> Floats:
        """[line of an interface, 4]: a bar across it, clear of the arrow at its middle."""
        members = self.scene.case.interfaces.members
        start, end = np.hsplit(self.lines[members.line], 2)
        along = np.where(members.weight < 0, 0.7, 0.3)[:, None] * (end - start)
        arm = _across(end - start) * np.clip(self.spacing / 4, 4, 11)
        return np.hstack([start + along - arm, start + along + arm])

    def strokes_of(self, element: Element) -> Floats:
        """[stroke, 4]. An element that is drawn as a symbol has one stroke of no length."""
        if element.kind is Kind.INTERFACE:
            own = self.cuts[self.scene.case.interfaces.members.interface == element.index]
            return own if len(own) else np.tile(self.size / 2, (1, 2))
        if element.kind in (Kind.LINE, Kind.LINK):
            return (self.lines if element.kind is Kind.LINE else self.links)[[element.index]]
        points = dict(zip(_POINTED, (*self.symbols[:3], self.buses), strict=True))
        return np.tile(points[element.kind][element.index], (1, 2))

    def place_of(self, element: Element) -> Floats:
        """The pixel at an element's middle."""
        return self.strokes_of(element)[0].reshape(2, 2).mean(axis=0)

    def in_sight(self, points: Floats) -> Ints:
        return np.flatnonzero(((points > -_MARGIN) & (points < self.size + _MARGIN)).all(axis=1))

    def element_at(self, pixel: Floats) -> Element | None:
        """The nearest element within reach. A load stands for its bus."""
        case, (*sources, loads) = self.scene.case, self.symbols
        gaps = [np.hypot(*(each - pixel).T) for each in (*sources, self.buses, loads)]
        gaps[0] -= 4  # A farm's symbol is larger, and lies on top.
        nearest = int(np.argmin([each.min(initial=np.inf) for each in gaps]))
        index = int(gaps[nearest].argmin())
        if gaps[nearest][index] <= min(_REACH, self.spacing / 3):
            if nearest == len(_POINTED):
                return element_of(case, Kind.BUS, self.scene.loads[index])
            return element_of(case, _POINTED[nearest], index)
        if (cut := _stroke_at(self.cuts, pixel, 3)) is not None:
            return element_of(case, Kind.INTERFACE, case.interfaces.members.interface[cut])
        if (branch := _stroke_at(self.branches, pixel, 6)) is None:
            return None
        link = branch - len(case.lines)
        return element_of(case, *((Kind.LINE, branch) if link < 0 else (Kind.LINK, link)))


def _across(vectors: Floats) -> Floats:
    return _unit_length(vectors)[:, ::-1] * [1, -1]


def _stroke_at(strokes: Floats, pixel: Floats, reach: float) -> int | None:
    start, along = strokes[:, :2], strokes[:, 2:] - strokes[:, :2]
    share = ((pixel - start) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12)
    gap = np.hypot(*(start + np.clip(share, 0, 1)[:, None] * along - pixel).T)
    return int(gap.argmin()) if gap.min(initial=np.inf) <= reach else None
