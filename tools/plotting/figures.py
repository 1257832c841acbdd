"""Chooses the report's pictures, and has them drawn for a page rather than for a paper."""
from __future__ import annotations

import math
from dataclasses import dataclass, replace

from .kinds import KINDS
from .results import mean_rank
from .sheet import Sheet
from .small_svg import data_url
from .study import Scenario, Study, grouped
from .wording import counted

OF_ALL_TRACES = "throughput", "tail", "sweep", "heatmap", "box"
OF_ALL_SIZES = "curve", "trace"
OF_ONE_SIZE = "why", "time", "io", "latency"
# Each picture takes time and space, so these three limit them.
MOST_TRACES = 24  # how many get pictures of their own
MOST_SIZES = 8  # how many get a picture beside their conclusion
MOST_AT_OTHER_SIZES = 60  # in all galleries, besides those at the main size
FEW_TRACES, FEW_POLICIES = 4, 8
BEST_OVER_TIME = 4
NARROW, LEADING = 3.9, 4.6  # inches; the first suits a phone


@dataclass(frozen=True, eq=False)
class Figure:
    heading: str
    sheet: Sheet
    caption: str
    size: str = ""  # the choice that shows it; empty for "All sizes"
    is_main: bool = False  # whether "All sizes" shows it too

    def drawn(self) -> str:
        """The picture, as an address that holds it."""
        return data_url(self.sheet.render("svg").content)


@dataclass(frozen=True)
class Gallery:
    """The pictures of one trace."""
    title: str
    facts: str
    figures: list[Figure]


def figure_of(study: Study, heading: str, sheet: Sheet, width: float | None = None,
              remark: str = "") -> Figure:
    """Footnotes become a caption. A caution stays, since a picture may be copied on its own."""
    on_the_page = {f"Note: {each}" for each in study.summary.notes}
    on_the_page |= {f"Note: {each}." for each in study.gaps()}
    notes = [each for each in sheet.footnotes if each not in on_the_page]
    cautions = study.cautions()
    sheet = replace(sheet, footnotes=[each for each in notes if each in cautions])
    if width:
        sheet = replace(sheet, columns=1, width=max(width, sheet.left + sheet.right + 2))
    caption = [each for each in notes if each not in cautions] + [remark]
    return Figure(heading, sheet, " ".join(caption).strip())


def at_main_size(study: Study) -> Study:
    """Keeps to each trace's main size, unless --frames chose the sizes."""
    return study if math.isinf(study.most_sizes) else replace(study, most_sizes=1)


def leading_kind(study: Study) -> str:
    """The kind of the picture beside the conclusion, or "" if none speaks for all the results."""
    if not study.scenarios:
        return ""
    under_load = ("throughput", "tail") if study.summary.traces == 1 else ()
    for name in (*under_load, "box"):
        if KINDS[name].is_telling(study):
            return name
    is_one_panel = len({each.key for each in study.scenarios}) == 1
    telling = (name for name in ("sweep", "curve", "bars") if KINDS[name].is_telling(study))
    return next(telling, "") if is_one_panel else "box" if study.summary.policies else ""


def leading_figure(study: Study) -> Figure | None:
    """A box or bar plot keeps to the policies of the short ranking, which stands beside it."""
    name = leading_kind(study)
    if not name:
        return None
    few = study.summary.best_few
    study = replace(study, most_sizes=1, summary=replace(study.summary, policies=few))
    if name == "bars":
        policies = {each.policy for each in few}
        labels = {cell.label for cell in study.cells if cell.entrant in policies}
        study = study.only(lambda cell: not labels or cell.label in labels)
    sheet = KINDS[name].draw(study)
    if name == "box":
        sheet = replace(sheet, height=max(1.2, 0.19 * len(few)))
    return figure_of(study, KINDS[name].heading, sheet, LEADING)


def side_by_side(study: Study) -> list[Figure]:
    """For a few traces, their curves, who missed and their latencies, with a panel for each."""
    brief = at_main_size(study)
    return [figure_of(study, KINDS[name].heading, KINDS[name].draw(brief))
            for name in ("curve", "why", "latency")
            if 1 < study.summary.traces <= FEW_TRACES and not study.summary.is_by_time
            and len({each.seed for each in study.scenarios}) == 1 and KINDS[name].is_telling(brief)]


def overall_figures(study: Study) -> list[Figure]:
    """The pictures of all traces together, except one that would repeat the leading picture."""
    brief = at_main_size(study)
    shown = leading_kind(study)
    if shown == "box" and study.summary.best_few != study.summary.policies:
        shown = ""
    return [figure_of(study, KINDS[name].heading, KINDS[name].draw(brief)) for name in OF_ALL_TRACES
            if study.scenarios and name != shown and KINDS[name].is_telling(brief)]


def is_crowded(study: Study) -> bool:
    return len({cell.label for cell in study.cells}) > FEW_POLICIES


def best_in(study: Study) -> Study:
    ranked = sorted(study.cells, key=lambda cell: mean_rank([cell]))
    labels = list(grouped(ranked, lambda cell: cell.label))[:BEST_OVER_TIME]
    return study.only(lambda cell: cell.label in (*labels, study.view.against, "opt"))


def card_of(study: Study, name: str, remarks: list[str]) -> Figure:
    if name == "time" and is_crowded(study):
        study = best_in(study)
        remarks = [f"Of the policies that compete, the best {BEST_OVER_TIME} and the baseline.",
                   *remarks]
    sheet = replace(KINDS[name].draw(study), height=1.7)
    return figure_of(study, KINDS[name].heading, sheet, NARROW, " ".join(remarks))


def first_of(study: Study, scenarios: list[Scenario]) -> tuple[Study, list[str]]:
    """Keeps to one trace's first seed and load, and says so."""
    seed = scenarios[0].seed
    own = [each for each in scenarios if each.seed == seed]
    remarks = [f"Seed {seed} only."] * (len(own) < len(scenarios))
    if (load := scenarios[0].load) and len(own) > 1:
        own = [each for each in own if each.load in (load, "")]
        remarks.append(f"Of the loads, only the first: {load}.")
    return replace(study, scenarios=own), remarks


def galleries_of(study: Study) -> list[Gallery]:
    by_trace = grouped(study.scenarios, lambda each: each.cells[0].case_title)
    is_curve_shown = len(by_trace) == 1 and leading_kind(study) == "curve"
    galleries, room = [], MOST_AT_OTHER_SIZES
    for title, scenarios in list(by_trace.items())[:MOST_TRACES]:
        own, remarks = first_of(study, scenarios)
        figures = []
        for size, cells in grouped(own.cells, lambda cell: cell.size).items():
            shown, is_main = own.only(lambda cell: cell.size == size), cells[0].is_main
            for name in OF_ONE_SIZE:
                if KINDS[name].is_telling(shown) and (is_main or (room := room - 1) >= 0):
                    figures.append(replace(card_of(at_main_size(shown), name, remarks), size=size,
                                           is_main=is_main))
        whole = [card_of(replace(own, scenarios=own.scenarios[:1]) if name == "trace" else own,
                         name, remarks) for name in OF_ALL_SIZES
                 if KINDS[name].is_telling(own) and not (name == "curve" and is_curve_shown)]
        trace = scenarios[0].trace
        facts = [trace.name] * (trace.name != title)
        facts += [counted(trace.references, "reference"), counted(trace.pages, "page")]
        galleries.append(Gallery(title, ", ".join(facts), whole + figures))
    return [each for each in galleries if each.figures]
