// Nav2's costmaps, planner, controller and collision monitor, stepped by commands on standard input.
//
// Nav2's servers run their loops by the wall's clock. This takes their place, so that a drive takes
// only as long as its arithmetic, and comes out the same on a busy machine. stack.py has the commands.

#include <chrono>
#include <cmath>
#include <iostream>
#include <map>
#include <memory>
#include <string>
#include <thread>

#include "nav2_collision_monitor/collision_monitor_node.hpp"
#include "nav2_core/controller.hpp"
#include "nav2_core/global_planner.hpp"
#include "nav2_core/goal_checker.hpp"
#include "nav2_costmap_2d/costmap_2d_ros.hpp"
#include "pluginlib/class_loader.hpp"
#include "rclcpp/rclcpp.hpp"

// From Nav2 1.5, a plugin prunes the path for the controller, and plugins have a node of Nav2's own.
#if __has_include("nav2_core/path_handler.hpp")
#include "nav2_core/path_handler.hpp"
#define HAS_PATH_HANDLER
using Node = nav2::LifecycleNode;
#else
using Node = rclcpp_lifecycle::LifecycleNode;
#endif

using geometry_msgs::msg::PoseStamped;
using geometry_msgs::msg::Twist;
using nav_msgs::msg::Path;
using namespace std::chrono_literals;

template<typename T>
T next()
{
  T value;
  std::cin >> value;
  return value;
}

rclcpp::NodeOptions named(const std::string & name)
{
  return rclcpp::NodeOptions().arguments(
    {"--ros-args", "-r", "__node:=" + name, "-r", "__ns:=/" + name});
}

// With no threads of its own: it reads its messages and updates only when told to.
class Costmap : public nav2_costmap_2d::Costmap2DROS
{
public:
  explicit Costmap(const std::string & name)
  : Costmap2DROS(named(name)) {}

  void prepare()
  {
    configure();
    while (!executor_->is_spinning()) {
      std::this_thread::sleep_for(1ms);
    }
    executor_thread_.reset();
    executor_->add_node(get_node_base_interface());
    footprint_pub_->on_activate();
    initialized_ = true;
    start();
  }

  void read_messages() {executor_->spin_all(1s);}
};

// Its commands come and go over DDS, as they do on a robot.
class Monitor : public nav2_collision_monitor::CollisionMonitor
{
public:
  void prepare()
  {
    configure();
    activate();
    in_ = rclcpp::create_publisher<Twist>(*this, get_parameter("cmd_vel_in_topic").as_string(), 1);
    unspun_.callback_group =
      create_callback_group(rclcpp::CallbackGroupType::MutuallyExclusive, false);
    out_ = rclcpp::create_subscription<Twist>(
      *this, "cmd_vel", 1, [](Twist::ConstSharedPtr) {}, unspun_);
    executor_.add_node(get_node_base_interface());
  }

  // Once the robot has stood for a while, the monitor says nothing, which leaves it standing.
  Twist pass(const Twist & command)
  {
    executor_.spin_some();
    in_->publish(command);
    executor_.spin_some();
    Twist passed;
    rclcpp::MessageInfo info;
    out_->take(passed, info);
    return passed;
  }

  auto getTfBuffer() {return tf_buffer_;}

private:
  rclcpp::executors::SingleThreadedExecutor executor_;
  rclcpp::SubscriptionOptions unspun_;
  rclcpp::Publisher<Twist>::SharedPtr in_;
  rclcpp::Subscription<Twist>::SharedPtr out_;
};

