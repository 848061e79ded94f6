"""Who is found in laser scans, how many ghosts there are, and how long it takes."""

import dataclasses
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from rclpy.serialization import deserialize_message, serialize_message

from benchmarks import pages
from benchmarks.laser.drawn import TRAINED, Laser, Sweep, drawn, sweeps_in, walkers_for
from benchmarks.public_data import data_folder
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.vectors import as_points, as_vectors
from sfm_predictor.laser.finder import Finder
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.incoming.trackers import SCAN
from sfm_predictor.recordings.recording import BagRecording, Reading
from sfm_predictor.ros.interfaces import message_class
from sfm_predictor.settings.config import Config, InputConfig, Settings
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.tracker import Tracker

# Metres: a track this near to someone is theirs, and one this far from everybody is a ghost.
NEAR, FAR = 0.5, 1.0
# A walker counts within these metres, once they have been in view for these seconds.
RANGE, IN_VIEW = 6.0, 0.6
HEADER = "Walkers found", "Error (m)", "Ids for each", "Ghosts in a scan"
LASERS = {
    "As recorded: 0.5°, 4.6 Hz": (Laser(), 1.0),
    "0.25°, 11 Hz, a faster robot": (Laser(np.radians(0.25)), 0.4),
    "1°, 6 m of range, a tenth of the beams lost": (
        Laser(np.radians(1), 7, 6, 0.02, 0.2, 0.1),
        1.0,
    ),
    "A depth camera's 86°, 3 cm of noise": (Laser(view=1.5, furthest=8, noise=0.03), 0.4),
    "Odometry that slips 10 cm and 6° a second": (Laser(slip=0.1), 1.0),
    "Glass beside the way": (Laser(glint=0.06), 1.0),
}


def judged(found: Floats, truth: Floats, scans: int) -> list[str]:
    """Rows of t, id, x and y. The truth has a fifth column, of whether a row counts."""
    counted, matches = truth[truth[:, 4] > 0], []
    for stamp, person, *place, _ in counted:
        now = found[np.abs(found[:, 0] - stamp) < 0.04]
        if (apart := norm(now[:, 2:] - place)).min(initial=np.inf) < NEAR:
            matches.append((person, now[apart.argmin(), 1], apart.min()))
    lately = (truth[np.abs(truth[:, 0] - row[0]) < 2, 2:4] - row[2:] for row in found)
    ghosts = f"{sum(norm(one).min(initial=np.inf) > FAR for one in lately) / scans:.3f}"
    if not matches:
        return ["", "", "", ghosts]
    ids = len({one[:2] for one in matches}) / len({one[0] for one in matches})
    figures = len(matches) / len(counted), np.median([one[2] for one in matches]), ids
    return [*(f"{one:.2f}" for one in figures), ghosts]


def found_in(path: Path) -> tuple[Floats, int]:
    seen = [one.observation for one in BagRecording(path, Reading(("/scan",)), Settings()).frames()]
    rows = [np.c_[np.full(len(one.positions), one.stamp), one.ids, one.positions] for one in seen]
    return np.vstack(rows), len(seen)


def recorded(folder: Path) -> None:
    rows = []
    for name in ("offices_walkers", "offices_empty", "wheelchair"):
        (found, scans), known = found_in(folder / f"{name}.mcap"), folder / f"{name}.truth.csv"
        truth = np.loadtxt(known, delimiter=",", skiprows=1) if known.exists() else np.zeros((0, 5))
        rows.append([name, *judged(found, truth, scans)])
    counts = []
    for path in sorted(folder.glob("hall*")):
        found = found_in(path)[0]
        walks = (found[found[:, 1] == one, 2:] for one in np.unique(found[:, 1]))
        count = sum(norm(np.ptp(walk, axis=0)) > 1 for walk in walks)
        counts.append(f"{count} of {path.stem.split('_')[1]}")
    halls = f"In five recordings from a fixed laser, it counts {', '.join(counts)} people."
    pages.publish("laser.md", "recorded", f"{pages.table(['', *HEADER], rows)}\n\n{halls}")


