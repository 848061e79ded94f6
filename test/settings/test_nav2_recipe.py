import re
import textwrap
from pathlib import Path

import pytest
import yaml

FRAGMENT = Path(__file__).parents[2] / "config/nav2.yaml"
MINE = """\
controller_server:
  ros__parameters:
    FollowPath:
      plugin: "nav2_mppi_controller::MPPIController"  # tuned on the third floor
      critics: [CostCritic, PathAlignCritic]
      CostCritic.cost_weight: 3.81
      vx_std: 0.5
      tolerance: 1.0e-10
      label: "10"
local_costmap:
  local_costmap:
    ros__parameters:
      rolling_window: True
      plugins: [laser]
      laser: {plugin: "nav2_costmap_2d::ObstacleLayer"}
global_costmap:
  global_costmap:
    ros__parameters:
      filters:
        - speed
collision_monitor:
  ros__parameters:
    cmd_vel_in_topic: cmd_vel_smoothed
"""


def flat(tree, prefix=""):
    """As ROS reads it."""
    if not isinstance(tree, dict):
        return {prefix.split("ros__parameters.")[0].split(".")[0] + ":" + name_of(prefix): tree}
    return {k: v for key, one in tree.items() for k, v in flat(one, f"{prefix}{key}.").items()}


def name_of(path):
    return path.split("ros__parameters.")[1].rstrip(".")


@pytest.fixture
def merged(run, tmp_path, monkeypatch):
    monkeypatch.delenv("ROS_DISTRO", raising=False)

    def merge(text, *flags):
        (tmp_path / "mine.yaml").write_text(text)
        printed = run("nav2", tmp_path / "mine.yaml", *flags)
        merge.text, merge.warnings = printed.out, printed.err
        return flat(yaml.safe_load(printed.out))

    return merge


def test_the_grids_recipe_adds_the_fragment_and_keeps_the_rest(merged):
    lists = {
        "local_costmap:plugins": ["laser", "forecast_layer"],
        "global_costmap:filters": ["speed", "forecast_filter"],
    }
    expected = flat(yaml.safe_load(MINE)) | flat(yaml.safe_load(FRAGMENT.read_text())) | lists
    assert merged(MINE) == expected
    assert expected["controller_server:FollowPath.CostCritic.cost_weight"] == 9
    assert "# tuned on the third floor" in merged.text
    assert merged.text.count("cost_weight") == 1
    assert merged.warnings.splitlines() == [
        "changed cmd_vel_in_topic from cmd_vel_smoothed to cmd_vel_smoothed_guarded",
        "changed FollowPath.GoalAngleCritic.threshold_to_consider from its default to 0.25",
        "changed FollowPath.PathAngleCritic.threshold_to_consider from its default to 0.25",
        "changed FollowPath.CostCritic.cost_weight from 3.81 to 9.0",
        "changed FollowPath.CostCritic.near_goal_distance from its default to 0.5",
        "changed FollowPath.CostCritic.near_collision_cost from its default to 170",
    ]


@pytest.mark.parametrize("flags", [(), ("--critic",)])
def test_merging_twice_changes_nothing(merged, flags):
    assert merged(MINE, *flags) == merged(merged.text, *flags)


def test_nav2s_default_layers_are_written_out_with_their_types(merged):
    values = merged(MINE.replace("      plugins: [laser]\n", ""))
    layers = values["local_costmap:plugins"]
    assert layers == ["static_layer", "obstacle_layer", "inflation_layer", "forecast_layer"]
    assert [values[f"local_costmap:{name}.plugin"].split("::")[1] for name in layers[:3]] == [
        "StaticLayer",
        "ObstacleLayer",
        "InflationLayer",
    ]


def test_layers_listed_for_every_node_are_kept(merged):
    text = MINE.replace("      plugins: [laser]\n", "") + "/**:\n  ros__parameters:\n"
    assert merged(f"{text}    plugins: [laser]\n")["local_costmap:plugins"][0] == "laser"


@pytest.mark.parametrize(
    ("old", "new"),
    [("rolling_window: True", "width: 9"), ("plugins: [laser]", "track_unknown_space: yes")],
)
def test_a_local_costmap_that_the_layer_would_harm_gets_the_mask(merged, old, new):
    values = merged(MINE.replace(old, new))
    assert values["local_costmap:filters"] == ["forecast_filter"]
    assert "local_costmap:use_maximum" not in values
    assert "gets the keepout mask" in merged.warnings


