"""Who is found in scans, how long they are kept, and at what size."""

import numpy as np
import pytest

from sfm_predictor.settings.bodies import PERSON_RADIUS
from sfm_predictor.settings.config import Config, Settings
from support.messages import boxed, boxes
from support.scans import (
    ROOM,
    START,
    Laser,
    Mover,
    Watch,
    crossing,
    driving,
    events,
    in_order,
    outline,
    parked,
)

WHEELCHAIR = [(x + y, 0.16) for x in (-0.3, 0, 0.3) for y in (-0.17j, 0.17j)]
TROLLEY = [(x + y, 0.03) for x in (-0.3, 0.3) for y in (-0.22j, 0.22j)]
DOG = [(x, 0.1) for x in (-0.2, -0.1, 0, 0.1, 0.2)]
PATIENT = Settings(config=Config(occlusion_time=4))


@pytest.mark.parametrize("robot", [parked, driving])
def test_someone_who_has_walked_is_kept_while_they_stand_for_a_minute(robot):
    walker = Mover((0, 3 - 2.8j), (2.8, 3), (63, 3), (66, 3 + 3j))
    watch = Watch(events([walker], Laser(rate=5, beams=540), robot=robot, seconds=65))
    watch.assert_follows(walker.at, within=0.35)
    assert np.median([abs(one.velocities[0]) for one in watch.between(5, 62)]) < 0.1


@pytest.mark.parametrize("robot", [parked, driving])
def test_someone_who_never_moved_is_not_forecast_until_they_do(robot):
    watch = Watch(events([walker := Mover((8, 2.5), (11, 2.5 + 3j))], robot=robot, seconds=10.5))
    assert not any(one.ids for one in watch.between(0, 8))
    watch.assert_follows(walker.at, since=9.5)


@pytest.mark.parametrize("robot", [parked, driving])
@pytest.mark.parametrize(
    ("parts", "least", "most"),
    [(None, PERSON_RADIUS, 0.3), (WHEELCHAIR, 0.33, 0.6), (TROLLEY, 0.2, 0.45), (DOG, 0.2, 0.4)],
    ids=["walker", "wheelchair", "trolley", "dog"],
)
def test_whatever_moves_is_found_at_its_size(parts, least, most, robot):
    watch = Watch(events([mover := crossing(parts=parts)], robot=robot, seconds=4))
    watch.assert_follows(mover.at, within=0.35)
    assert least <= watch.forecast().radii[0] <= most


@pytest.mark.parametrize(("first", "last"), [(1, 5), (5, 1)], ids=["away", "nearer"])
def test_someone_who_walks_along_a_beam_is_found(first, last):
    walker = Mover((0, first * (1 + 0.5j)), (4.5, last * (1 + 0.5j)))
    Watch(events([walker], seconds=4)).assert_follows(walker.at)


def test_someone_behind_a_pillar_follows_their_forecast_and_keeps_their_id():
    pillar = outline(2 - 0.35j, 2.4 - 0.35j, 2.4 + 0.35j, 2 + 0.35j)
    listed = events([walker := crossing()], walls=ROOM + pillar)
    watch = Watch([one for one in listed if one[0] < START + 3.35])
    hidden = watch.forecast()
    assert hidden.unseen[0] > 0.5
    assert hidden.positions[0] == pytest.approx([3, 0.3], abs=0.5)
    watch.hear([one for one in listed if one[0] >= START + 3.35])
    watch.assert_follows(walker.at, since=4)


def test_someone_who_walks_out_of_view_follows_their_forecast():
    watch = Watch(events([walker := crossing()], Laser(first=-2, span=2), seconds=4.2))
    watch.assert_follows(walker.at, within=0.4)
    assert watch.forecast().unseen[0] > 0.7


def test_someone_whose_place_is_seen_to_be_empty_has_gone():
    before = [one for one in events([crossing()], seconds=3) if one[0] < START + 3]
    after = [one for one in events([], seconds=5) if one[0] >= START + 3]
    watch = Watch(before + after, settings=PATIENT)
    assert watch.between(0, 2.95)[-1].ids
    assert not any(one.ids for one in watch.between(4))


def test_a_camera_gives_its_class_and_radius_to_whom_the_laser_sees():
    listed = events([walker := crossing()], robot=driving)
    for t in 0.03 + np.arange(10, 30) / 10:
        at = walker.at(t) + 0.1
        seen = boxed("wheelchair", [at.real, at.imag, 0.6], (0.9, 0.9, 1.2), {"w": 1})
        listed.append((START + t + 0.01, "/camera", boxes(seen, seconds=START + t)))
    watch = Watch(in_order(listed))
    watch.assert_follows(walker.at, within=0.25)
    alone = Watch([one for one in in_order(listed) if one[1] != "/scan"]).forecast()
    fused = watch.forecast()
    assert (fused.kinds, fused.unseen[0]) == (("wheelchair",), 0)
    assert fused.radii[0] == alone.radii[0] > 0.4
