"""Reads a sensor_msgs/PointCloud2."""

from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats

_KINDS = dict(enumerate(("i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8"), 1))


def read_cloud(cloud: Any) -> Floats:
    """A record for each point, with the cloud's own field names."""
    order = ">" if cloud.is_bigendian else "<"
    fields = {field.name: field for field in cloud.fields if field.datatype in _KINDS}
    layout = np.dtype(
        {
            "names": list(fields),
            "formats": [order + _KINDS[field.datatype] for field in fields.values()],
            "offsets": [field.offset for field in fields.values()],
            "itemsize": cloud.point_step,
        }
    )
    if not cloud.width * cloud.height:
        return np.zeros(0, layout)
    strides = (cloud.row_step or cloud.width * cloud.point_step, cloud.point_step)
    return np.ndarray((cloud.height, cloud.width), layout, bytes(cloud.data), 0, strides).ravel()
