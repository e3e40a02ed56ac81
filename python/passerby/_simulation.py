"""A scenario as it runs."""

import json
import math
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from os import PathLike
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _native
from ._arrays import Floats, Integers
from ._native import Error
from ._records import Event, Image, Sightings, Situation
from ._result import Result

File: TypeAlias = str | PathLike[str]
Scenario: TypeAlias = File | Mapping[str, Any]
Model: TypeAlias = Callable[[Situation], ArrayLike]
Record: TypeAlias = Literal["run", "always", "never"]

_FASTEST = 100.0


class Simulation:
    """A scenario being run, frame by frame. It can be pickled and copied.

    Its arrays are copies, with a row for each agent present, in order of id.

    Args:
        scenario: A file, the name of a built-in scene, or a dict with the keys of a file.
        model: The name of a steering model, or a function that takes a `Situation` and returns a velocity for each
            of its rows. If that raises, the frame is taken back.
        seed: All chance follows from it.
        settings: Dotted keys to set, as with `--set`, such as `{"crowd.count": 50}`.
        threads: How many to use. Results are the same on any number. Left out: all cores, or one for a small crowd.
        record: Which frames are kept for the `result`: those of `run`, "always" those of `step` too, or "never" any.

    Raises:
        Error: With the message that the command would give. Its warnings are Python's.
    """

    def __init__(
        self,
        scenario: Scenario,
        *,
        model: str | Model | None = None,
        seed: int | None = None,
        settings: Mapping[str, Any] | None = None,
        threads: int | None = None,
        record: Record = "run",
    ) -> None:
        self._build(scenario, model, seed, settings, threads, record)
        for message in self._native.findings():
            warnings.warn(message, stacklevel=2)

    def _build(
        self,
        scenario: Scenario,
        model: str | Model | None,
        seed: int | None,
        settings: Mapping[str, Any] | None,
        threads: int | None,
        record: Record,
    ) -> None:
        if record not in get_args(Record):
            raise Error(f'record must be "run", "always" or "never", not {record!r}')
        threads = None if threads is None else _arrays.whole(threads, "threads", 1, 1024)
        chosen = {"model.steering": "python" if callable(model) else model, "seed": seed}
        keys = [*(settings or {}).items(), *(item for item in chosen.items() if item[1] is not None)]
        self._native = _native.Simulation(scenario, keys, callable(model), threads)
        self._steer = partial(_steer, model) if callable(model) else None
        self._record = record
        # For a pickle, which may be opened in another folder and after the caller has changed its dicts.
        if isinstance(scenario, Mapping):
            scenario = _native.plain(scenario)
        elif os.path.isfile(scenario):
            scenario = os.path.abspath(scenario)
        settings = {key: _native.plain({key: value})[key] for key, value in (settings or {}).items()}
        self._arguments = (scenario, model, seed, settings, threads, record)

    # Running

    def step(self) -> None:
        """Move on by one frame or, where the scenario has a jump, to its end. This works after `is_over` too."""
        self._native.step(self._record == "always", self._steer, None)

    def jump_to(self, time: float) -> None:
        """Move on to the first frame at or after `time` by a jump, which costs a small part of what steps do."""
        self._native.step(self._record == "always", self._steer, _arrays.real(time, "time", 0))

    def run(self, until: float | None = None, *, out: File | Iterable[File] = ()) -> Result:
        """Step to the end or to the time `until`, whichever comes first, and return all that has been recorded.

        `out` is one file or several, as for `--out`, which get the frames of this call. After Ctrl-C they are
        complete, and the simulation can go on.
        """
        until = math.inf if until is None else _arrays.real(until, "until", 0)
        files = [out] if isinstance(out, str | PathLike) else list(out)
        if len({os.path.realpath(file) for file in files}) < len(files):
            raise Error("a file is named twice, and one use would destroy the other")
        for message in self._native.run(until, files, self._record != "never", self._steer):
            warnings.warn(message, stacklevel=2)
        return self.result()

    def result(self) -> Result:
        """Return all that has been recorded, without stepping."""
        return Result(self._native.recording(self._record == "always"), self.summary)

    @property
    def frame(self) -> int:
        """The number of the present frame, from 0."""
        return self._native.frame

    @property
    def time(self) -> float:
        """The time of the present frame."""
        return self._native.time

    @property
    def dt(self) -> float:
        """The length of a frame."""
        return self._native.dt

    @property
    def is_over(self) -> bool:
        """Whether the scenario's duration is up, or everybody has come and gone."""
        return self._native.is_over

    @property
    def summary(self) -> dict[str, Any]:
        """What `passerby run --json` would print if the run ended now."""
        summary: dict[str, Any] = json.loads(self._native.summary)
        return summary

    # State

    @property
    def ids(self) -> Integers:
        """The agents' numbers, as in trajectory files."""
        return _native.column(self._native, "ids")

    @property
    def positions(self) -> Floats:
        """x and y, in the scenario's coordinates."""
        return _native.column(self._native, "positions")

    @property
    def elevations(self) -> Floats:
        """z: the height of what each stands on."""
        return _native.column(self._native, "elevations")

    @property
    def levels(self) -> Integers:
        """Indices into `level_names`, or 0 if there are none. On a flight or in a lift, that of the nearer level."""
        return _native.column(self._native, "levels")

    @property
    def level_names(self) -> list[str]:
        """The names of the scenario's `[[level]]` entries."""
        return self._native.level_names

    @property
    def velocities(self) -> Floats:
        """Along x and y."""
        return _native.column(self._native, "velocities")

    @property
    def headings(self) -> Floats:
        """Where the bodies face, in degrees anticlockwise from the x axis."""
        return _native.column(self._native, "headings")

    @property
    def radii(self) -> Floats:
        """Of the bodies."""
        return _native.column(self._native, "radii")

    @property
    def statuses(self) -> NDArray[np.str_]:
        """walking, waiting, riding, arrived, blocked, no_route or driven."""
        return np.array(_native.statuses(self._native), dtype=np.str_)

    @property
    def events(self) -> list[Event]:
        """What happened in the step that led to the present frame, in order of time."""
        return [Event(*event) for event in self._native.events]

    def image(self, id: int) -> Image:
        """Render an agent's view. Under a perception without an eye, it is lent the one of `[params.vision]`."""
        ids, distances, _ = _native.image(self._native, _arrays.one_id(id))
        return Image(ids, distances)

    def sightings(self, id: int) -> Sightings:
        """Return what an agent's own perception reports now."""
        return Sightings(**_native.sightings(self._native, _arrays.one_id(id)))

    # Changes between steps

    def add(self, position: ArrayLike, **keys: Any) -> int:
        """Add an agent with the keys of an `[[agent]]` entry, and return its id. It enters once its spot is free.

        A `crowd`, `model` or `params` must be one that the scenario has. `via` is a list of places, or one step
        that names a `[[journey]]`.
        """
        return self._native.add([{"position": _arrays.shaped(position, "position", (2,)), **keys}])[0]

    def add_many(self, entries: Iterable[Mapping[str, Any]]) -> list[int]:
        """As `add`, and quicker, for a dict of keys each. If one is refused, nobody is added."""
        if isinstance(entries, Mapping):
            raise Error("add_many takes a list of dicts, not one dict")
        return self._native.add(list(entries))

    def remove(self, ids: ArrayLike) -> None:
        """Take out one agent or several. They do not count as having arrived."""
        self._native.remove(_arrays.id_list(ids))

    def redirect(self, ids: ArrayLike, **keys: Any) -> None:
        """Give one agent or several a new `goal`, `goal_level`, `goal_radius`, `exit`, `via`, `stay` or `speed`.

        Those who were driven go back to their model, even with no keys.
        """
        self._native.redirect(_arrays.id_list(ids), keys)

    def drive(self, ids: ArrayLike, velocities: ArrayLike) -> None:
        """Take one agent or several from their model, and move them at one velocity, or one each, until told otherwise.

        They face the way they go, take stairs, and slide along walls and shut doors, which takes off speed for good.
        Others see and avoid them, and nobody displaces them. They never arrive, keep their goals whatever an
        `[[event]]` says, and stand still through a jump.
        """
        numbers = _arrays.id_list(ids)
        rows = _arrays.shaped(velocities, "velocities", (2,), (len(numbers), 2))
        if (np.hypot(*rows.T) > _FASTEST).any():
            raise Error(f"velocities must be at most {_FASTEST:g} m/s")
        self._native.drive(numbers, np.ascontiguousarray(np.broadcast_to(rows, (len(numbers), 2))))

    def place(self, id: int, position: ArrayLike, level: str | None = None) -> None:
        """Put an agent somewhere else, at rest: on `level`, or else on its own."""
        self._native.place(_arrays.one_id(id), _arrays.shaped(position, "position", (2,)).tolist(), level)

    def hold_door(self, name: str, open: bool | None) -> None:
        """Open or shut a `[[door]]`, whatever its opening times. `None` goes back to those."""
        self._native.hold_door(name, open)

    def signal(self, name: str) -> None:
        """Give a `[[signal]]` in the next step."""
        self._native.signal(name)

    # Fog of war

    def add_viewer(self, position: ArrayLike, range: float, level: str | None = None, agent: int | None = None) -> int:
        """Add a viewer who sees `range` metres all round, and return its number. It may be carried by an `agent`.

        From the next step on, only those whom a viewer sees are stepped and have rows in the arrays.
        """
        carrier = None if agent is None else _arrays.one_id(agent)
        point = _arrays.shaped(position, "position", (2,)).tolist()
        return self._native.add_viewer(point, _arrays.real(range, "range", 0), level, carrier)

    def move_viewer(self, viewer: int, position: ArrayLike) -> None:
        """Put a viewer somewhere else."""
        point = _arrays.shaped(position, "position", (2,)).tolist()
        self._native.move_viewer(_arrays.whole(viewer, "viewer", 1, 2**63), point)

    def remove_viewer(self, viewer: int) -> None:
        """Remove a viewer. With the last one the fog goes, unless it is the scenario's."""
        self._native.remove_viewer(_arrays.whole(viewer, "viewer", 1, 2**63))

    # Checkpoints

    def save(self, path: File) -> None:
        """Write a checkpoint, for `restore` or for `passerby run --resume`."""
        self._native.save(path)

    def checkpoint(self) -> bytes:
        """Return what `save` writes."""
        return self._native.checkpoint()

    def restore(self, checkpoint: File | bytes) -> None:
        """Go back, or on, to a checkpoint of the same scenario. What has been recorded is forgotten."""
        self._native.restore(checkpoint)

    def __getstate__(self) -> dict[str, Any]:
        own = {name: value for name, value in vars(self).items() if name not in ("_native", "_steer")}
        return {**own, "_checkpoint": self.checkpoint()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._build(*self._arguments)
        self.restore(vars(self).pop("_checkpoint"))

    def __repr__(self) -> str:
        return f"<Simulation: frame {self.frame}, {len(self.ids)} present>"


def _steer(model: Model, fields: dict[str, Any]) -> Floats:
    count = len(fields["ids"])
    answer = model(Situation(**{**fields, "sightings": Sightings(**fields["sightings"])}))
    velocities = _arrays.shaped(answer, "the velocities that the model returns", (count, 2))
    # A force that grows without bound must keep its direction in single precision.
    excess: Floats = np.maximum(np.abs(velocities).max(axis=1, keepdims=True) / 1e6, 1.0)
    return velocities / excess
