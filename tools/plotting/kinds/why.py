"""What `run --why` found: pages against time, coloured by who missed."""
from __future__ import annotations

from functools import partial

from ..fields import BadInput
from ..results import Cell, Why
from ..scales import count_axis
from ..sheet import Axes, Panel, Sheet
from ..study import Study
from ..styles import BLUE, SOLID, VERMILION, Style
from ..wording import counted, shortened

BOTH_HIT, BOTH_MISSED = "#ececec", "#a8a8a8"
SHADES = 0.2, 0.45, 0.75, 1.0
MOST_TICKS = 6


def blend(colour: str, strength: float = 1) -> list[float]:
    """With white."""
    return [1 - strength * (1 - part / 255) for part in bytes.fromhex(colour[1:])]


COLOURS = {" ": blend("#ffffff"), ".": blend(BOTH_HIT), ":": blend(BOTH_MISSED),
           **{letter: blend(colour, shade) for letters, colour in (("ABCD", VERMILION),
                                                                   ("abcd", BLUE))
              for letter, shade in zip(letters, SHADES)}}


def explained(study: Study) -> list[tuple[Cell, Why, list[str]]]:
    return [(cell, cell.why, scenario.remarks) for scenario in study.scenarios
            for cell in scenario.cells if cell.why]


def is_telling(study: Study) -> bool:
    return bool(explained(study))


def key_of(why: Why) -> dict[str, Style]:
    colours = {f"only {why.worse} missed": VERMILION, f"only {why.better} missed": BLUE,
               "both missed": BOTH_MISSED, "both hit": BOTH_HIT}
    return {label: Style(colour, "s", SOLID) for label, colour in colours.items()}


def paint(cell: Cell, why: Why, axes: Axes) -> None:
    axes.imshow([[COLOURS[letter] for letter in band] for band in why.bands], origin="lower",
                aspect="auto", interpolation="none",
                extent=(cell.warmup, cell.trace.references, 0, len(why.bands)))
    axes.grid(False)
    count_axis(axes.xaxis, "Time (references)")
    ticks = range(0, len(why.bands), -(-len(why.bands) // MOST_TICKS))
    axes.set_yticks(ticks, [shortened(why.first_pages[at], 16) for at in ticks])
    axes.set_ylabel("Page")


def draw(study: Study) -> Sheet:
    found = explained(study)
    if not found:
        raise BadInput("these results have no why; 'poolbench run --why' adds it")
    panels = [Panel(cell.trace.title, ", ".join([counted(cell.frames, "frame"), *remarks]),
                    partial(paint, cell, why), list(key_of(why))) for cell, why, remarks in found]
    notes = [f"{cell.trace.title}, {counted(cell.frames, 'frame')}: " * (len(found) > 1) + why.words
             for cell, why, _ in found]
    longest = max(len(shortened(page, 16)) for _, why, _ in found for page in why.first_pages)
    return Sheet(panels, [*notes, "Popular pages have more height. A stronger colour is a larger "
                          "share of the references there.", *study.cautions()],
                 {label: style for _, why, _ in found for label, style in key_of(why).items()},
                 own_legends=len({(why.better, why.worse) for _, why, _ in found}) > 1,
                 marker_only=True,
                 height=1.85 if len(panels) > 1 else 2.6, left=0.4 + 0.065 * longest)
