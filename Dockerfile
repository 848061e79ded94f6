# docker build -t sfm_predictor .
# docker run --network host --read-only sfm_predictor input_topics:=/people
ARG ROS_DISTRO=jazzy
FROM ros:${ROS_DISTRO}-ros-base

WORKDIR /opt/sfm_predictor
COPY . src/sfm_predictor
RUN apt-get update && rosdep update --rosdistro "$ROS_DISTRO" \
    && rosdep install --from-paths src src/sfm_predictor/msgs --ignore-src -y \
        --dependency-types buildtool --dependency-types build --dependency-types exec \
        --skip-keys "rviz2 nav2_bringup" \
    && rm -rf /var/lib/apt/lists/*
RUN PIP_BREAK_SYSTEM_PACKAGES=1 python3 -m pip install --no-cache-dir \
        -r src/sfm_predictor/requirements-ros.txt
RUN . "/opt/ros/$ROS_DISTRO/setup.sh" \
    && colcon build --base-paths src src/sfm_predictor/msgs && rm -rf build log \
    && . install/setup.sh && ros2 run sfm_predictor sfm-predictor compile

# launch writes a log and parameter files, and /dev/shm takes them even in a read-only container.
ENV ROS_LOG_DIR=/dev/shm/sfm_predictor_log TMPDIR=/dev/shm
# Before Kilted, Fast DDS's shared memory carries nothing from one user to another.
ENV FASTDDS_BUILTIN_TRANSPORTS=UDPv4
USER nobody
ENTRYPOINT ["/bin/bash", "-c", \
    ". install/setup.bash && exec ros2 launch sfm_predictor predictor.launch.py \"$@\"", "--"]
