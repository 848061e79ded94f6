"""A user's text, in any script, made safe for matplotlib."""

import functools
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

USUAL = "DejaVu Sans"
# Humble's 3.5 sets each text in one font.
MIXES_FONTS = matplotlib.__version_info__ >= (3, 6)


def lettered(text: str, size: float) -> tuple[str, Any]:
    """The text and its font. A letter that no installed font has is written as its code."""
    families = [*map(_family_with, text)]
    text = "".join(
        one if family else f"<U+{ord(one):04X}>" for one, family in zip(text, families, strict=True)
    )
    needed = list(dict.fromkeys([USUAL, *filter(None, families)]))
    # A pair of dollars would start mathematics.
    return text.replace("$", r"\$"), font_manager.FontProperties(family=needed, size=size)


@functools.lru_cache(4096)
def _family_with(letter: str) -> str | None:
    if not letter.isprintable():
        return None
    fonts = font_manager.fontManager.ttflist if MIXES_FONTS else []
    plain = {one.name for one in fonts if one.style == "normal" and one.weight == 400}
    # The last resort has a box for every letter.
    others = sorted(name for name in plain if "Last Resort" not in name)
    for family in (USUAL, *sorted(others, key=lambda name: "Sans" not in name)):
        if (font := _opened(family)) and font.get_char_index(ord(letter)):
            return family
    return None


@functools.lru_cache(64)
def _opened(family: str) -> Any:
    try:
        return FT2Font(font_manager.findfont(font_manager.FontProperties(family=[family])))
    except (OSError, RuntimeError):  # removed since matplotlib listed it, or only bitmaps
        return None


def shortened(text: str, most: int = 40) -> str:
    """In the middle, since names often differ only at one end."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
