"""The vertices of a polyhedron, kept up to date as half-spaces cut it."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Bools, Floats

_LOOSENING = 1e-7  # MW: far above rounding, and far below the re-dispatch's tolerance.


class Polyhedron:
    """A box in its first coordinates, and bounded from above only in those that are added.

    Every facet is loosened by its own tiny amount. Each vertex then lies on exactly as many facets
    as there are coordinates, and two vertices share an edge when they share all facets but one.
    """

    def __init__(self, least: Floats, most: Floats) -> None:
        self._random = np.random.default_rng(0)
        count = len(least)
        sides = np.array(list(itertools.product((0, 1), repeat=count)), np.intp)
        self.vertices = np.where(sides, most + self._loosening(), least - self._loosening())
        self.settled = np.zeros(len(sides), bool)
        """The caller's mark on each vertex. New vertices are unmarked."""
        self._bounded = count
        self._facets = 2 * np.arange(count) + sides
        self._involves: Bools = np.zeros((2 * count, 0), bool)
        """[facet, added coordinate]."""
        self._tags = self._random.bit_generator.random_raw(2 * count)

    def add_coordinate(self, most: float) -> None:
        self._involves = _with_column(self._involves, False)
        facet = self._add_facet(np.arange(self._involves.shape[1]) == self._involves.shape[1] - 1)
        self.vertices = _with_column(self.vertices, most)
        self._facets = _with_column(self._facets, facet)

    def cut(self, normal: Floats, most: float) -> None:
        """Keep `normal · x <= most`. The normal is not negative in any added coordinate."""
        excess = self.vertices @ normal - most - self._loosening() * np.abs(normal).max()
        out, kept = np.flatnonzero(excess > 0), np.flatnonzero(excess <= 0)
        facet = self._add_facet(normal[self._bounded :] > 0)

        # An edge is named by the sum of the tags of its facets.
        tags = self._tags[self._facets]
        edges = tags.sum(axis=1, keepdims=True) - tags
        width = edges.shape[1]
        order = np.argsort(edges[out], axis=None)
        names = edges[out].ravel()[order]
        nearest = np.minimum(np.searchsorted(names, edges[kept].ravel()), len(names) - 1)
        arriving = np.flatnonzero(names[nearest] == edges[kept].ravel())
        leaving = order[nearest[arriving]]
        start, end = out[leaving // width], kept[arriving // width]
        share = excess[start] / (excess[start] - excess[end])
        on_edges = self.vertices[start] + share[:, None] * (
            self.vertices[end] - self.vertices[start]
        )

        # An edge runs down for ever along a coordinate that only one of a vertex's facets involves.
        involved = self._involves[self._facets[out]]
        vertex, coordinate = np.nonzero((involved.sum(axis=1) == 1) & self._involves[facet])
        axis = self._bounded + coordinate
        on_rays = self.vertices[out[vertex]]
        on_rays[np.arange(len(axis)), axis] -= excess[out[vertex]] / normal[axis]

        facets = self._facets[np.append(start, out[vertex])]
        replaced = np.append(leaving % width, involved[vertex, :, coordinate].argmax(axis=1))
        facets[np.arange(len(facets)), replaced] = facet
        self.vertices = np.concatenate([self.vertices[kept], on_edges, on_rays])
        self._facets = np.concatenate([self._facets[kept], facets])
        self.settled = np.append(self.settled[kept], np.zeros(len(facets), bool))

    def _add_facet(self, involves: Bools) -> int:
        self._involves = np.concatenate([self._involves, involves[None]])
        self._tags = np.append(self._tags, self._random.bit_generator.random_raw(1))
        return len(self._tags) - 1

    def _loosening(self) -> float:
        return _LOOSENING * (1 + self._random.random())


def _with_column(table: NDArray[Any], value: float) -> NDArray[Any]:
    return np.concatenate([table, np.full((len(table), 1), value, table.dtype)], axis=1)
