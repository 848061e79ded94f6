name: test

on: [push, pull_request]

jobs:
  no-ros:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  ros:
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        distro: [humble, jazzy, kilted, lyrical]
    container: ros:${{ matrix.distro }}-ros-base
    env:
      PIP_BREAK_SYSTEM_PACKAGES: "1"
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          path: src/sfm_predictor
      - name: Test with only what package.xml declares
        run: |
          apt-get update && rosdep update && rosdep install --from-paths src --ignore-src -y
          . /opt/ros/${{ matrix.distro }}/setup.bash
          colcon build && colcon test --return-code-on-test-failure --event-handlers console_direct+
      - name: Install the rest, as the README says
        run: python3 -m pip install --user -r src/sfm_predictor/requirements-ros.txt
      - name: Build, with the optional packages
        run: |
          . /opt/ros/${{ matrix.distro }}/setup.bash
          rosdep install --from-paths src/sfm_predictor/{msgs,cpp,nav2_critic} --ignore-src -y
          colcon build --base-paths src src/sfm_predictor/{msgs,cpp,nav2_critic}
      - name: Test, launch files and Nav2 included
        run: |
          . install/setup.bash
          colcon test --base-paths src src/sfm_predictor/{msgs,cpp,nav2_critic} --return-code-on-test-failure --event-handlers console_direct+
