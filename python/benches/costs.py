"""Python's costs as ratios in one run: stepping beside the command, and the environment beside pyrvo.

Needs a release build of the package with the extra `gym`, and pyrvo. Turns are taken, and each figure is the best.
"""

import argparse
import json
import math
import random
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pyrvo

import passerby
from passerby.gym import CrowdEnv

PEOPLE, RING, EPISODE, EPISODES = 20, 6.0, 80, 25


def write_counterflow(path: Path, count: int, seconds: float) -> None:
    """0.44 people a square metre, half of them walking each way."""
    draw, side, lines = random.Random(1), math.ceil(math.sqrt(count)), [f"duration = {seconds}"]
    for index in range(count):
        x, y = (round(1.5 * cell + draw.uniform(-0.3, 0.3), 3) for cell in divmod(index, side))
        lines += ["[[agent]]", f"position = [{x}, {y}]", f"goal = [{x + draw.choice((-60, 60)):.3f}, {y}]"]
    path.write_text("\n".join(lines))


def by_command(command: str, scenario: Path, model: str, threads: int) -> float:
    words = [command, "run", scenario, "--model", model, "--threads", str(threads), "--json"]
    return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["step_seconds"]


def by_python(scenario: Path, model: str, threads: int) -> float:
    simulation = passerby.Simulation(scenario, model=model, threads=threads)
    # The command counts the planning of the first routes as stepping.
    began = time.perf_counter() - simulation.summary["step_seconds"]
    while not simulation.is_over:
        simulation.step()
        _ = simulation.positions
    return time.perf_counter() - began


def by_environment(model: str, sensor: str) -> float:
    """A robot and 20 people cross a circle, for 8 s in which nobody arrives. Resets are counted."""
    scenario = {"crowd": [{"count": PEOPLE, "circle": {"radius": RING}, "goal": "opposite"}]}
    robot = {"position": [-RING - 1, 0], "goal": [RING + 1, 0]}
    env = CrowdEnv(scenario, model=model, observe=sensor, robot=robot, end_on_collision=False)
    began = time.process_time()
    for episode in range(EPISODES):
        observation, _ = env.reset(seed=episode)
        for _ in range(EPISODE):
            observation, *_ = env.step(observation["goal"][:2])
    return time.process_time() - began


def by_pyrvo() -> float:
    """The same crossing, with the least that an environment must do: set the velocities wanted, and read the state."""
    began = time.process_time()
    for _ in range(EPISODES):
        angles = np.linspace(0, 2 * np.pi, PEOPLE, endpoint=False) + np.random.default_rng(1).normal(0, 0.01, PEOPLE)
        positions = np.vstack([RING * np.stack([np.cos(angles), np.sin(angles)], axis=1), [-RING - 1, 0]])
        goals, simulator = -positions, pyrvo.RVOSimulator(0.1, 5.0, 10, 2.0, 2.0, 0.2, 2.0)
        agents = [simulator.add_agent(tuple(position)) for position in positions.tolist()]
        for _ in range(EPISODE):
            ways = goals - positions
            for agent, wanted in enumerate((1.3 * ways / np.hypot(*ways.T)[:, None]).tolist()):
                simulator.set_agent_pref_velocity(agent, tuple(wanted))
            simulator.do_step()
            state = [(simulator.get_agent_position(agent), simulator.get_agent_velocity(agent)) for agent in agents]
            positions = np.array([(at.x, at.y, velocity.x, velocity.y) for at, velocity in state])[:, :2]
    return time.process_time() - began


def best_of(turns: int, trials: list[Callable[[], float]]) -> list[float]:
    return np.min([[trial() for trial in trials] for _ in range(turns)], axis=0).tolist()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--command", default=str(Path(sys.executable).with_name("passerby")))
    parser.add_argument("--turns", type=int, default=7)
    arguments = parser.parse_args()
    warnings.filterwarnings("ignore", ".*too far to walk")

    with tempfile.TemporaryDirectory() as folder:
        write_counterflow(scenario := Path(folder, "counterflow.toml"), 10_000, 5)
        for run in [(scenario, model, threads) for model in ("gbm", "orca") for threads in (1, 2)]:
            trials = [partial(by_command, arguments.command, *run), partial(by_python, *run)]
            command, python = best_of(arguments.turns, trials)
            print(f"{run[1]:5} on {run[2]}: command {command:.3f} s, Python {python:.3f} s, {python / command:.2f} x")

    kinds = [("orca", "neighbours"), ("orca", "rays"), ("gbm", "neighbours"), ("gbm", "rays"), ("gbm", "eye")]
    times = best_of(arguments.turns, [by_pyrvo, *(partial(by_environment, *kind) for kind in kinds)])
    for name, seconds in zip(["pyrvo", *map(", ".join, kinds)], times, strict=True):
        print(f"{name:17} {EPISODES * EPISODE / seconds:6.0f} steps a second, {times[0] / seconds:.2f} x pyrvo")


if __name__ == "__main__":
    main()
