"""Scans like those of depthimage_to_laserscan and pointcloud_to_laserscan: of whole bodies."""

import numpy as np
import pytest

from support.messages import OPTICAL, mounted
from support.scans import START, Laser, Mover, Watch, crossing, driving, events, parked, without

BODY = [(0, 0.14), (0.13j, 0.11), (-0.13j, 0.11)]


def creeping(t):
    return 0.3 * t + 0j, 0.1 * np.sin(t)


def from_pixels(t, bearings, ranges):
    """Pixels lie further apart than the beams in the middle, so some beams have none."""
    pixels = np.arctan(np.linspace(*np.tan(bearings[[0, -1]]), len(bearings)))
    filled = np.isin(np.arange(len(bearings)), bearings.searchsorted(pixels, "right") - 1)
    noise = np.random.default_rng(round(1000 * t)).normal(0, 0.003, len(ranges))
    return np.where(filled, ranges + noise * ranges.clip(0, 10) ** 2, np.inf)


def depth_camera(degrees, frame="camera_depth_frame", range_max=10.0):
    span, limits = np.radians(degrees), (0.45, range_max)
    shape = {"beams": 640, "first": -span / 2, "span": span, "limits": limits}
    return Laser(frame=frame, rate=30, no_return=np.nan, noise=0, spoil=from_pixels, **shape)


def between_rings(t, bearings, ranges):
    """A sparse cloud has no point of the slice in some directions, which change."""
    return np.where(
        np.random.default_rng(round(1000 * t)).random(len(ranges)) < 0.3, np.inf, ranges
    )


@pytest.mark.parametrize("robot", [parked, creeping])
@pytest.mark.parametrize(("degrees", "range_max"), [(58, 5), (87, 5), (58, 10)])
def test_a_depth_camera(degrees, range_max, robot):
    """Its noise is 15 cm at the far wall, which the converter's own range_max of 10 lets in."""
    walker = Mover((0, 4.5 - 1.5j), (3, 3 + 1j), parts=BODY)
    camera = depth_camera(degrees, range_max=range_max)
    watch = Watch(events([walker], camera, robot=robot, seconds=3))
    watch.assert_follows(walker.at, within=0.25)
    assert not watch.faults.standing


def test_a_scan_in_an_optical_frame_is_refused_with_the_cure():
    listed = without(events([], depth_camera(87, "optical"), seconds=0.2), "/tf_static")
    watch = Watch([(START - 1, "/tf_static", mounted("optical", OPTICAL, "base_link")), *listed])
    assert not watch.moments
    assert "output_frame" in watch.faults.latest["unreadable"]


@pytest.mark.parametrize(
    "options",
    [
        {"beams": 360, "limits": (0, np.inf)},
        {"limits": (0.3, 20.0), "no_return": 21},
        {"limits": (0.3, 20.0), "spoil": between_rings},
    ],
    ids=["its defaults", "use_inf is false", "sparse"],
)
def test_a_3d_lidar(options):
    laser = Laser(at=0, noise=0.02, **options)
    listed = events([walker := crossing(parts=BODY)], laser, robot=driving, seconds=4)
    for _, topic, message in listed:
        if topic == "/scan":
            message.header.frame_id = "base_link"  # as its target_frame
    Watch(listed).assert_follows(walker.at, within=0.25)
