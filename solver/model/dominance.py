"""Drop the limits that others imply, so that a proof has few to weigh."""

import numpy as np

from solver.arrays import Floats, Ints

_TINY = 1e-12  # Rounding, and what stands for a zero that would be divided by.


def essential(
    factors: Floats, low: Floats, high: Floats, least: Floats, most: Floats, island: Ints
) -> Ints:
    """The limits `low <= changes @ factors <= high` that imply all the others.

    `factors` is [source, limit]. The changes lie between `least` and `most`, and add up to zero in
    each island. The limits after many losses of distant lines are nearly the same, and one stays.
    """
    middle, radius = (most + least) / 2, (most - least) / 2
    # Balance holds, so any multiple of it may be taken off a limit. This one narrows its range.
    members = 1.0 * (island == np.unique(island)[:, None])
    weights = members * radius / np.maximum(members @ radius, _TINY)[:, None]
    factors = factors - members.T @ (weights @ factors)
    normals = np.hstack([factors, -factors]) * radius[:, None]
    room = np.concatenate([high - middle @ factors, middle @ factors - low])
    reach = np.abs(normals).sum(axis=0)
    sides, reach = np.flatnonzero(reach > room), np.maximum(reach, _TINY)
    normals, room = normals[:, sides] / reach[sides], room[sides] / reach[sides]
    waiting, kept = np.argsort(room, kind="stable"), []
    while len(waiting):
        tightest, waiting = waiting[0], waiting[1:]
        kept.append(sides[tightest])
        apart = np.abs(normals[:, waiting] - normals[:, [tightest]]).sum(axis=0)
        waiting = waiting[room[tightest] + apart > room[waiting] + _TINY]
    return np.unique(np.array(kept, np.intp) % len(low))
