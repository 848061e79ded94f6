import logging

import numpy as np
import pytest

from sfm_predictor.messages.incoming.classes import MOST_CLASSES
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.settings.bodies import body_of
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.tracking.person import kinds_of
from support.messages import OPTICAL, boxed, boxes, header, make, observed, write_bag, xyz


def spaced(*labels, seconds=1):
    return boxes(*(boxed(one, [3 * k, 1]) for k, one in enumerate(labels)), seconds=seconds)


def kinds(message, **options):
    return kinds_of(observed(message, **options).reported)


@pytest.mark.parametrize(
    ("label", "radius"),
    [
        *[(one, 0.45) for one in ("e-scooter", "Wheelchair user", "person_in_wheelchair")],
        *[(one, 0.45) for one in ("WheelchairUser", "wheel chair", "personal_mobility")],
        *[("Prams", 0.5), ("skater", 0.35), ("E-Bike", 0.6), ("vehicle.bicycle", 0.6)],
        *[("CYCLIST", 0.6), ("motorcyclist", 0.8), ("motor bike", 0.8)],
    ],
)
def test_people_on_wheels_are_let_in_however_they_are_spelled(label, radius):
    (kind,) = kinds(spaced(label))
    assert (kind, body_of(kind).radius) == (label.lower(), radius)


def test_things_are_left_out_and_people_on_foot_are_pedestrians():
    things = "cart", "chair", "car", "bicycle_rack", "strider", "1", "3"
    assert kinds(spaced(*things, "Person", "Body_3", "0", "")) == ["pedestrian"] * 3 + [""]
    assert kinds(spaced("15")) == ["pedestrian"]


def test_a_users_own_list_means_what_it_lists():
    message = spaced("person", "person_in_wheelchair", "cyclist", "motorcyclist", "Child", "cart")
    assert kinds(message, person_classes=("person",)) == ["pedestrian"]
    assert kinds(message, person_classes=("child", "Cyclist", "cart")) == [
        "cyclist",
        "child",
        "cart",
    ]
    assert kinds(message, person_classes=("wheelchair",)) == ["person_in_wheelchair"]


def test_autowares_labels_have_their_names_and_their_numbers():
    objects = [
        {
            "classification": [{"label": 1, "probability": 0.1}, {"label": k, "probability": 0.9}],
            "kinematics": {"pose_with_covariance": {"pose": {"position": xyz([3 * k, 0])}}},
        }
        for k in range(14)
    ]
    message = make("autoware_perception_msgs/TrackedObjects", header=header(1), objects=objects)
    assert kinds(message) == ["motorcycle", "bicycle", "pedestrian"]
    listed = "autoware class 6", "animal", "autoware class 13"
    assert kinds(message, person_classes=listed) == ["bicycle", *listed[1:]]


def test_a_rider_and_their_bicycle_are_one():
    # In an optical frame, where the bicycle's middle is 0.7 m below the rider's.
    items = [
        boxed("bicycle", [0.1, 0.7, 5.1], [1.7, 1, 0.5], id="bike"),
        boxed("person", [0.6, 0, 5], id="beside"),
        boxed("person", [0, 0, 5], [0.5, 1.4, 0.4], id="ada"),
        boxed("motorcycle", [4, 0.7, 5], id="alone"),
        boxed("cyclist", [-4, 0, 5], id="bo"),
        boxed("person", [-4.5, 0, 5], id="passed"),
    ]
    seen = observed(boxes(*items, frame="sensor"), OPTICAL)
    assert dict(zip(seen.ids, kinds_of(seen.reported), strict=True)) == {
        "beside": "pedestrian",
        "ada": "bicycle",
        "alone": "motorcycle",
        "bo": "cyclist",
        "passed": "pedestrian",
    }
    assert seen.positions[1] == pytest.approx([5, 0])
    assert seen.reported[1][["radius", "rides"]].item() == (0.85, 1)


def kinds_over_time(rate, seconds, objects_at):
    """The kinds by id, in each frame."""
    intake, rng, frames = Intake("odom", InputConfig(), 0), np.random.default_rng(0), []
    for t in np.arange(seconds * rate) / rate:
        items = [boxed(one, rng.normal(at, 0.03), id=one) for one, at in objects_at(t).items()]
        message = boxes(*items, seconds=1 + t)
        intake.add_people("/in", message.__msgtype__, message, round(1e9 * (1 + t)))
        seen = next(intake.ready(None)).observation
        frames.append(dict(zip(seen.ids, kinds_of(seen.reported), strict=True)))
    return frames


