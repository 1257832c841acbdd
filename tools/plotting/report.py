"""Fills the HTML page, which holds everything that it shows."""
from __future__ import annotations

import base64
import hashlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2

from . import figures, wording
from .advice import Advice
from .cores import map_on_all_cores
from .fields import BadInput
from .kinds import sizing
from .section import section_of
from .study import Study

PAGE = Path(__file__).parent / "page"


def digest_of(text: str) -> str:
    return base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def advice_of(study: Study) -> list[tuple[Advice, figures.Figure]]:
    return [(file.advice, figures.figure_of(study, "Reads against memory",
                                            sizing.draw(replace(study, files=[file])),
                                            figures.LEADING))
            for file in study.files if file.advice]


def script_of(reproduction: dict[str, Any], study: Study) -> list[str]:
    """The lines of a shell script that makes the results and the page again."""
    origins = {file.path: file.origin for file in study.files}
    # A path such as experiments/../a.trace leads through a folder that holds none of the inputs.
    passed = sorted({path.rpartition("/")[0] for path in reproduction["inputs"] if "/../" in path})
    lines = [wording.shell_command(["mkdir", "-p", "--", *passed])] if passed else []
    for file in reproduction["files"]:
        if "standard input" in file["digests"]:
            lines.append("# The trace came from standard input, so pipe it in again.")
        lines.append(f"# {file['path']}: {origins[file['path']]}")
        lines += [wording.shell_command(step["command"]) for step in file["steps"]] or [
            "# The file does not record its command."]
        lines += [wording.shell_command(["grep", "-qF", "--", digest, file["name"]]) + " || "
                  + wording.shell_command(["echo", f"Not the same trace: {trace}"])
                  for trace, digest in file["digests"].items()]
    return [*lines, "# This page", wording.shell_command(reproduction["command"])]


def report_page(studies: list[Study], title: str, reproduction: dict[str, Any],
                filtered: bool) -> str:
    sections = [section_of(each, filtered) for each in studies if each.summary.cases]
    if not sections and not studies[0].advice:
        raise BadInput("the results hold no cells")
    advised = advice_of(studies[0])
    shown = [figure for each in sections for figure in each.all_figures()]
    urls = map_on_all_cores(figures.Figure.drawn, shown + [figure for _, figure in advised])
    pages = jinja2.Environment(loader=jinja2.FileSystemLoader(PAGE), autoescape=True,
                               undefined=jinja2.StrictUndefined, trim_blocks=True,
                               lstrip_blocks=True, keep_trailing_newline=True)
    pages.filters.update(
        counted=wording.counted, commas="{:,}".format, change=wording.change,
        mebibytes=wording.mebibytes, sha256=digest_of, url=urls.__getitem__)
    return pages.get_template("report.html.j2").render(
        title=title or "poolbench report", sections=sections, advised=advised,
        inputs=reproduction["inputs"], commands=script_of(reproduction, studies[0]),
        style=(PAGE / "report.css").read_text("utf-8"),
        script=(PAGE / "report.js").read_text("utf-8"))
