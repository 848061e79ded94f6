// Reads the generated message type, and exits with 0 if the answer is right.

#include "sfm_predictor/path_risk.hpp"
#include "sfm_predictor_msgs/msg/detail/forecast__struct.hpp"

int main()
{
  constexpr double EAST = 5e6;
  sfm_predictor_msgs::msg::Forecast message;
  message.times = {1, 2, 3};
  for (const double y : {9.0, 0.0}) {
    auto & person = message.people.emplace_back();
    person.id = y ? "far" : "near", person.radius = 0.25, person.x = EAST, person.y = y;
    for (const double speed : {1.0, -1.0}) {
      auto & mode = person.modes.emplace_back();
      mode.weight = speed > 0 ? 0.75 : 0.25;
      mode.x = {EAST + speed, EAST + 2 * speed, EAST + 3 * speed};
      mode.y = {y, y, y};
      mode.cov_xx = mode.cov_yy = {1e-6, 1e-6, 1e-6};
      mode.cov_xy = {0, 0, 0};
    }
  }
  const auto forecast = sfm::from_message(message);
  const auto risk = sfm::path_risk(forecast, {{{0, EAST + 2.6, 0.1}, {3, EAST + 2.6, 0.1}}})[0];
  const bool right = std::abs(risk.probability - 0.75) < 1e-4 && std::abs(risk.time - 2) < 1e-4;
  return right && forecast.ids.at(risk.person) == "near" ? 0 : 1;
}