def test_the_critics_recipe_leaves_the_local_costmap_alone(merged):
    text = MINE.replace("global_costmap:\n  global_costmap:", "/r1/global_costmap/global_costmap:")
    values = merged(text, "--critic", "--namespace", "/r1/")
    controller = {k.split("FollowPath.")[1]: v for k, v in values.items() if "FollowPath." in k}
    assert controller["critics"] == ["CostCritic", "PathAlignCritic", "ForecastCritic"]
    assert controller["ForecastCritic.forecast_topic"] == "/r1/sfm_predictor/unyielding_forecast"
    assert [controller[key] for key in ("vx_std", "wz_std", "PathAlignCritic.cost_weight")] == [
        0.5,
        0.7,
        4,
    ]
    assert values["local_costmap:plugins"] == ["laser"]
    assert "/r1/sfm_predictor/keepout_filter_info" in values.values()


def test_another_controller_gets_advice_and_no_critic(merged, refused, tmp_path):
    merged(MINE.replace("nav2_mppi_controller::MPPIController", "dwb_core::DWBLocalPlanner"))
    assert "raise the weight" in merged.warnings
    assert "needs Nav2's MPPI" in refused("nav2", tmp_path / "mine.yaml", "--critic")


def test_a_file_that_is_not_nav2s_is_named(refused):
    assert "sets up no local_costmap" in refused("nav2", FRAGMENT.with_name("params.yaml"))


def critic_values(values, group="FollowPath"):
    prefix = f"controller_server:{group}."
    return {key.removeprefix(prefix): one for key, one in values.items() if key.startswith(prefix)}


def test_of_a_key_that_is_given_twice_the_last_holds_as_in_ros(merged):
    twice = MINE.replace("      vx_std: 0.5\n", "      vx_std: 0.1\n      vx_std: 0.5\n")
    assert merged(twice, "--critic") == merged(MINE, "--critic")
    assert "vx_std" not in merged.warnings


def test_only_the_lines_that_change_are_touched(merged):
    text = MINE.replace("- speed", "- speed  # Zoë's 🚧 zone\n        # - keepout")
    merged(text)
    changed = [line.strip() for line in text.splitlines() if line not in merged.text.splitlines()]
    assert changed == [
        "CostCritic.cost_weight: 3.81",
        "plugins: [laser]",
        "cmd_vel_in_topic: cmd_vel_smoothed",
    ]


def test_a_file_in_brackets_gets_the_same(merged):
    text = yaml.safe_dump(yaml.safe_load(MINE), default_flow_style=True)
    assert merged(text, "--critic") == merged(MINE, "--critic")


def test_an_anchor_is_kept_unless_its_value_has_to_change(merged, refused, tmp_path):
    text = MINE.replace("vx_std: 0.5", "vx_std: &noise 0.5\n      vy_std: *noise")
    assert critic_values(merged(text, "--critic"))["vy_std"] == 0.5
    (tmp_path / "mine.yaml").write_text(text.replace("0.5", "0.1"))
    assert "anchor or alias is in the way" in refused("nav2", tmp_path / "mine.yaml", "--critic")


def test_no_parameter_of_the_recipe_is_named_topic(merged):
    """Clearpath's launch file sets all of those to the laser's."""
    assert not [key for key in merged(MINE, "--critic") if key.endswith(".topic")]


SHIM = "      plugin: nav2_rotation_shim_controller::RotationShimController\n"
_HEAD, _MPPI, _REST = re.split(r"(?<=FollowPath:\n)|(?=^local_costmap)", MINE, flags=re.M)
SHIMMED = {
    "FollowPath": _HEAD + SHIM + _MPPI.replace("plugin:", "primary_controller:") + _REST,
    "FollowPath.primary_controller": (
        f"{_HEAD}{SHIM}      primary_controller:\n{textwrap.indent(_MPPI, '  ')}{_REST}"
    ),
}


@pytest.mark.parametrize("flags", [(), ("--critic",)])
@pytest.mark.parametrize("group", SHIMMED)
def test_mppi_behind_a_rotation_shim_gets_what_it_would_alone(merged, group, flags):
    alone = critic_values(merged(MINE, *flags))
    behind = critic_values(merged(SHIMMED[group], *flags), group)
    del alone["plugin"]
    assert behind.items() >= alone.items()


def test_the_critic_is_left_to_read_the_footprint_unless_it_was_given_a_clearance(merged):
    assert "ForecastCritic.clearance" not in critic_values(merged(MINE, "--critic"))
    own = MINE.replace("vx_std: 0.5", "ForecastCritic: {clearance: 1.1}")
    assert critic_values(merged(own, "--critic"))["ForecastCritic.clearance"] == 1.1


@pytest.mark.parametrize(
    "model",
    ["motion_model: Omni", "motion_model: mine\n      mine: {plugin: 'mppi::OmniMotionModel'}"],
)
def test_only_an_omnidirectional_robot_gets_sideways_noise(merged, model):
    sideways = MINE.replace("vx_std: 0.5", f"vy_max: 0.8\n      {model}")
    assert critic_values(merged(sideways, "--critic"))["vy_std"] == 0.56
    assert "vy_std" not in critic_values(merged(MINE, "--critic"))


