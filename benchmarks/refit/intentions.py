"""Trains the estimator of each pair's intentions, through the engine's response in closed form."""

from collections.abc import Sequence

import numpy as np
import torch

from benchmarks.refit import learning
from benchmarks.refit.learning import BY_TIME, COLUMNS, TIMES, TO_TIMES, Batch, Table, Tensor
from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.network import Network
from sfm_predictor.fitting.examples import AHEAD, NEAR_FUTURE, Examples
from sfm_predictor.fitting.fit import FULL
from sfm_predictor.inference import attention
from sfm_predictor.inference.attention import SOON, TERMS, Pairs
from sfm_predictor.inference.infer import Evidence, Plans, in_the_world, pairs_in
from sfm_predictor.inference.rollout import TIME_STEP, path_matrix
from sfm_predictor.inference.ways import REFERENCE
from sfm_predictor.model.crowd import NOBODY
from sfm_predictor.model.social_terms import FADING, LETTING_GO, LINGERING
from sfm_predictor.scene.memory import KNOTS

STEPS, DECAY = 7000, 0.1
# The costs of a wrong outcome, in nats, and of any strength at all, against a metre's error.
OUTCOME, THRIFT = 0.015, 1.5e-4
# What came of a pair. One passed the other if they drew level within this many metres.
PASSING_GAP = 1.2
# They followed if for 2.4 s they kept behind, within this many metres along and across.
FOLLOWING_RANGE, FOLLOWING_WIDTH = 4.0, 0.885
WALKING, UNKNOWN = 0.3, -100


def outcomes_of(evidence: Evidence, futures: Floats, pairs: Pairs) -> Ints:
    """N, HEEDED, labelled by a rule from the paths that both people then took."""
    motion, nearest = evidence.motion, evidence.social.nearest
    moves = np.pad(in_the_world(futures[:, :NEAR_FUTURE], motion.heading), ((0, 0), (1, 0), (0, 0)))
    paths = (motion.positions[:, None] + moves) @ [1, 1j]
    offsets = paths[nearest] - paths[:, None]
    closing = -np.diff(offsets, axis=2)
    share = (offsets[..., :-1] * closing.conj()).real / (np.abs(closing) ** 2 + 1e-9)
    gaps = np.nan_to_num(np.abs(offsets[..., :-1] - share.clip(0, 1) * closing), nan=np.inf)
    when = gaps.argmin(axis=2)[..., None]
    gap, share, offset, closing = (
        np.take_along_axis(one, when, 2)[..., 0] for one in (gaps, share, offsets, closing)
    )
    own = np.nan_to_num(paths[:, 6] - paths[:, 0])
    walks, way = np.abs(own) > WALKING * AHEAD[5], own / (np.abs(own) + 1e-9)
    seen = offsets[..., [0, 6]] * way.conj()[:, None, None]
    approaches = (seen[..., 0].real > 0) & (np.abs(offsets[..., 0]) > gap + 0.3)
    draws_level = (share < 1.5) & (np.abs(closing) > WALKING * AHEAD[0])
    passes = approaches & draws_level & (gap < PASSING_GAP)
    behind = (abs(seen.imag) < np.minimum(seen.real, FOLLOWING_WIDTH)) & (
        seen.real < FOLLOWING_RANGE
    )
    follows = behind.all(axis=2) & walks[nearest] & ~passes
    as_aimed = ((offset.conj() * closing).imag > 0) == (pairs.miss > 0)
    outcomes = np.select(
        [~walks[:, None], follows, passes & as_aimed, passes],
        [
            attention.NOTHING,
            attention.FOLLOWS,
            attention.PASSES_AS_AIMED,
            attention.PASSES_OTHER_SIDE,
        ],
        attention.NOTHING,
    )
    needed = np.ceil((pairs.until + 0.4) / AHEAD[0]).astype(int).clip(6, NEAR_FUTURE)
    known = np.isfinite(np.take_along_axis(offsets, needed[..., None], 2)[..., 0])
    # The chance of standing is judged apart, so the outcomes are those of someone who walks.
    return np.where(known & (nearest != NOBODY) & (motion.speed > 0.15)[:, None], outcomes, UNKNOWN)


