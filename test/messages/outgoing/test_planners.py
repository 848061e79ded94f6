"""Each consumer's message, read back with that consumer's own layout."""

import dataclasses

import numpy as np
import pytest
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from sfm_predictor import Config, Forecast, Scene
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.outgoing import nav2
from sfm_predictor.messages.outgoing.topics import FOR_THE_CRITIC, ON_REQUEST, STANDARD, RateLimits
from sfm_predictor.messages.wire.clouds import read_cloud
from sfm_predictor.recordings.bags.definitions import expand
from sfm_predictor.scene.occupancy import OccupancyMap
from sfm_predictor.settings.config import Settings
from support.messages import cost_at, header, make, people, tf, xyz
from support.reports import report_of
from support.walks import walked

LAYOUTS = {
    "costmap_converter_msgs": {
        "ObstacleArrayMsg": "Header header, ObstacleMsg[] obstacles",
        "ObstacleMsg": "Header header, Polygon polygon, float64 radius, int64 id, "
        "Quaternion orientation, TwistWithCovariance velocities",
    },
    "mpc_planner_msgs": {
        "ObstacleArray": "Header header, ObstacleGMM[] obstacles",
        "ObstacleGMM": "int32 id, Pose pose, Gaussian[] gaussians, float64[] probabilities",
        "Gaussian": "nav_msgs/Path mean, float64[] major_semiaxis, float64[] minor_semiaxis",
    },
    "cohan_msgs": {
        "AgentPathArray": "Header header, AgentPath[] paths",
        "AgentPath": "Header header, uint64 id, nav_msgs/Path path",
    },
    "autoware_perception_msgs": {
        "PredictedObjects": "Header header, PredictedObject[] objects",
        "PredictedObject": "unique_identifier_msgs/UUID object_id, float32 existence_probability, "
        "ObjectClassification[] classification, PredictedObjectKinematics kinematics, Shape shape",
        "ObjectClassification": "uint8 label, float32 probability",
        "PredictedObjectKinematics": "PoseWithCovariance initial_pose_with_covariance, "
        "TwistWithCovariance initial_twist_with_covariance, "
        "AccelWithCovariance initial_acceleration_with_covariance, PredictedPath[] predicted_paths",
        "PredictedPath": "Pose[] path, Duration time_step, float32 confidence",
        "Shape": "uint8 type, Polygon footprint, Vector3 dimensions",
    },
}
TYPES = get_typestore(Stores.ROS2_JAZZY)
for _name, _text in expand(LAYOUTS).items():
    TYPES.register(get_types_from_msg(_text, _name))
OUTPUTS = STANDARD | ON_REQUEST


def sent(name, report):
    data = OUTPUTS[name].encode(report)
    message = TYPES.deserialize_cdr(data, OUTPUTS[name].type_name)
    assert bytes(TYPES.serialize_cdr(message, OUTPUTS[name].type_name)) == data
    return message


@pytest.fixture(scope="module")
def forecast():
    return walked([[5, 5], [1, 0]], [[0, 0], [0, 1]]).predict()


def xy(point):
    return [point.x, point.y]


@pytest.mark.parametrize("name", OUTPUTS)
def test_nobody_is_a_valid_message(name):
    message = sent(name, report_of(Forecast.of_nobody(1, Config().times)))
    assert message.markers[0].action == 3 if name == "markers" else message.header.frame_id


def test_teb_gets_circles_with_velocities(forecast):
    walker = sent("teb", report_of(forecast)).obstacles[1]
    assert (walker.id, walker.radius, len(walker.polygon.points)) == (1, 0.25, 1)
    assert xy(walker.polygon.points[0]) + xy(walker.velocities.twist.linear) == pytest.approx(
        [1, 0, 0, 1], abs=0.1
    )


def test_mpc_planner_gets_one_mode_over_its_own_six_seconds(forecast):
    walker = sent("mpc_planner", report_of(forecast)).obstacles[1]
    (mode,) = walker.gaussians
    assert (len(mode.mean.poses), len(mode.major_semiaxis), walker.probabilities.tolist()) == (
        30,
        30,
        [1],
    )
    assert xy(mode.mean.poses[0].pose.position) == pytest.approx(forecast.path[1, 0])
    assert mode.mean.poses[-1].pose.position.y > forecast.path[1, -1, 1] + 0.8
    assert (np.diff(mode.major_semiaxis) > 0).all()
    assert (mode.major_semiaxis == mode.minor_semiaxis).all()


