"""Putting the robot of `passerby.gym` into a simulation."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _native
from ._native import Error
from ._simulation import Simulation

_KEYS = ("position", "level", "goal", "goal_level", "goal_radius", "exit", "height", "wheelchair", "avoid")
_TRIPS = 200
_SPOTS = 20_000
# On open ground, spots are drawn from a box of at least this many metres each way.
_SMALLEST_FIELD = 10.0


def merged(robot: Mapping[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """`robot` with `options` on top. A goal takes the place of an exit, and the other way round."""
    replaced = ("exit",) if "goal" in options else ("goal", "goal_level") if "exit" in options else ()
    return {**{key: value for key, value in robot.items() if key not in replaced}, **options}


def enter(
    simulation: Simulation, random: np.random.Generator, robot: Mapping[str, Any], radius: float, space: float
) -> int:
    """Add the robot, with nobody within `space` of it and facing along a way to its goal, and return its id."""
    if unknown := [key for key in robot if key not in _KEYS]:
        raise Error(f"{unknown[0]!r} is not a known key of the robot; choose from {', '.join(_KEYS)}")
    given = {key: value for key, value in robot.items() if value is not None}
    level, avoid = given.get("level"), given.get("avoid", [])
    given |= {"radius": radius, "avoid": [*avoid, "lift", "escalator"] if isinstance(avoid, list | tuple) else avoid}
    draws_start, draws_goal = "position" not in given, not {"goal", "exit"} & given.keys()
    starts, goals = _box(simulation, level), _box(simulation, given.get("goal_level", level))
    trips = _TRIPS if draws_start or draws_goal else 1
    for trip in range(trips):
        keys = dict(given)
        if draws_start:
            keys["position"] = _spot(simulation, random, starts, level, radius)
        if draws_goal:
            keys["goal"] = _spot(simulation, random, goals, given.get("goal_level", level), radius)
        robot_id = simulation.add(**keys)
        simulation.drive(robot_id, (0, 0))
        (x, y), _, way = _native.progress(simulation._native, robot_id)
        # A drawn trip should cross a good part of the floor, if the floor allows one.
        if way and way[1] > math.dist(*starts) / 3 * (1 - (trip + 1) / trips) ** 4:
            forward, left = way[0]
            simulation.drive(robot_id, (forward * x - left * y, forward * y + left * x))
            simulation.drive(robot_id, (0, 0))
            in_the_way = [id for id, _ in _native.gaps(simulation._native, robot_id, space)]
            simulation.remove(np.intersect1d(simulation.ids, np.array(in_the_way, np.int64)))
            return robot_id
        simulation.remove(robot_id)
    if way:
        raise Error("the robot would start at its goal")
    raise Error(f"a robot with a radius of {radius} m has no way to its goal, without lifts and escalators")


def _box(simulation: Simulation, level: str | None) -> tuple[list[float], list[float]]:
    low, high, is_open = _native.bounds(simulation._native, level)
    margins = [max(_SMALLEST_FIELD - (high[axis] - low[axis]), 0) / 2 * is_open for axis in (0, 1)]
    return [low[axis] - margins[axis] for axis in (0, 1)], [high[axis] + margins[axis] for axis in (0, 1)]


def _spot(
    simulation: Simulation,
    random: np.random.Generator,
    box: tuple[list[float], list[float]],
    level: str | None,
    radius: float,
) -> list[float]:
    for _ in range(_SPOTS):
        spot: list[float] = random.uniform(*box).tolist()
        if _native.clearance(simulation._native, spot, level, 2 * radius) > radius:
            return spot
    raise Error(f"no spot was found for a robot with a radius of {radius} m: give its position and its goal")
