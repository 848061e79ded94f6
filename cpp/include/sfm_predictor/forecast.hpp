// A forecast, as the rest of the library takes it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

namespace sfm
{

constexpr float PEDESTRIAN_RADIUS = 0.25F;

// One mode of one person at one time: a weighted Gaussian.
struct Blob
{
  float x, y, weight, xx, xy, yy, radius = PEDESTRIAN_RADIUS;

  // A distance between centres grows by as much as this person is larger than a pedestrian.
  float reach(float distance) const {return std::max(distance + radius - PEDESTRIAN_RADIUS, 0.0F);}
};

// Where one frame stands in another. A float is half a metre out in a UTM frame.
struct Transform
{
  double x = 0, y = 0, yaw = 0;
};

struct Forecast
{
  std::vector<float> times;  // seconds after the stamp, rising
  std::vector<Blob> blobs;   // by person, mode and time. Everyone has as many modes
  double origin_x = 0, origin_y = 0;  // from which the blobs are measured
  std::vector<std::string> ids = {};

  // Into another frame, in which its own stands at `to`.
  void move(const Transform & to)
  {
    const double cosine = std::cos(to.yaw), sine = std::sin(to.yaw);
    const auto x = static_cast<float>(to.x + cosine * origin_x - sine * origin_y);
    const auto y = static_cast<float>(to.y + sine * origin_x + cosine * origin_y);
    const auto c = static_cast<float>(cosine), s = static_cast<float>(sine);
    origin_x = origin_y = 0;
    for (Blob & b : blobs) {
      b = {
        x + c * b.x - s * b.y, y + s * b.x + c * b.y, b.weight,
        c * c * b.xx - 2 * c * s * b.xy + s * s * b.yy,
        c * s * (b.xx - b.yy) + (c * c - s * s) * b.xy,
        s * s * b.xx + 2 * c * s * b.xy + c * c * b.yy, b.radius};
    }
  }

  // Every mode at one time. Before the first time and after the last, people keep their velocity.
  std::vector<Blob> at(float time, float lead) const
  {
    if (times.size() < 2) {
      return blobs;
    }
    const size_t next = std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin();
    const float span = times[next] - times[next - 1], since = time - times[next - 1];
    const float share = std::clamp(since / span, 0.0F, 1.0F);
    std::vector<Blob> found;
    for (size_t i = next; i < blobs.size(); i += times.size()) {
      const Blob & a = blobs[i - 1], & b = blobs[i];
      const float vx = (b.x - a.x) / span, vy = (b.y - a.y) / span;
      found.push_back(
        {a.x + (since + lead) * vx, a.y + (since + lead) * vy, a.weight,
          a.xx + share * (b.xx - a.xx) + lead * lead * vx * vx,
          a.xy + share * (b.xy - a.xy) + lead * lead * vx * vy,
          a.yy + share * (b.yy - a.yy) + lead * lead * vy * vy, a.radius});
    }
    return found;
  }
};

// From a sfm_predictor_msgs::msg::Forecast. As a template, it needs no ROS until it is used.
template<typename Message>
Forecast from_message(const Message & message)
{
  Forecast forecast;
  forecast.times.assign(message.times.begin(), message.times.end());
  if (!message.people.empty()) {
    forecast.origin_x = message.people[0].x;
    forecast.origin_y = message.people[0].y;
  }
  const auto single = [](double value) {return static_cast<float>(value);};
  for (const auto & person : message.people) {
    if (person.modes.empty() || person.modes.size() != message.people[0].modes.size()) {
      throw std::invalid_argument("Everyone in a forecast must have as many modes");
    }
    forecast.ids.push_back(person.id);
    for (const auto & mode : person.modes) {
      for (size_t t = 0; t < forecast.times.size(); ++t) {
        forecast.blobs.push_back(
          {single(mode.x.at(t) - forecast.origin_x), single(mode.y.at(t) - forecast.origin_y),
            single(mode.weight), single(mode.cov_xx.at(t)), single(mode.cov_xy.at(t)),
            single(mode.cov_yy.at(t)), single(person.radius)});
      }
    }
  }
  return forecast;
}

}  // namespace sfm
