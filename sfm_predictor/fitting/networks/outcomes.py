"""Labels what came of each pair of people, by a rule, from the paths that both then took."""

import numpy as np

from sfm_predictor.base.arrays import Ints, Structs, Vectors
from sfm_predictor.fitting.examples import AHEAD, NEAR_FUTURE
from sfm_predictor.inference.intentions import (
    FOLLOWS,
    NOTHING,
    PASSES_AS_AIMED,
    PASSES_OTHER_SIDE,
)
from sfm_predictor.papers.crowd import NOBODY

# One passed the other if they drew level within this many metres.
PASSING_GAP = 1.2
# They followed if for this many steps they kept behind, within this many metres along and across.
FOLLOWING_STEPS, FOLLOWING_RANGE, FOLLOWING_WIDTH = 6, 4.0, 0.885
WALKING = 0.3
UNKNOWN = -100


def outcomes_of(people: Structs, futures: Vectors, pairs: Structs) -> Ints:
    """N, NEIGHBOURS."""
    others = pairs["other"]
    paths = people["expected"][:, None] + np.pad(futures[:, :NEAR_FUTURE], ((0, 0), (1, 0)))
    offsets = paths[others] - paths[:, None]
    closing = -np.diff(offsets, axis=2)
    share = (offsets[..., :-1] * closing.conj()).real / (np.abs(closing) ** 2 + 1e-9)
    gaps = np.nan_to_num(np.abs(offsets[..., :-1] - share.clip(0, 1) * closing), nan=np.inf)
    when = gaps.argmin(axis=2)[..., None]
    gap, share, offset, closing = (
        np.take_along_axis(one, when, 2)[..., 0] for one in (gaps, share, offsets, closing)
    )
    own = np.nan_to_num(paths[:, FOLLOWING_STEPS] - paths[:, 0])
    walks = np.abs(own) > WALKING * AHEAD[FOLLOWING_STEPS - 1]
    seen = offsets[..., [0, FOLLOWING_STEPS]] * (own / (np.abs(own) + 1e-9)).conj()[:, None, None]
    approaches = (seen[..., 0].real > 0) & (np.abs(offsets[..., 0]) > gap + 0.3)
    draws_level = (share < 1.5) & (np.abs(closing) > WALKING * AHEAD[0])
    passes = approaches & draws_level & (gap < PASSING_GAP)
    in_line = abs(seen.imag) < np.minimum(seen.real, FOLLOWING_WIDTH)
    follows = (in_line & (seen.real < FOLLOWING_RANGE)).all(axis=2) & walks[others] & ~passes
    as_aimed = ((offset.conj() * closing).imag > 0) == (pairs["miss"] > 0)
    outcomes = np.select(
        [~walks[:, None], follows, passes & as_aimed, passes],
        [NOTHING, FOLLOWS, PASSES_AS_AIMED, PASSES_OTHER_SIDE],
        NOTHING,
    )
    needed = np.ceil(pairs["until"] / AHEAD[0] + 1).astype(int).clip(FOLLOWING_STEPS, NEAR_FUTURE)
    known = np.isfinite(np.take_along_axis(offsets, needed[..., None], 2)[..., 0])
    # The chance of standing is judged apart, so the outcomes are those of someone who walks.
    moving = (people["speed"] > WALKING / 2)[:, None]
    return np.where(known & (others != NOBODY) & moving, outcomes, UNKNOWN)