def test_cohan_gets_the_trackers_ids_and_a_frame_on_every_pose(forecast):
    paths = sent("cohan", report_of(forecast)).paths
    assert [one.id for one in paths] == [0, 1]
    assert {pose.header.frame_id for one in paths for pose in one.path.poses} == {"odom"}


def test_autoware_gets_paths_in_map_that_start_now_and_a_forward_twist(forecast):
    message = sent("autoware", report_of(forecast, to_map=Pose2D(10, 0, np.pi / 2)))
    walker = message.objects[1]
    motion = walker.kinematics
    assert (message.header.frame_id, walker.classification[0].label, walker.shape.type) == (
        "map",
        7,
        1,
    )
    assert xy(motion.predicted_paths[0].path[0].position) == pytest.approx([10, 1])
    assert abs(motion.initial_pose_with_covariance.pose.orientation.z) == pytest.approx(1, abs=0.01)
    assert xy(motion.initial_twist_with_covariance.twist.linear) == pytest.approx([1, 0], abs=0.1)
    assert sum(one.confidence for one in motion.predicted_paths) == pytest.approx(1)
    assert {(len(one.path), one.time_step.nanosec) for one in motion.predicted_paths} == {
        (25, 200_000_000)
    }


def test_predicted_objects_have_the_nodes_frame_and_each_ones_class_size_and_spread(forecast):
    spread = np.diag([0.09, 0.01]) * forecast.times[:, None, None] ** 2 + 0 * forecast.covariances
    north = (
        np.outer(forecast.times, [0, 2]) + 0 * forecast.modes + forecast.positions[:, None, None]
    )
    known = {"kinds": ("motorbike", "cyclist"), "radii": np.array([0.8, 0.6]), "path": north[:, 0]}
    forecast = dataclasses.replace(forecast, modes=north, covariances=spread, **known)
    message = sent("predicted_objects", report_of(forecast))
    assert message.header.frame_id == "odom"
    assert [one.classification[0].label for one in message.objects] == [5, 6]
    assert [one.shape.dimensions.x for one in message.objects] == [1.6, 1.2]
    motion = message.objects[1].kinematics
    of_pose = motion.initial_pose_with_covariance.covariance
    assert of_pose[[0, 7, 35]] == pytest.approx([0.0036, 0.0004, 0.09 / 4])
    assert motion.initial_twist_with_covariance.covariance[[0, 7]] == pytest.approx([0.01, 0.09])


def test_the_collision_monitor_gets_raised_rings_for_the_near_future_stamped_now(forecast):
    cloud = sent("collision_monitor", report_of(forecast, now=103_100_000_000))
    points = read_cloud(cloud)
    assert (cloud.header.stamp.nanosec, cloud.point_step, set(points["z"])) == (
        100_000_000,
        12,
        {0.25},
    )
    assert points["y"][points["x"] < 2].max() == pytest.approx(1.35, abs=0.1)


def test_the_local_grid_keeps_nav2s_rules(forecast):
    grid = sent("occupancy", report_of(forecast, robot=Pose2D(0.7, -0.3, 1)))
    assert (grid.data.min(), grid.data.max(), len(grid.data)) == (
        0,
        98,
        grid.info.width * grid.info.height,
    )
    assert (xy(grid.info.origin.position), grid.info.origin.orientation.w) == ([-10, -10], 1)
    ahead = [cost_at(grid, 1, y) for y in range(5)]
    assert ahead == sorted(ahead, reverse=True)
    assert ahead[1] > 60
    assert ahead[3] > 10
    assert cost_at(grid, 1, -1.5) == cost_at(grid, 5, 0) == 0
    assert cost_at(grid, 5.45, 5) > 85 > 30 > cost_at(grid, 5.9, 5)  # robot and person: 0.55 m


def test_the_mask_has_the_maps_geometry_and_no_free_cells(forecast):
    area = "map", OccupancyMap(np.zeros((200, 300), bool), 0.05, Pose2D(-3, 1))
    mask = sent("keepout_mask", report_of(forecast, to_map=Pose2D(2, 3), mask_area=area))
    assert (
        mask.header.frame_id,
        mask.info.width,
        mask.info.height,
        xy(mask.info.origin.position),
    ) == ("map", 300, 200, [-3, 1])
    assert (cost_at(mask, 3, 3), cost_at(mask, -2, 9)) == (98, -1)
    assert 0 not in mask.data


