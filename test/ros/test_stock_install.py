"""What a robot's own ROS does to the node."""

import sys

from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState, GetState

from sfm_predictor.ros.interfaces import latched
from support.live import status_of
from support.messages import cost_at, pose_array

WITHOUT_NUMBA = """
import sys
sys.modules["numba"] = None
from sfm_predictor.cli.main import main
main(["node", "--ros-args", "-p", "input_topics:=[/legs]"])
"""


def test_a_managers_request_after_autostart_is_refused_and_the_node_lives(client):
    node = client.start()
    for number in (Transition.TRANSITION_CONFIGURE, Transition.TRANSITION_ACTIVATE, 99):
        request = ChangeState.Request(transition=Transition(id=number))
        assert not client.call("change_state", ChangeState, request).success
    assert client.call("get_state", GetState, GetState.Request()).current_state.label == "active"
    assert "set autostart to false" in node.log


def test_without_numba_the_grids_come_and_diagnostics_say_what_is_missing(client):
    client.spawn(sys.executable, "-c", WITHOUT_NUMBA)
    grids = client.listen("occupancy", "nav_msgs/OccupancyGrid", latched())
    said = client.listen("/diagnostics", "diagnostic_msgs/DiagnosticArray")
    client.until(
        lambda: (
            grids and cost_at(grids[-1], 2, 1) == 98 and "numba is missing" in status_of(said)[0]
        ),
        lambda: client.send("/legs", pose_array(client.now, [[2, 1]])),
    )
