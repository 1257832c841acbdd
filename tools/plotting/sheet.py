# mypy: disable-error-code="import"
"""Lays out panels with their titles, legends and footnotes, and saves the figure.

Lengths are in inches, measured down from the top. The sheet grows to fit what it holds.
"""
from __future__ import annotations

import io
import math
import warnings
from dataclasses import dataclass, field, replace
from typing import Any, Callable

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Affine2D, Bbox, ScaledTranslation

from .fields import BadInput
from .lettering import FONT, POINT, height_of, lacks_glyph, width_of, wrapped
from .names import Names
from .scales import join_minor_ticks
from .styles import Style
from .wording import abridged, shortened

Axes = Any  # matplotlib 3.6 has no type annotations

PAGE_WIDTH = 7.0  # the text of a two-column paper
MOST_PANELS = 24
LONGEST_TITLE = 60  # of a trace, in letters
ROOMY_AXES, LEAST_AXES = 1.3, 0.6
HEADING, TITLE, TEXT, SMALL = 11, 9, 8, 7  # type sizes, in points
GREY = "#555555"

LOOK = {
    "font.family": "sans-serif", "font.sans-serif": [FONT, "Helvetica", "Arial"], "font.size": TEXT,
    "text.parse_math": False,  # a name with dollar signs is not a formula
    "svg.fonttype": "none", "svg.hashsalt": "poolbench", "pdf.fonttype": 42,
    "path.simplify": False, "agg.path.chunksize": 10000,
    "axes.spines.top": False, "axes.spines.right": False, "axes.linewidth": 0.6,
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#e3e3e3", "grid.linewidth": 0.5,
    "xtick.labelsize": 7.5, "ytick.labelsize": 7.5, "xtick.major.width": 0.6,
    "ytick.major.width": 0.6, "hatch.linewidth": 0.6,
}
NO_DATES = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


@dataclass
class Picture:
    content: bytes
    notes: list[str]


@dataclass(frozen=True)
class Finish:
    """How the picture is to fit its page."""
    heading: str = ""
    width: float | None = None
    font_size: float = TEXT
    has_footnotes: bool = True


@dataclass
class Panel:
    title: str
    subtitle: str
    paint: Callable[[Axes], None]
    labels: list[str] = field(default_factory=list)  # for the legend


@dataclass
class Sheet:
    panels: list[Panel]
    footnotes: list[str]
    styles: dict[str, Style] = field(default_factory=dict)
    names: Names = Names()
    marker_only: bool = False  # the legend's keys have no line
    own_legends: bool = False  # each panel has a legend under it, and the sheet has none
    columns: int = 2
    width: float | None = None
    height: float = 1.85  # of the axes
    # These four leave room around the axes for ticks and labels.
    left: float = 0.6
    right: float = 0.18
    above: float = 0.0
    below: float = 0.45

    def render(self, file_format: str, finish: Finish = Finish()) -> Picture:
        matplotlib.rcdefaults()  # a user's matplotlibrc must not change the picture
        matplotlib.rcParams.update(LOOK)
        notes = []
        if len(self.panels) > MOST_PANELS:
            notes.append(f"only the first {MOST_PANELS} of {len(self.panels)} panels are drawn; "
                         "choose with --trace, --policy and --frames")
        sheet = replace(self, footnotes=self.footnotes + [f"Note: {note}." for note in notes])
        if not finish.has_footnotes:
            notes += [f"for the caption: {each}" for each in self.footnotes]
            sheet.footnotes = []
        content = io.BytesIO()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            layout, box = sheet.laid_out(finish)
            layout.figure.savefig(content, format=file_format, dpi=200, bbox_inches=box,
                                  metadata=NO_DATES[file_format])
        if file_format != "svg" and any(map(lacks_glyph, layout.letters() - {"\n"})):
            notes.append(f"{FONT} lacks some letters of the names; an .svg file keeps them")
        return Picture(content.getvalue(), notes)

    def laid_out(self, finish: Finish) -> tuple[Layout, Bbox]:
        """The layout, and the part of it to save."""
        scale = finish.font_size / TEXT
        if finish.width is None:
            # savefig would find this box itself, but only by drawing everything twice.
            layout = Layout(self, finish.heading, scale)
            return layout, layout.figure.get_tightbbox().padded(0.08)
        room = finish.width - 0.04
        for _ in range(2):  # the second time, with room for whatever stuck out
            layout = Layout(self.fitted(room / scale), finish.heading, scale)
            inked = layout.figure.get_tightbbox()
            room -= max(0, inked.width + 0.04 - finish.width)
        left = inked.x0 - (finish.width - inked.width) / 2
        return layout, Bbox.from_bounds(left, inked.y0 - 0.02, finish.width, inked.height + 0.04)

    def fitted(self, width: float) -> Sheet:
        margins = self.left + self.right
        if width - margins < LEAST_AXES:
            raise BadInput("--width leaves no room for the plot; raise it, or lower --font-size")
        most_columns = len(self.panels) if self.columns > 1 else 1
        columns = max(1, min(most_columns, int(width / (margins + ROOMY_AXES))))
        columns = math.ceil(len(self.panels) / math.ceil(len(self.panels) / columns))
        # The height of bars and boxes follows from their number, and that of lines from the width.
        tallest = max(0.75 * (width / columns - margins), 1.1) if self.styles else math.inf
        return replace(self, width=width, columns=columns, height=min(self.height, tallest))


