"""Changes between steps."""

import pickle

import numpy as np
import shapely
from support import UTM, Case, hall, house, steps

from passerby import Simulation


class People(Case):
    def test_added_people_are_in_the_frame_and_in_the_result(self):
        simulation = steps(Simulation(hall(crowd=[{"count": 2, "name": "first"}]), record="always"), 2)
        ids = simulation.add_many({"position": (1, y), "speed": 2} for y in (1, 9))
        self.assertEqual((ids, simulation.ids.tolist()), ([3, 4], [1, 2, 3, 4]))
        table = simulation.run().to_pandas()
        self.assertEqual(table[table.id == 3].iloc[0][["frame", "x", "y", "crowd"]].tolist(), [2, 1, 1, "agents"])
        self.assertEqual(simulation.summary["arrived"], 4)

    def test_a_run_to_a_time_goes_on_while_somebody_is_driven(self):
        simulation = Simulation(hall(agent=[{"position": shapely.Point(2, 5), "goal": "none"}]))
        simulation.drive(1, [1, 0])
        simulation.run(until=5)
        np.testing.assert_allclose(simulation.positions, [[7, 5]], atol=1e-3)

    def test_lift_rides_name_their_lift(self):
        lift = {"name": "north", "line": shapely.LineString([(4, 8), (5.2, 8)])}
        rider = {"position": [4, 6], "level": "first", "wheelchair": True}
        events = Simulation(house(lift=[lift], agent=[rider])).run().events
        self.assertEqual([it.name for it in events if it.kind.endswith("_lift")], ["north", "north"])

    def test_a_journey_a_signal_and_a_door(self):
        journey = {"name": "hold", "via": [{"at": [5, 5], "until": "go"}]}
        door = {"name": "gate", "line": [[10, 0], [10, 10]]}
        simulation = Simulation(hall(journey=[journey], signal=[{"name": "go"}], door=[door]))
        simulation.add([3, 5], via=[{"journey": "hold"}])
        self.assertEqual(steps(simulation, 80).statuses.tolist(), ["waiting"])
        simulation.hold_door("gate", False)
        simulation.signal("go")
        self.assertLess(steps(simulation, 80).positions[0, 0], 10)
        simulation.hold_door("gate", None)
        self.assertEqual(steps(simulation, 200).summary["arrived"], 1)
        self.refuses("did you mean `gate`", simulation.hold_door, "gat", True)
        self.refuses("is not a known signal", simulation.signal, "stop")

    def test_a_stranger_finds_an_exit_after_being_driven_or_is_told_of_it(self):
        simulation = steps(Simulation(hall(obstacle=[{"area": [[8, 2], [9, 8]]}], duration=200), record="always"), 1)
        searching, told = simulation.add([2, 2], knows=[]), simulation.add([2, 8], knows=[])
        simulation.redirect(told, exit="east")
        steps(simulation, 5).drive(searching, [0, 1])
        steps(simulation, 10).redirect(searching)
        learnt = [(event.id, event.name) for event in simulation.run().events if event.kind == "learns_exit"]
        self.assertEqual((learnt, simulation.summary["arrived"]), ([(told, "east"), (searching, "east")], 2))

    def test_redirected_and_placed_people_use_the_map_and_its_levels(self):
        simulation = Simulation(house(UTM, agent=[{"position": UTM + [8, 6]}]), model="orca")
        simulation.redirect(1, goal=UTM + [18, 6], goal_level="first", stay=True)
        simulation.run()
        self.assertLess(np.linalg.norm(simulation.positions - UTM - [18, 6]), 0.6)
        self.assertEqual((simulation.elevations[0], simulation.statuses[0]), (3, "arrived"))
        simulation.place(1, UTM + [2, 6], "ground")
        self.assertEqual((simulation.positions.tolist(), simulation.elevations[0]), ([list(UTM + [2, 6])], 0))

    def test_what_is_refused_changes_nothing(self):
        simulation = steps(Simulation(hall(crowd=[{"count": 3}])), 1)
        before = simulation.checkpoint()
        self.refuses("`position`: (30, 5) is outside the floor", simulation.add, [30, 5])
        self.refuses("did you mean `speed`", simulation.add, [3, 5], sped=1)
        self.refuses("`agent.2.exit`", simulation.add_many, [{"position": [3, 5]}, {"position": [3, 6], "exit": "x"}])
        self.refuses("there is no agent 9", simulation.remove, [1, 9])
        self.refuses("twice", simulation.remove, [1, 1])
        self.refuses("whole number", simulation.remove, [True, False])
        self.refuses("`goal.1`: must be a finite number", simulation.redirect, 1, goal=[np.nan, 1])
        self.refuses("`speed`", simulation.redirect, [1, 2], goal=[5, 5], speed=-1)
        self.refuses("is outside the floor", simulation.place, 1, [-1, 0])
        bad = [[np.nan, 0], [0, np.inf], [1, 2, 3], [[1], [2]], [[1, 2], [3]], 1, None, "12", [1j, 0], [1e300, 0]]
        for array in [*bad, np.ma.masked_array([1, 2], [True, False]), np.zeros((3, 2))]:
            self.refuses("velocities must", simulation.drive, [1, 2], array)
            self.refuses("position", simulation.place, 1, array)
            self.refuses("position", simulation.add, array)
        self.assertTrue(simulation.checkpoint() == before)


