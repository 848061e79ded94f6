"""The real node on scans, with no parameter set."""

import numpy as np
import pytest

from support.live import PATHS, PATIENCE, position, status_of
from support.messages import people
from support.scans import Laser, Mover

DIAGNOSTICS = "/diagnostics", "diagnostic_msgs/DiagnosticArray"
# To and fro, for as long as a test may take.
PACING = Mover(*((5 * k, 3 - 2.5j * (-1) ** k) for k in range(PATIENCE)))


def scanning(client, *topics, **fields):
    def send():
        scan = Laser(at=0).scan(client.now - 1000, [PACING])
        vars(scan).update(fields)
        for topic in topics:
            client.send(topic, scan)

    return send


def test_scans_are_read_only_while_there_is_no_tracker(client, needs):
    needs("people_msgs")
    node, paths = client.start(), client.listen("paths", PATHS)
    status, scan = client.listen(*DIAGNOSTICS), scanning(client, "/scan", "/scan_raw")
    client.until(lambda: "from /scan_raw" in node.log, scanning(client, "/scan_raw"))
    client.until(lambda: status_of(status)[1].get("inputs") == "/scan", scan)
    client.in_step(paths, scan, 5)
    at = PACING.at(client.now - 1000)
    assert position(paths[-1], 0, 0) == pytest.approx([at.real, at.imag], abs=0.5)
    assert "there is no tracker's topic, so people are found in /scan\n" in node.log
    assert "forecasting in 'laser', for want of 'odom'" in node.log

    def blind():
        client.now += 3
        scanning(client, "/scan", ranges=np.zeros(720, np.float32))()

    def both():
        blind()
        client.send("/people", people(client.now, {"ada": [1, 1]}, "laser"))

    client.until(lambda: "no return" in status_of(status)[0], blind)
    client.until(lambda: paths[-1].joint_names == ["ada"], both)
    client.until(lambda: status_of(status)[0] == "forecasting", both)
    assert status_of(status)[1]["inputs"] == "/people"
    assert "a tracker has appeared, so /scan is no longer read" in node.log
    assert "from the /scan_raw clock" not in node.log


def test_malformed_scans_are_an_error(client):
    client.start()
    status = client.listen(*DIAGNOSTICS)
    send = scanning(client, "/scan", angle_increment=0.5)
    client.until(lambda: "give radians" in status_of(status)[0], send)
    assert status[-1].status[0].level == b"\x02"


@pytest.mark.parametrize(("bag", "frame"), [("loops.bag", "laser"), ("wheelchair.mcap", "odom")])
def test_real_walkers_are_forecast_from_play(client, needs, data, bag, frame):
    def walkers():
        """The ids of those who are forecast to go a metre in two seconds, in each forecast."""
        return [
            name
            for one in paths
            for k, name in enumerate(one.joint_names)
            if np.linalg.norm(np.subtract(position(one, k, 2), position(one, k, 0))) > 1
        ]

    needs("tf2_msgs")
    node, paths = client.start(), client.listen("paths", PATHS)
    client.run("play", data / "scans" / bag, "--wait", PATIENCE, "--rate", 8, "--loop")
    client.until(lambda: len(walkers()) >= 10)
    assert paths[-1].header.frame_id == frame
    assert "people are found in /scan" in node.log
