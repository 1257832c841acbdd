"""One experiment's part of the report. A reader chooses a trace and a size, and all of it follows.
"""
from __future__ import annotations

import math
import statistics
from dataclasses import dataclass, replace

from . import figures, table
from .study import Study, grouped
from .summary import Summary
from .wording import counted, listed

FEW_TRACES = 8  # up to this many, the first screen names each one's winner


@dataclass(frozen=True)
class Part:
    """What is said of one choice of trace and size."""
    summary: Summary
    winners: table.Table
    short_ranking: table.Table
    ranking: table.Table  # empty if it would add nothing
    sizes: table.Table
    leading_figure: figures.Figure | None
    first_figures: list[figures.Figure]
    last_figures: list[figures.Figure]


@dataclass(frozen=True)
class Section:
    study: Study
    title: str
    cautions: list[str]
    traces: list[str]  # for the menu; empty if there is no choice
    sizes: list[str]  # likewise, smallest first
    parts: list[Part]  # the whole comes first
    galleries: list[figures.Gallery]
    cases: table.Table
    cells: table.Table
    failures: table.Table
    targets: table.Table

    def all_figures(self) -> list[figures.Figure]:
        of_parts = [each for part in self.parts
                    for each in (part.leading_figure, *part.first_figures, *part.last_figures)
                    if each]
        return of_parts + [each for gallery in self.galleries for each in gallery.figures]


def sizes_in(summary: Summary) -> list[str]:
    by_size = grouped(summary.cases, lambda case: case.size)
    are_shares = any(size.endswith("%") for size in by_size)
    return sorted(by_size, key=lambda size: statistics.fmean(
        math.log(case.share_of_pages if are_shares else case.frames) for case in by_size[size]))


def part_of(study: Study, is_drawn: bool) -> Part:
    summary = study.summary
    is_whole = not summary.trace and not summary.size
    short, whole = table.short_ranking_table(summary), table.ranking_table(summary)
    adds_to_short = whole.headings != short.headings or len(whole.rows) > len(short.rows)
    winners = [case for case in summary.cases if case.is_main or summary.size]
    has_winners = len(winners) <= FEW_TRACES and (summary.traces > 1 or any(
        case.reason or case.plain_winner for case in winners))
    return Part(summary, table.winner_table(summary, winners if has_winners else []), short,
                whole if adds_to_short else table.Table([]), table.size_table(summary),
                figures.leading_figure(study) if is_drawn else None,
                figures.side_by_side(study) if is_whole else [],
                figures.overall_figures(study) if is_whole else [])


def section_of(study: Study, filtered: bool) -> Section:
    summary = study.summary
    traces, sizes = list(grouped(summary.cases, lambda case: case.title)), sizes_in(summary)
    parts = [part_of(study, True)]
    for league in summary.parts:
        if (league.trace and len(traces) == 1) or (league.size and len(sizes) == 1):
            continue
        own = replace(study, summary=summary.of_part(league))
        is_drawn = not league.trace and len(sizes) <= figures.MOST_SIZES
        if is_drawn:
            own = own.only(lambda cell: cell.size == league.size)
        parts.append(part_of(own, is_drawn))
    cautions = summary.notes + study.that_apply(study.page_cautions)
    if filtered:
        cautions.append("Only the cells chosen with --trace, --policy or --frames take part.")
    return Section(
        study, (listed(traces) if len(traces) <= 4 else counted(len(traces), "trace"))
        + ", under load" * any(cell.load for cell in study.cells), cautions,
        traces if len(traces) > 1 else [], sizes if len(sizes) > 1 else [], parts,
        figures.galleries_of(study), table.case_table(summary), table.cell_table(study),
        table.failure_table(study), table.target_table(study))
