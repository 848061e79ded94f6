"""What `play` sends, as the real node receives it."""

import numpy as np
import pytest

from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.outgoing.topics import TYPED
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.tracking.person import kinds_of
from support.live import PATIENCE, status_of
from support.messages import header, make, pose_array, turn, write_bag, xyz

MARKERS = "visualization_msgs/msg/MarkerArray"
DIAGNOSTICS = "/diagnostics", "diagnostic_msgs/DiagnosticArray"


def table(path, ids=("ada", "bo")):
    rows = (
        f"{k / 10},{ids[0]},{k / 2},1,0,cyclist,0.7\n{k / 10},{ids[1]},3,5,-2,person,0.2\n"
        for k in range(10)
    )
    path.write_text("t,id,x,y,yaw,class,radius\n" + "".join(rows))
    return path


def first_seen(client, recording, topic):
    """The first message over DDS, as a node's intake reads it."""
    heard, intake = client.listen(topic, MARKERS), Intake("odom", InputConfig(), 0)
    client.run("play", recording, "--wait", PATIENCE)
    client.until(lambda: heard)
    intake.add_people(topic, MARKERS, heard[0], 10**9)
    return next(intake.ready(None)).observation


def test_the_node_forecasts_each_kind_at_its_size(client, needs, tmp_path):
    needs("sfm_predictor_msgs")
    forecasts = client.listen("people", TYPED.type_name)
    client.start(person_classes="[person, cyclist]")
    client.run("play", table(tmp_path / "a.csv"), "--wait", PATIENCE, "--loop")
    client.until(lambda: forecasts and forecasts[-1].people)
    assert {(one.id, one.kind, one.radius) for one in forecasts[-1].people} == {
        ("ada", "cyclist", 0.7),
        ("bo", "pedestrian", 0.2),
    }


def test_detections_without_ids_keep_their_headings(client, tmp_path):
    seen = first_seen(client, table(tmp_path / "a.csv", ("", "")), "/people")
    assert (seen.ids, kinds_of(seen.reported)) == (None, ["cyclist", "pedestrian"])
    assert np.angle(seen.reported["heading"]) == pytest.approx([0, -2])
    assert np.isnan(seen.reported["velocity"]).all()


def test_a_type_that_is_not_installed_loses_nothing(client, tmp_path):
    covariance = np.zeros((6, 6))
    covariance[:2, :2] = [[0.05, 0.02], [0.02, 0.03]]
    pose = {"position": xyz([1, 2]), "orientation": turn(yaw=1)}
    track = {
        "track_id": 7,
        "pose": {"pose": pose, "covariance": covariance.ravel()},
        "twist": {"twist": {"linear": xyz([0.5, -1])}},
    }
    message = make("pedsim_msgs/TrackedPersons", header=header(1), tracks=[track])
    bag = write_bag(tmp_path / "a.mcap", [(1, "/tracks", message)])
    seen = first_seen(client, bag, "/tracks")
    (person,) = seen.reported[["velocity", "heading", "variance", "elongation"]].tolist()
    assert (seen.ids, seen.positions.tolist()) == (["7"], [[1, 2]])
    assert person == pytest.approx((0.5 - 1j, np.exp(1j), 0.04, 0.25 + 0.5j))


def test_no_delay_is_shown_for_a_recording_on_its_own_clock(client, tmp_path):
    diagnostics = client.listen(*DIAGNOSTICS)
    client.start()
    client.run("play", table(tmp_path / "a.csv"), "--wait", PATIENCE, "--loop")
    client.until(lambda: status_of(diagnostics)[1].get("people") == "2")
    assert "delay (ms)" not in status_of(diagnostics)[1]


def test_the_delay_is_shown_for_stamps_on_the_nodes_clock(client):
    diagnostics = client.listen(*DIAGNOSTICS)
    client.start(input_topics="[/poses]", use_sim_time="true")

    def send():
        client.send("/clock", make("rosgraph_msgs/Clock", clock=header(1000.25)["stamp"]))
        client.send("/poses", pose_array(1000, [[client.now - 1000, 1]]))

    client.until(lambda: status_of(diagnostics)[1].get("delay (ms)") == "250.0", send)
