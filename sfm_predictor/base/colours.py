"""A colour for each name, the same in every picture and marker."""

import colorsys
import zlib

_GOLDEN_RATIO = 0.6180339887


def colour_of(name: object) -> tuple[float, float, float]:
    text = str(name)
    number = int(text[-6:]) if text.isdecimal() else zlib.crc32(text.encode(errors="replace"))
    return colorsys.hsv_to_rgb((0.58 + number * _GOLDEN_RATIO) % 1, 0.8, 0.8)
