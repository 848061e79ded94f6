"""The robots, and the Nav2 parameters that each has before any recipe."""

from pathlib import Path
from typing import NamedTuple

from benchmarks.driving.stack import stock_text
from sfm_predictor.settings.ros_file import RosFile

SMALL, LARGE, SLOW, FAST = 0.22, 0.45, 0.5, 1.2
PURSUIT = "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"
# Metres by which stock Nav2's inflation exceeds its robot's radius.
INFLATION = 0.48


class Platform(NamedTuple):
    speed: float = SLOW
    radius: float = SMALL
    mppi: bool = True

    @property
    def name(self) -> str:
        controller = "MPPI" if self.mppi else "Regulated Pure Pursuit"
        return f"{controller}, {self.speed:g} m/s, radius {self.radius:g} m"

    def write_parameters(self, path: Path) -> None:
        path.write_text(stock_text())
        file = RosFile(path)
        (server,), (local,), (wide,) = map(
            file.nodes, ("controller_server", "local_costmap", "global_costmap")
        )
        server.set("FollowPath.vx_max", self.speed)
        for costmap in (local, wide):
            costmap.set("robot_radius", self.radius)
            costmap.set("inflation_layer.inflation_radius", round(self.radius + INFLATION, 2))
        if self.speed > SLOW:  # or stock Nav2 would stay slow
            (pruner,) = server.names("path_handler_plugins", ("FollowPath",))
            server.set(f"{pruner}.prune_distance", 4.0)
            local.set("width", 7)
            local.set("height", 7)
            for costmap in (local, wide):
                costmap.set("obstacle_layer.scan.obstacle_max_range", 4.0)
                costmap.set("obstacle_layer.scan.raytrace_max_range", 4.5)
        if not self.mppi:
            pursuit = {"plugin": PURSUIT, "desired_linear_vel": self.speed}
            server.set("FollowPath", pursuit | {"lookahead_dist": max(0.6, self.speed)})
        path.write_text(file.text())
