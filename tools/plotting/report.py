"""Fills the HTML page, which holds everything that it shows."""
from __future__ import annotations

import base64
import hashlib
from dataclasses import replace
from pathlib import Path

import jinja2

from . import figures, table, wording
from .advice import Advice
from .choice import Choices
from .fields import BadInput
from .kinds import sizing
from .study import Study

PAGE = Path(__file__).parent / "page"


def digest_of(text: str) -> str:
    return base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def advice_of(study: Study) -> list[tuple[Advice, figures.Figure]]:
    return [(file.advice, figures.figure_of(study, "Reads against memory",
                                            sizing.draw(replace(study, files=[file])),
                                            figures.LEADING))
            for file in study.files if file.advice]


def cautions_of(study: Study, filtered: bool) -> list[str]:
    """What a reader has to know before trusting the conclusion."""
    lines = study.summary.notes + study.that_apply(study.page_cautions)
    if filtered:
        lines.append("Only the cells chosen with --trace, --policy or --frames take part.")
    return lines


def report_page(study: Study, title: str, command: list[str], filtered: bool) -> str:
    if not study.scenarios and not study.failures and not study.advice:
        raise BadInput("the results hold no cells")
    pages = jinja2.Environment(loader=jinja2.FileSystemLoader(PAGE), autoescape=True,
                               undefined=jinja2.StrictUndefined, trim_blocks=True,
                               lstrip_blocks=True, keep_trailing_newline=True)
    pages.filters.update(
        percent=wording.percent, counted=wording.counted, shell=wording.shell_command,
        commas="{:,}".format, change=wording.change, mebibytes=wording.mebibytes, sha256=digest_of)
    summary, choices = study.summary, Choices(study.summary)
    return pages.get_template("report.html.j2").render(
        title=title or "poolbench report", study=study, summary=summary,
        cautions=cautions_of(study, filtered), choices=choices, command=command,
        advised=advice_of(study),
        targets=[target for each in study.files for target in each.targets],
        short_ranking=table.short_ranking_table(summary), ranking=table.ranking_table(summary),
        sizes=table.size_table(summary), winners=table.winner_table(summary, choices),
        cells=table.cell_table(study, choices), failures=table.failure_table(study),
        leading_figure=figures.leading_figure(study),
        overall_figures=figures.overall_figures(study),
        galleries=figures.galleries_of(study, choices),
        most_galleries=figures.MOST_TRACES,
        style=(PAGE / "report.css").read_text("utf-8"),
        script=(PAGE / "report.js").read_text("utf-8"))
