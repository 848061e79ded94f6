"""Trains the estimators of the modes, as `inference.modes` unpacks them."""

from collections.abc import Sequence

import numpy as np
import torch

from benchmarks.refit import learning
from benchmarks.refit.learning import COLUMNS, TIMES, Batch, Table, Tensor
from sfm_predictor.base.network import Network
from sfm_predictor.fitting.examples import AHEAD, NEAR_FUTURE, Examples
from sfm_predictor.fitting.fit import FULL
from sfm_predictor.fitting.strengths import rolled_out
from sfm_predictor.inference import cues, modes
from sfm_predictor.inference.infer import Plans
from sfm_predictor.inference.modes import FEW, MANY, ODDS, STRAYS, TAKES, WIDTH_COUNT, WIDTHS
from sfm_predictor.inference.rollout import path_matrix
from sfm_predictor.inference.ways import WAYS
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.estimators import Estimators
from sfm_predictor.settings.fitted import Fitted

STEPS, DECAY = 9000, 0.15
FAR_COLUMNS = [*COLUMNS, 19, 29]
FAR_TIMES, HORIZON = AHEAD[FAR_COLUMNS], len(TIMES) - 1
# The weights of each time in the likelihood, and in the nearest mode's error.
LIKELY = [0.15, 0.2, 0.2, 0.2, 0.15, 0.1, 0.15, 0.06, 0.08]
NEAR = [0.06, 0.08, 0.12, 0.16, 0.17, 0.2, 0.21, 0, 0]
FAR = [0, 0, 0, 0, 0.02, 0, 0.04, 0.06, 0.04]
# The cost of a metre between the truth and the nearest mode, in nats. It keeps modes distinct.
COVERING = {FEW: 0.7, MANY: 28.0}
# Where the few begin: to the left and the right, slower, faster, and stopping.
FIRST_STRAYS = [[0, 0], [0, 1], [0, -1], [-0.8, 0], [0.8, 0], [-2.5, 0]]
FIRST_WIDTHS = np.log([0.03, 0.05, 0.3, 0.3, 0.05, 0.3, 0.3])


def table_of(examples: Examples, plans: Plans, fitted: Fitted, estimators: Estimators) -> Table:
    evidence, matrix = examples.all_apart(), path_matrix(AHEAD, len(KNOTS))
    paths, intent = rolled_out(evidence, plans, fitted, estimators, FULL)
    moved = paths - matrix[:NEAR_FUTURE] @ plans.best
    paths = matrix[FAR_COLUMNS] @ plans.best + moved[:, np.minimum(FAR_COLUMNS, NEAR_FUTURE - 1)]
    motion, own = evidence.motion, evidence.cues
    misses = examples.futures[:, FAR_COLUMNS] - paths
    return learning.scored(examples, misses, motion.unseen == 0) | {
        "inputs": modes.mode_inputs(motion, own, plans.best, plans.ways, plans.free_share, intent),
        "ways": (matrix[FAR_COLUMNS] @ plans.ways.offsets).transpose(0, 3, 1, 2),
        "pace": own.pace,
    }


