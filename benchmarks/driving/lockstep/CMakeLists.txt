cmake_minimum_required(VERSION 3.16)
project(lockstep)

set(CMAKE_CXX_STANDARD 17)
find_package(ament_cmake REQUIRED)
find_package(nav2_collision_monitor REQUIRED)
find_package(nav2_core REQUIRED)
find_package(nav2_costmap_2d REQUIRED)

add_executable(lockstep lockstep.cpp)
if(TARGET nav2_core::nav2_core)
  target_link_libraries(lockstep nav2_core::nav2_core nav2_costmap_2d::nav2_costmap_2d_core
    nav2_collision_monitor::collision_monitor_core)
else()
  ament_target_dependencies(lockstep nav2_collision_monitor nav2_core nav2_costmap_2d)
endif()
if(nav2_core_VERSION VERSION_GREATER_EQUAL 1.3)
  target_compile_definitions(lockstep PRIVATE PLANS_CAN_BE_CANCELLED)
endif()
