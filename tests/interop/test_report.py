"""The report's figures, worked out again with PedPy from the trajectories. Started by ./run."""

import json
import math
import os
import subprocess
import tempfile
import tomllib
import unittest
from pathlib import Path

import numpy
import pandas
import pedpy
import shapely

SCENARIO = Path(__file__).with_name("building.toml")
SCENE = tomllib.loads(SCENARIO.read_text())
SEEDS, FRAME_RATE, WINDOW = (1, 2), 10, 10
# Trajectory files round positions, so somebody this near to an edge may be on either side of it.
ROUNDING = 1e-4


def passerby(*arguments):
    return subprocess.run([os.environ["PASSERBY"], *arguments], check=True, capture_output=True, text=True).stdout


def trajectory(rows):
    return pedpy.TrajectoryData(data=rows[["id", "frame", "x", "y"]].copy(), frame_rate=FRAME_RATE)


def crossings(rows, place):
    """The frame in which each person first crosses a line on its level."""
    people, line = trajectory(rows[rows.level == place["level"]]), pedpy.MeasurementLine(place["line"])
    return pedpy.compute_n_t(traj_data=people, measurement_line=line)[1].set_index("id").frame


def passing(frames):
    """The figures of people who pass one place in these frames."""
    frames = numpy.sort(frames)
    first, last = (math.ceil(len(frames) * percent / 100) - 1 for percent in (10, 90))
    counts = numpy.arange(len(frames))
    most = max(numpy.interp(frames + WINDOW * FRAME_RATE, frames, counts) - counts)
    return {
        "count": len(frames),
        "first": frames[0] / FRAME_RATE,
        "last": frames[-1] / FRAME_RATE,
        "flow": (last - first) * FRAME_RATE / (frames[last] - frames[first]),
        "peak_flow": most / WINDOW,
    }


def floor_of(level):
    """Its walkable area, with the nearer half of the stair."""
    stair = SCENE["stair"][0]
    near, far = (
        numpy.array(stair[end]["line"])
        for end in sorted(["foot", "head"], key=lambda end: stair[end]["level"] != level["name"])
    )
    return shapely.from_wkt(level["walkable"]).union(shapely.Polygon([*near, *((near + far) / 2)[::-1]]))