class Layout:
    """It lays out for type of the usual size, and then enlarges lengths and letters by `scale`."""

    def __init__(self, sheet: Sheet, heading: str, scale: float) -> None:
        self.sheet = sheet
        self.scale = scale
        self.figure = Figure()
        self.placed: list[tuple[Axes, float, float]] = []
        panels = sheet.panels[:MOST_PANELS]
        self.titles = abridged([each.title for each in panels], LONGEST_TITLE)
        columns = min(sheet.columns, len(panels))
        self.width = sheet.width or (4.8 if columns < sheet.columns else PAGE_WIDTH)
        self.column_width = self.width / columns
        self.axes_width = self.column_width - sheet.left - sheet.right

        depth = self.write(0, 0, shortened(heading, 400), self.width, HEADING, "bold")
        depth += 0.1 if heading else 0
        if not sheet.own_legends:
            labels = list(dict.fromkeys(label for each in panels for label in each.labels))
            depth += self.legend(0, depth, labels, self.width)
        for first in range(0, len(panels), columns):
            depth = self.row(depth, panels[first:first + columns]) + 0.1
        for footnote in sheet.footnotes:
            depth += self.write(0, depth, footnote, self.width, SMALL, colour=GREY) + 0.02

        self.figure.set_size_inches(scale * self.width, scale * depth)
        for axes, left, top in self.placed:
            axes.set_position([left / self.width, 1 - (top + sheet.height) / depth,
                               self.axes_width / self.width, sheet.height / depth])
            for text in set(axes.findobj(Text)) if scale != 1 else ():
                text.set_size(scale * text.get_size())
                if isinstance(text, Annotation):
                    text.xyann = tuple(scale * each for each in text.xyann)

    def letters(self) -> set[str]:
        return set("".join(each.get_text() for each in self.figure.findobj(Text)))

    def from_top_left(self) -> Any:
        """A transform in inches from the top left corner, since the height is not yet known."""
        return (Affine2D().scale(self.scale) + self.figure.dpi_scale_trans
                + ScaledTranslation(0, 1, self.figure.transFigure))

    def write(self, left: float, top: float, text: str, width: float, size: float,
              weight: str = "normal", colour: str = "black") -> float:
        """Returns the height used."""
        text = wrapped(text, width, size, weight)
        for at, line in enumerate(text.splitlines()):
            baseline = top + size * POINT + at * height_of(line, size)
            self.figure.text(left, -baseline, line, transform=self.from_top_left(),
                             size=self.scale * size, weight=weight, color=colour)
        return height_of(text, size)

    def legend(self, left: float, top: float, labels: list[str], width: float) -> float:
        """Returns the height used."""
        if not labels:
            return 0
        size = SMALL if self.sheet.own_legends else TEXT
        key_width = 1 if self.sheet.marker_only else 2.8  # in ems
        shown = self.sheet.names.short(labels)
        entry = max(width_of(label, size) for label in shown) + (key_width + 1.6) * size * POINT
        rows = math.ceil(len(labels) / max(1, int(width / entry)))
        no_line = {"linestyle": "none"} if self.sheet.marker_only else {}
        keys = [Line2D([], [], **{**self.sheet.styles[label].line(), **no_line})
                for label in labels]
        self.figure.legend(
            keys, shown, loc="upper center", bbox_to_anchor=(left + width / 2, -top),
            bbox_transform=self.from_top_left(), ncol=math.ceil(len(labels) / rows),
            fontsize=self.scale * size, frameon=False, handlelength=key_width, handletextpad=0.5,
            columnspacing=1.1, labelspacing=0.35, borderpad=0, borderaxespad=0)
        return rows * size * POINT * 1.4 + 0.12

    def row(self, top: float, panels: list[Panel]) -> float:
        """Places a row of panels, and returns the depth of its lower edge."""
        sheet = self.sheet
        starts = [at * self.column_width for at in range(len(panels))]
        indent = sheet.left if sheet.left < 0.8 else 0
        room = self.column_width - indent - 0.08
        axes_top = top
        for start, panel in zip(starts, panels):
            depth = top + self.write(start + indent, top, self.titles[panel.title], room, TITLE,
                                     "bold")
            depth += self.write(start + indent, depth, panel.subtitle, room, SMALL, colour=GREY)
            axes_top = max(axes_top, depth + 0.08 + sheet.above)
        legend_top = bottom = axes_top + sheet.height + sheet.below
        for start, panel in zip(starts, panels):
            axes = self.figure.add_axes([0, 0, 1, 1], gid=f"panel{len(self.placed)}")
            panel.paint(axes)
            join_minor_ticks(axes)
            self.placed.append((axes, start + sheet.left, axes_top))
            if sheet.own_legends:
                used = self.legend(start + 0.2, legend_top, panel.labels, self.column_width - 0.2)
                bottom = max(bottom, legend_top + used)
        return bottom
