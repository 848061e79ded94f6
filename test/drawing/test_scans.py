import json
from pathlib import Path

import numpy as np
import pytest
import yaml

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.drawing import pictures
from sfm_predictor.drawing.page import Page
from sfm_predictor.drawing.stills import MOST_SCANS, Album
from sfm_predictor.messages.incoming.intake import Frame
from sfm_predictor.messages.incoming.trackers import SCAN
from sfm_predictor.messages.outgoing.standard import encode_scan
from sfm_predictor.messages.wire.clouds import read_cloud
from sfm_predictor.papers.simulation.laser import scans_of
from sfm_predictor.papers.simulation.simulator import Tick
from sfm_predictor.recordings.bags.bag import Bag
from sfm_predictor.recordings.bags.writer import open_mcap
from sfm_predictor.recordings.span import Span
from sfm_predictor.tracking.observation import Observation
from support.walks import table_of

CONFIG = Path(__file__).parents[2] / "config"
ROOM = np.array([[-5.0, -2, 5, -2], [5, -2, 5, 4], [5, 4, -5, 4], [-5, 4, -5, -2]])


def room_bag(path, people=1):
    """A laser at the origin. The walker is at (t - 3, 2)."""
    ticks = [
        Tick(t, [], np.array([[t - 3, 2]])[:people], np.array([[1.0, 0]])[:people], [], [])
        for t in np.arange(50) / 10
    ]
    with open_mcap(path) as bag:
        for tick, ranges in zip(ticks, scans_of(ticks, ROOM, 0j, 720), strict=True):
            stamp = round(1e9 * (1 + tick.time))
            bag.write("/scan", SCAN, stamp, encode_scan(stamp, "laser", ranges, 20))
    return path


def off_the_walls(points):
    return points[(np.abs(points - [0, 1]) < [4.95, 2.95]).all(axis=1)]


@pytest.fixture
def panels(monkeypatch):
    """The limits and the returns of each view of the floor, in a picture or a film."""
    found = []

    def note(figure):
        for axes in (one for one in figure.axes if "metres" in one.get_title()):
            scans = [one.get_xydata() for one in axes.lines if one.get_label() == "laser returns"]
            found.append((axes.get_xlim(), *scans))

    monkeypatch.setattr(Page, "save", lambda page, paths: [note(page.figure), paths[0].touch()])
    monkeypatch.setattr(pictures, "save_gif", lambda each, to, _: [*map(note, each), to.touch()])
    return found


@pytest.mark.parametrize("command", ["tracks", "replay"])
def test_a_moment_has_its_own_scan(run, panels, tmp_path, command):
    run(command, room_bag(tmp_path / "a.mcap"), "--at", 2, "--at", 4, "-o", tmp_path / "a.png")
    for (_, returns), x in zip(panels, (-1, 1), strict=True):
        assert len(returns) == 720
        assert off_the_walls(returns).mean(axis=0) == pytest.approx([x, 2], abs=0.2)


def test_each_frame_of_a_film_has_its_own_scan(run, panels, tmp_path):
    run("replay", room_bag(tmp_path / "a.mcap"), "--start", 2, "--end", 3, "-o", tmp_path / "a.gif")
    legs = [off_the_walls(returns)[:, 0].mean() for _, returns in panels]
    assert legs == pytest.approx(np.linspace(-1, 0, 6), abs=0.2)


@pytest.mark.parametrize("people", [0, 1])
def test_whole_tracks_have_every_scan_and_the_busiest_alone(run, panels, tmp_path, people):
    run("tracks", room_bag(tmp_path / "a.mcap", people), "-o", tmp_path / "a.png")
    assert [len(returns) for _, returns in panels] == [50 * 720, 720]


def test_a_long_recording_is_sampled_evenly_in_bounded_memory():
    album = Album(span := Span(), film=False, tracks=True)
    trails, nobody = album.trails, Observation.of(0, [], [])
    for n in range(20_000):
        span.advance(n / 40)
        album.see([], np.zeros((0, 2)), Pose2D())
        album.see_scan(Frame(nobody, n, [], returns=np.array([n])))
    kept = np.concatenate(trails.scans)
    assert (len(kept), len(trails.robots_trail)) == (MOST_SCANS, 1)
    assert trails.counts == [(0, 0), (19_999 / 40, 0)]
    assert (kept.mean() / 20_000, (kept % 2).mean()) == pytest.approx((0.5, 0.5), abs=0.1)


def test_panels_and_films_keep_close_to_someone_who_walks_far(run, panels, tmp_path):
    table = tmp_path / "a.csv"
    table.write_text("t,id,x,y\n" + "".join(f"{t},1,{1.5 * t},0\n" for t in range(60)))
    run("tracks", table, "--at", 5, "--at", 55, "-o", tmp_path / "a.png")
    run("replay", table, "-o", tmp_path / "a.gif")
    for ((left, right),), t in zip(panels, [5, 55, *range(60)], strict=True):
        assert left < 1.5 * t < right < left + 30


def test_a_film_of_one_place_holds_still(run, panels, tmp_path):
    table = table_of(tmp_path / "a.csv", lambda t, _: (t, 0), steps=5)
    run("replay", table, "-o", tmp_path / "a.gif")
    assert len(panels) > 1 == len(set(panels))


def test_a_replay_holds_the_scan_for_both_viewers_and_reads_back(run, tmp_path):
    bag, out = room_bag(tmp_path / "a.mcap"), tmp_path / "out.mcap"
    run("replay", bag, "-o", out)
    written = Bag(out)
    *_, last = map(written.parse, written.messages(["/sfm_predictor/returns"]))
    points = np.column_stack([read_cloud(last)[axis] for axis in "xy"])
    assert (last.header.frame_id, len(points)) == ("laser", 720)
    assert off_the_walls(points).mean(axis=0) == pytest.approx([1.9, 2], abs=0.2)
    read_back = run("tracks", out).out.splitlines()
    found = run("tracks", bag).out.splitlines()
    assert len(found) > 20
    assert [row.split(",")[:4] for row in read_back] == [row.split(",")[:4] for row in found]

    layout = json.loads((CONFIG / "foxglove.json").read_text())["configById"]["3D!forecast"]
    assert all(layout["topics"][name]["visible"] for name in ("/scan", "/sfm_predictor/returns"))
    rviz = yaml.safe_load((CONFIG / "predictor.rviz").read_text())["Visualization Manager"]
    topics = {one["Class"].split("/")[1]: one.get("Topic") for one in rviz["Displays"]}
    assert topics["PointCloud2"]["Value"] == "sfm_predictor/returns"
    # A reliable subscription would get nothing from most lasers' drivers.
    assert topics["LaserScan"]["Reliability Policy"] == "Best Effort"
