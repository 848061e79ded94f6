cmake_minimum_required(VERSION 3.16)
project(sfm_predictor_msgs)

find_package(ament_cmake REQUIRED)
find_package(nav_msgs REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(std_msgs REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME}
  msg/Destination.msg msg/Forecast.msg msg/Mode.msg msg/Person.msg srv/PathRisk.srv
  DEPENDENCIES nav_msgs std_msgs)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