class Stack
{
public:
  Stack()
  {
    for (const std::string name : {"local", "global"}) {
      costmaps_[name] = std::make_shared<Costmap>(name + "_costmap");
      costmaps_[name]->prepare();
    }
    monitor_->prepare();
    executor_.add_node(controller_server_->get_node_base_interface());
    planner_ = planners_.createSharedInstance(plugin(*planner_server_, "GridBased"));
    planner_->configure(
      planner_server_, "GridBased", costmaps_["global"]->getTfBuffer(), costmaps_["global"]);
    planner_->activate();
    const auto name =
      controller_server_->declare_parameter<std::vector<std::string>>("controller_plugins").at(0);
    controller_ = controllers_.createSharedInstance(plugin(*controller_server_, name));
    controller_->configure(
      controller_server_, name, costmaps_["local"]->getTfBuffer(), costmaps_["local"]);
    controller_->activate();
    goal_checker_ = goal_checkers_.createSharedInstance("nav2_controller::SimpleGoalChecker");
    goal_checker_->initialize(controller_server_, "goal_checker", costmaps_["local"]);
#ifdef HAS_PATH_HANDLER
    path_handler_ = path_handlers_.createSharedInstance(plugin(*controller_server_, "PathHandler"));
    path_handler_->initialize(
      controller_server_, controller_server_->get_logger(), "PathHandler", costmaps_["local"],
      costmaps_["local"]->getTfBuffer());
#endif
  }

  void obey(const std::string & command)
  {
    if (command == "at") {
      place();
    } else if (command == "send") {
      send();
    } else if (command == "update") {
      costmaps_.at(next<std::string>())->updateMap();
    } else if (command == "clear") {
      costmaps_.at(next<std::string>())->resetLayers();
    } else if (command == "plan") {
      plan();
    } else if (command == "control") {
      control();
    } else if (command == "monitor") {
      const auto twist = monitor_->pass(next_twist());
      std::cout << twist.linear.x << ' ' << twist.angular.z << std::endl;
    } else {
      throw std::invalid_argument("unknown command " + command);
    }
  }

private:
  static std::string plugin(Node & node, const std::string & name)
  {
    return node.declare_parameter<std::string>(name + ".plugin");
  }

  static Twist next_twist()
  {
    Twist twist;
    twist.linear.x = next<double>();
    twist.angular.z = next<double>();
    return twist;
  }

  PoseStamped next_pose() const
  {
    PoseStamped pose;
    pose.header.stamp = now_;
    pose.header.frame_id = "map";
    pose.pose.position.x = next<double>();
    pose.pose.position.y = next<double>();
    const auto yaw = next<double>();
    pose.pose.orientation.z = std::sin(yaw / 2);
    pose.pose.orientation.w = std::cos(yaw / 2);
    return pose;
  }

  void place()
  {
    now_ = rclcpp::Time(next<int64_t>(), RCL_ROS_TIME);
    robot_ = next_pose();
    geometry_msgs::msg::TransformStamped localisation, odometry;
    localisation.header = odometry.header = robot_.header;
    localisation.child_frame_id = odometry.header.frame_id = "odom";
    odometry.child_frame_id = "base_link";
    odometry.transform.translation.x = robot_.pose.position.x;
    odometry.transform.translation.y = robot_.pose.position.y;
    odometry.transform.rotation = robot_.pose.orientation;
    set_clock(*controller_server_);
    set_clock(*planner_server_);
    set_clock(*monitor_);
    monitor_->getTfBuffer()->setTransform(odometry, "lockstep");
    for (auto & [name, costmap] : costmaps_) {
      set_clock(*costmap);
      costmap->getTfBuffer()->setTransform(localisation, "lockstep");
      costmap->getTfBuffer()->setTransform(odometry, "lockstep");
    }
  }

  void set_clock(rclcpp_lifecycle::LifecycleNode & node) const
  {
    auto * clock = node.get_clock()->get_clock_handle();
    if (rcl_enable_ros_time_override(clock) || rcl_set_ros_time_override(clock, now_.nanoseconds())) {
      throw std::runtime_error("the clock cannot be set");
    }
  }

  void send()
  {
    const auto topic = next<std::string>(), type = next<std::string>();
    rclcpp::SerializedMessage message(next<size_t>());
    auto & bytes = message.get_rcl_serialized_message();
    bytes.buffer_length = message.capacity();
    std::cin.ignore().read(reinterpret_cast<char *>(bytes.buffer), bytes.buffer_length);
    auto & publisher = publishers_[topic];
    if (!publisher) {
      publisher =
        controller_server_->create_generic_publisher(topic, type, rclcpp::QoS(1).transient_local());
    }
    publisher->publish(message);  // within a process, Fast DDS delivers before it returns
    executor_.spin_all(1s);
    for (auto & [name, costmap] : costmaps_) {
      costmap->read_messages();
    }
  }

