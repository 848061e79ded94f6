"""The live node never says OK while it forecasts nonsense or nobody."""

import functools

import pytest

from support import wiring
from support.live import status_of
from support.messages import boxed, boxes, pose_array

OK = "forecasting"
scaled = functools.partial(functools.partial, wiring.from_the_robot)


def unsure(stamp, t):
    return boxes(boxed("person", wiring.walker(t), score=0.2), seconds=stamp)


def along_z(stamp, t):
    return pose_array(stamp, [[3, 0.2, t]])


# What is sent as people and as transforms, and the words on /diagnostics.
FAULTS = {
    "millimetres": (scaled(scale=1000), wiring.driving, "set input_scale to 0.001"),
    "a thousandth": (scaled(scale=0.001), wiring.driving, "set input_scale to 1000"),
    "depth along z": (along_z, wiring.driving, "the floor is not x and y"),
    "all zero": (scaled(scale=0), wiring.driving, "all its positions are exactly zero"),
    "two parents": (wiring.from_the_robot, wiring.two_parents, "'base_link' has two parents"),
    "two odometries": (wiring.from_the_robot, wiring.two_odometries, "two nodes publish"),
}


def test_each_fault_is_named_while_it_lasts(client, needs):
    needs("tf2_msgs")
    node = client.start(input_topics="[/people]")
    diagnostics = client.listen("/diagnostics", "diagnostic_msgs/DiagnosticArray")
    began = client.now

    def send(people_at, transforms):
        t = client.now - began
        for one in transforms(client.now, t):
            client.send("/tf", one)
        client.send("/people", people_at(client.now, t))

    def until_it_says(words, *sent):
        diagnostics.clear()
        client.until(lambda: words in status_of(diagnostics)[0], lambda: send(*sent))
        return diagnostics[-1].status[0].level

    for people_at, transforms, words in FAULTS.values():
        healthy = until_it_says(OK, wiring.from_the_robot, wiring.driving)
        assert until_it_says(words, people_at, transforms) > healthy
    assert node.log.count("sent the first forecast, of 1 in view") == 1


@pytest.mark.parametrize(
    ("parameter", "words"),
    [({"min_confidence": 0.5}, "min_confidence"), ({"person_classes": "[dog]"}, "has only person")],
)
def test_a_filter_that_leaves_nobody_is_named(client, needs, parameter, words):
    needs("vision_msgs")
    client.start(input_topics="[/boxes]", **parameter)
    diagnostics = client.listen("/diagnostics", "diagnostic_msgs/DiagnosticArray")
    client.until(
        lambda: words in status_of(diagnostics)[0],
        lambda: client.send("/boxes", unsure(client.now, 0)),
    )
    assert diagnostics[-1].status[0].level != b"\0"
