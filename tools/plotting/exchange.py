"""The exchange with src/cli/commands/plotting.cpp.

Standard input is one JSON request. Standard output is a line of JSON, and then the picture. The
line has `bytes`, the picture's length, and one of `notes`, `refusal` (bad input) and `failure`.

The request holds every verdict: which cells compare, who wins, by how much, and what to beware of.
src/answers/summary/render.hpp writes those, and this package only lays them out.
"""
from __future__ import annotations

import json
import sys
from typing import Any

from .fields import BadInput, filled
from .inspection import read_inspection
from .kinds import KINDS, profile, sizing, suited_kind
from .report import report_page
from .sheet import Finish, Sheet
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
    if request["format"] == "html":
        sections = [read_study({**request, **each}) for each in request["sections"]]
        page = report_page(sections, request["title"], request["reproduction"], request["filtered"])
        return page.encode(), list(dict.fromkeys(gap for each in sections for gap in each.gaps()))
    finish = filled(Finish, request, heading=request["title"])
    if "inspections" in request:
        sheet = profile.draw([read_inspection(each, request["titles"])
                              for each in request["inspections"]])
        gaps = []
    else:
        study = read_study(request)
        sheet, gaps = sheet_of(study, request["kind"]), study.gaps()
    picture = sheet.render(request["format"], finish)
    return picture.content, gaps + picture.notes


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
