"""One drive past two people, with each kind of fault. Bags and live tests both play these."""

import numpy as np
import pytest

from support.messages import in_frame, people, tf

START, FRAMES = 1000.0, 40


def drive(
    stamp=lambda k, t: t,
    frame=lambda k: "laser",
    seen=lambda k, both: both,
    delay=lambda k: 0.02,
    tf_delay=0.0,
):
    events = [(START, "/tf_static", tf(0, "base_link", "laser", 0.3))]
    for k in range(2 * FRAMES + 2):
        t = k / 20
        events.append(
            (START + t + tf_delay, "/tf", tf(START + t, "odom", "base_link", 0.8 * t, 0, 0.3 * t))
        )
    for k in range(FRAMES):
        t = k / 10
        both = {
            name: np.subtract(in_frame(at, 0.8 * t, 0, 0.3 * t), [0.3, 0])
            for name, at in (("stands", [2, 2]), ("walks", [t, -2]))
        }
        if (shown := seen(k, both)) is not None:
            message = people(stamp(k, START + t), shown, frame(k))
            for person in message.people:
                person.name = person.name.rstrip("'")
            events.append((START + t + delay(k), "/people", message))
    return sorted(events, key=lambda one: one[0])


def retimed(events, arrival):
    return [(arrival(at), topic, message) for at, topic, message in events]


def renamed(both):
    return {f"new {name}": at for name, at in both.items()}


FAULTS = {
    "none": drive,
    "late transforms": lambda: drive(tf_delay=0.3),
    "zero stamps": lambda: drive(stamp=lambda k, t: 0),
    "some zero stamps": lambda: drive(stamp=lambda k, t: t * (k % 3 > 0)),
    "a frozen stamp": lambda: drive(stamp=lambda k, t: START),
    "repeated messages": lambda: sorted(
        drive() + drive(delay=lambda k: 0.05), key=lambda one: one[0]
    ),
    "microseconds apart": lambda: sorted(
        drive()
        + drive(
            stamp=lambda k, t: t + 2e-6,
            seen=lambda k, both: {n: at + 0.01 for n, at in both.items()},
        ),
        key=lambda one: one[0],
    ),
    "out of order": lambda: drive(delay=lambda k: 0.02 + 0.25 * (k % 4 == 1)),
    "another clock": lambda: drive(stamp=lambda k, t: t + 1.7e9),
    "a clock behind": lambda: drive(stamp=lambda k, t: t - 60),
    "one stray stamp": lambda: drive(stamp=lambda k, t: t - 500 * (k == 37)),
    "a restart from zero": lambda: drive(
        stamp=lambda k, t: t - START * (k > 15),
        seen=lambda k, both: renamed(both) if k > 15 else both,
    ),
    "a loop": lambda: drive() + retimed(drive(), lambda at: at + 4.2),
    "a pause": lambda: retimed(drive(), lambda at: at + 3 * (at > START + 3.5)),
    "another rate": lambda: retimed(drive(), lambda at: START + (at - START) / 2),
    "empty frames and slashes": lambda: drive(frame=lambda k: "" if k % 2 else "/laser"),
    "NaN and infinity": lambda: drive(
        seen=lambda k, both: (
            both | {"x": [np.nan, 0], "walks": both["walks"] + (np.inf if k % 3 == 1 else 0)}
        )
    ),
    "one id for two people": lambda: drive(
        seen=lambda k, both: {"a": both["stands"], "a'": both["walks"]}
    ),
    "ids that change": lambda: drive(
        seen=lambda k, both: renamed(both) if k == FRAMES - 1 else both
    ),
    "a teleport": lambda: drive(
        seen=lambda k, both: both | {"walks": both["walks"] + 9 * (k < 30)}
    ),
    "a late start and a gap": lambda: drive(
        seen=lambda k, both: None if k < 10 or 28 < k < 38 else both
    ),
}


def check_forecast(stamp, two_seconds_ahead):
    """At the last frame, one person is forecast to stand and the other to walk on."""
    assert stamp == pytest.approx(START + 3.9, abs=0.06)
    standing, walking = sorted(two_seconds_ahead)
    assert standing == pytest.approx([2, 2], abs=0.25)
    assert walking == pytest.approx([5.9, -2], abs=0.35)