  void plan()
  {
    const auto goal = next_pose();
    try {
      const auto path = plan_to(goal);
      if (!path.poses.empty()) {
        follow(path);
      }
      for (const auto & one : path.poses) {
        std::cout << one.pose.position.x << ' ' << one.pose.position.y << ' ';
      }
    } catch (const std::runtime_error &) {  // no way is open, which the empty answer says
    }
    std::cout << std::endl;
  }

  void control()
  {
    const auto speed = next_twist();
    auto pose = robot_;
    pose.header.frame_id = "odom";
    try {
      const auto began = std::chrono::steady_clock::now();
      const auto twist = command_at(pose, speed);
      const std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
      std::cout << twist.linear.x << ' ' << twist.angular.z << ' ' << took.count();
    } catch (const std::runtime_error &) {  // every trajectory collides
    }
    std::cout << std::endl;
  }

#ifdef HAS_PATH_HANDLER
  Path plan_to(const PoseStamped & goal)
  {
    return planner_->createPlan(robot_, goal, {}, [] {return false;});
  }

  void follow(const Path & path)
  {
    controller_->newPathReceived(path);
    path_handler_->setPlan(path);
  }

  Twist command_at(const PoseStamped & pose, const Twist & speed)
  {
    const auto [first, last] = path_handler_->findPlanSegment(pose);
    const auto goal = path_handler_->getTransformedGoal(pose.header.stamp);
    const auto ahead = path_handler_->transformLocalPlan(first, last);
    return controller_->computeVelocityCommands(pose, speed, goal_checker_.get(), ahead, goal).twist;
  }

  pluginlib::ClassLoader<nav2_core::PathHandler> path_handlers_{"nav2_core", "nav2_core::PathHandler"};
  std::shared_ptr<nav2_core::PathHandler> path_handler_;
#else
  Path plan_to(const PoseStamped & goal)
  {
#ifdef PLANS_CAN_BE_CANCELLED
    return planner_->createPlan(robot_, goal, [] {return false;});
#else
    return planner_->createPlan(robot_, goal);
#endif
  }

  void follow(const Path & path) {controller_->setPlan(path);}

  Twist command_at(const PoseStamped & pose, const Twist & speed)
  {
    return controller_->computeVelocityCommands(pose, speed, goal_checker_.get()).twist;
  }
#endif

  pluginlib::ClassLoader<nav2_core::GlobalPlanner> planners_{"nav2_core", "nav2_core::GlobalPlanner"};
  pluginlib::ClassLoader<nav2_core::Controller> controllers_{"nav2_core", "nav2_core::Controller"};
  pluginlib::ClassLoader<nav2_core::GoalChecker> goal_checkers_{"nav2_core", "nav2_core::GoalChecker"};
  std::shared_ptr<Node> planner_server_ = std::make_shared<Node>("planner_server");
  std::shared_ptr<Node> controller_server_ = std::make_shared<Node>("controller_server");
  rclcpp::executors::SingleThreadedExecutor executor_;
  std::map<std::string, std::shared_ptr<Costmap>> costmaps_;
  std::map<std::string, std::shared_ptr<rclcpp::GenericPublisher>> publishers_;
  std::shared_ptr<Monitor> monitor_ = std::make_shared<Monitor>();
  std::shared_ptr<nav2_core::GlobalPlanner> planner_;
  std::shared_ptr<nav2_core::Controller> controller_;
  std::shared_ptr<nav2_core::GoalChecker> goal_checker_;
  rclcpp::Time now_;
  PoseStamped robot_;
};

int main(int argc, char ** argv)
{
  std::ios::sync_with_stdio(false);
  rclcpp::init(argc, argv);
  Stack stack;
  for (std::string command; std::cin >> command; ) {
    stack.obey(command);
  }
  rclcpp::shutdown();
  std::quick_exit(0);  // Nav2's parts expect a lifecycle manager to take them down
}