class Driving(Case):
    def test_a_driven_agent_keeps_its_velocity_until_it_is_handed_back(self):
        simulation = Simulation(hall(agent=[{"position": [10, 5]}, {"position": [10, 2]}]))
        simulation.drive([2, 1], np.asfortranarray([[0, 0.5], [-1, 0]]))
        np.testing.assert_allclose(steps(simulation, 20).positions, [[8, 5], [10, 3]], atol=1e-4)
        self.assertEqual(simulation.statuses.tolist(), ["driven"] * 2)
        simulation.redirect([1, 2])
        self.assertEqual(simulation.run().summary["arrived"], 2)

    def test_others_walk_round_it(self):
        simulation = Simulation(hall(agent=[{"position": [4, 5]}, {"position": [10, 5], "radius": 0.5}]))
        simulation.drive(2, [0, 0])
        table = simulation.run().to_pandas().query("id == 1")
        self.assertGreater(np.hypot(table.x - 10, table.y - 5).min(), 0.6)
        self.assertEqual(simulation.summary["arrived"], 1)

    def test_no_velocity_takes_it_into_a_wall_or_through_a_shut_door(self):
        floor = shapely.Polygon([(0, 0), (9, 0), (14, 0.5), (9, 1), (9, 6), (0, 6)]) - shapely.box(3, 1, 3.02, 5)
        door = {"name": "gate", "line": [[1.5, 0], [1.5, 6]]}
        simulation, random = Simulation({"world": {"walkable": floor}, "door": [door]}), np.random.default_rng(1)
        simulation.hold_door("gate", False)
        id, xs = simulation.add([5, 3], radius=0.25), []
        for _ in range(1500):
            simulation.drive(id, random.normal(size=2) * random.choice([1, 5, 15]))
            point = shapely.Point(steps(simulation, 1).positions[0])
            self.assertTrue(floor.contains(point) and floor.boundary.distance(point) > 0.23, point)
            xs.append(point.x)
        self.assertTrue(1.7 < min(xs) < 1.8 and max(xs) > 8.7, (min(xs), max(xs)))

    def test_it_slides_along_a_wall_and_up_a_stair(self):
        simulation = Simulation(house(agent=[{"position": [8, 0.5]}]))
        for _ in range(90):
            simulation.drive(1, [1, -0.5])
            simulation.step()
        np.testing.assert_allclose(simulation.positions, [[17, 0.16]], atol=0.01)
        self.assertEqual((simulation.levels[0], simulation.elevations[0]), (1, 3))


class Anything(Case):
    def test_random_changes_leave_a_run_that_a_pickle_continues(self):
        for seed, (scene, start) in enumerate([("station", 33), ("school", 20), ("fog", 5), ("street", 10)]):
            simulation, random = Simulation(scene, model="orca", record="never"), np.random.default_rng(seed)
            simulation.run(start)
            spots = list(zip(simulation.positions, simulation.levels, strict=True))
            names, made = simulation.level_names or [None], 0
            for _ in range(60):
                id, (at, level) = random.integers(simulation.summary["agents"]) + 1, spots[random.integers(len(spots))]
                changes = [
                    (simulation.add, [at], {"level": names[level]}),
                    (simulation.remove, [id], {}),
                    (simulation.redirect, [id], {"goal": at, "goal_level": names[level]}),
                    (simulation.drive, [id, random.normal(size=2)], {}),
                    (simulation.place, [id, at, names[level]], {}),
                ]
                change, arguments, keys = changes[random.integers(len(changes))]
                try:
                    change(*arguments, **keys)
                    made += 1
                except ValueError as error:
                    self.assertRegex(str(error), "there is no agent|outside the floor|in a lift")
                simulation.step()
            self.assertGreater(made, 15, scene)
            self.assertSameRun(steps(pickle.loads(pickle.dumps(simulation)), 10), steps(simulation, 10))
