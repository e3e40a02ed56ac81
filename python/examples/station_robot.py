"""A robot crosses the station by its range rays: through the hall and a gate, and down the stairs to the platform."""

import gymnasium
import numpy as np

env = gymnasium.make(
    "passerby.gym:Passerby-v0",
    scenario="station",
    observe="rays",
    robot={"position": [2, 11], "level": "hall", "goal": [60, 11], "goal_level": "platform"},
    radius=0.25,
    warm_up=20,
    time_limit=180,
    end_on_collision=False,
    record=True,
)
angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
directions = np.stack([np.cos(angles), np.sin(angles)], axis=1)


def policy(observation: dict[str, np.ndarray]) -> np.ndarray:
    """Follow the route, slow down for what is in the lane ahead, and edge away from what is near."""
    course, rays = observation["goal"][:2], observation["rays"]
    hits = directions * rays[:, None]
    ahead, aside = hits @ course, hits @ [-course[1], course[0]]
    room = ahead[(ahead > 0) & (np.abs(aside) < 0.22)].min(initial=10)
    push = -directions.T @ np.maximum(0.6 - rays, 0) / 4
    return course * np.clip(room - 0.4, 0.15, 1) + push


observation, info = env.reset(seed=1)
done = False
while not done:
    observation, reward, terminated, truncated, info = env.step(policy(observation))
    done = terminated or truncated
for measure, value in info.items():
    print(f"{measure}: {value:.3g}" if isinstance(value, float) else f"{measure}: {value}")
env.unwrapped.simulation.result().save("robot.html")
