"""Cuts a scan into segments, and describes those that may be part of somebody."""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Struct, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import length, scaled, squared
from sfm_predictor.laser.movement import EMPTY, MOVED, NO_RETURN, TRAIL, UNMOVED, WALKER, Trail
from sfm_predictor.laser.scan import Scan

# Metres: the gap that ends a segment, beside the beams' spacing; the widest; and the furthest.
GAP, WIDEST_PART, FURTHEST_PART = 0.13, 1.3, 15.0
# A trail is looked for within these metres, and this many more for each second of its age.
TRAIL_REACH, TRAIL_SPEED = 0.35, 1.6
# What a missing return is worth, beside one from further off, as a sign that a place was empty.
NO_RETURN_WORTH = 0.3
# The classifier's inputs: the votes, the shape, the surroundings, and the trail.
SEGMENT_INPUTS = 8 + 5 + 3 + 5 * len(TRAIL) + 2

SEGMENT = np.dtype(
    [
        *[("first", int), ("last", int), ("returns", int)],  # beams
        *[("centre", complex), ("width", float)],
        ("votes", float, (2, WALKER + 1)),  # the mean of its returns'
        ("lead", float),  # of the votes that it has moved, now or earlier, over those against
        ("moved", bool),
    ]
)


def cut(scan: Scan, votes: Floats) -> Structs:
    """The scan's segments, which end at each gap between one return and the next."""
    (beams,) = scan.hits.nonzero()
    ends = scan.ends[beams]
    gaps = np.abs(np.diff(ends, prepend=np.inf)) > GAP + 2 * scan.spacing * np.abs(ends)
    found, (starts,) = np.zeros(np.count_nonzero(gaps), SEGMENT), gaps.nonzero()
    found["returns"] = counts = np.diff(starts, append=len(beams))
    found["first"], found["last"] = beams[starts], beams[starts + counts - 1]
    found["centre"] = centres = np.add.reduceat(ends, starts) / counts
    chords = np.abs(ends[starts + counts - 1] - ends[starts])
    ranges = np.abs(centres)
    found["width"] = np.where(ranges < FURTHEST_PART, chords + scan.spacing * ranges, np.inf)
    found["votes"] = np.add.reduceat(votes, beams[starts]) / counts[:, None, None]
    worth = np.zeros(WALKER + 1)
    worth[[EMPTY, NO_RETURN, UNMOVED, MOVED, WALKER]] = 1, NO_RETURN_WORTH, -1, 1, 1
    found["lead"] = np.where(found["width"] < WIDEST_PART, found["votes"].sum(axis=1) @ worth, -1)
    found["moved"] = found["lead"] > 0
    return found


def describe(scan: Scan, segments: Structs, rows: Ints, trail: Trail) -> Floats:
    """The classifier's inputs, for each of `rows`."""
    inputs = np.zeros((len(rows), SEGMENT_INPUTS))
    _describe(scan.ends, segments, rows, trail, inputs)
    # A glint on glass keeps pace with the robot, square beside it.
    driven = trail.velocities[1] * np.exp(-1j * np.angle(segments["centre"][rows]))
    inputs[:, -2], inputs[:, -1] = np.tanh(np.abs([driven.real, driven.imag]))
    # Much seems to move when the robot pitches.
    moved = segments["returns"] @ segments["votes"][:, 0, EMPTY]
    inputs[:, 13] = math.sqrt(moved / scan.hits.sum())
    return inputs


@kernel
def _describe(ends: Vectors, all_: Structs, rows: Ints, trail: Trail, out: Floats) -> None:
    for n, row in enumerate(rows):
        one, inputs = all_[row], out[n]
        for age in range(2):
            votes = one["votes"][age]
            shares = votes[EMPTY], votes[NO_RETURN], votes[UNMOVED], votes[MOVED] + votes[WALKER]
            for k, share in enumerate(shares):
                inputs[4 * age + k] = math.sqrt(share)
        inputs[8], inputs[9] = math.log(length(one["centre"])), math.log(one["width"]) + 2
        inputs[10] = 1 / math.sqrt(one["returns"])
        # A piece of wall whose visible part slides has an edge that something nearer makes.
        before, after = _clearance(ends, one["first"], -2), _clearance(ends, one["last"], 2)
        inputs[11], inputs[12] = min(before, after), max(before, after)
        for other in all_[max(row - 6, 0) : row + 7]:
            first, last = ends[other["first"]] - one["centre"], ends[other["last"]] - one["centre"]
            is_another, votes = other["first"] != one["first"], other["votes"][0]
            near = is_another * math.exp(-min(squared(first), squared(last)) / 0.3)
            inputs[14] += near * min(other["width"] + 0.1, 0.5) * (not other["moved"])
            inputs[15] += near * math.sqrt(votes[EMPTY] + votes[NO_RETURN]) / 2
        _describe_trail(one, trail, inputs[16:])


@helper
def _clearance(ends: Vectors, beam: int, side: int) -> float:
    """A figure from -1 if the beam beside this one ends nearer, to 1 if it goes well past."""
    if not 0 <= beam + side < len(ends):
        return -1.0
    return math.tanh(2 * (length(ends[beam + side]) - length(ends[beam])))


@helper
def _describe_trail(one: Struct, trail: Trail, out: Floats) -> None:
    """Notes for each view how much has gone from within reach, how fast, and how steadily."""
    earlier = 0j
    for k, age in enumerate(trail.ages):
        anything, movers, moves = 0.0, 0.0, 0j
        for gone in trail.vacated:
            move = one["centre"] - gone["point"]
            if gone["view"] == k and squared(move) < (TRAIL_REACH + TRAIL_SPEED * age) ** 2:
                anything, movers = anything + gone["width"], movers + gone["width"] * gone["moved"]
                moves += scaled(move, gone["width"] * (0.2 + gone["moved"]))
        velocity = scaled(moves, 1 / (age * (0.2 * anything + movers) + 1e-6))
        change, relative = velocity - earlier if k else age + 0j, velocity - trail.velocities[k]
        figures = 8 * anything, 8 * movers, length(velocity), length(change), length(relative)
        for column, figure in enumerate(figures):
            out[5 * k + column] = math.tanh(figure)
        earlier = velocity
