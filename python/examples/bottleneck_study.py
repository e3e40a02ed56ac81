"""The flow through a bottleneck against its width, and the density before it, measured with PedPy."""

import pedpy
import shapely

import passerby

print("width/m  flow/(1/s)  specific flow/(1/ms)  density/(1/m2)")
for width in (0.8, 1.2, 2.0):
    low, high = 5 - width / 2, 5 + width / 2
    floor = shapely.box(0, 0, 16, 10) - shapely.box(10, 0, 11, low) - shapely.box(10, high, 11, 10)
    scenario = {
        "world": {"walkable": floor},
        "exit": [{"area": [[15, 0], [16, 10]]}],
        "crowd": [{"count": 80, "area": [[3, 0.5], [9, 9.5]], "speed": {"mean": 1.34, "sd": 0.15}}],
    }
    trajectory = passerby.Simulation(scenario, seed=1).run().to_pedpy()

    line = pedpy.MeasurementLine([(10.5, low), (10.5, high)])
    _, crossings = pedpy.compute_n_t(traj_data=trajectory, measurement_line=line)
    # The first and the last ten are not in the steady state.
    frames = sorted(crossings.frame)[10:-10]
    flow = (len(frames) - 1) / (frames[-1] - frames[0]) * trajectory.frame_rate

    area = pedpy.MeasurementArea(shapely.box(8, 4, 9.5, 6))
    density = pedpy.compute_classic_density(traj_data=trajectory, measurement_area=area)
    print(f"{width:7.1f}  {flow:10.2f}  {flow / width:20.2f}  {density.density[frames[0] : frames[-1]].mean():14.2f}")
