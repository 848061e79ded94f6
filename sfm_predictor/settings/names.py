"""The names by which our nodes, the Nav2 recipe and the launch files find each other."""

NODE_NAME, GUARD_NAME = "sfm_predictor", "sfm_guard"
# The guard passes the commands of a topic on to one whose name has this ending.
GUARDED = "_guarded"
