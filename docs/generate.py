"""Rewrites the sample parameter file and the docs' parameter tables from the code."""

import json
import re
from pathlib import Path

from sfm_predictor.config import SECTIONS
from sfm_predictor.parameters import parameters_of
from sfm_predictor.presets import PRESETS, Constants

ROOT = Path(__file__).parent.parent


def default_of(section: type, name: str) -> str:
    value = getattr(section, name)
    # ROS cannot read an empty list.
    return json.dumps(list(value or [""]) if isinstance(value, tuple) else value)


def sample_file() -> str:
    lines = ["# Every parameter at its default. docs/parameters.md has tuning advice.", "/**:"]
    lines.append("  ros__parameters:")
    for section in SECTIONS:
        lines += ["", f"    ## {section.__doc__}"]
        for name, parameter in parameters_of(section).items():
            lines += [
                f"    # {parameter.about.describe()}",
                f"    {name}: {default_of(section, name)}",
            ]
    lines += ["", "    ## Any constant in docs/model.md can be changed:", "    # constants:"]
    return "\n".join([*lines, "    #   passing_distance: 0.6", ""])


def parameter_tables() -> str:
    lines = []
    for section in SECTIONS:
        lines += [
            f"**{section.__doc__}**",
            "",
            "| Name | Default | Range | Meaning |",
            "|---|---|---|---|",
        ]
        for name, (_, _, about) in parameters_of(section).items():
            lines.append(
                f"| `{name}` | `{default_of(section, name)}` | {about.span()} | {about.help} |"
            )
        lines.append("")
    return "\n".join(lines)


def constant_table() -> str:
    models = [name for name in PRESETS if name != "constant_velocity"]
    lines = [
        f"| Constant | Meaning | Unit | {' | '.join(models)} |",
        "|---" * (3 + len(models)) + "|",
    ]
    for name, (_, _, about) in parameters_of(Constants).items():
        values = " | ".join(f"{getattr(PRESETS[model], name):g}" for model in models)
        lines.append(f"| `{name}` | {about.help} | {about.unit} | {values} |")
    return "\n".join([*lines, ""])


def with_block(page: Path, block: str) -> str:
    between = r"(?s)(?<=<!-- generated -->\n).*(?=<!-- end -->)"
    return re.sub(between, lambda _: f"{block}\n", page.read_text(encoding="utf-8"))


def generated() -> dict[Path, str]:
    pages = {"parameters.md": parameter_tables(), "model.md": constant_table()}
    files = {
        ROOT / "docs" / name: with_block(ROOT / "docs" / name, block)
        for name, block in pages.items()
    }
    return files | {ROOT / "config/params.yaml": sample_file()}


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
