// An MPPI critic that keeps each trajectory clear of where people will be when it gets there.

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>

#include "nav2_mppi_controller/critic_function.hpp"
#include "pluginlib/class_list_macros.hpp"
#include "sensor_msgs/msg/point_cloud2.hpp"
#include "sensor_msgs/point_cloud2_iterator.hpp"
#include "sfm_predictor/escape.hpp"

namespace mppi::critics
{
namespace
{

using Cloud = sensor_msgs::msg::PointCloud2;
constexpr int WARNING_PERIOD_MS = 10000;
// Metres: from the robot's side to a pedestrian's centre, and by which a round robot may be out.
constexpr double BESIDE_ROBOT = 0.28, ROUND_WITHIN = 0.01;

bool has_field(const Cloud & cloud, const std::string & name)
{
  const auto is_it = [&name](const auto & field) {return field.name == name;};
  return std::any_of(cloud.fields.begin(), cloud.fields.end(), is_it);
}

double yaw_of(const geometry_msgs::msg::Quaternion & q)
{
  return std::atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y * q.y + q.z * q.z));
}

// The points come person by person and mode by mode, each mode at the same rising times.
sfm::Forecast forecast_in(const Cloud & cloud)
{
  sfm::Forecast forecast;
  const size_t points = static_cast<size_t>(cloud.width) * cloud.height;
  if (points == 0) {
    return forecast;
  }
  if (cloud.data.size() != points * cloud.point_step) {
    throw std::runtime_error("Its size and its data disagree");
  }
  sensor_msgs::PointCloud2ConstIterator<float> x(cloud, "x"), y(cloud, "y"), t(cloud, "t"),
    weight(cloud, "weight"), xx(cloud, "cov_xx"), xy(cloud, "cov_xy"), yy(cloud, "cov_yy"),
    radius(cloud, "radius");
  for (size_t i = 0; i < points; ++i, ++x, ++y, ++t, ++weight, ++xx, ++xy, ++yy, ++radius) {
    if (i == forecast.times.size() && (i == 0 || *t > forecast.times.back())) {
      forecast.times.push_back(*t);
    }
    if (*t != forecast.times[i % forecast.times.size()]) {
      throw std::runtime_error("Its modes do not share their times");
    }
    forecast.blobs.push_back({*x, *y, *weight, *xx, *xy, *yy, *radius});
  }
  // Far from the origin, these hold what x and y lost to rounding.
  if (has_field(cloud, "x_rest")) {
    const sfm::Blob first = forecast.blobs.front();
    forecast.origin_x = first.x;
    forecast.origin_y = first.y;
    sensor_msgs::PointCloud2ConstIterator<float> x_rest(cloud, "x_rest"), y_rest(cloud, "y_rest");
    for (size_t i = 0; i < points; ++i, ++x_rest, ++y_rest) {
      forecast.blobs[i].x = (forecast.blobs[i].x - first.x) + *x_rest;
      forecast.blobs[i].y = (forecast.blobs[i].y - first.y) + *y_rest;
    }
  }
  return forecast;
}

}  // namespace

class ForecastCritic : public CriticFunction
{
public:
  void initialize() override
  {
    std::string topic;
    auto get = parameters_handler_->getParamGetter(name_);
    get(
      topic, "forecast_topic", std::string("sfm_predictor/unyielding_forecast"),
      ParameterType::Static);
    get(weight_, "cost_weight", 55.0);
    get(escape_weight_, "escape_weight", 6.0);
    get(detour_, "detour", 0.12);
    get(max_age_, "max_age", 1.0);
    get(clearance_, "clearance", 0.0);
    get(tuning_.speed_cost, "speed_cost", sfm::Tuning().speed_cost);
    get(tuning_.half_life, "half_life", sfm::Tuning().half_life);
    get(tuning_.look_ahead, "look_ahead", sfm::Tuning().look_ahead);

    auto get_limit = parameters_handler_->getParamGetter(parent_name_);
    get_limit(robot_.fastest, "vx_max", 0.5, ParameterType::Static);
    get_limit(robot_.turn_rate, "wz_max", 1.9, ParameterType::Static);

    rclcpp_lifecycle::LifecycleNode::SharedPtr node = parent_.lock();
    clock_ = node->get_clock();
    // The callback may outlive the critic on the executor's thread, so it shares only the inbox.
    // The node's own method takes its arguments in another order from Lyrical on.
    subscription_ = rclcpp::create_subscription<Cloud>(
      node, topic, rclcpp::QoS(1), [inbox = inbox_](Cloud::ConstSharedPtr cloud) {
        const std::lock_guard lock(inbox->mutex);
        inbox->newest = std::move(cloud);
      });
  }

