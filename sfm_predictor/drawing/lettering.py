"""A user's text, in any script, made safe for matplotlib."""

import contextlib
import functools
from typing import Any

import matplotlib
from matplotlib import font_manager

USUAL_FONT = "DejaVu Sans"
# Humble's 3.5 sets each text in one font.
MIXES_FONTS = matplotlib.__version_info__ >= (3, 6)


def lettered(text: str, size: float) -> tuple[str, Any]:
    """The text and its font. A letter that no installed font has is written as its code."""
    families = [*map(_family_with, text)]
    text = "".join(
        one if family else f"<U+{ord(one):04X}>" for one, family in zip(text, families, strict=True)
    )
    needed = list(dict.fromkeys([USUAL_FONT, *filter(None, families)]))
    # A pair of dollars would start mathematics.
    return text.replace("$", r"\$"), font_manager.FontProperties(family=needed, size=size)


@functools.lru_cache(4096)
def _family_with(letter: str) -> str | None:
    fonts = font_manager.fontManager.ttflist if letter.isprintable() else []
    for font in sorted(fonts, key=lambda one: (one.name != USUAL_FONT, "Sans" not in one.name)):
        # The last resort has a box for every letter.
        allowed = "Last Resort" not in font.name if MIXES_FONTS else font.name == USUAL_FONT
        if allowed and (font.style, font.weight) == ("normal", 400):
            with contextlib.suppress(OSError, RuntimeError):  # since removed, or only bitmaps
                if font_manager.get_font(font.fname).get_char_index(ord(letter)):
                    return str(font.name)
    return None


def shortened(text: str, most: int = 40) -> str:
    """A long text is cut in the middle, since names often differ only at one end."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
