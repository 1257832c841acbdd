"""The exchange with src/cli/commands/plotting.cpp.

Standard input is one JSON request. Standard output is a line of JSON, and then the picture. The
line has `bytes`, the picture's length, and one of `notes`, `refusal` (bad input) and `failure`.

The request holds every verdict: which cells compare, who wins, by how much, and what to beware of.
src/answers/summary/plot_json.hpp writes those, and this package only lays them out.
"""
from __future__ import annotations

import json
import sys
from typing import Any

from .fields import BadInput
from .inspection import read_inspection
from .kinds import KINDS, profile, sizing, suited_kind
from .report import report_page
from .sheet import Sheet
from .study import Study, read_study
from .view import View
from .wording import printable


def sheet_of(study: Study, kind: str) -> Sheet:
    if kind == "advice" or (kind == "auto" and study.advice):
        if study.view.y != View.y or study.view.log:
            raise BadInput("--y and --log do not go with a plot of advice")
        return sizing.draw(study)
    study.require_cells()
    return KINDS[suited_kind(study) if kind == "auto" else kind].draw(study)


def answer(request: dict[str, Any]) -> tuple[bytes, list[str]]:
    request = printable(request)
    if "inspections" in request:
        sheet = profile.draw([read_inspection(each, request["titles"])
                              for each in request["inspections"]])
        picture = sheet.render(request["format"], request["title"])
        return picture.content, picture.notes
    study = read_study(request)
    if request["format"] == "html":
        page = report_page(study, request["title"], request["command"], request["filtered"])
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
