"""Plans are made from each person's last sighting. This brings them up to the present."""

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import scaled
from sfm_predictor.inference.model import SPLINE_STEP, spline_table
from sfm_predictor.inference.walls import keep_within_walls
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.walls import Walls

# The walk since then is kept within the walls in this many steps.
STEPS = 12


def catch_up(people: Structs, plans: Vectors, walls: Walls) -> Vectors:
    """N, K: where each plan has led by now. What is left of the plans replaces them."""
    starts = people["position"][:, None].repeat(plans.shape[1], 1)
    if len(rows := people["unseen"].nonzero()[0]):
        hidden, left = people.take(rows), plans[rows]
        walked = np.empty((*left.shape[:2], STEPS if len(walls.pieces) else 1), complex)
        _divide(hidden, left.copy(), spline_table(plans.shape[2]), walked, left)
        if len(walls.pieces):
            keep_within_walls(walked, 0, starts[rows], walls)
        starts[rows], plans[rows] = walked[..., -1], left
    return starts


@helper
def _at(plan: Vectors, table: Floats, time: float) -> complex:
    row, place = min(int(time / SPLINE_STEP), len(table) - 2), 0j
    share = time / SPLINE_STEP - row
    for k in range(len(plan)):
        place += scaled(plan[k], table[row, k] + share * (table[row + 1, k] - table[row, k]))
    return place


@kernel
def _divide(people: Structs, plans: Vectors, table: Floats, walked: Vectors, left: Vectors) -> None:
    for n in range(len(people)):
        unseen, steps = people[n]["unseen"], walked.shape[2]
        for mode in range(plans.shape[1]):
            plan, so_far = plans[n, mode], 0j
            for step in range(steps):
                so_far = _at(plan, table, unseen * (step + 1) / steps)
                walked[n, mode, step] = people[n]["position"] + so_far
            for k in range(len(plan)):
                left[n, mode, k] = _at(plan, table, unseen + KNOTS[k]) - so_far
