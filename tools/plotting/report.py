"""Fills the HTML page, which holds everything that it shows."""
from __future__ import annotations

import base64
import hashlib
import math
from dataclasses import replace
from pathlib import Path

import jinja2

from . import wording
from .advice import Target
from .answer import answers_for, headline
from .fields import BadInput
from .kinds import KINDS, sizing
from .results import Cell
from .study import Study
from .table import cell_table

PAGE = Path(__file__).parent / "page"


def in_base64(content: bytes) -> str:
    return base64.b64encode(content).decode()


def plots_of(study: Study) -> list[tuple[str, str]]:
    """Each heading, with its SVG in base 64. An image keeps its ids and styles to itself."""
    # The curve and the heat map cover the sizes, so unless asked, one is enough for the rest.
    brief = study if math.isinf(study.most_sizes) else replace(study, most_sizes=1)
    plots = []
    for name, kind in KINDS.items():
        shown = study if name == "heatmap" else brief
        if study.scenarios and kind.is_telling(shown):
            plots.append((kind.heading, in_base64(kind.draw(shown).render("svg").content)))
    return plots


def targets_of(study: Study) -> list[tuple[Target, Cell]]:
    """Each with a cell of its trace and policy, unless the options have left those out."""
    pairs = []
    for each in study.files:
        cells = {(cell.trace.name, cell.trace.digest, cell.policy): cell for cell in each.cells}
        pairs += [(target, cells[key]) for target in each.targets
                  if (key := (target.trace, target.digest, target.policy)) in cells]
    return pairs


def report_page(study: Study, title: str, command: list[str], filtered: bool) -> str:
    if not study.scenarios and not study.failures and not study.advice:
        raise BadInput("the results hold no cells")
    pages = jinja2.Environment(loader=jinja2.FileSystemLoader(PAGE), autoescape=True,
                               undefined=jinja2.StrictUndefined, trim_blocks=True,
                               lstrip_blocks=True, keep_trailing_newline=True)
    pages.filters.update(
        percent=wording.percent, counted=wording.counted, shell=wording.shell_command,
        commas="{:,}".format, change=wording.change, mebibytes=wording.mebibytes,
        sha256=lambda text: in_base64(hashlib.sha256(text.encode()).digest()))
    answers = answers_for(study)
    advised = [(file.advice, sizing.draw(replace(study, files=[file])).render("svg").content)
               for file in study.files if file.advice]
    return pages.get_template("report.html.j2").render(
        title=wording.printable(title), answers=answers, study=study, targets=targets_of(study),
        headline=study.advice[0].answer if advised else headline(answers),
        winners=headline(answers), advised=[(each, in_base64(svg)) for each, svg in advised],
        filtered=filtered, plots=plots_of(study), table=cell_table(study), command=command,
        style=(PAGE / "report.css").read_text("utf-8"),
        script=(PAGE / "sort.js").read_text("utf-8"))