@pytest.mark.parametrize(("rate", "speed", "aside"), [(10, 1.2, 0.5), (2, 0.5, 0.1), (30, 2, 0.3)])
@pytest.mark.parametrize("vehicle", ["bicycle", "motorcycle", "wheelchair"])
def test_someone_who_passes_a_parked_vehicle_stays_on_foot(vehicle, rate, speed, aside):
    def objects_at(t):
        hidden = 1 < t < 2.9
        return {"person": [speed * (t - 3), aside]} | ({} if hidden else {vehicle: [0, 0]})

    assert {one["person"] for one in kinds_over_time(rate, 5, objects_at)} == {"pedestrian"}


@pytest.mark.parametrize(("rate", "speed"), [(10, 0), (10, 4), (30, 2), (5, 6)])
def test_a_rider_who_is_missed_now_and_then_stays_one(rate, speed):
    def objects_at(t):
        missed = round(t * rate) % 4 == 3
        return {"bicycle": [speed * t, 0]} | ({} if missed else {"person": [speed * t, 0.1]})

    assert {(*one.values(),) for one in kinds_over_time(rate, 4, objects_at)} == {("bicycle",)}


def test_someone_who_rides_off_on_a_parked_bicycle_is_its_rider():
    frames = kinds_over_time(10, 4, lambda t: {"person": [t - 2, 0], "bicycle": [max(t - 2, 0), 0]})
    assert frames[20] == {"person": "pedestrian", "bicycle": "bicycle"}
    assert frames[28:] == [{"person": "bicycle"}] * 12


def test_an_unsure_bicycle_does_not_make_a_cyclist():
    message = boxes(boxed("person", [1, 0]), boxed("bicycle", [1.1, 0], score=0.1))
    assert kinds(message, min_confidence=0.5) == ["pedestrian"]


def told(caplog, *messages):
    intake = Intake("odom", InputConfig(), 0)
    with caplog.at_level(logging.INFO, "sfm_predictor"):
        for topic, message in messages:
            intake.add_people(topic, message.__msgtype__, message, 10**9)
    assert not intake.faults.latest  # which /diagnostics warns of, with the next
    assert not intake.faults.standing
    assert all("person_classes" in one.message for one in caplog.records)
    return [(one.levelname, one.message.rpartition(":")[0]) for one in caplog.records]


def test_each_class_that_is_left_out_is_named_once_for_each_topic(caplog):
    assert told(
        caplog,
        ("/a", spaced("person", "chair")),
        ("/a", spaced("chair", "car", seconds=1.1)),
        ("/b", spaced("chair")),
        ("/b", spaced("chair", "dog", seconds=1.1)),
        ("/b", spaced("chair", "dog", "person", seconds=1.2)),
    ) == [
        ("INFO", "/a: leaving out chair"),
        ("INFO", "/a: leaving out car"),
        ("INFO", "/b: leaving out chair"),
        ("WARNING", "/b has only chair so far"),
        ("INFO", "/b: leaving out dog"),
    ]


def test_labels_that_never_repeat_do_not_flood_the_log(caplog):
    messages = (("/a", spaced("person", f"thing {k}", seconds=1 + k / 1e3)) for k in range(300))
    assert len(told(caplog, *messages)) == MOST_CLASSES


def test_tracks_writes_what_a_bag_reports_even_if_it_comes_late(run, tmp_path):
    first = boxes(boxed("", [1, 0], id="a"))
    later = boxes(
        boxed("Cyclist", [1.1, 0], [1.6, 0.5, 1.7], {"z": 1, "w": 1}, id="a"), seconds=1.1
    )
    bag = write_bag(tmp_path / "a.mcap", [(1, "/in", first), (1.1, "/in", later)])
    assert run("tracks", bag).out.splitlines() == [
        "t,id,x,y,yaw,class,radius",
        "1.0,a,1.0000,0.0000,,,",
        "1.1,a,1.1000,0.0000,1.5708,cyclist,0.8000",
    ]
    assert run("tracks", bag, "--end", 0).out == "t,id,x,y\n1.0,a,1.0000,0.0000\n"
