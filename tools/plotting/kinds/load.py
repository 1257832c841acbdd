"""The pool under load: throughput against clients, and p99 against throughput."""
from __future__ import annotations

from dataclasses import replace
from typing import Callable

from ..fields import BadInput
from ..lines import Chart, Frame, Line, line_sheet
from ..results import Cell, Load
from ..scales import count_axis, label_ticks, log_axis, spread_out_on_log
from ..sheet import Axes, Sheet
from ..study import Study, grouped
from ..subjects import Subject, each_size, footnotes_by_size
from ..wording import compact, counted, duration, with_remarks


def load_of(cell: Cell) -> Load:
    assert cell.load
    return cell.load


def under_load(study: Study, with_rates: bool) -> Study:
    return study.only(lambda cell: cell.load is not None and (with_rates or not load_of(cell).rate))


def panels_of(study: Study) -> list[list[Subject]]:
    """Subjects that differ only in their loads share a panel."""
    return list(grouped(each_size(study),
                        lambda each: (each.scenario.key_without_load, each.frames)).values())


def series_of(subjects: list[Subject]) -> dict[str, list[Cell]]:
    """A line steps through rates, or else through clients. Its label has what else varies."""
    cells = [cell for each in subjects for cell in each.cells]
    loads = list(map(load_of, cells))
    has_rates = any(each.rate for each in loads)

    def label_of(cell: Cell) -> str:
        load = load_of(cell)
        remarks = [
            (len({each.latch_requested for each in loads}) > 1, f"latch {cell.latch}"),
            (load.cleaners > 0, counted(load.cleaners, "cleaner")),
            (has_rates and len({each.clients for each in loads}) > 1,
             counted(load.clients, "client")),
            (len({each.path for each in cells}) > 1 and len(set(zip(
                loads, (each.label for each in cells)))) < len(cells), cell.path)]
        return with_remarks(cell.label, [text for applies, text in remarks if applies], ", ")

    def step_of(cell: Cell) -> tuple[float, int]:
        return load_of(cell).rate or float("inf"), load_of(cell).clients

    return {label: [same[0] for same in grouped(sorted(own, key=step_of), step_of).values()]
            for label, own in grouped(cells, label_of).items()}


def has_steps(study: Study) -> bool:
    return any(len(cells) > 1 for each in panels_of(study) for cells in series_of(each).values())


def sheet_of(study: Study, point_of: Callable[[Cell], tuple[float, float]], frame: Frame,
             reading: str) -> Sheet:
    charts = []
    for subjects in panels_of(study):
        first = subjects[0]
        lines = [Line(label, [point_of(cell)[0] for cell in cells],
                      [point_of(cell)[1] for cell in cells], cells)
                 for label, cells in series_of(subjects).items()]
        common = [each for each in first.remarks if all(each in own.remarks for own in subjects)]
        facts = dict.fromkeys([first.size, *common, first.scenario.io])
        charts.append(Chart(first.title, "; ".join(facts), lines, frame))
    return replace(line_sheet(study, charts, [reading, *footnotes_by_size(study)]), left=0.75)


def frame_throughput(axes: Axes, lines: list[Line], rest: list[Line]) -> None:
    clients = sorted({x for line in lines + rest for x in line.xs})
    axes.set(xscale="log", xlim=(clients[0] / 1.2, clients[-1] * 1.2),
             ylim=(0, 1.06 * max(y for line in lines + rest for y in line.ys)))
    axes.set_xticks(spread_out_on_log(clients, 0.07))
    axes.set_xticks([], minor=True)
    label_ticks(axes.xaxis, "Clients (log scale)", compact)
    count_axis(axes.yaxis, "References a second")


def frame_tail(axes: Axes, lines: list[Line], _: list[Line]) -> None:
    tails = [y for line in lines for y in line.ys]
    low, high = min(tails) / 1.3, max(tails) * 1.3
    axes.set(yscale="log", ylim=(low, high),
             xlim=(0, 1.06 * max(x for line in lines for x in line.xs)))
    count_axis(axes.xaxis, "References a second")
    log_axis(axes.yaxis, "p99 latency (log scale)", duration, low, high)


def is_throughput_telling(study: Study) -> bool:
    return has_steps(under_load(study, with_rates=False))


def is_tail_telling(study: Study) -> bool:
    return has_steps(under_load(study, with_rates=True))


def draw_throughput(study: Study) -> Sheet:
    study = under_load(study, with_rates=False)
    if not study.scenarios:
        raise BadInput("these results have no throughput; run with --clients 1,4,16, and no --rate")
    return sheet_of(study, lambda cell: (load_of(cell).clients, cell.throughput),
                    frame_throughput, "Each client takes the next reference as soon as it can.")


def draw_tail(study: Study) -> Sheet:
    def point_of(cell: Cell) -> tuple[float, float]:
        assert cell.latency
        return cell.throughput, max(cell.latency.p99, 1)

    study = under_load(study, with_rates=True)
    if not study.scenarios:
        raise BadInput("these results were not run under load; give 'run' --clients or --rate")
    has_rates = any(load_of(cell).rate for cell in study.cells)
    return sheet_of(study, point_of, frame_tail, "Lower and further right is better. " + (
        "A line steps through the offered rates; latency counts from when a reference was due."
        if has_rates else "A line steps through the numbers of clients."))
