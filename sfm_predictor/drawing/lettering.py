"""A user's text, in any script, made safe for matplotlib."""

import functools
from typing import Any

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font


def lettered(text: str, size: float) -> tuple[str, Any]:
    """The text and its font. A letter that no installed font has is written as its code."""
    letters = frozenset(text) - {"\n"}
    path = _font_for(letters)
    lacking = _lacking(path, letters)
    text = "".join(f"<U+{ord(one):04X}>" if one in lacking else one for one in text)
    # A pair of dollars would start mathematics.
    return text.replace("$", r"\$"), font_manager.FontProperties(fname=path, size=size)


@functools.lru_cache(1024)
def _font_for(letters: frozenset[str]) -> str:
    usual = str(font_manager.findfont(font_manager.FontProperties()))
    if not _lacking(usual, letters):
        return usual
    fonts = sorted(
        font_manager.fontManager.ttflist,
        key=lambda one: (
            one.style != "normal",
            one.weight != 400,
            "Sans" not in one.name,
            one.fname,
        ),
    )
    # The last resort has a box for every letter.
    paths = [usual, *(one.fname for one in fonts if "Last Resort" not in one.name)]
    return min(paths, key=lambda path: len(_lacking(path, letters)))


def _lacking(path: str, letters: frozenset[str]) -> set[str]:
    font = _opened(path)
    return {
        one for one in letters if not (font and one.isprintable() and font.get_char_index(ord(one)))
    }


@functools.lru_cache(8)
def _opened(path: str) -> Any:
    try:
        return FT2Font(path)
    except (OSError, RuntimeError):  # removed since matplotlib listed it, or only bitmaps
        return None
