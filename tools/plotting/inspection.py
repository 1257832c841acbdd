"""What `inspect --json` says of a trace."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .fields import Fields
from .results import Trace, read_trace

PERCENTILES = (25, 50, 75, 90, 99)
Points = list[tuple[float, float]]


@dataclass(frozen=True)
class Inspection:
    path: str
    trace: Trace
    top_tenth_share: float
    zipf_theta: float | None
    popularity: Points  # rank, references; empty if the file does not store them
    reuse: Points  # distance, the share of re-references that are within it


def points_in(fields: Fields, xs: str, ys: str, most: float) -> Points:
    steps, counts = fields.numbers(xs), fields.numbers(ys, most)
    fields.require(len(steps) == len(counts) and all(step >= 1 for step in steps), xs,
                   f"as long as {ys}, and from 1")
    return list(zip(steps, counts))


def read_reuse(top: Fields, trace: Trace) -> Points:
    total = trace.references - trace.pages
    if top.has("reuse_curve") and total > 0:
        return [(distance, reuses / total) for distance, reuses
                in points_in(top.inside("reuse_curve"), "distance", "reuses", total)]
    if not top.has("reuse_distance"):
        return []
    return [(top.inside("reuse_distance").whole(f"p{each}", 1), each / 100) for each in PERCENTILES]


def read_inspection(file: dict[str, Any], titles: dict[str, str]) -> Inspection:
    top = Fields(file["inspection"], f"{file['path']}: ")
    trace = read_trace(top, titles)
    return Inspection(
        file["path"], trace, top.number("top_tenth_share", 1),
        top.number("zipf_theta") if top.has("zipf_theta") else None,
        points_in(top.inside("popularity"), "rank", "references", trace.references)
        if top.has("popularity") else [],
        read_reuse(top, trace))
