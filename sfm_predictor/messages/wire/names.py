"""Types and constants of ROS's standard messages, which are both read and written."""

MAP_TYPE = "nav_msgs/msg/OccupancyGrid"
PATH_TYPE = "nav_msgs/msg/Path"
TF_TYPE = "tf2_msgs/msg/TFMessage"
MARKERS = "visualization_msgs/msg/MarkerArray"

# visualization_msgs/Marker
ADD, DELETE_ALL = 0, 3
ARROW, CUBE, SPHERE, CYLINDER, LINE_STRIP, LINE_LIST, CUBE_LIST, SPHERE_LIST = range(8)
POINTS, TEXT, MESH = 8, 9, 10
# In this namespace a marker's text is the person's id, which need not then be a 32-bit number.
NAMED = "named_people"
# What else is known of them is in markers with the same number, in these namespaces.
KIND, RADIUS, HEADING, VELOCITY, COVARIANCE = (
    f"{NAMED}/{name}" for name in ("kind", "radius", "heading", "velocity", "covariance")
)