@pytest.mark.parametrize("flags", [(), ("--critic",)])
def test_the_monitor_reads_the_guard_once_however_often_it_is_merged_or_not_if_asked(merged, flags):
    key, own = "collision_monitor:cmd_vel_in_topic", MINE.replace("cmd_vel_smoothed", "raw")
    assert merged(own, *flags)[key] == merged(merged.text, *flags)[key] == "raw_guarded"
    assert merged(merged.text, *flags, "--no-guard")[key] == "raw"


def test_with_no_monitor_the_commands_are_left_alone_and_the_user_is_told(merged):
    assert not any("cmd_vel" in key for key in merged(MINE.partition("collision_monitor")[0]))
    assert "the guard is only put in by nav2.launch.py" in merged.warnings


def test_layers_that_a_launch_file_will_replace_get_the_forecast_as_a_filter(merged):
    values = merged(MINE.replace("plugins: [laser]", "plugins: [LATER]"))
    assert values["local_costmap:plugins"] == ["LATER"]
    assert values["local_costmap:filters"] == ["forecast_filter"]
    assert "leaves LATER to a launch file" in merged.warnings


def test_a_speed_that_is_no_number_is_named_and_kept(merged):
    merged(MINE.replace("vx_std: 0.5", "vx_max: $(var fast)"), "--critic")
    assert "FollowPath.vx_max is '$(var fast)'" in merged.warnings
    assert "vx_max: $(var fast)" in merged.text


def test_a_fast_robot_gets_more_noise_and_sees_further(merged):
    slow = MINE.replace('Layer"}', 'Layer", observation_sources: scan}\n      width: 3')
    assert merged(slow, "--critic")["local_costmap:width"] == 3
    assert "obstacle_max_range" not in merged.warnings
    values = merged(slow.replace("vx_std: 0.5", "vx_max: 1.2"), "--critic")
    assert [critic_values(values)[key] for key in ("vx_std", "prune_distance")] == [0.84, 4.0]
    assert [values[f"local_costmap:{key}"] for key in ("width", "height")] == [7, 7]
    assert "laser.scan.obstacle_max_range to 4," in merged.warnings


def test_on_lyrical_the_path_handler_is_made_to_see_further(merged):
    handler = (
        "    path_handler_plugins: [Handler]\n    Handler: {prune_distance: 2.0}\n    FollowPath:"
    )
    values = merged(
        MINE.replace("    FollowPath:", handler).replace("vx_std: 0.5", "vx_max: 1.2"), "--critic"
    )
    assert {k: v for k, v in values.items() if "prune" in k} == {
        "controller_server:Handler.prune_distance": 4.0
    }


# Lyrical's MPPI does not start unless the file names its motion model's plugin.
LYRICAL = MINE.replace("vx_std: 0.5", "diff_drive.plugin: mppi::DiffDriveMotionModel")


@pytest.mark.parametrize(
    ("speed", "expected"), [(0.5, {}), (1.2, {"controller_server:PathHandler.prune_distance": 4.0})]
)
def test_lyricals_path_handler_sees_far_enough_though_it_is_not_listed(merged, speed, expected):
    values = merged(LYRICAL.replace('label: "10"', f"vx_max: {speed}"), "--critic")
    assert {k: v for k, v in values.items() if "prune" in k} == expected


def test_an_omnidirectional_robot_on_lyrical_gets_sideways_noise(merged):
    model = "motion_model: mecanum\n      mecanum.plugin: mppi::OmniMotionModel"
    assert critic_values(merged(MINE.replace("vx_std: 0.5", model), "--critic"))["vy_std"] == 0.35


@pytest.mark.parametrize(
    ("text", "release", "contained"),
    [
        (LYRICAL, "", True),
        (MINE, "lyrical", True),
        (MINE, "rolling", True),
        (MINE, "kilted", False),
    ],
    ids=["file", "lyrical", "rolling", "kilted"],
)
def test_the_layer_is_in_a_container_from_lyrical_on(merged, monkeypatch, text, release, contained):
    monkeypatch.setenv("ROS_DISTRO", release)
    values = merged(text)
    assert values["local_costmap:forecast_layer.plugin"].endswith("ContainerLayer") == contained
    assert values["local_costmap:use_maximum"] != contained
    assert merged(merged.text) == values


def test_a_file_that_was_merged_before_lyrical_gets_the_container(merged, monkeypatch):
    merged(MINE)
    monkeypatch.setenv("ROS_DISTRO", "lyrical")
    assert merged(merged.text).items() >= merged(MINE).items()


def test_on_lyrical_a_map_that_needs_use_maximum_keeps_it(merged):
    own = 'plugins: [laser, map]\n      map.plugin: "nav2_costmap_2d::StaticLayer"'
    values = merged(LYRICAL.replace("plugins: [laser]", f"{own}\n      use_maximum: true"))
    assert values["local_costmap:use_maximum"]
    assert values["local_costmap:filters"] == ["forecast_filter"]
