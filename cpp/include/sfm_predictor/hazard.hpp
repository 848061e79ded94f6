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
  float clearance = 0.5F;   // metres from the robot's spine to a pedestrian's centre
  float half_life = 1.0F;   // seconds ahead at which a meeting costs half
  float look_ahead = 4.0F;  // seconds. Past its end, a trajectory keeps its velocity
  float speed_cost = 1.0F;  // a meeting costs this much more for each m/s at which it is driven into
  float rear = 0, front = 0;  // the ends of the spine, along x. A round robot's is a point
};

struct Pose
{
  float x = 0, y = 0;
};

// The robot at one time, on each of its trajectories.
struct States
{
  explicit States(size_t count)
  : x(count), y(count), cos(count, 1), sin(count), vx(count), vy(count) {}
  std::vector<float> x, y, cos, sin, vx, vy;
};

// Close to exp(-EDGE * squared / 2), and far cheaper.
inline float bell(float squared)
{
  const float inside = std::max(1 - squared, 0.0F);
  return (inside * inside) * (inside * inside);
}

// For each state, about the chance that somebody is within the clearance, weighed by speed.
inline std::vector<float> closeness(
  const std::vector<Blob> & blobs, const States & robot, const Tuning & tuning)
{
  const auto & [x, y, cos, sin, vx, vy] = robot;
  const float rear = tuning.rear, front = tuning.front, spine = std::max(front, -rear);
  std::vector<float> sums(x.size());
  float left = x[0], right = x[0], bottom = y[0], top = y[0];
  for (size_t i = 0; i < x.size(); ++i) {
    left = std::min(left, x[i]), right = std::max(right, x[i]);
    bottom = std::min(bottom, y[i]), top = std::max(top, y[i]);
  }
  for (const Blob blob : blobs) {
    // The disc is taken as a Gaussian of the same area, so that its overlap with a blob is another.
    const float reach = blob.reach(tuning.clearance);
    const float disc = reach * reach / 2;
    const float xx = blob.xx + disc, yy = blob.yy + disc, area = xx * yy - blob.xy * blob.xy;
    const float peak = blob.weight * disc / std::sqrt(area);
    const float gap_x = std::max({left - spine - blob.x, blob.x - right - spine, 0.0F});
    const float gap_y = std::max({bottom - spine - blob.y, blob.y - top - spine, 0.0F});
    // Written so that it also skips what is not a number.
    if (!(peak * bell(std::max(gap_x * gap_x / xx, gap_y * gap_y / yy) / EDGE) > NEGLIGIBLE &&
      std::isfinite(blob.x + blob.y + peak)))
    {
      continue;
    }
    const float a = yy / area / EDGE, b = -2 * blob.xy / area / EDGE, c = xx / area / EDGE;
    const float rate = tuning.speed_cost / reach;
    float * __restrict sum = sums.data();  // or the loop has too many arrays to be vectorised
    for (size_t i = 0; i < x.size(); ++i) {
      float dx = blob.x - x[i], dy = blob.y - y[i];
      const float along = std::min(std::max(dx * cos[i] + dy * sin[i], rear), front);
      dx -= along * cos[i], dy -= along * sin[i];
      const float driven = 1 + rate * std::max(dx * vx[i] + dy * vy[i], 0.0F);
      sum[i] += peak * driven * bell(dx * (a * dx + b * dy) + c * dy * dy);
    }
  }
  return sums;
}

// `x(i, k)`, `y(i, k)` and `yaw(i, k)` are where the i-th has the robot after k + 1 steps of `dt` seconds.
template<typename Table>
struct Trajectories
{
  const Table & x, & y, & yaw;
  size_t count, steps;
  float dt;

  size_t step_at(float time) const {return std::min(static_cast<size_t>(time / dt), steps - 1);}
};

// For each trajectory, the seconds that it spends close to people, the sooner ones counting more.
template<typename Table>
std::vector<float> hazard(
  const Forecast & forecast, float age, const Trajectories<Table> & robot, const Pose & path_end,
  const Tuning & tuning)
{
  std::vector<float> costs(robot.count), underway(robot.count, 1);
  States states(robot.count);
  auto & [x, y, cos, sin, vx, vy] = states;
  if (robot.count == 0 || robot.steps < 2 || forecast.blobs.empty()) {
    return costs;
  }
  const size_t stride = std::max(std::lround(PERIOD / robot.dt), 1L), last = robot.steps - 1;
  for (size_t k = stride - 1; (k + 0.5F) * robot.dt < tuning.look_ahead; k += stride) {
    const size_t step = std::clamp<size_t>(k, 1, last), before = step - std::min(stride, step);
    const float rate = 1 / ((step - before) * robot.dt), ahead = (k + 1) * robot.dt;
    const float onward = ahead - (step + 1) * robot.dt;
    for (size_t i = 0; i < robot.count; ++i) {
      vx[i] = rate * (robot.x(i, step) - robot.x(i, before));
      vy[i] = rate * (robot.y(i, step) - robot.y(i, before));
      x[i] = robot.x(i, step) + onward * vx[i], y[i] = robot.y(i, step) + onward * vy[i];
    }
    for (size_t i = 0; i < robot.count && (tuning.rear != 0 || tuning.front != 0); ++i) {
      cos[i] = std::cos(robot.yaw(i, step)), sin[i] = std::sin(robot.yaw(i, step));
    }
    const auto blobs = forecast.at(age + ahead, LEAD * std::min(ahead / FULL_LEAD_AT, 1.0F));
    const auto close = closeness(blobs, states, tuning);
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
