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
        distro: [humble, jazzy, kilted]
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
      - name: Install, as docs/install.md says
        run: |
          apt-get update && apt-get install -y python3-pip
          rosdep update && rosdep install --from-paths src --ignore-src -y
          numpy=$(python3 -c 'import numpy; print(numpy.__version__)')
          pip install numba "numpy==$numpy" 'rosbags<0.12' mcap 'pytest>=7,<8'
      - name: Build, with the critic
        run: |
          . /opt/ros/${{ matrix.distro }}/setup.bash
          rosdep install --from-paths src/sfm_predictor/nav2_critic --ignore-src -y
          apt-get install -y ros-${{ matrix.distro }}-nav2-{controller,planner,navfn-planner,collision-monitor}
          colcon build --base-paths src src/sfm_predictor/nav2_critic
      - name: Test, launch files and Nav2 included
        run: . install/setup.bash && cd src/sfm_predictor && python3 -m pytest
