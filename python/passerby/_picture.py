"""The robot of `passerby.gym` and its surroundings, from above."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats
from ._simulation import Simulation

Picture: TypeAlias = NDArray[np.uint8]

# Pixels each way. Video encoders want a multiple of 16.
_SIZE = 512
_GOAL_PIXELS = 7
_SOLID = (70, 74, 82)
_FLOOR = (245, 243, 238)
_PERSON = (0, 114, 178)
_ROBOT = (213, 94, 0)
_GOAL = (0, 158, 115)
_FACE = (255, 255, 255)


def from_above(simulation: Simulation, robot_id: int, reach: float) -> Picture:
    """The robot's level for `reach` metres each way, with north up."""
    is_robot, levels, positions = simulation.ids == robot_id, simulation.levels, simulation.positions
    centre, scale = positions[is_robot][0], _SIZE / 2 / reach

    def in_pixels(points: Floats | list[list[float]]) -> Floats:
        pixels: Floats = (np.reshape(points, (-1, 2)) - centre) * [scale, -scale] + _SIZE / 2
        return pixels

    rings, goals = _native.surroundings(simulation._native, robot_id)
    picture = np.full((_SIZE, _SIZE, 3), _FLOOR, np.uint8)
    if rings:
        picture[~_inside([in_pixels(ring) for ring in rings])] = _SOLID
    # A goal that is out of view shows at the edge, in its direction.
    for offset in in_pixels(goals) - _SIZE / 2:
        excess = max(np.abs(offset).max() / (_SIZE / 2 - _GOAL_PIXELS), 1.0)
        _disc(picture, offset / excess + _SIZE / 2, _GOAL_PIXELS, _GOAL)

    places, radii, angles = in_pixels(positions), np.maximum(simulation.radii * scale, 1), simulation.headings
    faces = places + 0.55 * radii[:, None] * np.stack([np.cos(np.radians(angles)), -np.sin(np.radians(angles))], 1)
    is_shown = (levels == levels[is_robot]) & (np.abs(places - _SIZE / 2).max(axis=1) < _SIZE / 2 + radii)
    for rows, colour in [(is_shown & ~is_robot, _PERSON), (is_robot, _ROBOT)]:
        for row in np.flatnonzero(rows):
            _disc(picture, places[row], radii[row], colour)
            _disc(picture, faces[row], 0.3 * radii[row], _FACE)
    return picture


def _inside(rings: list[Floats]) -> NDArray[np.bool_]:
    """The pixels with an odd number of edges to their left."""
    starts, ends = np.concatenate(rings), np.concatenate([np.roll(ring, -1, axis=0) for ring in rings])
    middles = np.arange(_SIZE) + 0.5
    edges, rows = np.nonzero((starts[:, 1:] < middles) != (ends[:, 1:] < middles))
    (x0, y0), (x1, y1) = starts[edges].T, ends[edges].T
    columns = np.clip(np.round(x0 + (middles[rows] - y0) * (x1 - x0) / (y1 - y0)), 0, _SIZE).astype(np.intp)
    crossings = np.zeros((_SIZE, _SIZE + 1), np.intp)
    np.add.at(crossings, (rows, columns), 1)
    inside: NDArray[np.bool_] = crossings[:, :_SIZE].cumsum(axis=1) % 2 == 1
    return inside


def _disc(picture: Picture, centre: Floats, radius: float, colour: tuple[int, int, int]) -> None:
    (left, top), (right, bottom) = np.clip([centre - radius, centre + radius + 1], 0, _SIZE).astype(int)
    across, down = np.arange(left, right) + 0.5 - centre[0], np.arange(top, bottom) + 0.5 - centre[1]
    picture[top:bottom, left:right][np.hypot(across, down[:, None]) <= radius] = colour
