"""A grid's drawing before it is painted: what lies where, and what is under a point."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from rgd_desktop.reporting.elements import Element, Kind, element_of
from rgd_desktop.reporting.network.positions import rank_in_group
from solver.arrays import Bools, Floats, Ints
from solver.data.case import Case

ROOMY = 24.0
"""Pixels between buses from which units, farms and loads are drawn beside their bus, not on it."""
_MARGIN = 34.0
_PARALLEL_GAP = 5.0
_REACH = 9.0
_DIRECTIONS = 12
_ON_FIRST_RING = 5
_FEW_FARMS = 20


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
    """[farm, unit and load, 2]: the direction in which each stands from its bus."""
    lanes: Floats
    """How far each line is set aside from those parallel to it, in gaps."""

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
        return np.concatenate([self.case.renewables.bus, self.case.units.bus, self.loads])


def build_scene(case: Case, positions: Floats) -> Scene:
    lines = case.lines
    spacing = 1.0
    if len(positions) > 1:
        nearest = KDTree(positions).query(positions, min(3, len(positions)))[0]
        spacing = float(np.median(nearest[:, 1:])) or 1.0
    low, high = np.minimum(lines.from_bus, lines.to_bus), np.maximum(lines.from_bus, lines.to_bus)
    _, pair, parallel = np.unique(low * len(positions) + high, False, True, True)
    # A line that is listed backwards has its sides swapped.
    lanes = (rank_in_group(pair) - (parallel[pair] - 1) / 2) * np.where(
        lines.from_bus == low, 1, -1
    )
    loads = np.flatnonzero(case.demand.any(axis=1))
    scene = Scene(case, positions, spacing, loads, np.zeros((0, 2)), lanes)
    return replace(scene, arms=_arms(scene))


def _arms(scene: Scene) -> Floats:
    """Each farm, unit and load takes the direction that is farthest from what is at its bus."""
    lines, hosts = scene.case.lines, scene.hosts
    angles = 2 * np.pi * (np.arange(_DIRECTIONS) / _DIRECTIONS + 0.25)
    compass = np.column_stack([np.cos(angles), np.sin(angles)])
    along = _unit_length(scene.positions[lines.to_bus] - scene.positions[lines.from_bus])
    crowding = np.full((len(scene.positions), _DIRECTIONS), -1.0)
    np.maximum.at(crowding, lines.from_bus, along @ compass.T)
    np.maximum.at(crowding, lines.to_bus, -along @ compass.T)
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
    def symbols(self) -> tuple[Floats, Floats, Floats]:
        """Of the farms, the units and the loads."""
        reach = 1.25 * self.symbol_size + 2 if self.spacing >= ROOMY else 0
        points = self.buses[self.scene.hosts] + reach * self.scene.arms
        farms, units = len(self.scene.case.renewables), len(self.scene.case.units)
        return points[:farms], points[farms : farms + units], points[farms + units :]

    @cached_property
    def lines(self) -> Floats:
        """[line, 4]: x and y at the From bus, then at the To bus."""
        lines = self.scene.case.lines
        start, end = self.buses[lines.from_bus], self.buses[lines.to_bus]
        gap = min(_PARALLEL_GAP, self.spacing / 7) * self.scene.lanes[:, None]
        aside = _unit_length(end - start)[:, ::-1] * [1, -1] * gap
        return np.hstack([start + aside, end + aside])

    def place_of(self, element: Element) -> Floats:
        """The pixel at an element's middle."""
        if element.kind is Kind.LINE:
            return self.lines[element.index].reshape(2, 2).mean(axis=0)
        points = {Kind.FARM: self.symbols[0], Kind.UNIT: self.symbols[1], Kind.BUS: self.buses}
        return points[element.kind][element.index]

    def in_sight(self, points: Floats) -> Ints:
        return np.flatnonzero(((points > -_MARGIN) & (points < self.size + _MARGIN)).all(axis=1))

    def element_at(self, pixel: Floats) -> Element | None:
        """The nearest element within reach. A load stands for its bus."""
        case, (farms, units, loads) = self.scene.case, self.symbols
        reach = min(_REACH, self.spacing / 3)
        gaps = [np.hypot(*(each - pixel).T) for each in (farms, units, self.buses, loads)]
        gaps[0] -= 4  # A farm's symbol is larger, and lies on top.
        nearest = int(np.argmin([each.min(initial=np.inf) for each in gaps]))
        index = int(gaps[nearest].argmin())
        if gaps[nearest][index] <= reach:
            kind = (Kind.FARM, Kind.UNIT, Kind.BUS, Kind.BUS)[nearest]
            return element_of(case, kind, self.scene.loads[index] if nearest == 3 else index)
        start, along = self.lines[:, :2], self.lines[:, 2:] - self.lines[:, :2]
        share = ((pixel - start) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12)
        gap = np.hypot(*(start + np.clip(share, 0, 1)[:, None] * along - pixel).T)
        near = gap.min(initial=np.inf) <= 6
        return element_of(case, Kind.LINE, int(gap.argmin())) if near else None
