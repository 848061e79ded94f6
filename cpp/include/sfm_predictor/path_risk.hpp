// For timed paths: the chance of coming close to anyone, to whom, and when.
// The method, and so the answer, is that of `Forecast.path_risk` in Python.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "sfm_predictor/forecast.hpp"

namespace sfm
{

struct Waypoint
{
  double t, x, y;  // seconds after the forecast's stamp, and metres in its frame
};
using Path = std::vector<Waypoint>;

constexpr int NOBODY = -1;

struct PathRisk
{
  double probability = 0;
  int person = NOBODY;  // the likeliest to be met, as an index into `Forecast::ids`
  double time = std::numeric_limits<double>::infinity();  // when that begins, on average
};

namespace detail
{

// Each person stands as about this many whole walks, shared among their modes by weight.
constexpr int WALKS = 48;
constexpr double GOLDEN_ANGLE = 2.399963;
// Paths that end near each other are tested together, in batches of this many.
constexpr size_t LANES = 16;
// Batches are ruled out this many at a time, with a bit for each.
using Bits = std::uint32_t;
constexpr size_t FAN = 32;
constexpr float NEVER = 1e9F;

struct Point
{
  float x, y;
};

struct Box
{
  float left = NEVER, right = -NEVER, bottom = NEVER, top = -NEVER;

  static Box round(Point a, Point b, float margin)
  {
    return {
      std::min(a.x, b.x) - margin, std::max(a.x, b.x) + margin,
      std::min(a.y, b.y) - margin, std::max(a.y, b.y) + margin};
  }

  void hold(const Box & other)
  {
    left = std::min(left, other.left), right = std::max(right, other.right);
    bottom = std::min(bottom, other.bottom), top = std::max(top, other.top);
  }

  bool overlaps(const Box & other) const
  {
    return (left <= other.right) & (other.left <= right) & (bottom <= other.top) &
           (other.bottom <= top);
  }
};

// The boxes round a fan of batches. Those that are never set overlap nothing.
class Boxes
{
public:
  void set(size_t k, const Box & box)
  {
    left_[k] = box.left, right_[k] = box.right, bottom_[k] = box.bottom, top_[k] = box.top;
    bit_[k] = Bits{1} << k;
    all_.hold(box);
  }

  Bits overlapping(const Box & box) const
  {
    Bits found = 0;
    if (box.overlaps(all_)) {
#pragma GCC unroll 1
      for (size_t k = 0; k < FAN; ++k) {
        found |= bit_[k] * box.overlaps({left_[k], right_[k], bottom_[k], top_[k]});
      }
    }
    return found;
  }

private:
  float left_[FAN] = {}, right_[FAN] = {}, bottom_[FAN] = {}, top_[FAN] = {};
  Bits bit_[FAN] = {};
  Box all_;
};

// A batch of paths over one step of the forecast.
struct Legs
{
  float x[LANES], y[LANES], dx[LANES], dy[LANES];
  float begins[LANES];  // NEVER once the path has ended
};

// Writes the path's place at each of the forecast's times, and gives how many of those it needs.
inline size_t resample(const Path & path, const Forecast & forecast, Point * out)
{
  for (size_t i = 0; i < path.size(); ++i) {
    if (!std::isfinite(path[i].t + path[i].x + path[i].y) || (i && path[i].t < path[i - 1].t)) {
      throw std::invalid_argument("A path must be finite, and in order of time");
    }
  }
  if (path.empty() || path.back().t < 0 || path.front().t > forecast.times.back()) {
    throw std::invalid_argument("A path has no waypoint between the stamp and the horizon");
  }
  size_t next = 0, needed = 1;
  for (const double time : forecast.times) {
    while (next < path.size() && path[next].t <= time) {
      ++next;
    }
    const Waypoint & a = path[next - (next > 0)], & b = path[next - (next == path.size())];
    const double share = b.t > a.t ? (time - a.t) / (b.t - a.t) : 0;
    *out++ = {
      static_cast<float>(a.x + share * (b.x - a.x) - forecast.origin_x),
      static_cast<float>(a.y + share * (b.y - a.y) - forecast.origin_y)};
    needed += time < path.back().t - 1e-4;
  }
  return std::min(needed, forecast.times.size());
}

// The paths, in batches, with a box round each batch at each step.
class Batches
{
public:
  std::vector<size_t> order;  // the path in each lane

