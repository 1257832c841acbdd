"""A policy's colour, marker and dash. They follow from its name, unless two would look alike."""
from __future__ import annotations

import zlib
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, Sequence

# From the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol.
BLUE, VERMILION, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
SKY, PINK, INDIGO, WINE = "#56b4e9", "#cc79a7", "#332288", "#882255"
OLIVE, SILVER, BLACK = "#999933", "#b0b0b0", "#000000"
COLOURS = (VERMILION, GREEN, INDIGO, ORANGE, PINK, SKY, WINE, OLIVE, BLACK)
ALIKE = ({VERMILION, ORANGE}, {ORANGE, OLIVE}, {BLUE, SKY}, {INDIGO, BLACK})

Dash = tuple[float, ...]
SOLID: Dash = ()
DASHED: Dash = (4, 1.6)
DOTTED: Dash = (1, 1.3)
DASH_DOT: Dash = (5, 1.3, 1, 1.3)
DASHES = (SOLID, DASHED, DOTTED, DASH_DOT)
MARKERS = "os^vD<>PXph*"


@dataclass(frozen=True)
class Style:
    colour: str
    marker: str
    dash: Dash
    hollow: bool = False
    width: float = 1.3

    def line(self) -> dict[str, Any]:
        """Arguments for Axes.plot."""
        return {"color": self.colour, "marker": self.marker, "linewidth": self.width,
                "linestyle": (0, self.dash) if self.dash else "-",
                "markersize": {"*": 7, "D": 3.8, "P": 5.4, "X": 5.4}.get(self.marker, 4.8),
                "markerfacecolor": "white" if self.hollow else self.colour,
                "markeredgewidth": 0.9 if self.hollow else 0.4}


# No two have the same marker, fill and dash, so greyscale tells them apart.
BUILT_IN = {
    "opt": Style(SILVER, "d", SOLID, width=3),  # a band, on which an equal line still shows
    "lru": Style(BLUE, "o", SOLID, True),
    "lru-k": Style(ORANGE, "s", DASHED),
    "love-hate": Style(WINE, "^", DASH_DOT),
    "2q": Style(GREEN, "v", DASHED),
    "arc": Style(VERMILION, "D", SOLID),
    "car": Style(SKY, "D", DOTTED, True),
    "cart": Style(WINE, "D", DASHED),
    "cflru": Style(OLIVE, "<", DASH_DOT),
    "clock": Style(PINK, "o", DASHED),
    "clock-pro": Style(INDIGO, "P", DOTTED),
    "fifo": Style(ORANGE, ">", SOLID, True),
    "innodb": Style(VERMILION, "s", DOTTED, True),
    "leanstore": Style(SKY, "p", DASHED),
    "lfu": Style(INDIGO, "X", SOLID),
    "lifo": Style(OLIVE, "<", DOTTED, True),
    "lirs": Style(GREEN, "*", SOLID),
    "lirs2": Style(WINE, "*", DASHED),
    "lrfu": Style(PINK, "h", DASHED, True),
    "lru-k-queues": Style(INDIGO, "s", DASH_DOT, True),
    "lru-wsr": Style(SKY, ">", SOLID),
    "merlin": Style(ORANGE, "p", DASH_DOT),
    "mq": Style(GREEN, "p", DOTTED, True),
    "mru": Style(VERMILION, "v", DASHED, True),
    "multi-step-lru": Style(OLIVE, "X", DASH_DOT, True),
    "postgres": Style(PINK, "P", SOLID),
    "random": Style(OLIVE, "*", DOTTED, True),
    "s3-fifo": Style(INDIGO, "v", DASH_DOT),
    "sieve": Style(VERMILION, "X", DASHED),
    "slru": Style(SKY, "^", SOLID, True),
    "w-tinylfu": Style(GREEN, "D", DASH_DOT, True),
    "watt": Style(ORANGE, "h", DOTTED),
}


def faded(style: Style) -> Style:
    """The paler style in which a policy's earlier result is drawn."""
    pale = bytes((part + 255) // 2 for part in bytes.fromhex(style.colour[1:]))
    return replace(style, colour="#" + pale.hex(), hollow=True, width=min(style.width, 1.1))


def style_of(label: str) -> Style:
    """A spec with parameters, noise or an oracle has its policy's colour."""
    if label in BUILT_IN:
        return BUILT_IN[label]
    name = label.replace(" ", ":").partition(":")[0]
    colour = (BUILT_IN[name].colour if name in BUILT_IN
              else COLOURS[zlib.crc32(name.encode()) % len(COLOURS)])
    dice, marker = divmod(zlib.crc32(label.encode()), len(MARKERS))
    dice, dash = divmod(dice, len(DASHES))
    return Style(colour, MARKERS[marker], DASHES[dash], hollow=dice % 2 == 1)


def styles_for(panels: Sequence[Sequence[str]]) -> dict[str, Style]:
    """One style for each label, such that those which share a panel can be told apart.

    A label gives up its colour if a neighbour has it. One that is not built in gives up its
    marker too.
    """
    uses = Counter(label for panel in panels for label in panel)
    labels = sorted(uses, key=lambda each: (each not in ("lru", "opt"), each not in BUILT_IN,
                                            -uses[each], each))
    styles: dict[str, Style] = {}

    def neighbours(label: str) -> list[Style]:
        return [styles[other] for panel in panels if label in panel
                for other in panel if other != label and other in styles]

    for label in labels:
        if all(each.colour != style_of(label).colour for each in neighbours(label)):
            styles[label] = style_of(label)
    for label in labels:
        if label not in styles:
            near = [each.colour for each in neighbours(label)]
            anywhere = [each.colour for each in styles.values()]
            colour = min(COLOURS, key=lambda each: (
                near.count(each), any({each, other} in ALIKE for other in near),
                anywhere.count(each)))
            styles[label] = replace(style_of(label), colour=colour)
    for label in labels:
        if label not in BUILT_IN:
            taken = Counter(each.marker for each in neighbours(label))
            marker = min(styles[label].marker + MARKERS, key=lambda each: taken[each])
            styles[label] = replace(styles[label], marker=marker)
    return styles
