#!/usr/bin/env python3
"""Which form of law predicts real people's speeds from the positions and headings round them? See ../validation.md.

Usage: samples.py DATA, with PedPy installed. No simulation is run. Each form is fitted to samples of two thirds of the
recordings, and its bias is taken in the measuring area of each recording.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pedpy
import shapely
from scipy.optimize import least_squares

ANYWHERE, IN_THE_AREA, NEIGHBOURS = 700, 400, 20
COS_HALF_VIEW, PROBE = 0.2, 1.2
Samples = dict[str, np.ndarray]


def walk(points: np.ndarray, rate: float) -> np.ndarray:
    """The course, the speed along it, and whether the ends of the track are far enough off, at each point."""
    at, half, last = np.arange(len(points)), round(rate / 2), len(points) - 1
    before, after = np.maximum(at - half, 0), np.minimum(at + half, last)
    course = np.zeros_like(points)
    # Heads sway, so the course is taken over most of a metre.
    for span in (1, 2, 4, 8, 16):
        short = np.hypot(*course.T) < 0.8
        course[short] = (points[np.minimum(at + span * half, last)] - points[before])[short]
    course /= np.hypot(*course.T)[:, None] + 1e-9
    speed = ((points[after] - points[before]) * course).sum(1) * rate / np.maximum(after - before, 1)
    return np.c_[course, speed, (at > half) & (np.hypot(*(points[last] - points).T) > 1.8)]


def sample(folder: Path, entry: dict) -> Samples:
    """People at random moments, each with their neighbours and the walls, along and across their course."""
    recording = pedpy.load_trajectory_from_txt(trajectory_file=folder / f"{entry['name']}.txt")
    data = recording.data.sort_values(["id", "frame"])
    frames, points = data.frame.to_numpy(), data[["x", "y"]].to_numpy()
    walks = np.vstack([walk(track[["x", "y"]].to_numpy(), recording.frame_rate) for _, track in data.groupby("id")])
    outline = shapely.from_wkt((folder / f"{entry['name']}.wkt").read_text()).boundary
    walls = shapely.get_coordinates(shapely.segmentize(outline, 0.08))
    first, last = np.quantile(frames, [0.1, 0.9])
    usable = (walks[:, 3] > 0) & (frames > first) & (frames < last)
    inside = usable & shapely.contains_xy(shapely.from_wkt(entry["area"]), *points.T)
    draw = np.random.default_rng(1)
    rows = np.r_[draw.choice(np.flatnonzero(usable), ANYWHERE), draw.choice(np.flatnonzero(inside), IN_THE_AREA)]
    people, widths = np.full((len(rows), NEIGHBOURS, 4), [99.0, 0, 1, 0]), np.zeros(len(rows))
    for at, row in enumerate(rows):
        axes, now = np.array([walks[row, :2], [-walks[row, 1], walks[row, 0]]]).T, frames == frames[row]
        others = np.c_[(points[now] - points[row]) @ axes, walks[now, :2] @ axes]
        seen = others[others[:, 0] > COS_HALF_VIEW * np.hypot(*others[:, :2].T)]
        nearest = seen[np.argsort(np.hypot(*seen[:, :2].T))[:NEIGHBOURS]]
        people[at, : len(nearest)] = nearest
        x, y = ((walls - points[row]) @ axes).T
        widths[at] = sum(np.hypot(x - PROBE, y)[(x > 0) & side].min(initial=20) for side in (y > 0, y <= 0))
    free = np.full(len(rows), entry["free_speed"])
    return dict(zip(("x", "y", "cos", "sin"), people.T)) | {"width": widths, "free": free, "speed": walks[rows, 2]}


def time_gap(it: Samples, gap: float, time: float) -> np.ndarray:
    ahead = np.where(abs(it["y"]) < 0.32, np.hypot(it["x"], it["y"]), 99).min(0)
    return np.clip((ahead - gap) / time, 0, it["free"])


def density(it: Samples, *values: float) -> np.ndarray:
    """The law of speed, with the weights that are not given at zero."""
    ahead, spread, half, corridor, crossing, oncoming = (*values, 0, 0, 0)[:6]
    nearness = np.exp(-((it["x"] - ahead) ** 2 + it["y"] ** 2) / (2 * spread**2)) / (2 * np.pi * spread**2)
    bulk = 1 + crossing * abs(it["sin"]) + oncoming * np.maximum(-it["cos"], 0)
    felt = (nearness * bulk).sum(0) * (1 + corridor / (1 + (it["width"] / 3) ** 3))
    return 1 / (1 / it["free"] + (felt / half) ** 2 / 1.3)


def score(law: Callable[..., np.ndarray], start: list[float], fitted: list[Samples], unseen: list[Samples]) -> str:
    def errors(values: np.ndarray) -> np.ndarray:
        return np.concatenate([law(it, *values) - it["speed"] for it in fitted])

    def bias(it: Samples) -> float:
        return abs(law(it, *values)[ANYWHERE:].mean() / it["speed"][ANYWHERE:].mean() - 1)

    values = least_squares(errors, start, diff_step=1e-3).x
    return "{:.0%} in the fit, {:.0%} left out".format(*(np.mean([*map(bias, part)]) for part in (fitted, unseen)))


def main() -> None:
    folder = Path(sys.argv[1], "recordings")
    samples = [sample(folder, entry) for entry in json.loads((folder / "index.json").read_text())]
    fitted, unseen = [it for at, it in enumerate(samples) if at % 3 != 1], samples[1::3]
    for name, law, start in [
        ("the time gap to one person", time_gap, [0.3, 1]),
        ("the density ahead", density, [0.8, 0.6, 2]),
        ("and the width of the floor", density, [0.8, 0.6, 3, 1]),
        ("and people's headings", density, [0.8, 0.6, 3, 1, 0.5, 0.5]),
    ]:
        print(f"{name:28}{score(law, start, fitted, unseen)}")


if __name__ == "__main__":
    main()