  Batches(const std::vector<Path> & paths, const Forecast & forecast)
  : order(paths.size()), times_(forecast.times), count_((paths.size() + LANES - 1) / LANES),
    fans_((count_ + FAN - 1) / FAN), legs_(times_.size() * count_),
    boxes_(times_.size() * fans_)
  {
    const size_t steps = times_.size();
    std::vector<Point> places(paths.size() * steps), ends;
    std::vector<size_t> needed;
    for (size_t i = 0; i < paths.size(); ++i) {
      needed.push_back(resample(paths[i], forecast, &places[i * steps]));
      ends.push_back(places[(i + 1) * steps - 1]);
    }
    std::iota(order.begin(), order.end(), 0);
    group(ends, 0, order.size());
    order.resize(count_ * LANES, order.back());
    for (size_t batch = 0; batch < count_; ++batch) {
      for (size_t t = 0; t < steps; ++t) {
        Legs & legs = legs_[t * count_ + batch];
        Box box;
        for (size_t k = 0; k < LANES; ++k) {
          const size_t path = order[batch * LANES + k];
          const Point from = places[path * steps + t - (t > 0)], to = places[path * steps + t];
          legs.x[k] = from.x, legs.dx[k] = to.x - from.x;
          legs.y[k] = from.y, legs.dy[k] = to.y - from.y;
          legs.begins[k] = t < needed[path] ? times_[t - (t > 0)] : NEVER;
          box.hold(Box::round(from, to, 0));
        }
        boxes_[t * fans_ + batch / FAN].set(batch % FAN, box);
      }
    }
  }

  // Lowers `first` to the time at which each lane comes within `reach` of the walk, and then calls
  // `visit` with the first lane of each batch that may have.
  template<typename Visit>
  void approach(const Point * walk, float reach, float * first, Visit visit) const
  {
    for (size_t fan = 0; fan < fans_; ++fan) {
      Bits tested = 0, all_met = 0;
      for (size_t t = 0; t < times_.size(); ++t) {
        const Point from = walk[t - (t > 0)], to = walk[t];
        Bits near = boxes_[t * fans_ + fan].overlapping(Box::round(from, to, reach)) & ~all_met;
        for (tested |= near; near; near &= near - 1) {
          const size_t k = __builtin_ctz(near), batch = fan * FAN + k;
          const Legs & legs = legs_[t * count_ + batch];
          all_met |= Bits{test(legs, from, to, reach, first + batch * LANES)} << k;
        }
      }
      for (; tested; tested &= tested - 1) {
        visit((fan * FAN + __builtin_ctz(tested)) * LANES);
      }
    }
  }

private:
  // Halves the paths along their longer side, as a k-d tree does.
  void group(const std::vector<Point> & ends, size_t from, size_t to)
  {
    if (to - from <= LANES) {
      return;
    }
    Box box;
    for (size_t i = from; i < to; ++i) {
      box.hold(Box::round(ends[order[i]], ends[order[i]], 0));
    }
    const auto axis = box.right - box.left > box.top - box.bottom ? &Point::x : &Point::y;
    const size_t middle = from + (to - from + LANES) / (2 * LANES) * LANES;
    std::nth_element(
      order.begin() + from, order.begin() + middle, order.begin() + to,
      [&](size_t a, size_t b) {return ends[a].*axis < ends[b].*axis;});
    group(ends, from, middle);
    group(ends, middle, to);
  }

  // True once every lane has met the walk.
  static bool test(const Legs & legs, Point from, Point to, float reach, float * __restrict first)
  {
    int met_so_far = 0;
#pragma GCC unroll 1  // or it is unrolled, and not vectorised
    for (size_t k = 0; k < LANES; ++k) {
      const float x = legs.x[k] - from.x, dx = legs.dx[k] - (to.x - from.x);
      const float y = legs.y[k] - from.y, dy = legs.dy[k] - (to.y - from.y);
      // The closest approach is at `closest / squared` of the step. Both sides of the comparison
      // are multiplied by `squared`, which spares the division.
      const float squared = dx * dx + dy * dy + 1e-9F, toward = -(x * dx + y * dy);
      const float closest = std::min((toward + std::abs(toward)) / 2, squared);
      const float excess = x * x + y * y - reach * reach, begins = legs.begins[k];
      const float met = excess * squared < closest * (2 * toward - closest) ? begins : NEVER;
      first[k] = first[k] < met ? first[k] : met;
      met_so_far += first[k] < NEVER;
    }
    return met_so_far == LANES;
  }

