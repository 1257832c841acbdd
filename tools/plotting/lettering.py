# mypy: disable-error-code="import"
"""Measures and wraps text, so that a layout can leave room for it."""
from __future__ import annotations

import re
from functools import lru_cache

from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

FONT = "DejaVu Sans"  # ships with matplotlib, so pictures are the same everywhere
POINT = 1 / 72
LEADING = 1.25


@lru_cache(maxsize=None)
def letter_width(letter: str, weight: str) -> float:
    """The width in ems. A letter that the font lacks is assumed square, as Chinese ones are."""
    if lacks_glyph(letter):
        return 1
    font = FontProperties(family=FONT, size=100, weight=weight)
    between, bars = (text_to_path.get_text_width_height_descent(text, font, False)[0]
                     for text in (f"|{letter}|", "||"))
    return float(between - bars) / 100


@lru_cache(maxsize=None)
def lacks_glyph(letter: str) -> bool:
    return not get_font(findfont(FontProperties(family=FONT))).get_char_index(ord(letter))


def width_of(text: str, size: float, weight: str = "normal") -> float:
    """The width of the longest line, in inches."""
    return size * POINT * max(sum(letter_width(letter, weight) for letter in line)
                              for line in text.split("\n"))


def height_of(text: str, size: float) -> float:
    return (text.count("\n") + 1) * size * POINT * LEADING if text else 0


def wrapped(text: str, inches: float, size: float, weight: str = "normal") -> str:
    """Breaks between clauses if it can, or else after a space, slash or colon, or else anywhere."""
    pieces = [text]
    for place in "(?<=; )", "(?<=[ /:])", "":
        pieces = [part for each in pieces for part in (
            [each] if width_of(each.rstrip(), size, weight) <= inches else re.split(place, each))]
    lines = [""]
    for piece in pieces:
        if lines[-1] and width_of(lines[-1] + piece.rstrip(), size, weight) > inches:
            lines.append("")
        lines[-1] += piece
    return "\n".join(line.rstrip() for line in lines)
