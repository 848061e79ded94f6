"""Vectors of the floor as complex numbers. A product with a unit vector turns one by its angle."""

import math
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.jit import helper


def as_vectors(points: Floats) -> Vectors:
    """From a last axis of x and y, sharing its memory where it can."""
    return np.ascontiguousarray(points, float).view(complex)[..., 0]


def as_points(vectors: Vectors) -> Floats:
    """The reverse."""
    return np.ascontiguousarray(vectors, complex).view(float).reshape(*vectors.shape, 2)


@helper
def squared(vector: complex) -> float:
    return vector.real * vector.real + vector.imag * vector.imag


@helper
def length(vector: complex) -> float:
    """Several times faster than `abs`, and never quite zero."""
    return math.sqrt(vector.real * vector.real + vector.imag * vector.imag + 1e-24)


@helper
def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@helper
def cross(a: complex, b: complex) -> float:
    """Positive if `b` points to the left of `a`."""
    return a.real * b.imag - a.imag * b.real


@helper
def scaled(vector: complex, factor: float) -> complex:
    """numba would make the factor complex first, which slows a hot loop or a division."""
    return complex(vector.real * factor, vector.imag * factor)


@helper
def divided(vector: complex, divisor: float) -> complex:
    return complex(vector.real / divisor, vector.imag / divisor)


@helper
def unit(vector: complex) -> complex:
    """Along x, for a vector of no length."""
    return scaled(vector + 1e-9, 1 / length(vector + 1e-9))


@helper
def closest_time(x: Any, y: Any, vx: Any, vy: Any, latest: Any) -> Any:
    """When a point in steady motion is nearest to the origin. Single precision stays single."""
    time = -(x * vx + y * vy) / (vx * vx + vy * vy + np.float32(1e-6))
    return min(max(time, np.float32(0)), latest)
