"""Groups the candidates that lead elsewhere than the best plan, round the farthest of them."""

from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs, Vectors
from sfm_predictor.base.jit import any_int, helper, kernel
from sfm_predictor.base.vectors import scaled, squared
from sfm_predictor.inference.plan.destinations import ROUTES
from sfm_predictor.inference.records import CLUSTERS, MIDWAY, REFERENCE
from sfm_predictor.scene.memory import MATCHES

X, Y, WEIGHT = range(3)
CANDIDATES = MATCHES + ROUTES
# For each candidate: its squared distance from the nearest centre, and which that is.
NEAREST, MEMBER = range(2)


def find_clusters(
    people: Structs, candidates: Floats, median: Vectors, clusters: Vectors, support: Structs
) -> None:
    table = np.zeros((2, CANDIDATES), np.float32)
    _cluster_all(people, candidates, median, table, clusters, support)


@helper
def _at(points: Floats, m: int) -> Any:
    return complex(points[X, m], points[Y, m])


@helper
def _assign(points: Floats, best: Vectors, table: Floats) -> None:
    """The best plan is the first centre. Each next is the farthest candidate, by weight."""
    midway, reference = points[MIDWAY], points[REFERENCE]
    middle, end = np.complex64(best[MIDWAY]), np.complex64(best[REFERENCE])
    for cluster in range(-1, CLUSTERS):
        most, farthest = np.float32(0), any_int(0)
        for m in range(CANDIDATES):
            square = squared(_at(midway, m) - middle) + squared(_at(reference, m) - end)
            nearest = table[NEAREST, m] if cluster >= 0 else np.float32(np.inf)
            table[MEMBER, m] += (square < nearest) * (cluster - table[MEMBER, m])
            table[NEAREST, m] = min(square, nearest)
        for m in range(CANDIDATES):  # apart, so that the loop above vectorises
            gain = table[NEAREST, m] * reference[WEIGHT, m] * reference[WEIGHT, m]
            most, farthest = max(gain, most), m if gain > most else farthest
        middle, end = _at(midway, farthest), _at(reference, farthest)


@kernel
def _cluster_all(
    people: Structs,
    candidates: Floats,
    median: Vectors,
    table: Floats,
    clusters: Vectors,
    supports: Structs,
) -> None:
    for n in range(len(people)):
        points, support, total, scatter = candidates[n], supports[n], 0.0, 0j
        if support["share"] == 0:
            continue
        _assign(points, median[n], table)
        shares = support["cluster_shares"]
        for m in range(CANDIDATES):
            cluster, weight = int(table[MEMBER, m]), np.float64(points[REFERENCE, WEIGHT, m])
            off, total = _at(points[REFERENCE], m) - median[n, REFERENCE], total + weight
            scatter += complex(weight * abs(off.real), weight * abs(off.imag))
            if cluster >= 0:
                shares[cluster] += weight
                for k in range(len(points)):
                    clusters[n, cluster, k] += scaled(_at(points[k], m) - median[n, k], weight)
        support["scatter"] = scaled(scatter, 1 / total)
        for cluster in range(CLUSTERS):
            to_mean = scaled(people[n]["heading"], 1 / (shares[cluster] + 1e-30))
            shares[cluster] *= support["share"] / total
            for k in range(len(points)):
                clusters[n, cluster, k] *= to_mean
