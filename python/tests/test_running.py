"""Runs, their state and their results, against the command's."""

import copy
import html
import json
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import warnings

import numpy as np
import pandas as pd
import pedpy
import shapely
from support import MODELS, ROOT, UTM, Case, command, hall, house, steps

import passerby
from passerby import Simulation


def finish(simulation):
    return simulation.run(2).summary["agent_steps"]


def in_a_worker(scenario):
    return Simulation(scenario, model="orca").run(8)


class LikeTheCommand(Case):
    def test_files_summaries_and_checkpoints_are_identical(self):
        runs = [("bottleneck", model, 3) for model in MODELS] + [("station", "social", 35), ("fog", "orca", 8)]
        for scene, model, duration in runs:
            with self.subTest(scene=scene, model=model):
                flags = f"--model {model} --seed 4 --set duration={duration} --json --out a.csv --save a.state"
                expected = json.loads(command("run", scene, *flags.split(), cwd=self.folder).stdout)
                simulation = Simulation(scene, model=model, seed=4, settings={"duration": duration})
                result = simulation.run(out=self.folder / "streamed.csv")
                result.save(self.folder / "saved.csv")
                self.assertEqual({**result.summary, "step_seconds": 0}, {**expected, "step_seconds": 0})
                self.assertTrue(simulation.checkpoint() == (self.folder / "a.state").read_bytes())
                for name in ("streamed.csv", "saved.csv"):
                    self.assertTrue((self.folder / name).read_text() == (self.folder / "a.csv").read_text(), name)

    def test_errors_and_warnings_have_its_messages(self):
        (file := self.folder / "room.toml").write_text("[[agent]]\nposition = [0, 0]\nsped = 1\n")
        mistakes = [(file, {}), ("botleneck", {}), ("circle", {"model.steering": "gmb"}), ("circle", {"dt": -1})]
        for scenario, settings in mistakes:
            said = command("run", scenario, *(f"--set={key}={value}" for key, value in settings.items())).stderr
            self.refuses(said.strip().removeprefix("error: "), Simulation, scenario, settings=settings)
        with self.assertWarnsRegex(UserWarning, "there is nobody in this scenario"):
            Simulation({})

    def test_the_package_holds_the_command(self):
        def ours(*words):
            words = [sys.executable, "-m", "passerby", *words]
            return subprocess.run(words, capture_output=True, text=True, check=False)

        for words in (["--help"], ["scenes"], ["run", "nowhere"], ["run"]):
            got, expected = ours(*words), command(*words)
            self.assertEqual(
                (got.returncode, got.stdout, got.stderr), (expected.returncode, expected.stdout, expected.stderr)
            )
        loads_numpy = "import sys, passerby.__main__; sys.exit('numpy' in sys.modules)"
        subprocess.run([sys.executable, "-c", loads_numpy], check=True)


class Dicts(Case):
    def test_a_dict_is_its_file_whatever_holds_its_values(self):
        (file := self.folder / "a.toml").write_text(
            "[world]\nwalkable = 'POLYGON ((9 0, 9 9, 0 9, 0 0, 9 0))'\n"
            "[[crowd]]\ncount = 9\ngoal = [8, 8]\nspeed = 1.5\nstay = true\n"
        )
        crowd = {"count": np.int64(9), "goal": np.array([8, 8]), "speed": np.float32(1.5), "stay": np.True_}
        scenario = {"world": {"walkable": shapely.box(0, 0, 9, 9)}, "crowd": (crowd,), "duration": None}
        self.assertSameRun(steps(Simulation(scenario), 5), steps(Simulation(file), 5))

    def test_what_no_file_could_hold_is_refused_by_its_key(self):
        loop = []
        loop.append(loop)
        for words, value in [
            ("`agent.1.speed`: must be a finite number", np.nan),
            ("`agent.1.speed`: cannot be of the type complex", 1j),
            ("`agent.1.speed`: is too large", 10**30),
            ("`agent.1.speed.1`: cannot be of the type NoneType", [None]),
            ("`agent.1.speed`: has the key 1", {1: 2}),
            ("holds itself", loop),
        ]:
            self.refuses(words, Simulation, {"agent": [{"position": [0, 0], "speed": value}]})
        self.refuses("threads must be", Simulation, "circle", threads=0)
        self.refuses("record must be", Simulation, "circle", record=True)
        self.refuses("until must be", Simulation("circle").run, np.nan)


