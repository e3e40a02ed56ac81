"""What a simulation tells. Later releases may add fields."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, Integers


@dataclass(frozen=True)
class Event:
    """Something that happened to an agent."""

    time: float
    kind: str
    """entered, waypoint, arrived, served, learns_exit, bump, coordination, talk_begins, enters_lift, leaves_lift
    or fault."""
    id: int
    other: int | None
    """The other agent in a bump or a coordination. Both get the event."""
    name: str | None
    """The exit that the agent left by or learnt of, the service that served it, or its lift."""


@dataclass(frozen=True, eq=False)
class Image:
    """What an eye sees, row by row from the top left."""

    ids: Integers
    """The agent in each pixel; -1 for a wall, and 0 for floor and sky."""
    distances: NDArray[np.float32]
    """Along the floor, to that agent's centre or that point of the wall. Infinite for floor and sky."""


@dataclass(frozen=True, eq=False)
class Sightings:
    """What agents perceive, with a row for each person, piece of wall or marker. Vectors are along the map's axes."""

    viewers: Integers
    """Who perceives it, as a row of the `Situation`: for indexing, and for `numpy.add.at`."""
    ids: Integers
    """The agent perceived; -1 for a wall, and 0 for a marker of free floor."""
    offsets: Floats
    """From the viewer to the centre of a body, or to the middle of a piece of wall."""
    nearest: Floats
    """The same, but to the nearest point of a piece of wall."""
    extents: Floats
    """From the middle of a piece of wall to its left end; otherwise zero."""
    velocities: Floats
    """Over the ground."""
    radii: Floats
    """Of a body; otherwise zero."""
    shares: Floats
    """The fraction of the view that it fills."""


@dataclass(frozen=True, eq=False)
class Situation:
    """All that a steering model knows in one step, with a row for each agent that it steers, in order of id."""

    time: float
    dt: float
    """The length of this step: at most 0.1 s."""
    ids: Integers
    positions: Floats
    levels: Integers
    velocities: Floats
    headings: Floats
    """In degrees anticlockwise from the x axis."""
    radii: Floats
    courses: Floats
    """Unit vectors along the routes."""
    speeds: Floats
    """The speeds wanted now: less than the preferred ones on a stair, and 0 for those who are going nowhere."""
    distances: Floats
    """Along the route, to the next waypoint or the goal."""
    next_turns: Floats
    """Along the route, to its next turn. A wall farther off than this is no threat."""
    sightings: Sightings

    @property
    def preferred_velocities(self) -> Floats:
        """The velocities that the agents would have on an empty floor."""
        return self.courses * self.speeds[:, None]
