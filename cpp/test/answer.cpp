// Answers a forecast and paths on standard input, so that Python can check and time the library.
// The last line has the median milliseconds of as many calls as the argument says.

#include <chrono>
#include <cstdio>
#include <iostream>
#include <string>
#include <vector>

#include "sfm_predictor/path_risk.hpp"

template<typename T>
T next()
{
  T value;
  std::cin >> value;
  return value;
}

int main(int argc, char ** argv)
{
  sfm::Forecast forecast;
  std::cin >> forecast.origin_x >> forecast.origin_y;
  forecast.ids.resize(next<size_t>());
  forecast.times.resize(next<size_t>());
  for (float & time : forecast.times) {
    std::cin >> time;
  }
  forecast.blobs.resize(next<size_t>());
  for (sfm::Blob & b : forecast.blobs) {
    std::cin >> b.x >> b.y >> b.weight >> b.xx >> b.xy >> b.yy >> b.radius;
  }
  const auto radius = next<float>();
  std::vector<sfm::Path> paths(next<size_t>());
  for (sfm::Path & path : paths) {
    path.resize(next<size_t>());
    for (sfm::Waypoint & point : path) {
      std::cin >> point.t >> point.x >> point.y;
    }
  }

  std::vector<sfm::PathRisk> risks;
  std::vector<double> took(argc > 1 ? std::stoi(argv[1]) : 1);
  for (double & ms : took) {
    const auto began = std::chrono::steady_clock::now();
    try {
      risks = sfm::path_risk(forecast, paths, radius);
    } catch (const std::invalid_argument & error) {
      std::cerr << error.what();
      return 2;
    }
    ms = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - began).count();
  }
  for (const sfm::PathRisk & risk : risks) {
    std::printf("%.9f %d %.6f\n", risk.probability, risk.person, risk.time);
  }
  std::sort(took.begin(), took.end());
  std::printf("%f\n", took[took.size() / 2]);
}
