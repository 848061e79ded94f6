"""A plan is the weighted median of a person's own motion, of earlier walks and of routes."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs, Vectors
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.parallel import in_parts, joined, taken
from sfm_predictor.base.vectors import length
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.plan.candidates import blend_candidates
from sfm_predictor.inference.plan.destinations import destination_probabilities, walk_routes
from sfm_predictor.inference.plan.velocity import extrapolate, keep_forward, set_off_as_facing
from sfm_predictor.inference.records import REFERENCE, SUPPORT, Context, Plans
from sfm_predictor.inference.walls import berth_at, free_ahead
from sfm_predictor.scene.walls import Walls

# The least `free_share`, since a person may mean to stop at a wall.
BLOCKED = 0.01


class Sources(NamedTuple):
    """Of the candidates for each plan."""

    people: Structs
    own: Vectors  # N, knots: from the person's own motion
    matches: Structs
    routes: Vectors  # N, ROUTES, knots
    route_chances: Floats  # N, ROUTES
    support: Structs  # N: SUPPORT, with only `free_share` so far


def make_plans(model: Model, context: Context) -> Plans:
    chances = destination_probabilities(model, context)
    sources, blend = sources_of(model, context, chances), model.fitted.blend

    def blended(rows: slice) -> Plans:
        found = blend_candidates(
            *taken(sources, rows), blend, context.goals.learned, model.modes > 0
        )
        return Plans(chances[rows], *found)

    return joined(in_parts(model.threads, len(chances), blended))


def sources_of(model: Model, context: Context, chances: Floats) -> Sources:
    people, constants, walls = context.people, model.constants, context.walls
    own, count = extrapolate(model, context), len(people)
    if constants.gait:
        keep_forward(people, own)
        set_off_as_facing(people, own)
    support = np.zeros(count, SUPPORT)
    support["free_share"] = 1
    if constants.foresight and len(walls.pieces):
        _look_ahead(people, own, walls, support)
    routes, weights = walk_routes(context, own, chances)
    return Sources(people, own, context.matches, routes, constants.goal_pull * weights, support)


@kernel
def _look_ahead(people: Structs, own: Vectors, walls: Walls, support: Structs) -> None:
    for n in range(len(people)):
        start, end = people[n]["position"], own[n, REFERENCE]
        berth = berth_at(walls, start)
        if berth:
            free = min(free_ahead(walls, start, start + end, berth) / length(end), 1.0)
            support[n]["free_share"] = BLOCKED + (1 - BLOCKED) * free**10