def crowding(people, square, floor):
    """The peak density, the time above 4 and the sustained density."""
    density = pedpy.compute_classic_density(traj_data=people, measurement_area=pedpy.MeasurementArea(square))
    density = density.set_index("frame").density * square.area / floor
    seconds = density.groupby(density.index // FRAME_RATE).sum() / FRAME_RATE
    above = (density > 4 + 1e-6).sum() / FRAME_RATE
    return density.max(), above, seconds.rolling(WINDOW, min_periods=1).sum().max() / WINDOW


class Report(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        passerby("report", SCENARIO, "--seeds", str(len(SEEDS)), "--out", folder / "r.json", "--out", folder / "r.csv")
        cls.report, cls.table = json.loads((folder / "r.json").read_text()), pandas.read_csv(folder / "r.csv")
        cls.files = [folder / f"{seed}.csv" for seed in SEEDS]
        for seed, file in zip(SEEDS, cls.files):
            passerby("run", SCENARIO, "--seed", str(seed), "--out", file)
        cls.runs = [pandas.read_csv(file) for file in cls.files]
        cls.last_seen = [rows.loc[rows.groupby("id").frame.idxmax()] for rows in cls.runs]

    def assert_figures(self, entry, runs):
        for key in runs[0]:
            values, spread = [run[key] for run in runs], entry[key]
            expected = [*values, numpy.mean(values), numpy.std(values, ddof=1), min(values), max(values)]
            found = [*spread["values"], spread["mean"], spread["deviation"], spread["min"], spread["max"]]
            found = numpy.array(found, dtype=float)
            numpy.testing.assert_allclose(found, expected, atol=1e-5, err_msg=f"{entry['name']}: {key}")

    def test_times_to_empty(self):
        def times(last):
            # One person arrives upstairs and passes no exit, so the building is never empty.
            seconds = numpy.sort(last[last.level != "first"].frame) / FRAME_RATE
            return {
                "people": len(last),
                "evacuated": len(seconds),
                "arrived_elsewhere": 1,
                "time_to_empty": math.nan,
                "last_departure": seconds[-1],
                "time_to_95": seconds[math.ceil(0.95 * len(last)) - 1],
            }

        self.assert_figures(self.report["overall"], [times(last) for last in self.last_seen])

    def test_exits(self):
        for exit, entry in zip(SCENE["exit"], self.report["exits"], strict=True):
            area = shapely.box(*numpy.ravel(exit["area"])).buffer(0.3)
            there = [
                last[shapely.contains_xy(area, last.x, last.y) & (last.level == "ground")] for last in self.last_seen
            ]
            self.assert_figures(entry, [passing(last.frame) for last in there])

    def test_doors_and_stairs(self):
        def figures(frames, place):
            found = passing(frames)
            return found | {"peak_specific_flow": found["peak_flow"] / math.dist(*place["line"])}

        def on_the_stair(rows, stair):
            foot, head = crossings(rows, stair["foot"]).align(crossings(rows, stair["head"]), join="inner")
            return figures(foot, stair["foot"]) | {"up": sum(foot < head), "down": sum(foot > head)}

        for door, entry in zip(SCENE["door"], self.report["doors"], strict=True):
            self.assert_figures(entry, [figures(crossings(rows, door), door) for rows in self.runs])
        for stair, entry in zip(SCENE["stair"], self.report["flights"], strict=True):
            self.assert_figures(entry, [on_the_stair(rows, stair) for rows in self.runs])
            self.assertEqual([entry["up"]["mean"], entry["down"]["mean"]], [1, SCENE["crowd"][0]["count"]])

    def test_people_remaining(self):
        for entry in [self.report["overall"], *self.report["levels"]]:
            frames, counts = numpy.round(numpy.array(entry["curve"]["time"]) * FRAME_RATE), []
            for rows, last in zip(self.runs, self.last_seen):
                staying = rows.drop(last.index)
                staying = staying[staying.level == entry["name"]] if entry["kind"] == "level" else staying
                counts.append(staying.groupby("frame").size().reindex(frames, fill_value=0))
            for key in ["mean", "min", "max"]:
                numpy.testing.assert_allclose(entry["curve"][key], getattr(numpy, key)(counts, axis=0))

    def test_maps(self):
        keys, congested = ["peak_density", "time_above_4", "sustained_density"], 0
        for level, entry in zip(SCENE["level"], self.report["levels"], strict=True):
            floor, people = floor_of(level), [trajectory(rows[rows.level == level["name"]]) for rows in self.runs]
            cells = sorted(entry["map"], key=lambda cell: -cell["peak_density"]["mean"])
            for cell in cells[:4] + cells[4::16]:
                square = shapely.Point(cell["x"], cell["y"]).buffer(1, cap_style="square")
                area = square.intersection(floor).area
                self.assertAlmostEqual(cell["floor"], area, places=4)
                squares = [square.buffer(margin, join_style="mitre") for margin in (-ROUNDING, ROUNDING)]
                low, high = (numpy.mean([crowding(run, it, area) for run in people], axis=0) for it in squares)
                found = numpy.array([cell[key]["mean"] for key in keys])
                self.assertTrue(all(low - 1e-4 <= found) and all(found <= high + 1e-4), (cell, low, high))
                grade = "ABCDEF"[numpy.searchsorted([0.31, 0.43, 0.72, 1.08, 2.15], found[2])]
                self.assertEqual(cell["level_of_service"], grade)
                congested += low[1] > 0
        self.assertGreater(congested, 0)

    def test_measure_counts_one_level(self):
        line = ",".join(map(str, numpy.ravel(SCENE["door"][0]["line"])))
        found = json.loads(passerby("measure", self.files[0], "--level", "ground", "--line", line, "--json"))
        door = self.report["doors"][0]
        self.assertEqual(found["crossings"], door["count"]["values"][0])
        self.assertAlmostEqual(found["flow"], door["flow"]["values"][0], places=5)

    def test_the_csv_has_the_same_figures(self):
        table, report = self.table.fillna({"name": ""}), self.report
        for entry in [
            report["overall"],
            *(it for key in ["levels", "exits", "doors", "flights"] for it in report[key]),
        ]:
            rows = table[(table.kind == entry["kind"]) & (table.name == entry["name"])].set_index("figure")
            for key, spread in entry.items():
                if isinstance(spread, dict) and key != "curve":
                    columns = ["runs", "mean", "margin", "deviation", "min", "p95", "max"]
                    found = rows.loc[key, columns + [f"seed_{seed}" for seed in SEEDS]]
                    expected = numpy.array([*map(spread.get, columns), *spread["values"]], dtype=float)
                    numpy.testing.assert_allclose(found.astype(float), expected)
            if "curve" in entry:
                numpy.testing.assert_allclose(rows.loc["present", "mean"], entry["curve"]["mean"])
            if "map" in entry:
                expected = [[cell["x"], cell["y"], cell["time_above_4"]["mean"]] for cell in entry["map"]]
                numpy.testing.assert_allclose(rows.loc["map_time_above_4", ["x", "y", "mean"]], expected)
