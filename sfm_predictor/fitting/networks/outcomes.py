"""Labels what came of each pair of people, by a rule, from the paths that both then took."""

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Vectors
from sfm_predictor.fitting.examples import AHEAD, NEAR_FUTURE
from sfm_predictor.inference.intentions.pairs import Pairs

# In the order of the network's outputs.
NOTHING, FOLLOWS, PASSES_AS_AIMED, PASSES_OTHER_SIDE = range(4)
# One passed the other if they drew level within this many metres.
PASSING_GAP = 1.2
# They followed if for this many steps they kept behind, within this many metres along and across.
FOLLOWING_STEPS, FOLLOWING_RANGE, FOLLOWING_WIDTH = 6, 4.0, 0.885
WALKING = 0.3
UNKNOWN = -100


def outcomes_of(speeds: Floats, own: Vectors, theirs: Vectors, pairs: Pairs) -> Ints:
    """The outcome of each pair, from the moves at AHEAD of each person and each neighbour."""
    moves = np.pad((theirs - own[:, None])[..., :NEAR_FUTURE], ((0, 0), (0, 0), (1, 0)))
    offsets = (pairs.geometry["toward"] * pairs.geometry["distance"])[..., None] + moves
    closing = -np.diff(offsets, axis=2)
    share = (offsets[..., :-1] * closing.conj()).real / (np.abs(closing) ** 2 + 1e-9)
    gaps = np.nan_to_num(np.abs(offsets[..., :-1] - share.clip(0, 1) * closing), nan=np.inf)
    when = gaps.argmin(axis=2)[..., None]
    gap, share, offset, closing = (
        np.take_along_axis(one, when, 2)[..., 0] for one in (gaps, share, offsets, closing)
    )
    own, theirs = (np.nan_to_num(one[..., FOLLOWING_STEPS - 1]) for one in (own, theirs))
    walks, leads = (np.abs(one) > WALKING * AHEAD[FOLLOWING_STEPS - 1] for one in (own, theirs))
    seen = offsets[..., [0, FOLLOWING_STEPS]] * (own / (np.abs(own) + 1e-9)).conj()[:, None, None]
    approaches = (seen[..., 0].real > 0) & (np.abs(offsets[..., 0]) > gap + 0.3)
    draws_level = (share < 1.5) & (np.abs(closing) > WALKING * AHEAD[0])
    passes = approaches & draws_level & (gap < PASSING_GAP)
    in_line = abs(seen.imag) < np.minimum(seen.real, FOLLOWING_WIDTH)
    follows = (in_line & (seen.real < FOLLOWING_RANGE)).all(axis=2) & leads & ~passes
    as_aimed = ((offset.conj() * closing).imag > 0) == (pairs.geometry["side"] > 0)
    outcomes = np.select(
        [~walks[:, None], follows, passes & as_aimed, passes],
        [NOTHING, FOLLOWS, PASSES_AS_AIMED, PASSES_OTHER_SIDE],
        NOTHING,
    )
    level = np.ceil(pairs.geometry["until"] / AHEAD[0] + 1).astype(int)
    needed = level.clip(FOLLOWING_STEPS, NEAR_FUTURE)
    known = np.isfinite(np.take_along_axis(offsets, needed[..., None], 2)[..., 0])
    # The chance of standing is judged apart, so the outcomes are those of someone who walks.
    moving = (speeds > WALKING / 2)[:, None]
    return np.where(known & (pairs.heeded > 0) & moving, outcomes, UNKNOWN)