def table_of(examples: Examples, plans: Plans) -> Table:
    evidence = examples.all_apart()
    motion, nearest = evidence.motion, evidence.social.nearest
    best, pairs = pairs_in(evidence, plans)
    misses = in_the_world(examples.futures[:, COLUMNS] - TO_TIMES @ plans.best, motion.heading)
    table = learning.scored(examples, misses, motion.unseen == 0) | {
        "inputs": pairs.inputs,
        "present": nearest != NOBODY,
        "apart": (best[nearest] - best[:, None])[:, :, : REFERENCE + 1].reshape(*nearest.shape, -1),
        "velocity": best[:, SOON] / KNOTS[SOON],
        "toward": pairs.toward,
        "aside": pairs.aside,
        "until": pairs.until,
        "outcomes": outcomes_of(evidence, examples.futures, pairs),
    }
    rows = table["present"].any(axis=1) & (table["chance"] > 0)
    return {name: column[rows].astype(np.float32) for name, column in table.items()}


def _response(steps: Floats) -> Floats:
    """TIMES, steps: the displacement from a change of preferred velocity in each step."""
    kept, since = np.exp(-TIME_STEP / FULL.relaxation), np.subtract.outer(TIMES, steps)
    taken_up = 1 - kept ** np.ceil(since / TIME_STEP).clip(0)
    return TIME_STEP * taken_up * np.exp(-((steps / FADING) ** 2))


def train_intentions(tables: Sequence[Table]) -> Network:
    network = learning.network("intentions")
    network[-1].bias.data[:TERMS] = -2
    edges = TIME_STEP * np.arange(round(TIMES[-1] / TIME_STEP) + 1)
    middles = edges[1:] - TIME_STEP / 2
    of_knots = np.diff(path_matrix(edges, REFERENCE + 1), axis=0) / TIME_STEP
    response, steps, of_knots, by_time, units, strongest = map(
        learning.tensor,
        (_response(middles), middles, of_knots, BY_TIME, attention.UNITS, attention.STRONGEST),
    )

    def loss(batch: Batch) -> Tensor:
        outputs = network(learning.mirrored(batch["inputs"], attention.NUMBERS, batch["signs"]))
        raw = torch.nn.functional.softplus(outputs[..., :TERMS]) * batch["present"][..., None]
        follow, avoid, give_way, company, apart = (units * raw).minimum(strongest).split(1, -1)
        flow = (follow * batch["apart"]).sum(1) / (1 + follow.sum(1))
        moves = flow.view(len(flow), -1, 2).transpose(1, 2) @ (response @ of_knots).T
        evasion = avoid * batch["aside"] - give_way * batch["velocity"][:, None]
        lasts = ((batch["until"][..., None] + LINGERING - steps) / LETTING_GO).clamp(0, 1)
        moves = moves + evasion.transpose(1, 2) @ (lasts @ response.T)
        moves = moves + ((company - apart) * batch["toward"]).sum(1)[..., None] * response.sum(1)
        errors = learning.length(moves.transpose(1, 2) - batch["misses"]) * batch["known"]
        odds, outcomes = outputs[..., TERMS:].transpose(1, 2), batch["outcomes"].long()
        surprise = torch.nn.functional.cross_entropy(odds, outcomes, ignore_index=UNKNOWN)
        thrift = THRIFT * raw.sum() / len(raw)
        return (errors @ by_time * batch["scale"]).mean() + OUTCOME * surprise + thrift

    learning.train(list(network.parameters()), tables, loss, STEPS, 384, 8e-3, DECAY)
    return learning.exported(network)
