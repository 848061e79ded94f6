cmake_minimum_required(VERSION 3.16)
project(sfm_nav2_critic)

set(CMAKE_CXX_STANDARD 17)
find_package(ament_cmake REQUIRED)
find_package(nav2_mppi_controller REQUIRED)
find_package(pluginlib REQUIRED)
find_package(sensor_msgs REQUIRED)

add_library(${PROJECT_NAME} SHARED src/forecast_critic.cpp)
# The library is only headers, and is taken from beside this package so that one build has both.
get_filename_component(here ${CMAKE_CURRENT_SOURCE_DIR} REALPATH)
target_include_directories(${PROJECT_NAME} PRIVATE ${here}/../cpp/include)
# colcon's default build is unoptimised, and the loops vectorise only if a comparison cannot trap.
target_compile_options(${PROJECT_NAME} PRIVATE -O3 -fno-trapping-math -fno-math-errno -Wall -Wextra)

# The critic shares MPPI's arrays, whose types and alignment follow these flags and definitions.
if(TARGET nav2_mppi_controller::mppi_controller)  # from Kilted, with Eigen
  find_package(Eigen3 REQUIRED)
  target_link_libraries(${PROJECT_NAME}
    nav2_mppi_controller::mppi_controller Eigen3::Eigen pluginlib::pluginlib
    sensor_msgs::sensor_msgs_library)
  set(mppi_flags -mfma)
else()  # Humble and Jazzy, with xtensor
  find_package(xtensor REQUIRED)
  find_package(xsimd REQUIRED)
  ament_target_dependencies(${PROJECT_NAME} nav2_mppi_controller pluginlib sensor_msgs)
  target_include_directories(${PROJECT_NAME} SYSTEM PRIVATE ${xtensor_INCLUDE_DIRS} ${xsimd_INCLUDE_DIRS})
  target_compile_definitions(${PROJECT_NAME} PRIVATE XTENSOR_ENABLE_XSIMD XTENSOR_USE_XSIMD)
  set(mppi_flags -mno-avx512f -msse4.2 -mavx2 -mfma)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
  target_compile_options(${PROJECT_NAME} PRIVATE ${mppi_flags})
endif()

install(TARGETS ${PROJECT_NAME} LIBRARY DESTINATION lib)
pluginlib_export_plugin_description_file(nav2_mppi_controller critics.xml)

ament_package()