  void score(CriticData & data) override
  {
    if (!enabled_ || data.costs.size() == 0 || data.path.x.size() == 0) {
      return;
    }
    try {
      add_costs(data);
    } catch (const std::runtime_error & error) {  // tf2's errors are of this kind too
      RCLCPP_WARN_THROTTLE(
        logger_, *clock_, WARNING_PERIOD_MS, "Driving without the forecast on %s. %s",
        subscription_->get_topic_name(), error.what());
    }
  }

private:
  struct Inbox
  {
    std::mutex mutex;
    Cloud::ConstSharedPtr newest;
  };

  void add_costs(CriticData & data)
  {
    const auto cloud = newest();
    if (cloud->data.empty()) {
      return;
    }
    const double age = clock_->now().seconds() - rclcpp::Time(cloud->header.stamp).seconds();
    if (std::abs(age) > max_age_) {
      throw std::runtime_error(
              "It is " + std::to_string(age) + " s old: check the predictor, and use_sim_time");
    }
    auto forecast = forecast_in(*cloud);
    forecast.move(pose_of(cloud->header.frame_id));

    // Eigen on Kilted and xtensor before it, so only what the two have in common.
    const auto & x = data.trajectories.x, & y = data.trajectories.y;
    const size_t count = data.costs.size(), last = data.path.x.size() - 1;
    const sfm::Trajectories<decltype(x)> samples{
      x, y, data.trajectories.yaws, count, x.size() / count, data.model_dt};
    const sfm::Pose path_end{data.path.x(last), data.path.y(last)};
    take_shape();
    const auto hazard_of = [&](const auto & trajectories) {
        return sfm::hazard(forecast, age, trajectories, path_end, tuning_);
      };
    const auto is_free = [costmap = costmap_ros_->getCostmap()](float at_x, float at_y) {
        unsigned int column, row;
        return !costmap->worldToMap(at_x, at_y, column, row) ||
               costmap->getCost(column, row) < nav2_costmap_2d::INSCRIBED_INFLATED_OBSTACLE;
      };
    const auto & pose = data.state.pose.pose;
    robot_.x = pose.position.x, robot_.y = pose.position.y, robot_.yaw = yaw_of(pose.orientation);
    robot_.speed = data.state.speed.linear.x;
    const auto hazards = hazard_of(samples);
    const auto pulls = sfm::pull_to_escape(samples, robot_, is_free, hazard_of, path_end, detour_);
    for (size_t i = 0; i < count; ++i) {
      data.costs(i) += weight_ * (hazards[i] + escape_weight_ * pulls[i]);
    }
  }

  // A footprint may change, as under a load. It is taken for a capsule along x.
  void take_shape()
  {
    double rear = 0, front = 0, half_width = 0;
    for (const auto & corner : costmap_ros_->getUnpaddedRobotFootprint()) {
      rear = std::min(rear, corner.x), front = std::max(front, corner.x);
      half_width = std::max(half_width, std::abs(corner.y));
    }
    const double middle = (rear + front) / 2, half = std::max(front - middle - half_width, 0.0);
    const bool is_round = half + std::abs(middle) < ROUND_WITHIN;
    tuning_.rear = is_round ? 0 : middle - half, tuning_.front = is_round ? 0 : middle + half;
    tuning_.clearance = clearance_ > 0 ? clearance_ : half_width + BESIDE_ROBOT;
  }

  Cloud::ConstSharedPtr newest()
  {
    const std::lock_guard lock(inbox_->mutex);
    if (!inbox_->newest) {
      throw std::runtime_error("None has come: start the predictor, or check forecast_topic");
    }
    return inbox_->newest;
  }

  // By the newest transform, so that the control loop never waits.
  sfm::Transform pose_of(const std::string & frame) const
  {
    const auto [offset, q] = costmap_ros_->getTfBuffer()->lookupTransform(
      costmap_ros_->getGlobalFrameID(), frame, tf2::TimePointZero).transform;
    return {offset.x, offset.y, yaw_of(q)};
  }

  float weight_ = 0, max_age_ = 0, clearance_ = 0, escape_weight_ = 0, detour_ = 0;
  sfm::Robot robot_{};
  sfm::Tuning tuning_;
  rclcpp::Clock::SharedPtr clock_;
  std::shared_ptr<Inbox> inbox_ = std::make_shared<Inbox>();
  rclcpp::Subscription<Cloud>::SharedPtr subscription_;
};

}  // namespace mppi::critics

PLUGINLIB_EXPORT_CLASS(mppi::critics::ForecastCritic, mppi::critics::CriticFunction)
