"""Which on-or-off decisions each round of the search may change, and how far it may branch."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats
from solver.program import NOISE

_FEW_DECISIONS = 150
"""So few that HiGHS searches all commitments in about a second."""
_NODES = 50
"""On RTS-GMLC, the best commitment of a neighbourhood nearly always comes in fewer."""
_NODES_OF_FEW = 1000  # That second's work.
_GROWTH = 4  # Each round then does more work than all before it, so little is repeated.
MOST_NODES = 10**7
"""More than any time limit allows."""


@dataclass(frozen=True)
class Neighbourhood:
    free: Bools
    """[unit, period]."""
    nodes: int


def neighbourhood(number: int, share: Floats, best: Bools) -> Neighbourhood:
    """For a round, counted from 0. `share` is how far each unit is on when it may be partly on.

    First come the decisions that this leaves open, then the periods beside them and beside every
    start or stop, then the whole day of those units, and from then on everything.
    """
    free = np.minimum(share, 1 - share) > NOISE
    few = share.size <= _FEW_DECISIONS
    if (beyond := number - (1 if few else 3)) >= 0:
        nodes = (_NODES_OF_FEW if few else _NODES) * _GROWTH**beyond
        return Neighbourhood(np.ones_like(free), min(nodes, MOST_NODES))
    if number >= 1:
        switches = (np.abs(np.diff(share)) > NOISE) | (best[:, 1:] != best[:, :-1])
        free[:, 1:] |= switches
        free[:, :-1] |= switches
        padded = np.pad(free, ((0, 0), (1, 1)))
        free = padded[:, :-2] | free | padded[:, 2:]
    if number >= 2:
        free |= free.any(axis=1, keepdims=True)
    return Neighbourhood(free, _NODES)
