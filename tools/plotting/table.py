"""The report's tables."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

from .results import Cell, mean_rank
from .study import Scenario, Study, grouped
from .summary import Case, League, Speed, Standing, Summary
from .wording import duration, listed, mebibytes, percent, points, reduction, with_remarks

MOST_SIZE_COLUMNS = 6


@dataclass(frozen=True)
class Entry:
    text: str
    is_number: bool = False
    key: float | None = None  # what it sorts by, where the text does not tell
    bar: float | None = None  # from 0 to 1


@dataclass(frozen=True)
class Row:
    entries: dict[str, Entry]  # by heading
    trace: str = ""  # the choice that shows it; empty for any
    size: str = ""  # likewise
    look: str = ""  # a class in report.css


@dataclass(frozen=True)
class Table:
    rows: list[Row]

    @property
    def headings(self) -> list[str]:
        """A column that would be empty is left out."""
        return [name for name in (self.rows[0].entries if self.rows else ())
                if any(row.entries[name].text for row in self.rows)]


def number(value: float | None, words: Callable[[float], str] = "{:,.0f}".format) -> Entry:
    """Its minus is the plain one, which spreadsheets read."""
    return Entry("" if value is None else words(value).replace("−", "-"), True)


def time(nanoseconds: float | None) -> Entry:
    return Entry("" if nanoseconds is None else duration(nanoseconds), True, nanoseconds)


def speed_entries(speed: Speed | None) -> dict[str, Entry]:
    return {"References a second": number(speed.throughput if speed else None),
            "Rate": Entry("missed" if speed and not speed.rate_kept else ""),
            "p99 latency": time(speed.p99 if speed else None),
            "Latch": Entry(speed.latch if speed else "")}


def standing_row(summary: Summary, each: Standing) -> Row:
    """Every figure that the results support; a table takes the ones that it has room for."""
    is_many, is_ranked = summary.case_count > 1, each.mean_rank is not None
    has_gaps = any(other.cases != summary.case_count for other in summary.policies)
    spread = each.seed_spread
    entries = {
        "Policy": Entry(each.policy + " (perfect hints)" * each.perfect_hints
                        + " †" * each.reads_future),
        **speed_entries(each.speed),
        "Cases": number(each.cases if has_gaps else None),
        "Mean rank" if is_many else "Rank": number(
            each.mean_rank, ("{:.2f}" if is_many else "{:g}").format),
        "Hit ratio": Entry("", True) if is_many else Entry(percent(each.hit_ratio), True,
                                                           bar=each.hit_ratio),
        "Wins": number(each.wins if is_many and is_ranked else None),
        "Shared wins": number(each.shared_wins or None if is_many else None),
        "Reduction": number(each.mean_reduction, reduction),
        "Median": number(each.median_reduction if is_many else None, reduction),
        "10th percentile": number(each.p10_reduction if is_many else None, reduction),
        "Worst": number(each.worst_reduction if is_many else None, reduction),
        "Over seeds": Entry(" to ".join(number(spread[end], reduction).text
                                        for end in ("low", "high")) if spread else "", True)}
    for league in summary.by_size if 1 < len(summary.sizes) <= MOST_SIZE_COLUMNS else []:
        rank = next((own.mean_rank for own in league.policies if own.policy == each.policy), None)
        entries[f"Rank at {league.size}"] = number(rank, "{:.1f}".format)
    entries["Worst on"] = Entry(each.worst_case if is_many and each.worst_reduction < 0 else "")
    is_landmark = each.policy == summary.against or each.reads_future
    return Row(entries, look="leader" if each.is_leader else "landmark" * is_landmark)


def ranking_table(summary: Summary) -> Table:
    return Table([standing_row(summary, each) for each in summary.policies])


def short_ranking_table(summary: Summary) -> Table:
    wanted = ["Policy", *speed_entries(None), "Cases", "Mean rank", "Rank"]
    wanted += ["Hit ratio", "Wins", "Reduction", "Worst"] * (not summary.timed_case)
    rows = [standing_row(summary, each) for each in summary.best_few]
    return Table([Row({name: row.entries[name] for name in wanted if name in row.entries},
                      look=row.look) for row in rows])


def size_row(league: League) -> Row:
    leaders = [each for each in league.policies if each.is_leader]
    close = [each.policy for each in leaders[1:]]
    return Row({"Size": Entry(league.size),
                "Traces": number(league.traces),
                "First": Entry(leaders[0].policy if leaders else ""),
                "Mean rank": number(leaders[0].mean_rank if leaders else None, "{:.2f}".format),
                "Reduction": number(leaders[0].mean_reduction if leaders else None, reduction),
                "Cannot be told apart from it": Entry(listed(close, 8))})


def size_table(summary: Summary) -> Table:
    """The table is empty where it would only repeat the ranking or the winners."""
    is_telling = len(summary.sizes) > 1 and summary.traces > 1
    return Table([size_row(each) for each in summary.by_size if is_telling])


def best_of(case: Case, policies: list[str]) -> Entry:
    if len(policies) == case.rivals > 3:
        return Entry(f"all {case.rivals} tie")
    return Entry(listed(policies, 4) + " tie" * (len(policies) > 1))


def case_row(summary: Summary, case: Case) -> Row:
    remarks = case.remarks + ["not in the ranking"] * (not case.is_counted)
    match_words, match_frames = case.lru_match or ("", None)
    return Row({
        "Trace": Entry(with_remarks(listed(list(dict.fromkeys(case.traces))), remarks)),
        "Size": Entry(case.size, True, case.share_of_pages),
        "Best here": best_of(case, case.winners) if case.winners else Entry("none"),
        **speed_entries(case.speed),
        "Reduction": number(case.reduction, reduction),
        "Hit ratio": number(case.hit_ratio, percent),
        f"Points over {summary.against}": number(case.lead, points),
        "Frames": number(None if summary.sizes_are_frames else case.frames),
        "Frames for lru to match": Entry(match_words, True, match_frames),
        "Ceiling (opt)": number(case.ceiling, percent),
        "Cheapest by I/O cost": best_of(case, case.cheapest),
        "Failed": Entry(listed(list(dict.fromkeys(case.failed)), 4)),
    }, case.title, case.size)


def case_table(summary: Summary) -> Table:
    return Table([case_row(summary, each) for each in summary.cases])


def winner_row(summary: Summary, case: Case) -> Row:
    entries = case_row(summary, case).entries
    plain, plain_reduction = case.plain_winner or ("", None)
    wanted = ["Trace", "Size", "Best here", *speed_entries(None), "Reduction"]
    return Row({**{name: entries[name] for name in wanted}, "Why": Entry(case.reason),
                "Without perfect hints": Entry(plain),
                "Its reduction": number(plain_reduction, reduction)})


def winner_table(summary: Summary, cases: list[Case]) -> Table:
    return Table([winner_row(summary, each) for each in cases])


def cell_row(study: Study, scenario: Scenario, cell: Cell) -> Row:
    p99 = cell.latency.p99 if cell.latency else None
    speed = Speed(cell.throughput, p99 or 0, cell.latch, cell.rate_kept) if cell.load else None
    entries = {
        "Policy": Entry(cell.label + " †" * cell.reads_future),
        "Trace": Entry(with_remarks(cell.trace.title, scenario.remarks)),
        "Size": Entry(cell.size, True, cell.frames / cell.trace.pages),
        **speed_entries(speed),
        "Latch wait": number(cell.latch_wait if cell.load else None, "{:.1%}".format),
        "Rank": number(cell.rank, "{:g}".format),
        "Reduction": number(cell.reduction, reduction),
        "Hit ratio": number(cell.hit_ratio, percent),
        f"Points over {study.view.against}": number(cell.lead, points),
        "Frames": number(None if study.summary.sizes_are_frames else cell.frames),
        "Frames for lru to match": number(cell.lru_frames_to_match),
        "Misses": number(cell.misses),
        "Evictions": number(cell.evictions),
        "Write-backs": number(cell.write_backs),
        "I/O cost": number(cell.io_cost),
        "Median latency": time(cell.latency.p50 if cell.latency else None)}
    if not study.summary.timed_case:  # it comes last, unless the ranking is by time
        del entries["p99 latency"]
        entries["p99 latency"] = time(p99)
    return Row(entries, cell.case_title, cell.size, "late" * (not cell.rate_kept))


def cell_table(study: Study) -> Table:
    """The rows go by trace and size, and then from the best to the worst."""
    return Table([cell_row(study, scenario, cell) for scenario in study.scenarios
                  for cell in sorted(scenario.cells, key=lambda cell: (
                      cell.frames, mean_rank([cell]), cell.score))])


def target_table(study: Study) -> Table:
    return Table([Row({
        "Policy": Entry(each.label), "Trace": Entry(each.trace),
        "Target": number(each.hit_ratio, percent),
        "Frames": number(each.frames) if each.frames else Entry("out of reach", True),
        "Size": Entry(mebibytes(each.frames * each.page_size) if each.frames else each.reason)},
        each.trace) for file in study.files for each in file.targets])


def failure_table(study: Study) -> Table:
    """Policies that failed alike share a row."""
    alike = grouped(study.failures, lambda each: (each.trace, each.frames, each.path, each.cause))
    return Table([Row({"Trace": Entry(trace), "Frames": number(frames), "Cause": Entry(cause),
                       "Policies": Entry(", ".join(grouped(own, lambda each: each.label))),
                       "File": Entry(path)}, trace)
                  for (trace, frames, path, cause), own in alike.items()])
