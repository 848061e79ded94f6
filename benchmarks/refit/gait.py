"""Trains the estimator that refines each person's own plan."""

from collections.abc import Sequence

import numpy as np
import torch

from benchmarks.refit import learning
from benchmarks.refit.learning import BY_TIME, COLUMNS, TO_TIMES, TWO_SECONDS, Batch, Table, Tensor
from sfm_predictor.base.network import Network
from sfm_predictor.base.parallel import joined
from sfm_predictor.fitting.examples import Examples
from sfm_predictor.inference.cues import NUMBERS, TIME_COURSES, VECTORS
from sfm_predictor.inference.gait import gait_terms, own_plans
from sfm_predictor.inference.infer import in_the_world
from sfm_predictor.settings.fitted import Fitted

STEPS, DECAY = 6000, 0.25
# The cost of a metre's jump between two frames, against a metre's error: for anyone, and what is
# added for a noisy track and for someone slow. It fades for frames this many seconds apart.
STEADINESS, IF_NOISY, IF_SLOW, FAR_APART = 0.02, 0.6, 0.3, 0.25
NOISY, SLOW = 0.05, 0.25


def _table(examples: Examples, fitted: Fitted) -> Table:
    motion = joined([run.motion for run in examples.runs])
    cues = joined([run.cues for run in examples.runs])
    paths = TO_TIMES @ own_plans(gait_terms(motion), motion.speed, fitted.gait)
    later = learning.later_rows(examples)
    after = np.arange(len(later)) + later
    ahead = motion.positions + in_the_world(paths, motion.heading)[:, TWO_SECONDS]
    waited = examples.stamps[after] - examples.stamps
    walked = waited[:, None] * motion.velocity
    steadiness = STEADINESS + IF_NOISY * motion.noise**2 / (motion.noise**2 + NOISY**2)
    steadiness /= 1 + (waited / FAR_APART) ** 6
    steadiness += IF_SLOW / (1 + (np.maximum(motion.speed, motion.speed[after]) / SLOW) ** 4)
    steadiness *= np.minimum(motion.age, 1)  # a new track should change its mind
    return learning.scored(examples, examples.futures[:, COLUMNS] - paths, motion.unseen == 0) | {
        "inputs": cues.inputs,
        "vectors": cues.vectors,
        "heading": motion.heading,
        "later": later,
        "steadiness": steadiness,
        "jump": ahead[after] - ahead - walked,
    }


def train_gait(sets: Sequence[Examples], fitted: Fitted) -> Network:
    network = learning.network("gait")
    courses, by_time = learning.tensor(TO_TIMES @ TIME_COURSES), learning.tensor(BY_TIME)

    def loss(batch: Batch) -> Tensor:
        shares = network(learning.mirrored(batch["inputs"], NUMBERS, batch["signs"]))
        blends = (shares.view(len(shares), -1, VECTORS, 2) * batch["vectors"][:, None]).sum(2)
        moves = (blends.transpose(1, 2) @ courses.T).transpose(1, 2)
        errors = (learning.length(moves - batch["misses"]) * batch["known"]) @ by_time
        (along, across), (x, y) = moves[:, TWO_SECONDS].T, batch["heading"].T
        first, second = torch.stack([x * along - y * across, y * along + x * across], 1).chunk(2)
        jumps = learning.length(batch["jump"].chunk(2)[0] + second - first)
        jumps = jumps * batch["steadiness"].chunk(2)[0]
        return ((errors + jumps.repeat(2)) * batch["scale"]).mean()

    tables = [_table(examples, fitted) for examples in sets]
    learning.train(list(network.parameters()), tables, loss, STEPS, 384, 6e-3, DECAY)
    return learning.exported(network)