def with_another_laser(drive: Sequence[Sweep], laser: Laser, scale: float) -> list[str]:
    """`scale` shortens the time, for a quicker laser on a quicker robot."""
    rng, finder, tracker = np.random.default_rng(10**6), Finder(), Tracker(Config())
    drive = [one._replace(stamp=scale * one.stamp) for one in drive]
    walkers, found, truth, since = walkers_for(drive, rng, every=4), [], [], dict[int, float]()
    for one in drawn(drive, walkers, laser, rng):
        people = finder.find(one.stamp, one.scan, one.pose)
        seen = Observation.of(one.stamp, None, as_points(people.positions))
        seen.reported["evidence"] = people.evidence
        tracker.follow_jump(people.drift, None)
        ids = tracker.update(dataclasses.replace(seen, is_empty=people.is_empty))
        # From the odometry's frame to the true one.
        places = one.sweep.origin + one.sweep.turn * as_vectors(
            one.pose.inverse().apply(seen.positions)
        )
        found += [
            (one.stamp, ids[n], places[n].real, places[n].imag) for n in tracker.people_of_frame()
        ]
        returns = np.bincount(one.owners + 1, minlength=len(one.walkers) + 1)[1:]
        shown = [
            id(walker) for walker, count in zip(one.walkers, returns, strict=True) if count > 1
        ]
        since = {key: since.get(key, one.stamp) for key in shown}
        for walker in one.walkers:
            at, lasted = walker.at(one.stamp), one.stamp - since.get(id(walker), np.inf)
            counts = (
                lasted > IN_VIEW
                and walker.speed(one.stamp) > 0.4
                and abs(at - one.sweep.origin) < RANGE
            )
            if walker.walked[-1] > walker.walked[0]:
                truth.append((one.stamp, id(walker), at.real, at.imag, counts))
    return judged(np.array(found, float), np.array(truth, float), len(drive))


def milliseconds(drive: Sequence[Sweep], beams: int) -> float:
    """The median, from a message's bytes to its detections."""
    rng, kind, times = np.random.default_rng(0), message_class(SCAN), []
    intake, spacing = Intake("odom", InputConfig(), 0), np.ptp(drive[0].bearings) / beams
    for one in drawn(drive, walkers_for(drive, rng), Laser(spacing), rng):
        stamp, (x, y, yaw) = round(one.stamp * 1e9), one.pose
        message = kind(
            angle_min=float(drive[0].bearings[0]), angle_increment=spacing, range_max=30.0
        )
        message.ranges = np.where(one.scan.hits, np.abs(one.scan.ends), np.inf).tolist()
        message.header.stamp.sec, message.header.stamp.nanosec = divmod(stamp, 10**9)
        message.header.frame_id = "laser"
        intake.transforms.add(
            "odom", "laser", stamp, (x, y, 0, np.cos(yaw / 2), 0, 0, np.sin(yaw / 2)), False
        )
        data, began = serialize_message(message), time.perf_counter()
        intake.add_people("/scan", SCAN, deserialize_message(data, kind), stamp)
        (_,) = intake.ready(stamp)
        times.append(time.perf_counter() - began)
    return 1e3 * float(np.median(times))


if __name__ == "__main__":
    scans = data_folder(__doc__) / "scans"
    recorded(scans)
    whole = sweeps_in(scans / "offices_empty.mcap")
    later = whole[int(TRAINED * len(whole)) :]
    table = [[name, *with_another_laser(later, *one)] for name, one in LASERS.items()]
    pages.publish("laser.md", "lasers", pages.table(["", *HEADER], table))
    small, usual, large = (milliseconds(later[:400], beams) for beams in (360, 720, 2880))
    pages.publish(
        "laser.md",
        "speed",
        f"From its bytes to detections, a scan of 720 beams takes {usual:.2f} ms. One of 360 takes "
        f"{small:.2f} ms, and one of 2,880 {large:.2f} ms.",
    )
