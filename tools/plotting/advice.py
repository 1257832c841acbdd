"""The answer of `advise`, which the program has worked out."""
from __future__ import annotations

from dataclasses import dataclass

from .fields import Fields


@dataclass(frozen=True)
class Size:
    frames: int
    bytes: int
    reads: int
    low: int
    high: int
    too_short: bool


@dataclass(frozen=True)
class Table:
    name: str
    misses: list[float]  # at each size


@dataclass(frozen=True)
class Advice:
    title: str
    answer: str
    reason: str
    notes: list[str]
    sizes: list[Size]
    today: Size
    recommended: Size
    tables: list[Table]  # those that miss most come first

    def misses(self, table: Table, size: Size) -> int:
        return int(table.misses[self.sizes.index(size)])

    @property
    def larger(self) -> list[Size]:
        """The sizes above today's that the recording is long enough to judge."""
        return [each for each in self.sizes
                if each.frames > self.today.frames and not each.too_short]


def read_size(size: Fields) -> Size:
    new_pages = size.whole("misses", size.whole("reads")) - size.whole("reads")
    return Size(size.whole("frames", 1), size.whole("bytes", 1), size.whole("reads"),
                size.whole("misses_low", new_pages) - new_pages,
                size.whole("misses_high", new_pages) - new_pages, size.flag("too_short", False))


def read_advice(top: Fields, titles: dict[str, str]) -> Advice | None:
    if not top.has("advice"):
        return None
    advice = top.inside("advice")
    sizes = [read_size(each) for each in top.objects("sizes")]
    by_frames = {each.frames: each for each in sizes}
    for name in "frames", "recommended_frames":
        advice.require(advice.whole(name) in by_frames, name, "among the sizes")
    tables = []
    for each in top.objects("tables"):
        tables.append(Table(each.text("name"), each.numbers("misses")))
        each.require(len(tables[-1].misses) == len(sizes), "misses", "as long as sizes")
    return Advice(titles[advice.inside("trace").text("name")], advice.text("answer"),
                  f"{advice.text('recorded')} {advice.text('reason')}".strip(),
                  advice.array("notes"), sizes,
                  by_frames[advice.whole("frames")], by_frames[advice.whole("recommended_frames")],
                  tables)