class State(Case):
    def test_arrays_are_the_trajectories_under_every_model_in_a_building_on_a_map(self):
        crowd = {"count": 6, "level": "first", "area": UTM + [[16.5, 0.5], [18.5, 3.5]], "avoid": ["lift"]}
        for model in MODELS:
            with self.subTest(model):
                simulation = Simulation(house(UTM, crowd=[crowd]), model=model, record="always")
                rows = []
                while not simulation.is_over and simulation.time < 60:
                    columns = [simulation.ids, *simulation.positions.T, simulation.elevations, simulation.levels]
                    columns += [*simulation.velocities.T, simulation.headings, simulation.radii]
                    rows += [(simulation.frame, *row) for row in zip(*columns, strict=True)]
                    simulation.step()
                names = ["frame", "id", "x", "y", "z", "level", "vx", "vy", "heading", "radius"]
                read, table = pd.DataFrame(rows, columns=names), simulation.result().to_pandas()
                self.assertEqual(list(table.level.cat.categories), simulation.level_names)
                table = table[table.status != "arrived"].assign(level=table.level.cat.codes)
                np.testing.assert_array_equal(read, table[names])

                self.assertEqual(simulation.summary["arrived"], 6)
                on_the_stair = read[(read.x - UTM[0]).between(10, 16) & (read.y - UTM[1] < 2)]
                np.testing.assert_allclose(on_the_stair.z, (on_the_stair.x - UTM[0] - 10) / 2, atol=1e-3)
                self.assertTrue(((read.z > 1.5) == (read.level == 1))[abs(read.z - 1.5) > 1e-3].all())
                self.assertEqual(simulation.positions.shape, (0, 2))

    def test_rows_are_in_order_of_id_however_few_are_left(self):
        simulation = steps(Simulation("bottleneck", model="orca"), 3)
        before = dict(zip(simulation.ids.tolist(), simulation.positions.tolist(), strict=True))
        for kept in ([*range(1, 101, 2)], [1, 41, 99]):
            simulation.remove(np.setdiff1d(simulation.ids, kept))
            self.assertEqual(simulation.ids.tolist(), kept)
            self.assertEqual(simulation.positions.tolist(), [before[id] for id in kept])

    def test_events_tell_of_services_lifts_and_exits(self):
        service = {"name": "desk", "level": "first", "desks": [[2, 5]], "time": 1}
        agent = {"position": [1, 6], "level": "first", "wheelchair": True, "via": [{"service": "desk"}]}
        simulation = Simulation(house(service=[service], agent=[agent]), record="always")
        events, statuses = simulation.events, set()
        while not simulation.is_over:
            statuses |= set(simulation.statuses)
            events += steps(simulation, 1).events
        told = [(event.kind, event.name) for event in events if event.kind != "waypoint"]
        expected = [("entered", None), ("served", "desk"), ("enters_lift", "lift 1"), ("leaves_lift", "lift 1")]
        self.assertEqual(told, [*expected, ("arrived", "out")])
        self.assertEqual(statuses, {"walking", "waiting", "riding"})
        self.assertEqual(simulation.result().events, events)

    def test_an_image_and_sightings_show_who_is_in_view_and_not_who_is_behind_a_wall(self):
        places = [(1, 5), (4, 5), (5, 8.5)]
        agents = [{"position": place, "heading": 0, "goal": "none"} for place in places]
        for model in ("gbm", "orca"):
            simulation = Simulation(hall(agent=agents, obstacle=[{"area": [[3, 6], [3.2, 10]]}]), model=model)
            image, sightings = simulation.image(1), simulation.sightings(1)
            self.assertEqual((image.ids.shape, set(image.ids.ravel())), ((48, 256), {-1, 0, 2}))
            np.testing.assert_allclose(image.distances[image.ids == 2], 3)
            self.assertAlmostEqual(image.distances[image.ids == -1].min(), np.hypot(2, 1), delta=0.05)
            self.assertEqual(set(sightings.ids), {-1, 2})
            np.testing.assert_allclose(sightings.offsets[sightings.ids == 2], [[3, 0]])
        simulation = Simulation(hall(agent=agents, obstacle=[{"area": [[3, 6], [3.2, 10]], "height": 0.5}]))
        image = simulation.image(1)
        self.assertEqual(set(image.ids.ravel()), {-1, 0, 2, 3})
        self.assertAlmostEqual(image.distances[image.ids == -1].min(), np.hypot(2, 1), delta=0.1)
        self.refuses("there is no agent 4", simulation.image, 4)


