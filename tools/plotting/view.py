"""What the axes measure: --y, --x and --log."""
from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Iterable

from .fields import BadInput
from .names import LONGEST_LABEL, Names
from .results import Cell
from .scales import fitted_limits, linear_axis, log_axis, share_words
from .sheet import GREY, Axes
from .wording import bytes_text, counted, percent, points, shortened, signed


@dataclass(frozen=True)
class View:
    y: str = "hit-ratio"  # or miss-ratio, or difference
    x: str = "frames"  # or bytes
    log: bool = False
    against: str = "lru"  # the baseline's label
    names: Names = Names()

    @property
    def is_plain(self) -> bool:
        return self == View(against=self.against, names=self.names)

    @property
    def is_difference(self) -> bool:
        return self.y == "difference"

    @property
    def higher_is_better(self) -> bool:
        return self.y != "miss-ratio"

    @property
    def quantity(self) -> str:
        if self.is_difference:
            return f"Hit ratio minus {shortened(self.names.of(self.against), LONGEST_LABEL // 2)}'s"
        return "Hit ratio" if self.higher_is_better else "Miss ratio"

    @property
    def axis_label(self) -> str:
        return self.quantity + " (points)" * self.is_difference + " (log scale)" * self.log

    def value(self, hit_ratio: float, lead: float | None) -> float:
        """What the axis shows, or NaN if there is nothing to draw."""
        if self.is_difference:
            return math.nan if lead is None else lead
        value = hit_ratio if self.higher_is_better else 1 - hit_ratio
        return math.nan if self.log and value == 0 else value

    def value_of(self, cell: Cell) -> float:
        return self.value(cell.hit_ratio, cell.lead)

    def omissions(self, values: Iterable[float]) -> list[str]:
        """Returns a footnote if some values cannot be drawn, and refuses if none can."""
        absent = list(map(math.isnan, values))
        if not any(absent):
            return []
        cause = (f"there is no {self.against} to compare with" if self.is_difference
                 else f"the {self.quantity.lower()} is 0, which a log scale cannot show")
        if all(absent):
            remedy = "name another with --against" if self.is_difference else "leave out --log"
            raise BadInput(f"{cause}; {remedy}")
        return [f"Left out where {cause}."]

    def value_words(self, value: float) -> str:
        return points(value) if self.is_difference else percent(value)

    def tick_words(self, value: float) -> str:
        return signed(share_words(value)[:-1]) if self.is_difference else share_words(value)

    def size_words(self, frames: int, page_size: int) -> str:
        return bytes_text(frames * page_size) if self.x == "bytes" else counted(frames, "frame")

    def fit_y(self, axes: Axes, values: Iterable[float]) -> None:
        known = [value for value in values if not math.isnan(value)]
        if self.log:
            low, high = min(known, default=0.1), max(known, default=1)
            margin = max((high / low) ** 0.05, 1.01)
            axes.set(yscale="log", ylim=(low / margin, high * margin))
            log_axis(axes.yaxis, self.axis_label, share_words, low, high)
            return
        if self.is_difference:
            axes.set_ylim(fitted_limits([0, *known], 0.002, (-1, 1)))
            axes.axhline(0, color=GREY, linewidth=0.6, zorder=1)
        else:
            axes.set_ylim(fitted_limits(known or [0, 1], 0.01, (0, 1)))
        linear_axis(axes.yaxis, self.axis_label, self.tick_words)
