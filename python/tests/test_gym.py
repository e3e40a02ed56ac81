"""The Gymnasium environment."""

import copy
import warnings

import gymnasium
import numpy as np
from gymnasium.utils.env_checker import check_env, data_equivalence
from support import UTM, Case, box, hall, house

from passerby.gym import CrowdEnv

SENSORS = ("eye", "rays", "neighbours")


def episode(env, seed=1, policy=lambda observation: observation["goal"][:2], **options):
    """Every step of an episode, by default along the route."""
    steps = [(*env.reset(seed=seed, options=options)[:1], 0.0, False, False, {})]
    while not any(steps[-1][2:4]):
        steps.append(env.step(policy(steps[-1][0])))
    return steps


def bystanders(*places):
    return hall(agent=[{"position": place, "goal": "none", "speed": 0, "radius": 0.2} for place in places])


class Environment(Case):
    def test_gymnasiums_checks_pass_without_a_warning(self):
        for scenario, observe in [("crossing", "eye"), ("bottleneck", "rays"), ("station", "neighbours")]:
            with self.subTest(observe), warnings.catch_warnings():
                warnings.simplefilter("error")
                check_env(gymnasium.make("Passerby-v0", scenario=scenario, observe=observe).unwrapped)

    def test_a_frame_shows_the_robots_level_from_above(self):
        people = [("ground", [5, 6]), ("first", [7, 6])]
        agents = [{"level": level, "position": UTM + place, "goal": "none"} for level, place in people]
        robot = {"level": "ground", "position": UTM + [5, 4], "goal": UTM + [2, 4]}
        keys = {"scenario": house(UTM, agent=agents), "robot": robot, "sensor_range": 8}
        env = gymnasium.make("passerby.gym:Passerby-v0", render_mode="rgb_array", **keys)
        env.reset(seed=1)
        frame = env.render()
        self.assertEqual((frame.shape, frame.dtype, env.metadata["render_fps"]), ((512, 512, 3), np.uint8, 10))
        places = [(0, 0), (0, 2), (-3, 0), (0, -5), (2, -2), (2, 2)]
        *colours, below_somebody = (tuple(frame[256 - 32 * north, 256 + 32 * east]) for east, north in places)
        self.assertEqual((len(set(colours)), below_somebody), (5, colours[-1]))
        self.assertIsNone(CrowdEnv().render())
        self.refuses("'ansi' is not a known render mode", CrowdEnv, render_mode="ansi")

    def test_equal_seeds_give_equal_episodes_and_a_copy_goes_on_alike(self):
        one, other = (CrowdEnv("street", observe=SENSORS, warm_up=4, time_limit=2, threads=n) for n in (1, 2))
        unlike = episode(other, seed=2)
        steps = episode(one)
        self.assertTrue(data_equivalence(steps, episode(other), exact=True))
        self.assertFalse(data_equivalence(steps[0], unlike[0]))
        self.assertTrue(all(step[0] in one.observation_space for step in steps))
        one.reset(seed=3)
        self.assertTrue(data_equivalence(copy.deepcopy(one).step([1, 0]), one.step([1, 0]), exact=True))

    def test_a_robot_that_follows_its_route_gets_there_in_any_scene(self):
        lone = {"crowd.count": 1}
        scenes = [("circle", lone), ("rimea-6", lone), ("fog", {}), (house(UTM, crowd=[{"count": 2}]), {})]
        for scene, settings in scenes:
            env = CrowdEnv(scene, model="orca", settings=settings, end_on_collision=False)
            for seed in range(3):
                with self.subTest(scene=scene, seed=seed):
                    info = episode(env, seed)[-1][-1]
                    self.assertTrue(info["is_success"] and 0.9 < info["path_efficiency"] <= 1, info)
        info = episode(env, position=UTM + [2, 6], level="first", exit="out")[-1][-1]
        self.assertTrue(info["is_success"] and 30 < info["path_length"] < 36, info)

    def test_the_route_leads_on_from_every_point_of_a_stairs_edge(self):
        env = CrowdEnv("school", model="orca", settings={"crowd.count": 1}, end_on_collision=False, time_limit=40)
        for x in (0.0005, 0.02, 0.1, 0.3):
            info = episode(env, position=[x, 1.95], level="first", goal=[3, 1.5], goal_level="ground")[-1][-1]
            self.assertTrue(info["is_success"] and info["path_efficiency"] > 0.9, (x, info))

    def test_the_measures_of_a_known_walk(self):
        robot = {"position": [2, 5], "goal": [12.5, 5]}
        scenario = bystanders([5, 5.65], [9, 5.3], [7, 8])
        scenario["model"] = {"preset": "paper"}
        steps = episode(CrowdEnv(scenario, robot=robot, speed=1, end_on_collision=False))
        info = steps[-1][-1]
        self.assertEqual((info["is_success"], info["collisions"], info["intrusions"]), (True, 1, 2))
        np.testing.assert_allclose([info["path_length"], info["time"], info["path_efficiency"]], [10, 10, 1], atol=0.11)
        self.assertAlmostEqual(sum(step[1] for step in steps), 10 + 10 - 5 - info["intrusion_time"], places=3)

        _, _, terminated, truncated, info = episode(CrowdEnv(scenario, robot=robot))[-1]
        self.assertEqual((terminated, truncated, info["is_success"], info["path_efficiency"]), (True, False, False, 0))
        idle = episode(CrowdEnv(scenario, robot=robot, time_limit=1), policy=lambda _: [0, 0])
        self.assertEqual((len(idle), *idle[-1][2:4]), (11, False, True))

    def test_sensors_are_in_the_robots_frame_and_stop_at_walls(self):
        scenario = {**bystanders([4, 7], [1, 5], [7, 5]), "obstacle": [{"area": [[5, 4], [5.1, 6]]}]}
        env = CrowdEnv(scenario, observe=SENSORS, robot={"position": [4, 5], "goal": [4, 9.5]}, rays=4, neighbours=3)
        observation, _ = env.reset(seed=1)
        np.testing.assert_allclose(observation["goal"], [1, 0, 4], atol=1e-5)
        np.testing.assert_allclose(observation["rays"], [1.8, 2.8, 5, 1], atol=1e-5)
        expected = [[1, 2, 0, 0, 0, 0.2], [1, 0, 3, 0, 0, 0.2], [0] * 6]
        np.testing.assert_allclose(observation["neighbours"], expected, atol=1e-5)
        self.assertEqual(np.unique(observation["eye"][..., 0]).tolist(), [0, 204])
        env.step([0, 7])
        np.testing.assert_allclose(env.simulation.positions[-1], [3.88, 5], atol=1e-5)

    def test_mistakes_are_refused(self):
        self.refuses("'lidar' is not a known sensor", CrowdEnv, observe="lidar")
        self.refuses("radius must be", CrowdEnv, radius=np.nan)
        self.refuses("'gaol' is not a known key", CrowdEnv, robot={"gaol": [0, 0]})
        self.refuses("is outside the floor", CrowdEnv, "bottleneck", robot={"position": [-1, 0]})
        self.refuses("no way", CrowdEnv, "bottleneck", radius=1.5, robot={"position": [5, 5], "goal": [13, 5]})
        self.refuses("no spot", CrowdEnv, {"world": {"walkable": box(0, 0, 9, 0.5)}, "crowd": [{"count": 1}]})
        env = CrowdEnv()
        self.assertRaises(gymnasium.error.ResetNeeded, env.step, [0, 0])
        env.reset(seed=1)
        self.refuses("must be finite", env.step, [np.nan, 0])
        self.refuses("must have the shape", env.step, [1, 0, 0])
        self.assertEqual(env.step([1, 0])[-1]["time"], 0.1)

    def test_the_scenarios_events_leave_the_robots_goal_alone(self):
        env = CrowdEnv(hall(event=[{"at": 1, "exit": "east"}]), robot={"position": [10, 5], "goal": [2, 2]})
        self.assertTrue(episode(env)[-1][4]["is_success"])
        self.assertLess(env.simulation.positions[0, 0], 3)

    def test_frames_in_which_the_robot_would_pass_through_people_are_refused(self):
        self.refuses("set `dt` to at most 0.375 s", CrowdEnv, hall(dt=1))

    def test_one_spell_of_contact_is_one_collision(self):
        env = CrowdEnv(hall(), robot={"position": [4.4, 5], "goal": [15, 5]}, end_on_collision=False)
        env.reset(seed=1)
        env.simulation.drive(env.simulation.add([5, 5], goal="none", radius=0.2), (0, 0))
        env.step([1, 0])
        for _ in range(5):
            env.simulation.place(env.robot_id, [4.52, 5])
            env.step([0, 0])
            env.simulation.place(env.robot_id, [4.48, 5])
            env.step([0, 0])
        env.simulation.place(env.robot_id, [4.52, 5])
        self.assertEqual(env.step([0, 0])[4]["collisions"], 1)