class Results(Case):
    def test_pedpy_gets_the_commands_trajectories_on_a_valid_plan(self):
        command("run", "bottleneck", "--model=orca", "--set=duration=12", "--out=a.txt", cwd=self.folder)
        expected = pedpy.load_trajectory_from_txt(trajectory_file=self.folder / "a.txt")
        result = Simulation("bottleneck", model="orca").run(12)
        columns = ["id", "frame", "x", "y"]
        np.testing.assert_allclose(result.to_pedpy().data[columns], expected.data[columns], atol=1e-4)
        self.assertEqual(result.to_pedpy().frame_rate, 10)
        self.assertTrue(pedpy.is_trajectory_valid(traj_data=result.to_pedpy(), walkable_area=result.walkable_area()))

    def test_pedpy_counts_everybody_on_the_line_of_the_exit(self):
        files = [self.folder / name for name in ("a.txt", "a.sqlite")]
        saved = self.folder / "saved.txt"
        result = Simulation(hall(crowd=[{"count": 40, "area": [[10, 1], [18, 9]]}])).run(out=files)
        result.save(saved)
        self.assertTrue(saved.read_text() == files[0].read_text())
        for trajectory in [
            result.to_pedpy(),
            pedpy.load_trajectory_from_txt(trajectory_file=files[0]),
            pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=files[1]),
        ]:
            line = pedpy.MeasurementLine([(20, 4), (20, 6)])
            self.assertEqual(len(pedpy.compute_n_t(traj_data=trajectory, measurement_line=line)[1]), 40)
            self.assertEqual(len(trajectory.data), len(result.to_pandas()) + 40)
            self.assertTrue(pedpy.is_trajectory_valid(traj_data=trajectory, walkable_area=result.walkable_area()))

    def test_the_last_to_leave_is_counted_though_somebody_stays(self):
        agents = [{"position": [18, 5]}, {"position": [1, 1], "goal": [2, 1], "stay": True}]
        result = Simulation(hall(agent=agents)).run()
        trajectory, line = result.to_pedpy(), pedpy.MeasurementLine([(20, 4), (20, 6)])
        self.assertEqual(len(pedpy.compute_n_t(traj_data=trajectory, measurement_line=line)[1]), 1)
        self.assertEqual(len(trajectory.data), len(result.to_pandas()) + 2)

    def test_only_several_levels_at_once_get_a_warning(self):
        result = Simulation(house(crowd=[{"count": 2, "level": "first"}])).run(0.2)
        with self.assertWarnsRegex(UserWarning, "give to_pedpy a level, one of ground, first"):
            self.assertEqual(len(result.to_pedpy().data), 6)
        self.assertWarnsRegex(UserWarning, "everyone on one floor", result.save, self.folder / "a.txt")
        warnings.simplefilter("error", UserWarning)
        result.to_pedpy("first")
        Simulation("swapping").run(0.2).to_pedpy()

    def test_a_result_returns_whole_from_a_process_pool(self):
        obstacle = {"level": "ground", "area": [[6, 5], [7, 6]], "height": 0.5, "from": 1}
        scenario = house(crowd=[{"count": 6, "level": "ground"}], obstacle=[obstacle])
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            returned = pool.apply_async(in_a_worker, [scenario]).get(timeout=120)
        result = in_a_worker(scenario)
        self.assertEqual((returned.events, repr(returned)), (result.events, repr(result)))
        self.assertTrue(returned.to_pandas().equals(result.to_pandas()))
        self.assertTrue(returned.to_pedpy("ground").data.equals(result.to_pedpy("ground").data))
        self.assertTrue(returned._repr_html_() == result._repr_html_())
        version = passerby.__version__.encode()
        self.refuses("another release", pickle.loads, pickle.dumps(result).replace(version, b"9" * len(version)))

    def test_each_level_has_its_own(self):
        result = Simulation(house(UTM, crowd=[{"count": 12, "level": "first"}]), model="orca").run()
        for level in ("ground", "first"):
            trajectory, area = result.to_pedpy(level), result.walkable_area(level)
            self.assertTrue(
                len(trajectory.data) and pedpy.is_trajectory_valid(traj_data=trajectory, walkable_area=area)
            )
        self.assertWarnsRegex(UserWarning, "everyone on the first", result.save, self.folder / "a.sqlite")
        self.refuses("choose from ground, first", result.to_pedpy, "roof")
        self.refuses("open ground", Simulation("circle").run(0).walkable_area)

    def test_which_frames_are_recorded(self):
        for record, frames in [("run", [1, 2, 3, 5, 6]), ("always", [*range(7)])]:
            simulation = steps(Simulation("swapping", record=record), 1)
            first = simulation.run(0.3)
            self.assertEqual(steps(simulation, 2).run(0.6).to_pandas().frame.unique().tolist(), frames)
            self.assertEqual(first.to_pandas().frame.max(), 3)
        self.refuses("no frames were recorded", Simulation("swapping", record="never").run(1).to_pandas)

    def test_a_notebook_gets_the_replay_with_a_title_as_text(self):
        result = Simulation("swapping", settings={"title": '"></iframe><b>'}).run(1)
        result.save(self.folder / "a.html")
        frame, page = result._repr_html_().removesuffix('"></iframe>').split(' srcdoc="')
        self.assertTrue(frame.startswith("<iframe") and not set('"<>') & set(page))
        self.assertTrue(html.unescape(page) == (self.folder / "a.html").read_text())


