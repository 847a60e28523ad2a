// OctoMap's side of src/bin/scans.rs, which compiles and runs it.
//
// It reads rays as six floats each. It adds the first half of them and casts the others, and prints the least
// seconds for each of those, the map's bytes, its occupied voxels, and the number of rays that hit one.

#include <octomap/octomap.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

struct Ray {
    octomap::point3d from, to;
};

template <typename Work> double seconds_of(Work work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

int main(int, char **arguments) {
    std::vector<Ray> rays;
    for (float at[6]; std::fread(at, sizeof at, 1, stdin) == 1;) {
        rays.push_back({{at[0], at[1], at[2]}, {at[3], at[4], at[5]}});
    }
    const size_t half = rays.size() / 2;
    double adding = INFINITY, casting = INFINITY;
    size_t bytes = 0, occupied = 0, hits = 0;
    for (int round = std::stoi(arguments[1]); round > 0; round--) {
        octomap::OcTree map(1.0);
        const auto chance = [](int twentieths) { return octomap::probability(twentieths / 20.0); };
        map.setProbHit(chance(17));
        map.setProbMiss(chance(-8));
        map.setClampingThresMin(chance(-40));
        map.setClampingThresMax(chance(70));
        map.setOccupancyThres(0.501);
        // Lazy updates are its quickest way. The inner nodes are brought up to date once, at the end.
        adding = std::min(adding, seconds_of([&] {
            for (size_t i = 0; i < half; i++) map.insertRay(rays[i].from, rays[i].to, -1.0, true);
            map.updateInnerOccupancy();
        }));
        map.prune();
        hits = 0;
        casting = std::min(casting, seconds_of([&] {
            for (size_t i = half; i < rays.size(); i++) {
                const octomap::point3d step = rays[i].to - rays[i].from;
                octomap::point3d end;
                hits += map.castRay(rays[i].from, step, end, true, step.norm());
            }
        }));
        bytes = map.memoryUsage();
        occupied = 0;
        for (auto leaf = map.begin_leafs(); leaf != map.end_leafs(); ++leaf) {
            if (map.isNodeOccupied(*leaf)) occupied += std::pow(leaf.getSize(), 3);
        }
    }
    std::printf("%g %g %zu %zu %zu\n", adding, casting, bytes, occupied, hits);
}
