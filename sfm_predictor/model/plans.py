"""Each future's preferred velocity, and how far it can be trusted."""

import numpy as np

from sfm_predictor.arrays import Floats
from sfm_predictor.geometry import norm
from sfm_predictor.model.groups import GROUP_REACH, shared_velocities
from sfm_predictor.model.neighbours import find_neighbours
from sfm_predictor.tracking.motion import STRIDES, Motion


def velocities_of(motion: Motion) -> Floats:
    """Clean tracks trust the last stride, noisy ones average, and the slow tend to stay."""
    memory = np.clip(8 * (motion.jitter - 0.025), 0.001, 0.7)
    weights = memory[:, None] ** np.arange(STRIDES)
    velocities = np.einsum("nk,nki->ni", weights / weights.sum(1, keepdims=True), motion.strides)
    near = find_neighbours(motion.positions, np.ones(len(velocities), bool), GROUP_REACH)
    velocities = shared_velocities(motion.positions, motion.strides, velocities, near)
    return 0.99 * velocities * np.clip(norm(velocities) / 0.15, 0, 1)[:, None]


def fan(velocities: Floats, modes: int) -> tuple[Floats, Floats]:
    """N, 2, 1 + K velocities on a spiral round the best guess, and the K weights."""
    k = np.arange(modes)
    radii = np.sqrt(k / modes)
    offsets = radii * np.stack([np.cos(2.4 * k), np.sin(2.4 * k)])
    spread = 0.15 + 0.25 * norm(velocities)
    plans = velocities[:, :, None] + spread[:, None, None] * np.column_stack([[0, 0], offsets])
    weights = np.exp(-2 * radii**2)
    return plans, weights / weights.sum()
