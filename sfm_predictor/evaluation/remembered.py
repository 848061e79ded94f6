"""Lets a recording be judged from a saved site memory, which is only read."""

import logging

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.files import home_expanded
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.scene import site_format
from sfm_predictor.scene.building import Building
from sfm_predictor.scene.memory import PLACE
from sfm_predictor.scene.site import Site
from sfm_predictor.settings.config import Config

# A record is of a reading within these metres and seconds, and a memory is of the recording if this
# share of its records of that time are.
READING_DISTANCE, READING_TIME, MOST = 0.3, 0.1, 0.5


def saved_building(config: Config) -> Building | None:
    path = home_expanded(config.site_memory)
    return site_format.read(path) if config.site_memory and path.exists() else None


def remembered(recorded: Recorded, config: Config, start: float) -> Site | None:
    """The memory to judge with from `start` on, or None, with a warning, if it is of no use."""
    if not config.site_memory:
        return None
    scene, fault = recorded.scene, "does not exist"
    if building := saved_building(config):
        building.go_to(scene.frame, config.floor, scene.map)
        if building.site.origin is None:
            fault = f"holds nothing of this floor in the frame '{scene.frame}'"
        elif _holds(building.site, recorded.between(start, np.inf)):
            fault = "holds the very walks that are to be forecast"
        elif recorded.in_odometry and not _holds(building.site, recorded):
            fault = f"is of another run of '{scene.frame}', whose origin moves at each boot"
        else:
            return building.site
    logging.getLogger("sfm_predictor").warning(
        f"{config.site_memory} {fault}, so {recorded.name} is judged from an empty site memory"
    )
    return None


def _holds(site: Site, recorded: Recorded) -> bool:
    scale = READING_DISTANCE / READING_TIME
    seen = [(*at, scale * one.stamp) for one in recorded.observations for at in one.positions]
    if not seen:
        return False
    readings, listing = np.array(seen), site.listing()
    records = np.column_stack([listing["state"][:, PLACE] + site.origin, scale * listing["stamp"]])
    # Furniture is in the same place on any day, and walkers are not.
    walked = np.hypot(*listing["future"][:, 1].T) > 2 * READING_DISTANCE
    during = (readings[:, 2].min() < records[:, 2]) & (records[:, 2] < readings[:, 2].max())
    apart, _ = cKDTree(readings).query(records[walked & during])
    return bool((apart < READING_DISTANCE).sum() > MOST * len(apart))
