"""Chooses the report's pictures, and has them drawn for a page rather than for a paper."""
from __future__ import annotations

import math
from dataclasses import dataclass, replace

from .choice import Choices, Tags
from .kinds import KINDS
from .results import mean_rank
from .sheet import Sheet
from .small_svg import data_url
from .study import Scenario, Study, grouped
from .wording import counted

OF_ALL_TRACES = "throughput", "tail", "sweep", "heatmap", "box"
OF_ONE_TRACE = "curve", "bars", "time", "io", "latency", "trace"
OF_ONE_SIZE = "bars", "time", "io", "latency"
MOST_TRACES = 24  # how many get pictures of their own
FEW_TRACES, FEW_POLICIES = 4, 8
BEST_OVER_TIME = 4
NARROW, LEADING = 3.9, 4.6  # inches; the first suits a phone


@dataclass(frozen=True)
class Figure:
    heading: str
    url: str
    caption: str
    tags: Tags = Tags()


@dataclass(frozen=True)
class Gallery:
    """The pictures of one trace."""
    title: str
    facts: str
    tags: Tags
    figures: list[Figure]


def figure_of(study: Study, heading: str, sheet: Sheet, width: float | None = None,
              tags: Tags = Tags(), remark: str = "") -> Figure:
    """Footnotes become a caption. A caution stays, since a picture may be copied on its own."""
    on_the_page = {f"Note: {each}" for each in study.summary.notes}
    on_the_page |= {f"Note: {each}." for each in study.gaps()}
    notes = [each for each in sheet.footnotes if each not in on_the_page]
    cautions = study.cautions()
    sheet = replace(sheet, footnotes=[each for each in notes if each in cautions])
    if width:
        sheet = replace(sheet, columns=1, width=max(width, sheet.left + sheet.right + 2))
    caption = [each for each in notes if each not in cautions] + [remark]
    return Figure(heading, data_url(sheet.render("svg").content), " ".join(caption).strip(), tags)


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


def card_of(study: Study, name: str, tags: Tags, remarks: list[str]) -> Figure:
    if name == "time" and is_crowded(study):
        study = best_in(study)
        remarks = [f"Of the policies that compete, the best {BEST_OVER_TIME} and the baseline.",
                   *remarks]
    sheet = KINDS[name].draw(study)
    sheet = sheet if name == "bars" else replace(sheet, height=1.7)
    return figure_of(study, KINDS[name].heading, sheet, NARROW, tags, " ".join(remarks))


def gallery_of(study: Study, scenarios: list[Scenario], kinds: list[str],
               choices: Choices) -> Gallery:
    trace, seed = scenarios[0].trace, scenarios[0].seed
    own = replace(study, scenarios=[each for each in scenarios if each.seed == seed])
    remarks = [f"Seed {seed} only."] * (len(own.scenarios) < len(scenarios))
    if (load := scenarios[0].load) and len(own.scenarios) > 1:
        own = replace(own, scenarios=[each for each in own.scenarios if each.load in (load, "")])
        remarks.append(f"Of the loads, only the first: {load}.")
    sizes = sorted({frames for each in own.scenarios for frames in own.sizes_to_draw(each)})
    has_all_sizes = len(sizes) == len({cell.frames for cell in own.cells})
    figures = []
    for name in kinds:
        if name not in OF_ONE_SIZE:
            figures += [card_of(own, name, Tags(), remarks)] if KINDS[name].is_telling(own) else []
            continue
        for frames in sizes:
            shown = own.only(lambda cell: cell.frames == frames)
            if not KINDS[name].is_telling(shown):
                continue
            figures.append(card_of(shown, name, choices.tags_of([], shown.cells), remarks)
                           if has_all_sizes
                           else card_of(shown, name, Tags(), [*remarks, "At the main size only."]))
    facts = [trace.name] * (trace.name != trace.title)
    facts += [counted(trace.references, "reference"), counted(trace.pages, "page")]
    return Gallery(trace.title, ", ".join(facts), choices.tags_of([trace.title], []), figures)


def galleries_of(study: Study, choices: Choices) -> list[Gallery]:
    by_trace = list(grouped(study.scenarios, lambda each: each.trace.title).values())
    if len(by_trace) > 1:
        study = at_main_size(study)
    lead = leading_kind(study)
    left_out = {"curve"} if lead == "curve" else set()
    if lead == "bars" and study.summary.best_few == study.summary.policies:
        left_out.add("bars")
    if len(by_trace) > FEW_TRACES and is_crowded(study):
        left_out.add("bars")  # the heat map says the same
    kinds = [name for name in OF_ONE_TRACE if name not in left_out]
    galleries = [gallery_of(study, each, kinds, choices) for each in by_trace[:MOST_TRACES]]
    return [each for each in galleries if each.figures]
