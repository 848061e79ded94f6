cmake_minimum_required(VERSION 3.16)
project(sfm_predictor_cpp CXX)

add_library(${PROJECT_NAME} INTERFACE)
target_include_directories(${PROJECT_NAME} INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_features(${PROJECT_NAME} INTERFACE cxx_std_17)

install(DIRECTORY include/ DESTINATION include)
install(TARGETS ${PROJECT_NAME} EXPORT ${PROJECT_NAME}Config)
install(EXPORT ${PROJECT_NAME}Config
  NAMESPACE ${PROJECT_NAME}:: DESTINATION share/${PROJECT_NAME}/cmake)

include(CTest)
if(BUILD_TESTING)
  add_executable(test_hazard test/test_hazard.cpp)
  target_link_libraries(test_hazard ${PROJECT_NAME})
  add_test(NAME hazard COMMAND test_hazard)
endif()
