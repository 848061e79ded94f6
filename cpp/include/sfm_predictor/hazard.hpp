// A smooth cost of being where people will be, when they are there, for planners that optimise.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "sfm_predictor/forecast.hpp"

namespace sfm
{

// Seconds between the times that are compared. A walker and a robot close by 0.4 m in that time.
constexpr float PERIOD = 0.2F;
// A walker's blob is drawn out ahead of them by this many seconds, which it reaches this far into
// the future. MPPI improves by small steps, so this turns a dash in front into a wait behind.
constexpr float LEAD = 0.4F, FULL_LEAD_AT = 1.5F;
// Within these metres of the path's end, and from then on, what happens counts this much less each
// period. In full it would keep the robot from a busy goal, yet the robot has still to turn there.
constexpr float ARRIVED = 0.25F, FADING = 0.85F;
// A blob ends at this squared distance, in standard deviations.
constexpr float EDGE = 9.0F;
// A blob that cannot reach this closeness on any trajectory is skipped.
constexpr float NEGLIGIBLE = 0.002F;

struct Tuning
{
  float clearance = 0.5F;   // metres between centres
  float half_life = 1.0F;   // seconds ahead at which a meeting costs half
  float look_ahead = 4.0F;  // seconds. Past its end, a trajectory keeps its velocity
};

struct Pose
{
  float x = 0, y = 0;
};

// Close to exp(-EDGE * squared / 2), and far cheaper.
inline float bell(float squared)
{
  const float inside = std::max(1 - squared, 0.0F);
  return (inside * inside) * (inside * inside);
}

// For each point, about the chance that somebody is within `clearance` of it.
inline std::vector<float> closeness(
  const std::vector<Blob> & blobs, const std::vector<float> & x, const std::vector<float> & y,
  float clearance)
{
  std::vector<float> sums(x.size());
  float left = x[0], right = x[0], bottom = y[0], top = y[0];
  for (size_t i = 0; i < x.size(); ++i) {
    left = std::min(left, x[i]), right = std::max(right, x[i]);
    bottom = std::min(bottom, y[i]), top = std::max(top, y[i]);
  }
  for (const Blob blob : blobs) {
    // The disc is taken as a Gaussian of the same area, so that its overlap with a blob is another.
    const float reach = blob.reach(clearance);
    const float disc = reach * reach / 2;
    const float xx = blob.xx + disc, yy = blob.yy + disc, area = xx * yy - blob.xy * blob.xy;
    const float peak = blob.weight * disc / std::sqrt(area);
    const float gap_x = std::max({left - blob.x, blob.x - right, 0.0F});
    const float gap_y = std::max({bottom - blob.y, blob.y - top, 0.0F});
    // Written so that it also skips what is not a number.
    if (!(peak * bell(std::max(gap_x * gap_x / xx, gap_y * gap_y / yy) / EDGE) > NEGLIGIBLE &&
      std::isfinite(blob.x + blob.y + peak)))
    {
      continue;
    }
    const float a = yy / area / EDGE, b = -2 * blob.xy / area / EDGE, c = xx / area / EDGE;
    for (size_t i = 0; i < sums.size(); ++i) {
      const float dx = x[i] - blob.x, dy = y[i] - blob.y;
      sums[i] += peak * bell(dx * (a * dx + b * dy) + c * dy * dy);
    }
  }
  return sums;
}

// `x(i, k)` and `y(i, k)` are where the i-th has the robot after k + 1 steps of `dt` seconds.
template<typename Table>
struct Trajectories
{
  const Table & x, & y;
  size_t count, steps;
  float dt;
};

// For each trajectory, the seconds that it spends close to people, the sooner ones counting more.
template<typename Table>
std::vector<float> hazard(
  const Forecast & forecast, float age, const Trajectories<Table> & robot, const Pose & path_end,
  const Tuning & tuning)
{
  std::vector<float> costs(robot.count), x(robot.count), y(robot.count), underway(robot.count, 1);
  if (robot.count == 0 || robot.steps < 2 || forecast.blobs.empty()) {
    return costs;
  }
  const size_t stride = std::max(std::lround(PERIOD / robot.dt), 1L), last = robot.steps - 1;
  const size_t before = last - std::min(stride, last);
  for (size_t k = stride - 1; (k + 0.5F) * robot.dt < tuning.look_ahead; k += stride) {
    const size_t step = std::min(k, last);
    const float onward = static_cast<float>(k - step) / (last - before), ahead = (k + 1) * robot.dt;
    for (size_t i = 0; i < robot.count; ++i) {
      x[i] = robot.x(i, step) + onward * (robot.x(i, last) - robot.x(i, before));
      y[i] = robot.y(i, step) + onward * (robot.y(i, last) - robot.y(i, before));
    }
    const auto blobs = forecast.at(age + ahead, LEAD * std::min(ahead / FULL_LEAD_AT, 1.0F));
    const auto close = closeness(blobs, x, y, tuning.clearance);
    const float seconds = stride * robot.dt * std::exp2(-ahead / tuning.half_life);
    for (size_t i = 0; i < robot.count; ++i) {
      const float dx = x[i] - path_end.x, dy = y[i] - path_end.y;
      costs[i] += underway[i] * seconds * close[i];
      const bool arrived = (dx * dx + dy * dy < ARRIVED * ARRIVED) | (underway[i] < 1);
      underway[i] *= arrived ? FADING : 1;
    }
  }
  return costs;
}

}  // namespace sfm
