"""Who walks with whom, and which way the people around are flowing."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import inlined, lean
from sfm_predictor.model.neighbours import Neighbours, find_neighbours
from sfm_predictor.tracking.motion import STRIDES, Motion

REACH = 6.0
# The distance and the differences in velocity at which a bond, or a shared flow, fades.
BOND_DISTANCE, BOND_MEAN_VELOCITY, BOND_VELOCITY = 1.7, 0.22, 0.55
FLOW_DISTANCE, FLOW_VELOCITY = 4.0, 0.6
# A bond this strong, seen for this long, makes two people a group.
TOGETHER, TOGETHER_FOR = 0.35, 1.0
# A whole bond weighs this much against a person's own velocity.
BOND_WEIGHT = 3
# m². Counting people by 1 - d² / this is like counting those within 3 m, with no edge.
CROWDING_FADE = 18


class SocialContext(NamedTuple):
    toward_companions: Floats  # N, 2: their velocity less the person's, weighted by the bonds
    toward_flow: Floats  # N, 2: the same for everyone who is going a similar way
    bonded: Floats  # N: from 0 for someone alone toward 1
    crowding: Floats  # N: about how many people are within 3 m
    friends: Ints  # N, 1: the closest companion, or -1
    groups: Ints  # N: the lowest row in each person's group


def find_social_context(motion: Motion, weight: float) -> SocialContext:
    count = len(motion.speed)
    social = SocialContext(
        np.zeros((count, 2)),
        np.zeros((count, 2)),
        np.zeros(count),
        np.zeros(count),
        np.full((count, 1), -1),
        np.arange(count),
    )
    if weight:
        near = find_neighbours(motion.positions, np.ones(count, bool), REACH)
        _bond(motion, motion.strides.sum(axis=1) / STRIDES, near, weight, social)
    return social


@inlined
def _leader(groups: Ints, person: int) -> int:
    while groups[person] != person:
        person = groups[person]
    return person


@lean
def _bond(
    motion: Motion, means: Floats, near: Neighbours, weight: float, out: SocialContext
) -> None:
    positions, velocity = motion.positions, motion.velocity
    for i in range(len(positions)):
        bonds = flows = 1.0
        strongest = TOGETHER
        for k in range(near.starts[i], near.starts[i + 1]):
            j = near.others[k]
            dvx, dvy = velocity[j, 0] - velocity[i, 0], velocity[j, 1] - velocity[i, 1]
            unlike = dvx * dvx + dvy * dvy
            apart = (positions[j, 0] - positions[i, 0]) ** 2 + (
                positions[j, 1] - positions[i, 1]
            ) ** 2
            out.crowding[i] += weight * max(1 - apart / CROWDING_FADE, 0.0)
            if unlike > 6 * FLOW_VELOCITY**2:
                continue
            drift = (means[j, 0] - means[i, 0]) ** 2 + (means[j, 1] - means[i, 1]) ** 2
            bond = math.exp(
                -apart / BOND_DISTANCE**2
                - drift / BOND_MEAN_VELOCITY**2
                - unlike / BOND_VELOCITY**2
            )
            if bond > TOGETHER and min(motion.age[i], motion.age[j]) > TOGETHER_FOR:
                mine, theirs = _leader(out.groups, i), _leader(out.groups, j)
                out.groups[max(mine, theirs)] = min(mine, theirs)
                if bond > strongest:
                    out.friends[i, 0], strongest = j, bond
            bond *= BOND_WEIGHT * weight
            flow = weight * math.exp(-apart / FLOW_DISTANCE**2 - unlike / FLOW_VELOCITY**2)
            bonds, flows = bonds + bond, flows + flow
            out.toward_companions[i, 0] += bond * dvx
            out.toward_companions[i, 1] += bond * dvy
            out.toward_flow[i, 0] += flow * dvx
            out.toward_flow[i, 1] += flow * dvy
        for axis in range(2):
            out.toward_companions[i, axis] /= bonds
            out.toward_flow[i, axis] /= flows
        out.bonded[i] = 1 - 1 / bonds
    for i in range(len(positions)):
        out.groups[i] = _leader(out.groups, i)
