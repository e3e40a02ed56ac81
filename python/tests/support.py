"""What the tests share. They are started by python/check."""

import os
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np

import passerby

ROOT = Path(__file__).parents[2]
MODELS = ("gbm", "osv", "social", "flocking", "biocrowds", "orca", "social-force")
# Where single precision has steps of half a metre.
UTM = np.array([500_000.0, 5_600_000.0])


def box(x0, y0, x1, y1):
    return f"POLYGON (({x0} {y0}, {x1} {y0}, {x1} {y1}, {x0} {y1}, {x0} {y0}))"


def hall(**more):
    """20 by 10 m, with an exit at the east end."""
    return {"world": {"walkable": box(0, 0, 20, 10)}, "exit": [{"name": "east", "line": [[20, 4], [20, 6]]}], **more}


def house(origin=(0, 0), **more):
    """Two storeys, one above the other, with a stair, a lift, and an exit below."""
    x, y = origin

    def at(*points):
        return [[x + dx, y + dy] for dx, dy in points]

    def ring(*points):
        return "POLYGON (({}))".format(", ".join(f"{px} {py}" for px, py in at(*points, points[0])))

    return {
        "level": [
            {"name": "ground", "walkable": ring((0, 0), (10, 0), (10, 8), (0, 8))},
            {
                "name": "first",
                "elevation": 3,
                "walkable": ring((16, 0), (19, 0), (19, 8), (0, 8), (0, 4), (16, 4)),
            },
        ],
        "stair": [
            {
                "foot": {"level": "ground", "line": at((10, 0), (10, 2))},
                "head": {"level": "first", "line": at((16, 0), (16, 2))},
            }
        ],
        "lift": [{"line": at((4, 8), (5.2, 8))}],
        "exit": [{"name": "out", "level": "ground", "line": at((0, 1), (0, 3))}],
        **more,
    }


def command(*words, **options):
    return subprocess.run([os.environ["PASSERBY"], *words], capture_output=True, text=True, check=False, **options)


def steps(simulation, count):
    for _ in range(count):
        simulation.step()
    return simulation


class Case(unittest.TestCase):
    def setUp(self):
        # Many scenes here are odd on purpose.
        warnings.simplefilter("ignore", UserWarning)
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def refuses(self, words, call, *arguments, **keys):
        with self.subTest(words), self.assertRaises(passerby.Error) as caught:
            call(*arguments, **keys)
        if hasattr(caught, "exception"):
            self.assertIn(words, str(caught.exception))

    def assertSameRun(self, one, other):
        self.assertTrue(one.checkpoint() == other.checkpoint(), f"{one} and {other} differ")