def _head(name: str, count: int) -> Tensor:
    head = learning.network(name)
    biases = head[0].bias.data
    each = biases[1 : len(biases) - WIDTH_COUNT * (count == MANY)].view(count, -1)
    turns = np.arange(count)
    spiral = 0.2 * turns**0.85 * np.stack([np.cos(2.4 * turns), np.sin(2.4 * turns)])
    each[:, [STRAYS, STRAYS + 3]] = learning.tensor(FIRST_STRAYS if count == FEW else spiral.T)
    each[:, TAKES] = -1.5
    each[-min(WAYS, count // 2) :, TAKES] = 1.5
    widths = each[:, WIDTHS:] if count == FEW else biases[-WIDTH_COUNT:]
    widths += learning.tensor(FIRST_WIDTHS)
    return head


class _Loss:
    """Axes are kept apart and times come last, which is quickest on a CPU."""

    def __init__(self) -> None:
        self._straying = learning.tensor(
            (path_matrix(FAR_TIMES, len(KNOTS)) @ modes.straying(KNOTS)).T
        )
        self._growth = learning.tensor(modes.growth(FAR_TIMES).T)
        self._likely, self._near, self._far = map(learning.tensor, (LIKELY, NEAR, FAR))

    def __call__(self, outputs: Tensor, count: int, batch: Batch) -> Tensor:
        each = outputs[:, 1 : outputs.shape[1] - WIDTH_COUNT * (count == MANY)]
        each, pace = each.reshape(len(each), count, -1), batch["pace"][:, None, None]
        strays = torch.arange(count)[:, None] > 0
        size = strays * pace * outputs[:, :1, None].clamp(-16, 6).exp()
        takes, way = strays * each[..., TAKES, None].sigmoid(), (torch.arange(count) - 1) % WAYS
        offsets, variances = [], []
        widths = each[..., WIDTHS:] if count == FEW else outputs[:, None, -WIDTH_COUNT:]
        widths = (2 * widths).clamp(-16, 6).exp()
        for axis, sign in enumerate((1.0, batch["signs"][:, None, None])):
            shape = each[..., STRAYS + 3 * axis : STRAYS + 3 * axis + 3]
            taken = takes * (sign * batch["ways"][:, axis])[:, way]
            truth = sign * batch["misses"][:, None, :, axis]
            offsets.append(((size * shape) @ self._straying + taken - truth).square())
            growing = pace**2 * widths[..., 1 + 3 * axis : 4 + 3 * axis]
            variances.append(torch.cat([pace**2 * widths[..., :1], growing], -1) @ self._growth)
        covering = self._covering((offsets[0] + offsets[1] + 1e-5).sqrt(), batch["known"])
        if count == MANY:  # these are placed to cover, and only weighed and widened to be likely
            offsets = [one.detach() for one in offsets]
            factor = (2 * each[..., WIDTHS, None]).clamp(-16, 6).exp()
            variances = [factor * one for one in variances]
        along, across = (one + modes.LEAST_WIDTH**2 for one in variances)
        logs = offsets[0] / along + offsets[1] / across + (along * across).log()
        density = (each[..., ODDS, None].log_softmax(1) - logs / 2).logsumexp(1)
        # Floored softly, so that one leap of a tracker does not widen everyone's forecast.
        surprise = -torch.nn.functional.softplus(density + 14) * batch["known"] @ self._likely
        weight = 1.0 if count == FEW else 0.3
        return (weight * surprise + COVERING[count] * covering * batch["scale"].sqrt()).mean()

    def _covering(self, errors: Tensor, known: Tensor) -> Tensor:
        """The usual scores take the best whole path and the best end separately."""
        whole, far = (
            ((errors * known[:, None]) @ torch.stack([self._near, self._far], 1)).min(1)[0].T
        )
        end = errors[..., HORIZON].min(1)[0] * known[:, HORIZON]
        return whole + 0.5 * end + far * known[:, -1]


def train_modes(tables: Sequence[Table]) -> tuple[Network, Network, Network]:
    shared, score = learning.network("modes", 1.0), _Loss()
    few, many = _head("few_modes", FEW), _head("many_modes", MANY)

    def loss(batch: Batch) -> Tensor:
        inputs = learning.mirrored(batch["inputs"], cues.NUMBERS + modes.NUMBERS, batch["signs"])
        hidden = shared(inputs).relu()
        return score(few(hidden), FEW, batch) + score(many(hidden), MANY, batch)

    parameters = [one for part in (shared, few, many) for one in part.parameters()]
    learning.train(parameters, tables, loss, STEPS, 384, 5e-3, DECAY)
    return learning.exported(shared), learning.exported(few), learning.exported(many)
