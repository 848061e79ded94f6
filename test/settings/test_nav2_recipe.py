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
"""


def flat(tree, prefix=""):
    """As ROS reads it."""
    if not isinstance(tree, dict):
        return {prefix.split("ros__parameters.")[0].split(".")[0] + ":" + name_of(prefix): tree}
    return {k: v for key, one in tree.items() for k, v in flat(one, f"{prefix}{key}.").items()}


def name_of(path):
    return path.split("ros__parameters.")[1].rstrip(".")


@pytest.fixture
def merged(run, tmp_path):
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
    assert expected["controller_server:FollowPath.CostCritic.cost_weight"] == 15
    assert "# tuned on the third floor" in merged.text
    assert merged.text.count("cost_weight") == 1
    assert merged.warnings.splitlines() == [
        "changed FollowPath.CostCritic.cost_weight from 3.81 to 15.0",
        "changed FollowPath.CostCritic.near_goal_distance from its default to 0.5",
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
    assert changed == ["CostCritic.cost_weight: 3.81", "plugins: [laser]"]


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


@pytest.mark.parametrize(
    ("size", "clearance"),
    [
        ("robot_radius: 0.22", 0.5),
        ('footprint: "[ [0.76, 0.69], [0.76, -0.69], [-0.76, -0.69], [-0.76, 0.69] ]"', 0.97),
        ("footprint: [[0.3, 0.2], [0.3, -0.4], [-0.3, 0]]\n      robot_radius: 0.1", 0.68),
        ('footprint: "[]"\n      robot_radius: 0.4', 0.68),
        ("width: 3", None),
    ],
)
def test_the_clearance_follows_the_robots_size(merged, size, clearance):
    sized = MINE.replace("plugins: [laser]", f"plugins: [laser]\n      {size}")
    assert critic_values(merged(sized, "--critic")).get("ForecastCritic.clearance") == clearance
    assert ("gives the robot's size" in merged.warnings) == (clearance is None)
    own = sized.replace("vx_std: 0.5", "ForecastCritic: {clearance: 1.1}")
    assert critic_values(merged(own, "--critic"))["ForecastCritic.clearance"] == 1.1


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("plugins: [laser]", 'footprint: "[[1, 2], [3]]"', "footprint is"),
        ("plugins: [laser]", 'footprint: "[[1, 2"', "footprint is"),
        ("plugins: [laser]", "robot_radius: wide", "robot_radius is 'wide'"),
        ("vx_std: 0.5", "vx_max: $(var fast)", "FollowPath.vx_max is '$(var fast)'"),
    ],
)
def test_a_size_or_speed_that_is_no_number_is_named_and_kept(merged, old, new, cause):
    values = merged(MINE.replace(old, new), "--critic")
    assert (cause in merged.warnings, new in merged.text) == (True, True)
    assert "ForecastCritic.clearance" not in critic_values(values)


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