  const std::vector<float> & times_;
  size_t count_, fans_;
  std::vector<Legs> legs_;
  std::vector<Boxes> boxes_;
};

// Calls `visit(walk, weight)` for each of a mode's walks. A walk keeps one offset from its mode
// throughout, since someone who is early at 2 s is early at 3 s.
template<typename Visit>
void for_each_walk(const Blob * mode, size_t number, size_t steps, Visit visit)
{
  std::vector<Point> walk(steps), along(steps);
  std::vector<float> across(steps);
  for (size_t t = 0; t < steps; ++t) {
    along[t].x = std::sqrt(mode[t].xx) + 1e-9F;
    along[t].y = mode[t].xy / along[t].x;
    across[t] = std::sqrt(std::max(mode[t].yy - along[t].y * along[t].y, 0.0F));
  }
  const int walks = std::max(static_cast<int>(mode->weight * WALKS + 0.5F), 1);
  for (int w = 0; w < walks; ++w) {
    const double size = walks > 1 ? std::sqrt(-2 * std::log((w + 0.5) / walks)) : 0;
    const auto u = static_cast<float>(size * std::cos(GOLDEN_ANGLE * (w + number)));
    const auto v = static_cast<float>(size * std::sin(GOLDEN_ANGLE * (w + number)));
    for (size_t t = 0; t < steps; ++t) {
      walk[t] = {mode[t].x + along[t].x * u, mode[t].y + along[t].y * u + across[t] * v};
    }
    visit(walk.data(), mode->weight / walks);
  }
}

// Adds a walk's weight to the lanes of a batch that met it, and clears `first` for the next walk.
inline void count_meetings(
  float weight, float * __restrict first, float * __restrict met, float * __restrict when)
{
#pragma GCC unroll 1
  for (size_t k = 0; k < LANES; ++k) {
    const float share = first[k] < NEVER ? weight : 0;
    met[k] += share, when[k] += share * first[k], first[k] = NEVER;
  }
}

}  // namespace detail

// `radius` is between centres. A path stands before its first waypoint, and counts up to its last.
inline std::vector<PathRisk> path_risk(
  const Forecast & forecast, const std::vector<Path> & paths, float radius = 0.5F)
{
  using detail::NEVER;
  std::vector<PathRisk> risks(paths.size());
  if (paths.empty() || forecast.blobs.empty()) {
    return risks;
  }
  const size_t steps = forecast.times.size(), people = forecast.ids.size();
  if (steps * people == 0 || forecast.blobs.size() % (steps * people)) {
    throw std::invalid_argument("A forecast needs a blob for each id, mode and time");
  }
  const detail::Batches batches(paths, forecast);
  const size_t lanes = batches.order.size(), modes = forecast.blobs.size() / (steps * people);
  std::vector<float> first(lanes, NEVER), met(lanes), when(lanes), most(paths.size());

  for (size_t person = 0; person < people; ++person) {
    for (size_t k = 0; k < modes; ++k) {
      const Blob * mode = &forecast.blobs[(person * modes + k) * steps];
      detail::for_each_walk(
        mode, k, steps, [&](const detail::Point * walk, float weight) {
          batches.approach(
            walk, mode->reach(radius), first.data(), [&](size_t lane) {
              detail::count_meetings(weight, &first[lane], &met[lane], &when[lane]);
            });
        });
    }
    for (size_t i = 0; i < paths.size(); ++i) {
      PathRisk & risk = risks[batches.order[i]];
      risk.probability += (1 - risk.probability) * std::min(met[i], 1.0F);
      if (met[i] > most[i]) {
        most[i] = met[i], risk.person = person, risk.time = when[i] / met[i];
      }
      met[i] = when[i] = 0;
    }
  }
  return risks;
}

}  // namespace sfm
