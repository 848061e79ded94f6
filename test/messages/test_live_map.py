import numpy as np
import pytest

from sfm_predictor import Scene
from sfm_predictor.messages import live_map
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.incoming.maps import decode_map
from sfm_predictor.scene import routes
from sfm_predictor.scene.routes import route
from sfm_predictor.settings.config import Settings
from support.messages import grid


def test_walls_take_effect_before_slow_routes_and_both_waits_are_reported(monkeypatch):
    monkeypatch.setattr(live_map, "QUICK_CELLS", 0)
    settings, cells = Settings(), np.zeros((100, 100))
    intake = Intake("map", settings.inputs, 0)
    forecaster = Forecaster(settings, Scene(destinations={"door": [9, 1]}), intake)
    maps, standing = forecaster.live_map, intake.faults.standing

    def distance():
        scene = forecaster.placement.scene
        return route(scene.routes, scene.wall_grid, 0, 3.0, 1.0)[0]

    cells[:80, 50] = 100
    job = maps.job(*decode_map(grid(cells)))
    assert "not in use yet" in standing["map"]
    maps.use(job())
    assert len(forecaster.placement.scene.wall_grid.pieces)
    assert list(standing) == ["routes"]
    assert distance() == pytest.approx(6)
    routes = maps.route_job()()

    cells[90, 90] = 100  # meanwhile the map has changed
    assert maps.is_news(*decode_map(grid(cells)))
    maps.use(maps.job(*decode_map(grid(cells)))())
    maps.use_routes(routes)
    assert not standing
    assert distance() > 6.5
    assert not maps.is_news(*decode_map(grid(cells)))


def test_a_grid_that_closes_doors_is_warned_of(caplog):
    routes._warn_of_closed_doors.cache_clear()
    Scene(walls=[[0, 0, 40, 40]], destinations={"a": [0, 9]}).find_routes()
    assert not caplog.text
    Scene(walls=[[0, 0, 1, 0], [199, 100, 200, 100]], destinations={"a": [0, 9]}).find_routes()
    assert "doors narrower than 0.6 m" in caplog.text
