"""The robots, and the Nav2 parameters that each has before any recipe."""

from pathlib import Path
from typing import NamedTuple

from benchmarks.driving.stack import stock_text
from sfm_predictor.guard.chassis import Brakes, Footprint
from sfm_predictor.settings.ros_file import RosFile

SMALL, LARGE, SLOW, FAST = 0.22, 0.45, 0.5, 1.2
MPPI, PURSUIT, DWB = "MPPI", "Pure Pursuit", "DWB"
# A metre long, with its axle near the back.
LONG = "[[0.75, 0.22], [0.75, -0.22], [-0.25, -0.22], [-0.25, 0.22]]"
# Metres by which stock Nav2's inflation exceeds its robot's radius.
INFLATION = 0.48
# The limits of Nav2's velocity smoother.
STOCK_BRAKES = Brakes(2.5, 3.2)


class Platform(NamedTuple):
    speed: float = SLOW
    radius: float = SMALL
    controller: str = MPPI
    polygon: str = ""  # in place of the radius
    lag: float = 0.0  # seconds from a command to the wheels
    brakes: Brakes = STOCK_BRAKES

    @property
    def name(self) -> str:
        wheels = f", {self.lag:g} s of lag, brakes of {self.brakes.linear:g} m/s²" * bool(self.lag)
        return f"{self.controller}, {self.speed:g} m/s{', 1 m long' * bool(self.polygon)}{wheels}"

    @property
    def footprint(self) -> Footprint:
        return Footprint.of(self.polygon, self.radius)

    def write_parameters(self, path: Path) -> None:
        file = RosFile(path, stock_text())
        (server,), (local,), (wide,) = map(
            file.nodes, ("controller_server", "local_costmap", "global_costmap")
        )
        name = {MPPI: "FollowPath", PURSUIT: "Pursuit", DWB: "Dwb"}[self.controller]
        server.set("controller_plugins", [name])
        for key in ("FollowPath.vx_max", "Dwb.max_vel_x", "Dwb.max_speed_xy"):
            server.set(key, self.speed)
        for key in ("desired_linear_vel", "max_linear_vel"):  # the second is Lyrical's
            server.set(f"Pursuit.{key}", self.speed)
        server.set("Pursuit.lookahead_dist", max(0.6, self.speed))
        if self.brakes != STOCK_BRAKES:
            server.set("FollowPath.ax_min", -self.brakes.linear)
            server.set("Dwb.decel_lim_x", -self.brakes.linear)
        for costmap in (local, wide):
            costmap.set("robot_radius", self.radius)
            costmap.set("inflation_layer.inflation_radius", round(self.radius + INFLATION, 2))
            if self.polygon:
                costmap.set("footprint", self.polygon)
                costmap.set("inflation_layer.inflation_radius", 0.85)  # past its corners
                server.set("FollowPath.CostCritic.consider_footprint", True)
        if self.speed > SLOW:  # or stock Nav2 would stay slow
            (pruner,) = server.names("path_handler_plugins", (name,))
            server.set(f"{pruner}.prune_distance", 4.0)
            local.set("width", 7)
            local.set("height", 7)
            for costmap in (local, wide):
                costmap.set("obstacle_layer.scan.obstacle_max_range", 4.0)
                costmap.set("obstacle_layer.scan.raytrace_max_range", 4.5)
        path.write_text(file.text())
