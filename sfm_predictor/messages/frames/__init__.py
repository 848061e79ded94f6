"""Where and when: transforms, clocks, jumps and the robot's pose."""
