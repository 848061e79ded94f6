"""Says what release 0.2.0's files of weights do not: the names of their inputs."""

from typing import Any


def _vectors(*names: str) -> list[str]:
    return [f"{name}.{axis}" for name in names for axis in ("along", "across")]


_TRACK_NUMBERS = (
    "speed log_speed running jitter zigzag just_seen age period noise has_velocity "
    "recent_scatter scatter"
)
_TRACK_VECTORS = _vectors("velocity", *(f"residuals.{k}" for k in range(12)))
_PAIR_NUMBERS = (
    "distance time_to_closest closest_distance relative_speed mean_relative_speed speed "
    "other_speed jitter other_jitter age other_age candidate_share has_side crowding"
)
_PAIR_VECTORS = (
    "offset closest_offset relative_velocity mean_relative_velocity other_velocity final_offset "
    "acceleration other_acceleration"
)
_PLAN_NUMBERS = (
    "follows avoids candidate_share candidate_scatter_along candidate_scatter_across "
    "known_and_open unsteadiness"
)
VELOCITY_INPUTS = (*_TRACK_NUMBERS.split(), *_TRACK_VECTORS)
_INPUTS = {
    "velocity": VELOCITY_INPUTS,
    "intentions": [*_PAIR_NUMBERS.split(), *_vectors(*_PAIR_VECTORS.split())],
    "modes": [
        *_TRACK_NUMBERS.split(),
        *_PLAN_NUMBERS.split(),
        *(f"strengths.{k}" for k in range(5)),
        *(f"cluster_shares.{k}" for k in range(4)),
        *_TRACK_VECTORS,
        *_vectors(*(f"changes.{k}" for k in range(3))),
        *_vectors(*(f"offsets.{at}.{k}" for at in range(2) for k in range(5))),
    ],
}


def as_first_version(arrays: dict[str, Any]) -> dict[str, Any]:
    """Renames the arrays, and gives what the file would say of itself."""
    arrays |= {f"velocity_{depth}": arrays[f"gait_{depth}"] for depth in range(3)}
    return {"version": 1, "release": "0.2.0", "seed": 0, "recordings": [], "inputs": _INPUTS}
