"""Rewrites the sample parameter file and the docs' parameter tables from the code."""

import json
from pathlib import Path

from benchmarks.pages import DOCS, table, with_block
from sfm_predictor.settings.config import SECTIONS
from sfm_predictor.settings.parameters import parameters_of
from sfm_predictor.settings.presets import PRESETS, Constants, constants_for


def _default(section: type, name: str) -> str:
    value = getattr(section, name)
    # ROS cannot read an empty list.
    return json.dumps(list(value or [""]) if isinstance(value, tuple) else value)


def _sample_file() -> str:
    lines = ["# Every parameter at its default. docs/parameters.md has tuning advice.", "/**:"]
    lines.append("  ros__parameters:")
    for section in SECTIONS:
        lines += ["", f"    ## {section.__doc__}"]
        for name, (_, _, about) in parameters_of(section).items():
            lines += [f"    # {about.describe()}", f"    {name}: {_default(section, name)}"]
    lines += ["", "    ## Any constant in docs/model.md can be changed:", "    # constants:"]
    return "\n".join([*lines, "    #   passing_distance: 0.6", ""])


def _parameter_tables() -> str:
    parts = []
    for section in SECTIONS:
        rows = [
            [f"`{name}`", f"`{_default(section, name)}`", about.span(), about.help]
            for name, (_, _, about) in parameters_of(section).items()
        ]
        parts += [f"**{section.__doc__}**", table(["Name", "Default", "Range", "Meaning"], rows)]
    return "\n\n".join(parts)


def _constant_table() -> str:
    columns = {name: PRESETS[name] for name in ("helbing", "an", "zainuddin", "full")}
    columns["full, forecasting"] = constants_for("full", {}, forecast=True)
    rows = [
        [
            f"`{name}`",
            about.help,
            about.unit,
            *(f"{getattr(one, name):g}" for one in columns.values()),
        ]
        for name, (_, _, about) in parameters_of(Constants).items()
    ]
    return table(["Constant", "Meaning", "Unit", *columns], rows)


def generated() -> dict[Path, str]:
    blocks = {DOCS / "parameters.md": _parameter_tables(), DOCS / "model.md": _constant_table()}
    files = {
        path: with_block(path.read_text(encoding="utf-8"), "generated", block)
        for path, block in blocks.items()
    }
    return files | {DOCS.parent / "config/params.yaml": _sample_file()}


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