class Checkpoints(Case):
    def test_every_kind_of_copy_goes_on_as_the_original(self):
        scenario = hall(crowd=[{"count": 20}], model={"steering": "social"})
        simulation, restored = steps(Simulation(scenario), 10), Simulation(scenario)
        scenario["crowd"].clear()
        simulation.drive(simulation.add([1, 1], group="new"), [1, 0.2])
        simulation.save(self.folder / "state")
        restored.restore(self.folder / "state")
        copies = [restored, pickle.loads(pickle.dumps(simulation)), copy.copy(simulation), copy.deepcopy(simulation)]
        steps(simulation, 20)
        for other in copies:
            self.assertSameRun(steps(other, 20), simulation)

    def test_a_pickle_finds_its_file_from_another_folder(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        (self.folder / "a.toml").write_text("[[agent]]\nposition = [0, 0]\ngoal = [9, 0]\n")
        simulation = steps(Simulation("a.toml"), 3)
        os.chdir("/")
        self.assertSameRun(pickle.loads(pickle.dumps(simulation)), simulation)

    def test_a_wrong_one_is_refused_and_changes_nothing(self):
        simulation = steps(Simulation("swapping"), 3)
        before = simulation.checkpoint()
        self.refuses("different scenario", simulation.restore, Simulation("swapping", seed=2).checkpoint())
        self.refuses("damaged", simulation.restore, before[:-1])
        self.refuses("no such file", simulation.restore, self.folder / "none")
        self.assertTrue(simulation.checkpoint() == before)


class Threads(Case):
    def test_ctrl_c_from_another_thread_ends_a_run_that_would_take_days(self):
        walkers = {"count": 150, "via": [{"repeat": [[1, 1], [19, 9]]}]}
        simulation = Simulation(hall(crowd=[walkers], duration=1e7), model="orca", record="never")

        def interrupt():
            # This thread gets to run, and finds the simulation busy, only if the GIL is released.
            while True:
                try:
                    _ = simulation.frame
                except passerby.Error:
                    return os.kill(os.getpid(), signal.SIGINT)
                time.sleep(0.01)

        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        threading.Timer(0.05, interrupt).start()
        with self.assertRaises(KeyboardInterrupt):
            simulation.run(out=self.folder / "a.txt")
        last = pedpy.load_trajectory_from_txt(trajectory_file=self.folder / "a.txt").data.frame.max()
        self.assertEqual(steps(simulation, 1).frame, last + 1)

    def test_any_number_gives_one_run_also_in_a_forked_child(self):
        one, several = (Simulation("bottleneck", model="orca", threads=threads) for threads in (1, 3))
        self.assertSameRun(steps(one, 10), steps(several, 10))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            with multiprocessing.get_context("fork").Pool(1) as pool:
                self.assertEqual(pool.apply_async(finish, [several]).get(timeout=120), 1000)


class OneLoop(Case):
    SCENARIO = str(ROOT / "tests/ordinary/everything.toml")

    def simulation(self):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return passerby.Simulation(self.SCENARIO)

    def test_every_feature_together_gives_the_bits_of_the_command(self):
        saved, sim = self.folder / "state", self.simulation()
        command = [sys.executable, "-m", "passerby", "run", self.SCENARIO, "--save", saved]
        subprocess.run(command, check=True, capture_output=True)
        sim.run()
        self.assertEqual(sim.checkpoint(), saved.read_bytes())

    def test_a_jump_by_hand_is_the_scenarios(self):
        planned, by_hand = self.simulation(), self.simulation()
        planned.run(until=17)
        by_hand.run(until=6)
        by_hand.jump_to(17)
        self.assertEqual(by_hand.checkpoint(), planned.checkpoint())
        self.assertRaises(passerby.Error, by_hand.jump_to, 3)

    def test_viewers_hide_and_show_people(self):
        sim = passerby.Simulation("circle")
        everybody, viewer = len(sim.ids), sim.add_viewer([500, 0], 3)
        sim.step()
        self.assertEqual(len(sim.ids), 0)
        sim.move_viewer(viewer, [500, 500])
        carried = sim.add_viewer([0, 0], 1, agent=1)
        sim.step()
        self.assertTrue(1 in sim.ids and len(sim.ids) < everybody)
        sim.remove_viewer(viewer)
        sim.remove_viewer(carried)
        self.assertEqual(len(sim.ids), everybody)
        self.assertRaises(passerby.Error, sim.remove_viewer, viewer)
