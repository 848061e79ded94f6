"""The live node foresees those who meet the robot, have just appeared, or are hidden."""

import numpy as np
import pytest

from sfm_predictor.messages.wire.clouds import read_cloud
from support.live import CLOUD, PATHS, answered, position, seconds
from support.messages import header, in_frame, make, people, tf, xyz

MARKERS = "markers", "visualization_msgs/MarkerArray"


def labels(markers):
    return " ".join(one.text for one in markers[-1].markers) if markers else ""


def test_someone_makes_way_for_the_robot_that_tf_tells_of(client, needs):
    needs("people_msgs", "tf2_msgs")
    client.start(input_topics="[/people]")
    markers = client.listen(*MARKERS)
    told, untold = client.listen("forecast", CLOUD), client.listen("unyielding_forecast", CLOUD)

    def meet():
        """Again and again, each time in another place."""
        now = client.now
        turn, t = divmod(round(10 * now), 60)
        t, y = t / 10, 20.0 * turn
        client.send("/tf", tf(now, "odom", "base_link", 0.6 * t, y))
        client.send("/people", people(now, {f"p{turn}": [11 - 1.2 * t, y + 0.2]}))

    def pair():
        """Of one frame, about 2 s before they meet."""
        stamps = {seconds(one.header.stamp): one for one in untold if one.width}
        for one in told:
            if (stamp := seconds(one.header.stamp)) in stamps and 3.5 < stamp % 6 < 4.5:
                return read_cloud(one), read_cloud(stamps[stamp])
        return None

    client.until(lambda: "avoids robot" in labels(markers), meet)
    # The node may have joined this walk in its middle, so judge a later one.
    client.until(lambda: round(10 * client.now) % 60 == 0, meet)
    told.clear()
    client.until(pair, meet)
    yielding, straight = (np.ptp(one["y"][one["mode"] == 0]) for one in pair())
    assert straight < 0.05 < 0.25 < yielding


def detection(now, name, label, place, yaw, size):
    pose = {"position": xyz(place), "orientation": {"z": np.sin(yaw / 2), "w": np.cos(yaw / 2)}}
    result = {"hypothesis": {"class_id": label, "score": 0.9}}
    one = {"id": name, "results": [result], "bbox": {"center": pose, "size": xyz(size)}}
    return make("vision_msgs/Detection3DArray", header=header(now, "base_link"), detections=[one])


def test_a_cyclists_heading_kind_and_size_reach_the_outputs(client, needs):
    needs("vision_msgs", "tf2_msgs")
    client.start(input_topics="[/boxes]", occlusion_time=0.3)
    paths, cloud = client.listen("paths", PATHS), client.listen("forecast", CLOUD)
    markers = client.listen(*MARKERS)

    def ride_north():
        """A new cyclist every 2 s, seen by a robot that faces north-west."""
        now = client.now
        turn, t = divmod(round(10 * now), 20)
        place = in_frame([10 + 9 * (turn % 5), 0.3 * t], 0, 0, 2.0)
        client.send("/tf", tf(now, "odom", "base_link", yaw=2.0))
        box = detection(now, str(turn), "cyclist", place, np.pi / 2 - 2.0, [1.8, 0.6, 1.7])
        client.send("/boxes", box)

    client.in_step(paths, ride_north, 100)
    client.in_step(paths, ride_north, 20 - round(10 * client.now) % 20)
    first_sight = answered(paths, client.now)
    x, y = position(first_sight, first_sight.joint_names.index(str(round(client.now / 2))), 1)
    assert (x, y > 1.5) == (pytest.approx(10 + 9 * (round(client.now / 2) % 5), abs=0.2), True)
    client.until(lambda: "cyclist" in labels(markers) and cloud[-1].width, ride_north)
    assert read_cloud(cloud[-1])["radius"] == pytest.approx(0.9)


def test_someone_hidden_is_marked_so_and_known_again(client, needs):
    needs("people_msgs")
    client.start(input_topics="[/people]", occlusion_time=10)
    paths, markers, began = client.listen("paths", PATHS), client.listen(*MARKERS), client.now

    def show(*names):
        seen = {name: [client.now - began, 0] for name in names}
        client.send("/people", people(client.now, seen))

    client.until(lambda: "ada" in labels(markers), lambda: show("ada"))
    client.in_step(paths, lambda: show("ada"), 30)
    client.in_step(paths, show, 15)
    client.until(lambda: "unseen for" in labels(markers))
    client.in_step(paths, lambda: show("new"), 1)
    back = answered(paths, client.now)
    assert back.joint_names == ["new"]
    assert position(back, 0, 1) == pytest.approx([client.now - began + 1, 0], abs=0.3)
