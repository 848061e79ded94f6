"""A Kalman filter of constant velocity."""

from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.base.jit import kernel

# The columns of a filter's state. Both axes share a covariance.
POSITION, VELOCITY, XX, XV, VV = slice(0, 2), slice(2, 4), 4, 5, 6


@kernel
def run_filter(
    readings: Floats, first: Bools, push: float, noise: float, unknown: float, out: Floats
) -> None:
    """Over rows of t, x, y, of which `first` begin a track. The three others are variances."""
    x = y = vx = vy = xx = xv = vv = 0.0
    for n in range(len(readings)):
        if first[n]:
            x, y, vx, vy, xx, xv, vv = readings[n, 1], readings[n, 2], 0.0, 0.0, noise, 0.0, unknown
        else:
            dt = readings[n, 0] - readings[n - 1, 0]
            xx += 2 * dt * xv + dt * dt * vv + push * dt**3 / 3
            xv, vv = xv + dt * vv + push * dt * dt / 2, vv + push * dt
            dx, dy = readings[n, 1] - x - dt * vx, readings[n, 2] - y - dt * vy
            to_place, to_speed = xx / (xx + noise), xv / (xx + noise)
            x, y = x + dt * vx + to_place * dx, y + dt * vy + to_place * dy
            vx, vy = vx + to_speed * dx, vy + to_speed * dy
            xx, xv, vv = (1 - to_place) * xx, (1 - to_place) * xv, vv - to_speed * xv
        for column, value in enumerate((x, y, vx, vy, xx, xv, vv)):
            out[n, column] = value
