// The critic's arithmetic. It needs only a compiler, and exits with the number of failed checks.

#include <cmath>
#include <cstdio>
#include <vector>

#include "sfm_predictor/escape.hpp"

namespace
{

int failures = 0;
#define CHECK(claim) \
  if (!(claim)) {std::printf("line %d: %s\n", __LINE__, #claim); ++failures;}

constexpr float DT = 0.05F;

bool near(float a, float b, float within = 1e-3F) {return std::abs(a - b) <= within;}

// Robots that leave the origin along one axis, each at its own speed.
struct Axis
{
  std::vector<float> speeds;
  float operator()(size_t i, size_t k) const {return speeds[i] * (k + 1) * DT;}
};

sfm::Forecast walker(float x, float y, float vx, float vy, float weight = 1)
{
  sfm::Forecast forecast;
  for (int k = 1; k <= 24; ++k) {
    const float t = 0.2F * k;
    forecast.times.push_back(t);
    forecast.blobs.push_back({x + vx * t, y + vy * t, weight, 0.01F, 0, 0.01F});
  }
  return forecast;
}

float cost(
  const sfm::Forecast & forecast, float speed, float age = 0, sfm::Tuning tuning = {},
  sfm::Pose path_end = {99, 0})
{
  const Axis x{{speed}}, y{{0}};
  const sfm::Trajectories<Axis> robot{x, y, y, 1, 56, DT};
  return sfm::hazard(forecast, age, robot, path_end, tuning)[0];
}

std::vector<float> closeness_at(
  const std::vector<sfm::Blob> & blobs, std::vector<float> x, std::vector<float> y,
  sfm::Tuning tuning = {}, float vx = 0)
{
  sfm::States states(x.size());
  states.x = x, states.y = y, states.vx.assign(x.size(), vx);
  return sfm::closeness(blobs, states, tuning);
}
void the_same_place_costs_only_at_the_same_time()
{
  const auto meeting = walker(1, -2.4F, 0, 1.2F), long_gone = walker(1, 0.6F, 0, 1.2F);
  CHECK(cost(meeting, 0.5F) > 0.1F);
  CHECK(cost(meeting, 0) < cost(meeting, 0.5F) / 20);
  CHECK(cost(long_gone, 0.5F) < cost(meeting, 0.5F) / 100);
}

void someone_larger_costs_what_as_much_more_clearance_would()
{
  const auto pedestrian = walker(2, 0.9F, -0.5F, 0);
  auto wheelchair = pedestrian;
  for (auto & blob : wheelchair.blobs) {
    blob.radius += 0.3F;
  }
  wheelchair.move({});
  CHECK(cost(wheelchair, 0.5F) > 3 * cost(pedestrian, 0.5F));
  CHECK(near(cost(wheelchair, 0.5F), cost(pedestrian, 0.5F, 0, {0.8F})));
}

void a_forecast_in_a_utm_frame_keeps_its_centimetres()
{
  sfm::Forecast forecast{{1}, {{0.13F, 0.07F, 1, 1, 0, 1}}, 500000, 5400000};
  forecast.move({5400002, -499999, M_PI / 2});
  CHECK(near(forecast.blobs[0].x, 1.93F) && near(forecast.blobs[0].y, 1.13F));
}

void an_old_forecast_is_read_further_on()
{
  CHECK(near(cost(walker(1, -3, 0, 1.2F), 0.5F, 0.5F), cost(walker(1, -2.4F, 0, 1.2F), 0.5F)));
}

void a_meeting_costs_half_a_half_life_later_and_in_proportion_to_its_weight()
{
  const sfm::Tuning far{0.5F, 1.5F, 9};
  const float soon = cost(walker(0, -3, 0, 1), 0, 0, far);
  CHECK(near(cost(walker(0, -4.5F, 0, 1), 0, 0, far) / soon, 0.5F, 0.02F));
  CHECK(near(cost(walker(0, -3, 0, 1, 0.25F), 0, 0, far) / soon, 0.25F, 0.01F));
}

void it_looks_past_the_end_of_the_trajectory()
{
  const auto standing = walker(2.5F, 0, 0, 0);
  CHECK(cost(standing, 0.5F, 0, {0.5F, 1.5F, 2.8F}) == 0);
  CHECK(cost(standing, 0.5F) > 0.005F);
}

void passing_in_front_costs_more_than_behind()
{
  const auto blobs = walker(0, 0, 1, 0).at(2, sfm::LEAD);
  const auto close = closeness_at(blobs, {2.6F, 1.4F}, {0, 0});
  CHECK(close[0] > 3 * close[1]);
}

void what_follows_the_arrival_fades()
{
  const auto late = walker(0.1F, -3.5F, 0, 1);
  CHECK(cost(late, 0, 0, {}, {0.1F, 0}) < cost(late, 0) / 5);
}

void closeness_is_about_the_chance_of_being_within_the_clearance()
{
  // Exactly, for a round Gaussian: 1 - exp(-r² / 2σ²).
  const auto close = closeness_at({{0, 0, 1, 1, 0, 1}}, {0, 9}, {0, 0});
  CHECK(near(close[0], 1 - std::exp(-0.125F), 0.01F));
  CHECK(close[1] == 0);
}

void a_blob_leans_as_its_covariance_does_in_any_frame()
{
  sfm::Forecast forecast{{1}, {{1, 0, 1, 1, 0, 0.01F}}};
  forecast.move({10, 0, static_cast<float>(M_PI / 4)});
  const auto blob = forecast.blobs[0];
  CHECK(near(blob.x, 10.707F) && near(blob.y, 0.707F));
  CHECK(near(blob.xx, 0.505F) && near(blob.xy, 0.495F) && near(blob.yy, 0.505F));
  const auto close = closeness_at(
    forecast.at(2, 0), {blob.x + 1, blob.x + 1}, {blob.y + 1, blob.y - 1});
  CHECK(close[0] > 0.1F && close[1] == 0);
}

void someone_at_the_nose_of_a_long_robot_costs_as_much_as_beside_it()
{
  sfm::Tuning long_robot;
  long_robot.front = 1.5F;
  const std::vector<sfm::Blob> ahead{{1.9F, 0, 1, 0.01F, 0, 0.01F}};
  const auto close = closeness_at(ahead, {0, 1}, {0, 0.4F}, long_robot);
  CHECK(close[0] > 0.3F && near(close[0], close[1]));
  CHECK(closeness_at(ahead, {0}, {0})[0] == 0);
}

void a_meeting_costs_more_the_faster_the_robot_moves_into_it()
{
  const auto at_speed = [](float vx) {
      return closeness_at({{0.5F, 0, 1, 0.01F, 0, 0.01F}}, {0}, {0}, {}, vx)[0];
    };
  CHECK(at_speed(1) > 1.2F * at_speed(0.5F) && at_speed(0.5F) > 1.2F * at_speed(0));
  CHECK(at_speed(-1) == at_speed(0));
}

// Three samples at 0.5 m/s: one bears left, one goes straight on, and one bears right.
std::vector<float> pulls(
  const sfm::Forecast & forecast, bool (* is_free)(float, float), float detour = 0.12F)
{
  const Axis x{{0.5F, 0.5F, 0.5F}}, y{{0.02F, 0, -0.02F}};
  const sfm::Trajectories<Axis> samples{x, y, y, 3, 56, DT};
  const auto hazard_of = [&](const auto & plans) {
      return sfm::hazard(forecast, 0, plans, {99, 0}, {});
    };
  const sfm::Robot robot{0, 0, 0, 0.5F, 0.5F, 1.9F};
  return sfm::pull_to_escape(samples, robot, is_free, hazard_of, {1.7F, 0}, detour);
}

void a_walker_head_on_draws_the_samples_to_the_side_that_is_free()
{
  const auto head_on = walker(2.8F, 0, -1.2F, 0);
  const auto wall_on_the_left = pulls(head_on, [](float, float y) {return y < 0.1F;});
  const auto wall_on_the_right = pulls(head_on, [](float, float y) {return y > -0.1F;});
  CHECK(wall_on_the_left[2] < wall_on_the_left[1] && wall_on_the_left[1] < wall_on_the_left[0]);
  CHECK(wall_on_the_right[0] < wall_on_the_right[1] && wall_on_the_right[1] < wall_on_the_right[2]);
}

void an_escape_has_to_be_worth_the_way_that_it_loses()
{
  const auto head_on = walker(2.8F, 0, -1.2F, 0);
  const auto open = [](float, float) {return true;};
  CHECK(pulls(head_on, open)[1] > 0);
  CHECK(pulls(head_on, open, 5) == std::vector<float>(3));
}

void someone_who_passes_well_clear_draws_nothing()
{
  const auto passing = walker(2.8F, 1.2F, -1.2F, 0);
  CHECK(pulls(passing, [](float, float) {return true;}) == std::vector<float>(3));
}

void nobody_and_nonsense_cost_nothing()
{
  CHECK(cost({}, 0.5F) == 0);
  CHECK(cost(walker(NAN, 0, 0, 0), 0.5F) == 0);
  CHECK(cost(walker(0, 0, 0, 0, INFINITY), 0.5F) == 0);
  CHECK(cost(walker(0, 0, 0, 0), 0.5F, 0, {0, 0, 4}) == 0);
}

}  // namespace

int main()
{
  the_same_place_costs_only_at_the_same_time();
  someone_larger_costs_what_as_much_more_clearance_would();
  a_forecast_in_a_utm_frame_keeps_its_centimetres();
  an_old_forecast_is_read_further_on();
  a_meeting_costs_half_a_half_life_later_and_in_proportion_to_its_weight();
  it_looks_past_the_end_of_the_trajectory();
  passing_in_front_costs_more_than_behind();
  what_follows_the_arrival_fades();
  closeness_is_about_the_chance_of_being_within_the_clearance();
  a_blob_leans_as_its_covariance_does_in_any_frame();
  someone_at_the_nose_of_a_long_robot_costs_as_much_as_beside_it();
  a_meeting_costs_more_the_faster_the_robot_moves_into_it();
  a_walker_head_on_draws_the_samples_to_the_side_that_is_free();
  an_escape_has_to_be_worth_the_way_that_it_loses();
  someone_who_passes_well_clear_draws_nothing();
  nobody_and_nonsense_cost_nothing();
  return failures;
}
