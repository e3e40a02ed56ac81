"""A Gymnasium environment: a robot or a player among the people of any scenario.

Importing this registers it as `Passerby-v0`. It needs `pip install 'passerby[gym]'`.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, cast, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

try:
    import gymnasium
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("this needs Gymnasium: pip install 'passerby[gym]'", name="gymnasium") from error

from . import _arrays, _native, _picture, _robot
from ._native import Error
from ._simulation import Model, Scenario, Simulation

__all__ = ["CrowdEnv"]

Sensor: TypeAlias = Literal["eye", "rays", "neighbours"]
Observation: TypeAlias = dict[str, NDArray[Any]]

_SUCCESS = 10.0
_COLLISION = -5.0
_INTRUSION_A_SECOND = -1.0
_FARTHEST = 1e4
# Bodies that have touched must part by this many metres before a touch is a new collision.
_PARTED = 0.05


@dataclass
class _Episode:
    """What is measured, and what that takes."""

    shortest: float
    remaining: float
    heading: list[float]
    steps: int = 0
    length: float = 0.0
    collisions: int = 0
    intrusions: int = 0
    intruding_steps: int = 0
    touching: set[int] = field(default_factory=set)
    near: set[int] = field(default_factory=set)


class CrowdEnv(gymnasium.Env[Observation, NDArray[np.float32]]):
    """A robot makes for a goal among people who see and avoid it.

    Vectors are in the robot's frame: forward, then left. An action is a velocity, as a share of `speed`. The robot
    takes it up at once and turns that way, slides along walls, and can take stairs and ramps.

    An observation has `velocity`, `goal` (the direction of the route there, and its length), and each sensor:

    - `eye`: the image of `[params.vision]`, with a channel for people and one for walls, brighter for nearer.
    - `rays`: the distance to a wall or a body along each ray, anticlockwise from straight ahead.
    - `neighbours`: for the nearest people in sight, a row of 1, offset, velocity and radius; then zeros.

    The reward is the metres gained along the route, 10 on arrival, -5 for a collision, and -1 a second while
    intruding. `info` has the measures so far: `is_success`, `collisions` and `intrusions` (how often the robot came to
    touch someone, or within `personal_space` of them), `intrusion_time`, `time`, `path_length`, and `path_efficiency`
    (on success the length of the first route over the length travelled, at most 1, and otherwise 0).

    Args:
        scenario: As for `Simulation`, and so are `model` and `settings`. Its seed and its jumps are not used.
        observe: One sensor or several.
        robot: Keys of an `[[agent]]` entry: `position`, `level`, `goal`, `goal_level`, `goal_radius`, `exit`,
            `height`, `wheelchair` and `avoid`. A position or a goal that is left out is drawn for each episode.
            `reset` takes the same keys as options.
        radius: Of the robot's body.
        speed: Its greatest.
        rays: How many there are.
        neighbours: How many are reported.
        sensor_range: Of the rays and the neighbours.
        personal_space: The gap between bodies below which the robot intrudes.
        end_on_collision: Whether touching someone ends the episode. For a player, turn it off.
        warm_up: For how long the scenario runs before the robot enters. Whoever stands at its spot is taken out.
        time_limit: After how long from then the episode is truncated.
        threads: As for `Simulation`.
        record: Whether `simulation.result()` is to hold the episode.
        render_mode: With "rgb_array", `render` draws the robot's level from above, as far as `sensor_range`.
    """

    metadata = {"render_modes": ["rgb_array"]}  # noqa: RUF012

    simulation: Simulation
    """That of the present episode."""
    robot_id: int
    """The robot's id in it."""

    def __init__(
        self,
        scenario: Scenario = "crossing",
        *,
        observe: Sensor | Iterable[Sensor] = "rays",
        robot: Mapping[str, Any] | None = None,
        radius: float = 0.3,
        speed: float = 1.2,
        rays: int = 72,
        neighbours: int = 10,
        sensor_range: float = 10.0,
        personal_space: float = 0.25,
        end_on_collision: bool = True,
        warm_up: float = 0.0,
        time_limit: float = 120.0,
        model: str | Model | None = None,
        settings: Mapping[str, Any] | None = None,
        threads: int | None = 1,
        record: bool = False,
        render_mode: Literal["rgb_array"] | None = None,
    ) -> None:
        self._sensors = [observe] if isinstance(observe, str) else list(observe)
        if unknown := [sensor for sensor in self._sensors if sensor not in get_args(Sensor)]:
            raise Error(f"{unknown[0]!r} is not a known sensor; choose from {', '.join(get_args(Sensor))}")
        if render_mode not in (None, "rgb_array"):
            raise Error(f"{render_mode!r} is not a known render mode; choose rgb_array")
        self.render_mode = render_mode
        self._robot = dict(robot or {})
        self._radius = _arrays.real(radius, "radius", 0.01, 10)
        self._speed = _arrays.real(speed, "speed", 0.01, 100)
        self._rays = _arrays.whole(rays, "rays", 1, 100_000)
        self._neighbours = _arrays.whole(neighbours, "neighbours", 1, 100_000)
        self._range = _arrays.real(sensor_range, "sensor_range", 0.1, 1000)
        self._personal_space = _arrays.real(personal_space, "personal_space", 0, 100)
        self._end_on_collision = end_on_collision
        self._warm_up = _arrays.real(warm_up, "warm_up", 0, 1e8)
        self._time_limit = _arrays.real(time_limit, "time_limit", 0)
        self._model, self._threads, self._record = model, threads, record
        self._settings = {**(settings or {}), "jump": []}
        self._episode: _Episode | None = None

        # A first world shows mistakes and warnings now, and the size of the eye.
        self.simulation = Simulation(scenario, model=model, settings=self._settings, threads=threads)
        self.robot_id = _robot.enter(self.simulation, np.random.default_rng(0), self._robot, self._radius, 0.0)
        self._scenario, self._dt = self.simulation._arguments[0], self.simulation.dt
        if self._speed * self._dt > 1.5 * self._radius:
            raise Error(
                f"at {self._speed:g} m/s the robot would pass through people within a frame: "
                f"set `dt` to at most {1.5 * self._radius / self._speed:.3g} s"
            )
        self.metadata = {**self.metadata, "render_fps": 1 / self._dt}
        self.action_space = _box(-1, 1)
        spaces = {"velocity": _box(-self._speed, self._speed), "goal": _box([-1, -1, 0], [1, 1, _FARTHEST], (3,))}
        spaces |= {sensor: self._space_of(sensor) for sensor in self._sensors}
        self.observation_space = cast("gymnasium.Space[Observation]", gymnasium.spaces.Dict(spaces))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Begin an episode with a new crowd. `options` are keys on top of those of `robot`."""
        super().reset(seed=seed)
        self._episode = None
        self._set_up(self.np_random, _robot.merged(self._robot, options or {}))
        heading, velocity, way = _native.progress(self.simulation._native, self.robot_id)
        course, length = way or ([0.0, 0.0], 0.0)
        self._episode = _Episode(shortest=length, remaining=length, heading=heading)
        return self._observe(velocity, course, length), self._measures(self._episode, False)

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Move on by one frame of the scenario. An action longer than 1 is shortened."""
        episode, native = self._episode, self.simulation._native
        if episode is None:
            raise gymnasium.error.ResetNeeded("call reset() before step()")
        forward, left = _arrays.shaped(action, "the action", (2,)).tolist()
        scale, (x, y) = self._speed / max(math.hypot(forward, left), 1.0), episode.heading
        native.drive([self.robot_id], np.array([[scale * (forward * x - left * y), scale * (forward * y + left * x)]]))
        self.simulation.step()

        episode.heading, velocity, way = _native.progress(native, self.robot_id)
        # While doors or obstacles cut the robot off, its distance stays as it was.
        course, remaining = way or ([0.0, 0.0], episode.remaining)
        gained, episode.remaining = episode.remaining - remaining, remaining
        episode.steps += 1
        episode.length += math.hypot(*velocity) * self._dt
        collisions = self._count_contacts(episode)
        has_failed = self._end_on_collision and episode.collisions > 0
        has_succeeded = way is not None and remaining == 0 and not has_failed

        reward = gained + _SUCCESS * has_succeeded + _COLLISION * collisions
        reward += _INTRUSION_A_SECOND * self._dt * bool(episode.near)
        terminated = has_succeeded or has_failed
        truncated = not terminated and episode.steps * self._dt >= self._time_limit - 1e-6
        measures = self._measures(episode, has_succeeded)
        return self._observe(velocity, course, remaining), reward, terminated, truncated, measures

    def render(self) -> Any:
        """With a `render_mode`, return 512 by 512 RGB pixels: the robot in orange, its goal green, and people blue."""
        return _picture.from_above(self.simulation, self.robot_id, self._range) if self.render_mode else None

    def _set_up(self, random: np.random.Generator, robot: Mapping[str, Any]) -> None:
        # As its constructor does, without looking for warnings again.
        simulation, seed = Simulation.__new__(Simulation), int(random.integers(2**63))
        record: Literal["always", "never"] = "always" if self._record else "never"
        simulation._build(self._scenario, self._model, seed, self._settings, self._threads, record)
        while simulation.time < self._warm_up - 1e-6:
            simulation._native.step(False, simulation._steer, None)
        self.robot_id = _robot.enter(simulation, random, robot, self._radius, self._personal_space)
        self.simulation = simulation

    def _count_contacts(self, episode: _Episode) -> int:
        """Return how many collisions have just begun."""
        gaps = _native.gaps(self.simulation._native, self.robot_id, max(self._personal_space, _PARTED))
        near = {id for id, gap in gaps if gap < self._personal_space}
        touching = {id for id, gap in gaps if gap < (_PARTED if id in episode.touching else 0)}
        collisions = len(touching - episode.touching)
        episode.collisions += collisions
        episode.intrusions += len(near - episode.near)
        episode.intruding_steps += bool(near)
        episode.near, episode.touching = near, touching
        return collisions

    def _measures(self, episode: _Episode, has_succeeded: bool) -> dict[str, Any]:
        efficiency = episode.shortest / episode.length if episode.length > episode.shortest else 1.0
        return {
            "is_success": has_succeeded,
            "collisions": episode.collisions,
            "intrusions": episode.intrusions,
            "intrusion_time": episode.intruding_steps * self._dt,
            "time": episode.steps * self._dt,
            "path_length": episode.length,
            "path_efficiency": efficiency if has_succeeded else 0.0,
        }

    def _observe(self, velocity: list[float], course: list[float], length: float) -> Observation:
        # Rounding must not take a value out of its space.
        speed = self._speed
        observation = {
            "velocity": np.array([max(-speed, min(part, speed)) for part in velocity], np.float32),
            "goal": np.array([*(max(-1.0, min(part, 1.0)) for part in course), min(length, _FARTHEST)], np.float32),
        }
        return observation | {sensor: self._read(sensor) for sensor in self._sensors}

    def _read(self, sensor: str) -> NDArray[Any]:
        native = self.simulation._native
        if sensor == "rays":
            return _native.rays(native, self.robot_id, self._rays, self._range)
        if sensor == "neighbours":
            return _native.neighbours(native, self.robot_id, self._neighbours, self._range)
        ids, distances, reach = _native.image(native, self.robot_id)
        brightness = (255 - 254 / reach * np.minimum(distances, reach)).round().astype(np.uint8)
        return np.stack([brightness * (ids > 0), brightness * (ids < 0)], axis=-1)

    def _space_of(self, sensor: str) -> gymnasium.Space[Any]:
        shape = self._read(sensor).shape
        if sensor == "eye":
            return gymnasium.spaces.Box(0, 255, shape, np.uint8)
        if sensor == "rays":
            return _box(0, self._range, shape)
        return _box([0, *[-self._range] * 2, -1000, -1000, 0], [1, *[self._range] * 2, 1000, 1000, 10], shape)


def _box(low: ArrayLike, high: ArrayLike, shape: tuple[int, ...] = (2,)) -> gymnasium.Space[Any]:
    return gymnasium.spaces.Box(np.full(shape, low, np.float32), np.full(shape, high, np.float32))


gymnasium.register("Passerby-v0", entry_point="passerby.gym:CrowdEnv")
