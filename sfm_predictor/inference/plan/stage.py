"""A plan is the weighted median of a person's own motion, of earlier walks and of routes."""

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.parallel import in_parts, joined, taken
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.plan.candidates import Candidates, blend_candidates
from sfm_predictor.inference.plan.destinations import destination_probabilities, walk_routes
from sfm_predictor.inference.plan.velocity import extrapolate
from sfm_predictor.inference.records import REFERENCE, Context, Plans
from sfm_predictor.inference.rollout.walls import in_sight


def make_plans(model: Model, context: Context, own: Vectors | None = None) -> Plans:
    """`own` takes the place of each person's own motion, carried on."""
    chances = destination_probabilities(model, context)
    candidates = candidates_of(model, context, chances, own)
    how = model.fitted.blend, context.goals.learned, model.modes > 0

    def blended(rows: slice) -> Plans:
        return Plans(chances[rows], *blend_candidates(taken(candidates, rows), *how))

    return joined(in_parts(model.threads, len(chances), blended))


def candidates_of(
    model: Model, context: Context, chances: Floats, own: Vectors | None = None
) -> Candidates:
    own = extrapolate(model, context) if own is None else own
    routes, chances = walk_routes(context, own, model.constants.goal_pull * chances)
    starts = context.people["position"]
    blocked = ~in_sight(starts, starts + own[:, REFERENCE], context.walls)
    return Candidates(context.people, own, blocked, context.matches, routes, chances)
