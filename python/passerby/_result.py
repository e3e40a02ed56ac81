"""A recorded run, and the ways out of it."""

from __future__ import annotations

import html
import tempfile
import warnings
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._native import Error
from ._records import Event

if TYPE_CHECKING:
    import pandas
    import pedpy

_NUMBERS = ("frame", "time", "id", "x", "y", "z", "vx", "vy", "heading", "gaze", "radius", "group")
_WORDS = ("crowd", "activity", "status")


class Result:
    """The frames that a `Simulation` has recorded. A notebook shows it as a replay. It can be pickled."""

    summary: dict[str, Any]
    """What `passerby run --json` prints."""

    def __init__(self, recording: _native.Recording, summary: dict[str, Any]) -> None:
        self._recording = recording
        self.summary = summary

    @property
    def events(self) -> list[Event]:
        """Those of all its frames. `pandas.DataFrame` takes the list as it is."""
        return [Event(*event) for event in self._frames.events]

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each agent in each frame.

        The columns are frame, time, id, x, y, z, vx, vy, heading, gaze, radius, group (0 for none), crowd, activity,
        status and, in a building, level.
        """
        pandas, frames = _needed("pandas", "pandas"), self._frames
        columns = {name: frames.column(name) for name in _NUMBERS}
        columns |= {name: pandas.Categorical.from_codes(*frames.words(name)) for name in _WORDS}
        if frames.levels:
            columns["level"] = pandas.Categorical.from_codes(frames.column("level"), frames.levels)
        return pandas.DataFrame(columns)

    def to_pedpy(self, level: str | None = None) -> pedpy.TrajectoryData:
        """The trajectories. PedPy knows only x and y, so in a building a warning asks for a `level`.

        Someone on a flight or in a lift counts as on the nearer level. Whoever leaves by an exit has one more row,
        since PedPy ignores the last step of a track.
        """
        pedpy, frames = _needed("pedpy", "'passerby[pedpy]'"), self._frames
        ids, numbers, x, y, levels = frames.for_pedpy()
        data = import_module("pandas").DataFrame({"id": ids, "frame": numbers, "x": x, "y": y})
        if level is not None:
            data = data[levels == self._index_of(level)].reset_index(drop=True)
        elif len(frames.levels) > 1:
            # No error: all levels together are right for speeds, and wherever no level lies above another.
            warnings.warn(
                "PedPy will put everyone on one floor and add up their densities: "
                f"give to_pedpy a level, one of {', '.join(frames.levels)}",
                stacklevel=2,
            )
        return pedpy.TrajectoryData(data=data, frame_rate=frames.frame_rate)

    def walkable_area(self, level: str | None = None) -> pedpy.WalkableArea:
        """The plan of a `level`, or of the first, as it was in the first frame, with its half of each flight."""
        floor = self._recording.floor(0 if level is None else self._index_of(level))
        if floor is None:
            raise Error("this scenario is on open ground, which has no plan")
        if not floor.startswith("POLYGON"):
            raise Error("this floor is in several separate pieces, and PedPy takes only one")
        return _needed("pedpy", "'passerby[pedpy]'").WalkableArea(floor)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a file, in the format of its extension, as `passerby run --out` does.

        A replay has no views, fog or maps of visibility: for those, pass `out` to `Simulation.run`.
        """
        for message in self._frames.save(path):
            warnings.warn(message, stacklevel=2)

    def __repr__(self) -> str:
        summary, frames = self.summary, self._recording.frame_count
        return f"<Result: {summary['arrived']} of {summary['agents']} arrived by {summary['time']} s, {frames} frames>"

    def _repr_html_(self) -> str | None:
        if not self._recording.frame_count:
            return None
        with tempfile.TemporaryDirectory() as folder:
            self.save(path := Path(folder, "replay.html"))
            page = html.escape(path.read_text(encoding="utf-8"))
        style = "width: 100%; height: 560px; border: 0"
        return f'<iframe title="Replay" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    @property
    def _frames(self) -> _native.Recording:
        if not self._recording.frame_count:
            raise Error('no frames were recorded: use run(), or make the Simulation with record="always"')
        return self._recording

    def _index_of(self, level: str) -> int:
        levels = self._recording.levels
        if level not in levels:
            hint = f"choose from {', '.join(levels)}" if levels else "there are none"
            raise Error(f"{level!r} is not a known level; {hint}")
        return levels.index(level)


def _needed(module: str, requirement: str) -> Any:
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"this needs {module}: pip install {requirement}", name=module) from error
