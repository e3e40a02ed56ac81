"""Our files in PedPy and JuPedSim, and JuPedSim's in ours. Started by ./run."""

import csv
import json
import math
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import jupedsim
import pedpy
import shapely

RUN = Path(os.environ["RUNS"])
PASSERBY = os.environ["PASSERBY"]
PEOPLE, FRAMES = 40, 121


def read_csv(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def positions(trajectory):
    return {(row.frame, row.id): (row.x, row.y) for row in trajectory.data.itertuples()}


def passerby(*arguments):
    return subprocess.run([PASSERBY, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


class Case(unittest.TestCase):
    def assert_same_positions(self, trajectory, rows):
        expected = {(int(row["frame"]), int(row["id"])): (float(row["x"]), float(row["y"])) for row in rows}
        found = positions(trajectory)
        self.assertEqual(found.keys(), expected.keys())
        self.assertLess(max(math.dist(found[key], expected[key]) for key in found), 1e-4)


class TheyReadOurs(Case):
    rows = read_csv(RUN / "run.csv")

    def test_names_stay_text_in_csv(self):
        self.assertEqual(len(self.rows), PEOPLE * FRAMES)
        self.assertEqual({row["crowd"] for row in self.rows}, {"</script><b>", "'=1+1"})

    def test_pedpy_reads_text(self):
        trajectory = pedpy.load_trajectory_from_txt(trajectory_file=RUN / "run.txt")
        self.assertEqual(trajectory.frame_rate, 10)
        self.assert_same_positions(trajectory, self.rows)

    def test_pedpy_reads_sqlite(self):
        trajectory = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=RUN / "run.sqlite")
        self.assertEqual(trajectory.frame_rate, 10)
        self.assert_same_positions(trajectory, self.rows)
        floor = pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=RUN / "run.sqlite")
        self.assertTrue(pedpy.is_trajectory_valid(traj_data=trajectory, walkable_area=floor))

    def test_jupedsim_reads_sqlite(self):
        recording = jupedsim.Recording(str(RUN / "run.sqlite"))
        self.assertEqual((recording.num_frames, recording.fps), (FRAMES, 10))
        agent, row = recording.frame(FRAMES - 1).agents[-1], self.rows[-1]
        self.assertLess(math.dist(agent.position, (float(row["x"]), float(row["y"]))), 1e-4)
        self.assertAlmostEqual(math.degrees(math.atan2(*reversed(agent.orientation))), float(row["heading"]), delta=0.1)
        self.assertAlmostEqual(recording.bounds().xmax, recording.geometry().bounds[2])
        self.assertNotEqual(recording.geometry_id_for_frame(59), recording.geometry_id_for_frame(60))

    def test_jupedsim_reaches_the_frames_after_a_jump(self):
        recording = jupedsim.Recording(str(RUN / "jump.sqlite"))
        self.assertEqual(recording.num_frames, FRAMES)
        self.assertEqual([len(recording.frame(frame).agents) for frame in (40, 41, 80)], [PEOPLE, 0, PEOPLE])


class WeReadTheirs(Case):
    """On a crowd that JuPedSim walks through a door."""

    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.file = Path(folder.name, "theirs.sqlite")
        cls.floor = shapely.from_wkt("POLYGON ((0 0, 6 0, 6 2, 12 2, 12 3.4, 6 3.4, 6 6, 0 6, 0 0))")
        writer = jupedsim.SqliteTrajectoryWriter(output_file=cls.file)
        model = jupedsim.CollisionFreeSpeedModel()
        simulation = jupedsim.Simulation(model=model, geometry=cls.floor, trajectory_writer=writer)
        stage = simulation.add_exit_stage(shapely.box(11, 2, 12, 3.4))
        journey = simulation.add_journey(jupedsim.JourneyDescription([stage]))
        for place in range(30):
            position = (1 + 0.7 * (place // 6), 1 + 0.75 * (place % 6))
            person = jupedsim.CollisionFreeSpeedModelAgentParameters(
                position=position, journey_id=journey, stage_id=stage
            )
            simulation.add_agent(person)
        while simulation.agent_count() and simulation.elapsed_time() < 60:
            simulation.iterate()
        writer.close()
        cls.trajectory = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=cls.file)

    def test_positions_survive(self):
        passerby("render", self.file, "--out", self.file.with_suffix(".csv"))
        self.assert_same_positions(self.trajectory, read_csv(self.file.with_suffix(".csv")))

    def test_the_plan_survives(self):
        copy = self.file.with_name("ours.sqlite")
        passerby("render", self.file, "--out", copy)
        self.assertTrue(jupedsim.Recording(str(copy)).geometry().equals(self.floor))

    def test_we_measure_as_pedpy_does(self):
        line, area = shapely.LineString([(6, 2), (6, 3.4)]), shapely.box(4, 2, 6, 4)
        ours = json.loads(passerby("measure", self.file, "--line", line.wkt, "--area", area.wkt, "--json"))
        for figure, expected in zip(
            ("flow", "density", "speed"), steady_state(self.trajectory, line, area), strict=True
        ):
            self.assertAlmostEqual(ours[figure], expected, places=6)


def steady_state(trajectory, line, area):
    """PedPy's flow, density and speed between the 10th and the 90th percentile crossing of the line."""
    _, crossings = pedpy.compute_n_t(traj_data=trajectory, measurement_line=pedpy.MeasurementLine(line))
    frames = sorted(crossings.frame)
    first, last = (math.ceil(share * len(frames)) - 1 for share in (0.1, 0.9))
    start, end = frames[first], frames[last]
    density = pedpy.compute_classic_density(traj_data=trajectory, measurement_area=pedpy.MeasurementArea(area))
    speeds = pedpy.compute_individual_speed(
        traj_data=trajectory,
        frame_step=round(0.3 * trajectory.frame_rate),
        speed_calculation=pedpy.SpeedCalculation.BORDER_SINGLE_SIDED,
    )
    rows = trajectory.data.merge(speeds, on=["id", "frame"])
    rows = rows[rows.frame.between(start, end) & shapely.contains_xy(area, rows.x, rows.y)]
    return (
        (last - first) * trajectory.frame_rate / (end - start),
        density[density.frame.between(start, end)].density.mean(),
        rows.groupby("frame").speed.mean().mean(),
    )
