"""Steering models in Python."""

import gc
import pickle
import weakref

import numpy as np
from support import UTM, Case, hall, house, steps

from passerby import Simulation


def blind(situation):
    return situation.preferred_velocities


def relaxing(situation):
    return situation.velocities + (situation.preferred_velocities - situation.velocities) / 0.5 * 0.1


class Models(Case):
    def test_it_walks_as_the_same_model_does_in_rust_with_manners_and_groups(self):
        forceless = {"params.social-force.strength": 0, "params.social-force.wall_strength": 0}
        settings = {**forceless, "model.perception": "nearest", "crowd.count": 30, "crowd.groups": {"share": 0.5}}
        ours, rusts = (Simulation("bottleneck", model=it, settings=settings) for it in (relaxing, "social-force"))
        np.testing.assert_allclose(steps(ours, 15).positions, steps(rusts, 15).positions, atol=1e-3)
        self.assertGreater(ours.summary["slowed"], 0)
        self.assertAlmostEqual(ours.summary["slowed"], rusts.summary["slowed"], delta=0.01)
        self.assertEqual(ours.run().summary["arrived"], 30)

    def test_it_is_called_once_a_step_with_everybody_that_it_steers_on_every_level(self):
        crowds = [{"count": 5, "level": "ground"}, {"count": 5, "level": "first", "params": {"vision": {"range": 5}}}]
        calls, crowds = [], [*crowds, {"count": 2, "model": {"steering": "orca"}}]
        simulation = Simulation(house(UTM, crowd=crowds, dt=0.2), model=lambda it: calls.append(it) or blind(it))
        simulation.drive(1, [0, 0])
        positions, levels, seen = simulation.positions, simulation.levels, simulation.sightings(7)
        steps(simulation, 2)
        np.testing.assert_allclose([(call.time, call.dt) for call in calls], [(n / 10, 0.1) for n in range(4)])
        first = calls[0]
        self.assertEqual(first.ids.tolist(), [*range(2, 11)])
        np.testing.assert_array_equal(first.positions, positions[1:10])
        np.testing.assert_array_equal(first.levels, levels[1:10])
        np.testing.assert_array_equal(first.sightings.offsets[first.sightings.viewers == 5], seen.offsets)
        people = first.sightings.ids > 0
        where = first.positions[first.sightings.viewers] + first.sightings.offsets
        self.assertTrue(people.any())
        np.testing.assert_allclose(where[people], positions[first.sightings.ids[people] - 1], rtol=0, atol=1e-4)

    def test_walls_and_bodies_hold_whatever_it_asks(self):
        simulation = Simulation(
            hall(crowd=[{"count": 20}]), model=lambda it: -1e200 * it.positions, settings={"model.preset": "paper"}
        )
        positions = steps(simulation, 200).positions
        gaps = np.linalg.norm(positions[:, None] - positions, axis=2) + np.eye(20)
        self.assertTrue(0.15 < positions.min() and positions.max() < 3 and gaps.min() > 0.24)

    def test_a_failure_takes_the_frame_back(self):
        def model(situation):
            return failure(situation) if failure and situation.time > 0.45 else blind(situation)

        def interrupt(_):
            raise KeyboardInterrupt

        failure, scenario = None, hall(crowd=[{"count": 8}], dt=0.2)
        simulation = steps(Simulation(scenario, model=model), 2)
        before = simulation.checkpoint()
        for failure, kind, words in [
            (lambda it: 1 / 0, ZeroDivisionError, "division"),
            (interrupt, KeyboardInterrupt, ""),
            (lambda it: None, ValueError, "must be an array of numbers, not None"),
            (lambda it: it.velocities.T, ValueError, r"must have the shape \(8, 2\), not \(2, 8\)"),
            (lambda it: it.velocities * [1, np.nan], ValueError, r"has nan at \[0, 1\]"),
            (lambda it: simulation.step(), ValueError, "in the middle of a step"),
        ]:
            for call in (simulation.step, simulation.run):
                self.assertRaisesRegex(kind, words, call)
                self.assertTrue(simulation.checkpoint() == before)
        failure = None
        self.assertSameRun(steps(simulation, 8), steps(Simulation(scenario, model=blind), 10))

    def test_it_is_pickled_and_jumps(self):
        simulation = Simulation("bottleneck", model=blind, settings={"crowd.count": 20, "jump": [{"from": 1, "to": 9}]})
        other = pickle.loads(pickle.dumps(steps(simulation, 3)))
        self.assertSameRun(steps(simulation, 12), steps(other, 12))
        self.assertGreater(simulation.time, 9)

    def test_one_that_holds_its_simulation_is_collected(self):
        class Model:
            def __call__(self, situation):
                return blind(situation)

        model = Model()
        model.simulation = steps(Simulation("swapping", model=model), 1)
        reference = weakref.ref(model)
        del model
        gc.collect()
        self.assertIsNone(reference())
