// Steps a crowd with the system's DetourCrowd, on a square of open ground.
//
// It reads "low high seconds step", and then "x y goal_x goal_y speed radius" for each agent. It prints the
// microseconds of an agent-step, and the mean headway in metres.

#include <DetourCrowd.h>
#include <DetourNavMesh.h>
#include <DetourNavMeshBuilder.h>
#include <DetourNavMeshQuery.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>
#include <vector>

namespace {

struct Walker {
    float x = 0, y = 0, goal_x = 0, goal_y = 0, speed = 0, radius = 0;
};

constexpr float kHeight = 1.7F;
// The range of Recast's own demo, in radii.
constexpr float kNeighbourRange = 12.0F;

bool build_square(dtNavMesh& mesh, float low, float high) {
    const unsigned short side = 1000, border = 0xffff, walkable = 1;
    const unsigned short corners[] = {0, 0, 0, 0, 0, side, side, 0, side, side, 0, 0};
    const unsigned short polygon[] = {0, 1, 2, 3, border, border, border, border};
    const unsigned char area = 0;
    dtNavMeshCreateParams params{};
    params.verts = corners;
    params.vertCount = params.nvp = 4;
    params.polys = polygon;
    params.polyFlags = &walkable;
    params.polyAreas = &area;
    params.polyCount = 1;
    params.bmin[0] = params.bmin[2] = low;
    params.bmax[0] = params.bmax[2] = high;
    params.bmax[1] = params.walkableHeight = kHeight;
    params.cs = (high - low) / side;
    params.ch = 0.1F;
    unsigned char* data = nullptr;
    int size = 0;
    return dtCreateNavMeshData(&params, &data, &size) && dtStatusSucceed(mesh.init(data, size, DT_TILE_FREE_DATA));
}

bool add(dtCrowd& crowd, const Walker& walker) {
    dtCrowdAgentParams params{};
    params.radius = walker.radius;
    params.height = kHeight;
    params.maxAcceleration = 8.0F;
    params.maxSpeed = walker.speed;
    params.collisionQueryRange = kNeighbourRange * walker.radius;
    params.updateFlags = DT_CROWD_ANTICIPATE_TURNS | DT_CROWD_OBSTACLE_AVOIDANCE;
    const float start[] = {walker.x, 0, walker.y}, goal[] = {walker.goal_x, 0, walker.goal_y};
    const int agent = crowd.addAgent(start, &params);
    dtPolyRef polygon = 0;
    float nearest[3] = {};
    crowd.getNavMeshQuery()->findNearestPoly(goal, crowd.getQueryExtents(), crowd.getFilter(0), &polygon, nearest);
    return agent >= 0 && crowd.requestMoveTarget(agent, polygon, nearest);
}

}  // namespace

int main() {
    float low = 0, high = 0, seconds = 0, step = 0;
    std::cin >> low >> high >> seconds >> step;
    std::vector<Walker> walkers;
    for (Walker one; std::cin >> one.x >> one.y >> one.goal_x >> one.goal_y >> one.speed >> one.radius;) {
        walkers.push_back(one);
    }
    const int count = static_cast<int>(walkers.size());
    dtNavMesh mesh;
    dtCrowd crowd;
    if (walkers.empty() || !build_square(mesh, low, high) || !crowd.init(count, walkers[0].radius, &mesh) ||
        !std::all_of(walkers.begin(), walkers.end(), [&](const Walker& walker) { return add(crowd, walker); })) {
        std::cerr << "DetourCrowd did not take the crowd\n";
        return 1;
    }
    const long steps = std::lround(seconds / step);
    const auto began = std::chrono::steady_clock::now();
    for (long done = 0; done < steps; ++done) {
        crowd.update(step, nullptr);
    }
    const std::chrono::duration<double, std::micro> took = std::chrono::steady_clock::now() - began;
    double headway = 0;
    for (int agent = 0; agent < count; ++agent) {
        const Walker& walker = walkers[agent];
        headway += (crowd.getAgent(agent)->npos[0] - walker.x) * std::copysign(1.0F, walker.goal_x - walker.x);
    }
    std::cout << took.count() / static_cast<double>(steps * count) << ' ' << headway / count << '\n';
}
