"""The exchange with src/cli/plotting.cpp.

Standard input is one JSON request. Standard output is a line of JSON, and then the picture. The
line has `bytes`, the picture's length, and one of `notes`, `refusal` (bad input) and `failure`.
"""
from __future__ import annotations

import json
import sys
from typing import Any

from .answer import read_answer
from .fields import BadInput
from .inspection import read_inspection
from .kinds import KINDS, profile, sizing, suited_kind
from .report import report_page
from .results import read_files
from .sheet import Sheet
from .study import Study, arrange
from .summary import read_summary
from .view import View


def study_of(request: dict[str, Any]) -> Study:
    files = read_files(request["files"], request["titles"])
    summary = read_summary(request["summary"])
    # The summary may add a file's name to a label, where files disagree.
    is_label = any(cell.label == summary.against for each in files for cell in each.cells)
    view = View(request.get("y", View.y), request.get("x", View.x), request.get("scale") == "log",
                summary.against if is_label else summary.against.partition(" (")[0])
    return arrange(files, summary, view, request["sizes_chosen"], request.get("parameter", ""))


def sheet_of(study: Study, kind: str) -> Sheet:
    if kind == "advice" or (kind == "auto" and study.advice):
        if study.view.y != View.y or study.view.log:
            raise BadInput("--y and --log do not go with a plot of advice")
        return sizing.draw(study)
    study.require_cells()
    return KINDS[suited_kind(study) if kind == "auto" else kind].draw(study)


def answer(request: dict[str, Any]) -> tuple[bytes, list[str]]:
    if "inspections" in request:
        sheet = profile.draw([read_inspection(each, request["titles"])
                              for each in request["inspections"]])
        picture = sheet.render(request["format"], request["title"])
        return picture.content, picture.notes
    study = study_of(request)
    if request["format"] == "html":
        page = report_page(study, read_answer(request["summary"], study), request["title"],
                           request["command"], request["filtered"])
        return page.encode(), study.gaps()
    picture = sheet_of(study, request["kind"]).render(request["format"], request["title"])
    return picture.content, study.gaps() + picture.notes


def serve() -> None:
    content = b""
    reply: dict[str, object] = {}
    try:
        content, reply["notes"] = answer(json.load(sys.stdin.buffer))
    except BadInput as error:
        reply["refusal"] = str(error)
    except Exception as error:
        reply["failure"] = f"cannot draw these results: {type(error).__name__}: {error}"
    reply["bytes"] = len(content)
    sys.stdout.buffer.write(json.dumps(reply).encode() + b"\n" + content)