def test_the_mask_gives_a_wider_berth_and_leaves_unmapped_cells_unknown(forecast):
    unknown = np.zeros((100, 100), bool)
    unknown[:, 50:] = True
    area = "odom", OccupancyMap(np.zeros_like(unknown), 0.1, Pose2D(), unknown)
    report = report_of(forecast, mask_area=area)
    mask, local = sent("keepout_mask", report), sent("occupancy", report)
    assert cost_at(mask, 4.25, 5) > cost_at(local, 4.25, 5) + 20
    assert (cost_at(mask, 4.95, 5), cost_at(mask, 5.05, 5)) == (98, -1)


def test_the_grid_is_the_same_by_the_way_that_needs_no_numba(forecast, monkeypatch):
    compiled = sent("keepout_mask", report_of(forecast)).data
    monkeypatch.setattr(nav2, "runs_compiled", lambda: False)
    monkeypatch.setattr(nav2, "_height", nav2._height.py_func)
    plain = sent("keepout_mask", report_of(forecast)).data
    assert np.count_nonzero(plain != compiled) < 5 < compiled.max()


def facing_a_robot(**parameters):
    settings = Settings.from_parameters(parameters)
    intake = Intake("odom", settings.inputs, 0)
    forecaster = Forecaster(settings, None, intake)
    poses = [{"pose": {"position": xyz(at)}} for at in ([6, 0.1], [-5, 0.1])]
    for k in range(1, 21):
        intake.add_transforms(tf(k / 10, "odom", "base_link", 5, 0.1), False, k * 10**8)
        seen = people(k / 10, {"walker": [k / 10 - 2, 0], "the robot": [5.1, 0.1]})
        intake.add_people("/people", seen.__msgtype__, seen, k * 10**8)
        forecaster.observe(*intake.ready(None))
    forecaster.use_path(make("nav_msgs/Path", header=header(2), poses=poses))
    return forecaster.report()


def test_paths_react_to_the_robots_plan_and_the_grid_does_not():
    reacting, ignoring = facing_a_robot(robot_reaction=3), facing_a_robot(robot_reaction=0)
    assert reacting.forecast.ids == ("walker",)
    assert reacting.forecast.path[0, 16, 1] < ignoring.forecast.path[0, 16, 1] - 0.3
    assert np.array_equal(sent("occupancy", reacting).data, sent("occupancy", ignoring).data)
    assert FOR_THE_CRITIC.encode(reacting) == STANDARD["forecast"].encode(ignoring)


def test_markers_show_each_kind_and_expire():

    forecast = walked(
        [[0, 0], [0, 0.6]], [[1, 0]] * 2, scene=Scene(destinations={"door": [9, 0]})
    ).predict()
    markers = sent("markers", report_of(forecast)).markers[1:]
    assert {
        "trails",
        "paths",
        "modes",
        "uncertainty, at the horizon",
        "groups",
        "likely destinations",
    } <= {one.ns for one in markers}
    assert markers[-1].text == "1\nfree_walk\ndoor"
    assert all(one.lifetime.sec and len(one.colors) == len(one.points) for one in markers)


def test_markers_say_who_avoids_whom():
    forecast = walked([[0, 0], [5, -0.3]], [[1.2, 0], [-1.2, 0]]).predict()
    markers = sent("markers", report_of(forecast)).markers
    assert markers[-1].text == "1\navoids 0,\non the left"
    (links,) = (one for one in markers if one.ns == "attention")
    assert [point.x for point in links.points] == pytest.approx([0, 5, 5, 0], abs=0.01)


@pytest.mark.parametrize("frames_a_second", [5, 7.9, 10, 30])
def test_grids_keep_their_rate_whatever_the_trackers(frames_a_second):
    limits, times = RateLimits(), np.arange(0, 100, 1 / frames_a_second)
    sent = [limits.allows(STANDARD["occupancy"], Settings().outputs, t) for t in [*times, *times]]
    assert sum(sent) / 200 == pytest.approx(5, abs=0.03)
