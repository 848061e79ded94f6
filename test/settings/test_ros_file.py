import pytest
import yaml

from sfm_predictor.settings.ros_file import updated_file

BEFORE = {"modes": 3, "fitted.version": 1, "fitted.old.a": 1.0, "fitted.gait": (1.0, 2.0)}
AFTER = {"floor": "no", "fitted.version": 3, "fitted.gait": (1e-5, 2.0), "fitted.new.b": 0.5}
OWN = {"modes": 3, "fitted": {"version": 1, "gait": [1.0, 2.0], "old": {"a": 1.0}}}
OTHER = {"amcl": {"ros__parameters": {"alpha1": 0.2}}}


def flat(tree, prefix=""):
    if not isinstance(tree, dict):
        return {prefix[1:]: tree}
    return {k: v for key, one in tree.items() for k, v in flat(one, f"{prefix}.{key}").items()}


@pytest.mark.parametrize("brackets", [False, None, True])
@pytest.mark.parametrize(
    "layout",
    [
        lambda own: own,
        lambda own: {"/**": {"ros__parameters": own}} | OTHER,
        lambda own: {"r1": {"sfm_predictor": {"ros__parameters": flat(own)}}} | OTHER,
    ],
)
def test_values_are_changed_added_and_removed_in_any_layout(tmp_path, layout, brackets):
    text = yaml.safe_dump(layout(OWN), default_flow_style=brackets, sort_keys=False)
    (tmp_path / "a.yaml").write_text(f"# Zoë's 🤖\n{text}# The end")
    updated = updated_file(tmp_path / "a.yaml", BEFORE, AFTER)
    expected = AFTER | {"modes": 6, "fitted.gait": [1e-5, 2.0]}
    assert flat(yaml.safe_load(updated)) == flat(layout(expected))
    assert (updated.startswith("# Zoë's 🤖\n"), updated.endswith("# The end\n")) == (True, True)
