"""A crowd simulator whose people steer by what they see. Start with `Simulation`.

Units are metres, seconds and degrees. The Gymnasium environment is in `passerby.gym`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import VERSION as __version__
from ._native import Error

__all__ = ["Error", "Event", "Image", "Result", "Sightings", "Simulation", "Situation", "__version__"]

if TYPE_CHECKING:
    from ._records import Event, Image, Sightings, Situation
    from ._result import Result
    from ._simulation import Simulation
else:
    # The command starts here too. It needs no NumPy, whose threads would take the signals that `nohup` keeps from it.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'passerby' has no attribute {name!r}")
        home = {"Result": "._result", "Simulation": "._simulation"}.get(name, "._records")
        return globals().setdefault(name, getattr(import_module(home, __name__), name))

    def __dir__() -> list[str]:
        return __all__
