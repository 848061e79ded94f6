// Leads a planner that searches locally, as MPPI does, to a way out that its samples do not reach.
//
// MPPI's samples lie within centimetres of its last plan for the first second. With a walker dead
// ahead they all cost alike, and a way round may get worse before it gets better. So a few whole
// swerves are tried too, and the best draws the samples. To stop or to back, MPPI needs no help.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <vector>

#include "sfm_predictor/hazard.hpp"

namespace sfm
{

// Radians that an escape turns by before it goes straight on, at most this many a second.
constexpr float TURNS[] = {0, 0.5F, -0.5F, 1, -1, 1.6F, -1.6F}, TURN_RATE = 1.5F;
// Its change of speed, in m/s², which most robots manage.
constexpr float ACCELERATION = 1.0F;
// Plans are compared at these seconds ahead, where a radian counts as these metres.
constexpr float COMPARED[] = {0.5F, 1.0F, 2.0F}, RADIAN = 0.3F;

struct Robot
{
  float x, y, yaw, speed;
  float fastest, turn_rate;  // its limits
};

// A number for each of some trajectories, at each step.
struct Table
{
  size_t steps;
  std::vector<float> values = {};
  float operator()(size_t i, size_t k) const {return values[i * steps + k];}
};

struct Plans
{
  Table x, y, yaw;

  void add(float at_x, float at_y, float at_yaw)
  {
    x.values.push_back(at_x), y.values.push_back(at_y), yaw.values.push_back(at_yaw);
  }
};

// The first is the mean of the samples. The escapes follow, and each stops where it is not free.
template<typename Samples, typename IsFree>
Plans plans_of(const Trajectories<Samples> & samples, const Robot & robot, IsFree is_free)
{
  Plans plans{{samples.steps}, {samples.steps}, {samples.steps}};
  const size_t some = std::min<size_t>(samples.count, 64);
  for (size_t k = 0; k < samples.steps; ++k) {
    float x = 0, y = 0, yaw = 0;
    for (size_t i = 0; i < some; ++i) {
      x += samples.x(i, k), y += samples.y(i, k), yaw += samples.yaw(i, k);
    }
    plans.add(x / some, y / some, yaw / some);
  }
  const float dt = samples.dt, most = dt * std::min(robot.turn_rate, TURN_RATE);
  for (const float turn : TURNS) {
    float x = robot.x, y = robot.y, yaw = robot.yaw, speed = robot.speed;
    for (size_t k = 0; k < samples.steps; ++k) {
      speed += std::clamp(robot.fastest - speed, -dt * ACCELERATION, dt * ACCELERATION);
      yaw += std::clamp(robot.yaw + turn - yaw, -most, most);
      const float to_x = x + dt * speed * std::cos(yaw), to_y = y + dt * speed * std::sin(yaw);
      if (is_free(to_x, to_y)) {
        x = to_x, y = to_y;
      }
      plans.add(x, y, yaw);
    }
  }
  return plans;
}

// The mean metres between the i-th of some trajectories and the j-th of others.
template<typename One, typename Other>
float distance(const Trajectories<One> & a, size_t i, const Trajectories<Other> & b, size_t j)
{
  float sum = 0;
  for (const float time : COMPARED) {
    const size_t k = a.step_at(time);
    const float dx = a.x(i, k) - b.x(j, k), dy = a.y(i, k) - b.y(j, k);
    const float turn = RADIAN * (a.yaw(i, k) - b.yaw(j, k));
    sum += std::sqrt(dx * dx + dy * dy + turn * turn);
  }
  return sum / std::size(COMPARED);
}

// For each sample, a cost that falls toward the escape that saves the most hazard, if any is worth
// its `detour`, which is the hazard that a metre lost on the way to the path's end is as bad as.
template<typename Samples, typename IsFree, typename Hazard>
std::vector<float> pull_to_escape(
  const Trajectories<Samples> & samples, const Robot & robot, IsFree is_free, Hazard hazard_of,
  const Pose & path_end, float detour)
{
  const Plans plans = plans_of(samples, robot, is_free);
  const size_t count = plans.x.values.size() / samples.steps;
  const Trajectories<Table> tried{plans.x, plans.y, plans.yaw, count, samples.steps, samples.dt};
  const std::vector<float> hazards = hazard_of(tried);
  const auto to_go = [&, k = tried.step_at(std::end(COMPARED)[-1])](size_t j) {
      return std::hypot(tried.x(j, k) - path_end.x, tried.y(j, k) - path_end.y);
    };
  size_t best = 0;
  float gain = 0;
  for (size_t j = 1; j < count; ++j) {
    const float saved = hazards[0] - hazards[j] - detour * std::max(to_go(j) - to_go(0), 0.0F);
    if (saved > gain) {
      best = j, gain = saved;
    }
  }
  std::vector<float> costs(samples.count);
  const float slope = gain / (distance(tried, best, tried, 0) + 0.1F);
  for (size_t i = 0; i < samples.count && best > 0; ++i) {
    costs[i] = slope * distance(samples, i, tried, best);
  }
  return costs;
}

}  // namespace sfm
