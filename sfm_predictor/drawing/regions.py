"""Where a person will probably be, as outlines."""

import numpy as np

from sfm_predictor.base.arrays import Floats

_TURN = np.linspace(0, 2 * np.pi, 21)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])


def likely_region(modes: Floats, weights: Floats, covariances: Floats, chance: float) -> Floats:
    """Closed ellipses that together hold one person with at least `chance`, at each time.

    All modes are cut at one density, so that the narrow and the likely come first.
    """
    peaks = weights[:, None] / np.sqrt(np.linalg.det(covariances))
    order = np.argsort(-peaks, axis=0)
    # Above the level c, a mode holds its weight less c times its area. Solve for the first k.
    held, areas = weights[order], np.take_along_axis(weights[:, None] / peaks, order, axis=0)
    level = ((held.cumsum(axis=0) - chance) / areas.cumsum(axis=0)).max(axis=0)
    shown = peaks > level
    radii = np.sqrt(2 * np.log((peaks / level)[shown]))
    outlines = np.einsum("mij,pj->mpi", np.linalg.cholesky(covariances[shown]), _CIRCLE)
    return modes[shown][:, None] + radii[:, None, None] * outlines
