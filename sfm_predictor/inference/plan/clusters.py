"""Groups the candidates that lead elsewhere than the best plan, round the farthest of them."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs, Vectors
from sfm_predictor.base.jit import allocating, helper
from sfm_predictor.base.vectors import scaled, squared
from sfm_predictor.inference.records import CLUSTERS, MIDWAY, REFERENCE


class Points(NamedTuple):
    """N, knots, candidates: offsets from a person's own motion, along and across their heading."""

    x: Floats
    y: Floats
    weight: Floats


@helper
def _at(points: Points, n: int, k: int, m: int) -> complex:
    return complex(np.float64(points.x[n, k, m]), np.float64(points.y[n, k, m]))


@allocating
def find_clusters(
    people: Structs, points: Points, median: Vectors, clusters: Vectors, support: Structs
) -> None:
    """The best plan is the first centre. Each next is the farthest candidate, by weight."""
    nearest, members = np.empty(points.x.shape[2]), np.empty(points.x.shape[2], np.int64)
    for n in range(len(people)):
        weights, shares = points.weight[n, REFERENCE], support[n]["cluster_shares"]
        middle, end, total = median[n, MIDWAY], median[n, REFERENCE], 1e-30
        for cluster in range(-1, CLUSTERS if support[n]["share"] else 0):
            most, farthest = 0.0, 0
            for m in range(len(weights)):
                square = squared(_at(points, n, MIDWAY, m) - middle)
                square += squared(_at(points, n, REFERENCE, m) - end)
                if cluster < 0 or square < nearest[m]:
                    nearest[m], members[m] = square, cluster
                gain = nearest[m] * weights[m] * weights[m]
                most, farthest = max(gain, most), m if gain > most else farthest
            middle, end = _at(points, n, MIDWAY, farthest), _at(points, n, REFERENCE, farthest)
        for m in range(len(weights)):
            cluster = int(members[m])
            weight, off = (
                np.float64(weights[m]),
                _at(points, n, REFERENCE, m) - median[n, REFERENCE],
            )
            support[n]["scatter"] += complex(weight * abs(off.real), weight * abs(off.imag))
            total += weight
            if cluster >= 0:
                shares[cluster] += weight
                for k in range(median.shape[1]):
                    clusters[n, cluster, k] += scaled(_at(points, n, k, m) - median[n, k], weight)
        support[n]["scatter"] *= 1 / total
        for cluster in range(CLUSTERS):
            to_mean = scaled(people[n]["heading"], 1 / (shares[cluster] + 1e-30))
            shares[cluster] *= support[n]["share"] / total
            for k in range(median.shape[1]):
                clusters[n, cluster, k] *= to_mean
