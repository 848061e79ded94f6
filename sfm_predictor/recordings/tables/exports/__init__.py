"""Other programs' exports, each rewritten as a plain table. docs/trackers.md lists them."""

import csv
import io
from pathlib import Path

from sfm_predictor.base.errors import InputError
from sfm_predictor.recordings.tables.exports import (
    datasets,
    motion_capture,
    named_fields,
    ros2_echo,
)
from sfm_predictor.recordings.tables.exports.export import Source, log

_READERS = (
    datasets.trajnet,
    motion_capture.optitrack,
    motion_capture.vicon,
    named_fields.named_fields,
    ros2_echo.ros2_echo,
    datasets.kitti_labels,
    datasets.kitti_poses,
    datasets.tum,
    datasets.mot,
)


def as_plain_table(text: str, path: Path) -> str:
    """The text as it is, if it is none of these."""
    source, out = Source(text, path), io.StringIO()
    try:
        export = next(filter(None, (reader(source) for reader in _READERS)), None)
        if export is None:
            return text
        out.write(f"# fps: {export.rate}\n" * bool(export.rate) + f"{export.header}\n")
        csv.writer(out, lineterminator="\n").writerows(export.rows)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, csv.Error):
        raise InputError(
            f"line {source.line} is not laid out as the others are: mend or remove it"
        ) from None
    if source.is_cut_short:
        log.warning(f"{path}: the last line is cut short, and left out")
    return out.getvalue()
