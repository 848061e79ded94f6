"""Decides which segments are parts of somebody who has moved, and joins those into people."""

import functools
from pathlib import Path

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from sfm_predictor.base.arrays import Bools, Floats, Struct, Structs, Vectors
from sfm_predictor.base.network import Layer, Network, run
from sfm_predictor.laser.movement import MOVED, UNMOVED, WALKER
from sfm_predictor.laser.views import BIN
from sfm_predictor.settings.bodies import PERSON_RADIUS

CLASSIFIER = Path(__file__).with_name("classifier.npz")
# Log odds: of a segment that is worth a look, and of one that is surely part of somebody.
POSSIBLE, SURE = -1.0, 3.0
# Metres across the parts of one person, such as two legs in mid-stride.
SPAN = 1.0
# Metres: the widest leg, how far beside it the other is looked for, and the way to their middle.
WIDEST_LEG, OTHER_LEG, MIDDLE = 0.22, 0.3, 0.18
# Metres from a surface to the middle behind it, as a share of its width.
BULGE = 0.3


@functools.cache
def _classifier() -> Network:
    """The file has a matrix for each layer, whose last row is the biases."""
    with np.load(CLASSIFIER) as file:
        return tuple(Layer(file[name][:-1], file[name][-1]) for name in file)


def classify(segments: Structs, inputs: Floats) -> tuple[Floats, Bools]:
    """Each one's log odds of being part of a walker, and whether it surely is or was."""
    log_odds = run(_classifier(), inputs)[:, 0].astype(float) if len(inputs) else np.zeros(0)
    votes = segments["votes"].sum(axis=1)
    stayed = votes[:, WALKER] > votes[:, UNMOVED] + votes[:, MOVED] + 0.1
    return np.where(stayed, log_odds.clip(POSSIBLE), log_odds), stayed | (log_odds > SURE)


def group(segments: Structs, log_odds: Floats, view: Struct) -> tuple[Vectors, Floats, Floats]:
    """Each person's centre from the laser, radius and log odds, by complete linkage."""
    parts, log_odds = segments[log_odds >= POSSIBLE], log_odds[log_odds >= POSSIBLE]
    widths, groups = parts["width"], np.ones(len(parts), int)
    centres = parts["centre"] * (1 + BULGE * widths.clip(max=0.5) / np.abs(parts["centre"]))
    if len(parts) > 1:
        one, other = np.triu_indices(len(parts), 1)
        spans = np.abs(centres[one] - centres[other]) + np.minimum(widths[one], widths[other])
        groups = fcluster(linkage(spans, "complete"), SPAN, "distance")
    members = groups == np.unique(groups)[:, None]
    weights, solid = members * np.sqrt(widths) / (1 + np.exp(-log_odds)), members @ widths
    centres = weights @ centres / weights.sum(axis=1)
    # At the edge of sight one leg goes first, which would seem to stop someone who walks on.
    lone, across = (members.sum(axis=1) == 1) & (solid < WIDEST_LEG), 1j * centres / np.abs(centres)
    beside = centres + np.array([[OTHER_LEG], [-OTHER_LEG]]) * across
    clear = view["clear"][np.floor(np.angle(beside) / BIN).astype(int)]
    left_hidden, right_hidden = 1.0 * (clear < np.abs(beside) - OTHER_LEG)
    centres += MIDDLE * across * lone * (left_hidden - right_hidden)
    best = np.where(members, log_odds, -np.inf).max(axis=1, initial=-np.inf)
    # A stride makes a body no wider, so only what is solid counts toward its radius.
    return centres, (solid / 2).clip(PERSON_RADIUS), best
