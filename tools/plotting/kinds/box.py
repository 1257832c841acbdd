"""Each policy's reduction in misses over all traces and sizes, as a box. The best come first."""
from __future__ import annotations

import statistics
from functools import partial

from ..fields import BadInput
from ..lettering import width_of
from ..lines import element_id
from ..scales import fitted_limits, linear_axis, share_words
from ..sheet import GREY, PAGE_WIDTH, SMALL, TEXT, Axes, Panel, Sheet
from ..study import Study
from ..styles import BLUE, VERMILION
from ..summary import Standing, Summary
from ..wording import counted, listed, reduction, signed

FEWEST_FOR_A_BOX = 5
MANY_POLICIES = 10
MOST_DOTS = 200  # for one policy
COLUMNS = (("Mean", 37), ("Mean rank", 82))  # a heading, and its end in points right of the axes


def boxed(summary: Summary) -> list[Standing]:
    """Policies that read the future come first, as a ceiling."""
    return sorted(summary.policies, key=lambda each: not each.reads_future)


def is_telling(study: Study) -> bool:
    return study.summary.traces > 1 and len(study.summary.policies) > 1


def whiskers(policy: Standing) -> tuple[float, float]:
    if len(policy.reductions) < FEWEST_FOR_A_BOX:
        return min(policy.reductions), max(policy.reductions)
    return policy.box[0], policy.box[-1]


def limits_for(policies: list[Standing]) -> tuple[float, float]:
    """Among many policies the axis leaves out the worst, which would squeeze the rest together."""
    if len(policies) < MANY_POLICIES:
        return fitted_limits([0, *(dot for each in policies for dot in each.reductions)], 0.01,
                             (-1, 1))
    lows, highs = zip(*map(whiskers, policies))
    low = max(min(lows), min(-max(highs), 2 * statistics.median(lows)))
    means = [each.mean_reduction for each in policies]
    return fitted_limits([0, low, *highs, *means], 0.01, (-1, 1))


def paint_box(axes: Axes, row: int, policy: Standing) -> None:
    def name(part: str) -> str:
        return element_id(axes, f"{policy.policy}-{part}")

    dots = policy.reductions
    if len(dots) >= FEWEST_FOR_A_BOX:
        low, first, median, third, high = policy.box
        colour, fill = (GREY, "white") if policy.reads_future else (BLUE, "#cfe4f1")
        axes.plot([low, high], [row, row], color=colour, linewidth=0.8, marker="|", markersize=4,
                  zorder=2, gid=name("whiskers"))
        axes.barh(row, third - first, 0.66, first, facecolor=fill, edgecolor=colour, linewidth=0.7,
                  zorder=3, gid=name("box"))
        axes.plot([median, median], [row - 0.33, row + 0.33], color="black", linewidth=1.2,
                  solid_capstyle="butt", zorder=4, gid=name("median"))
        dots = sorted(each for each in dots if not low <= each <= high)
        dots = dots if len(dots) <= MOST_DOTS else [dots[0], dots[-1]]
    left, right = axes.get_xlim()
    for part, marker, size, xs in [
            ("dots", "o", 2 if len(policy.reductions) >= FEWEST_FOR_A_BOX else 3.5,
             [each for each in dots if left <= each <= right]),
            ("below", "<", 4, [left] * (min(policy.reductions) < left)),
            ("above", ">", 4, [right] * (max(policy.reductions) > right))]:
        if xs:
            axes.plot(xs, [row] * len(xs), linestyle="none", marker=marker, markersize=size,
                      color="#777777", markeredgewidth=0, clip_on=False, zorder=4, gid=name(part))
    axes.plot(policy.mean_reduction, row, marker="D", markersize=4, color=VERMILION, zorder=5,
              markeredgecolor="white", markeredgewidth=0.4, gid=name("mean"))


def paint(axis_label: str, policies: list[Standing], labels: list[str], axes: Axes) -> None:
    axes.set(xlim=limits_for(policies), ylim=(len(policies) - 0.4, -0.6))
    axes.axvline(0, color=GREY, linewidth=0.6, zorder=1)

    def write(texts: list[str], y: float, **look: str) -> None:
        for text, (_, offset) in zip(texts, COLUMNS):
            axes.annotate(text, (1, y), (offset, 0), axes.get_yaxis_transform(), "offset points",
                          ha="right", va="center_baseline", size=SMALL, annotation_clip=False,
                          **look)

    write([heading for heading, _ in COLUMNS], -1.1, color=GREY)
    for row, policy in enumerate(policies):
        paint_box(axes, row, policy)
        write([reduction(policy.mean_reduction),
               "–" if policy.mean_rank is None else f"{policy.mean_rank:.1f}"], row)
    axes.set_yticks(range(len(policies)), labels)
    axes.tick_params(axis="y", length=0, pad=6)
    axes.spines["left"].set_visible(False)
    linear_axis(axes.xaxis, axis_label, lambda share: signed(share_words(share)))
    axes.locator_params(axis="x", nbins=8)


def draw(study: Study) -> Sheet:
    summary = study.summary
    policies = boxed(summary)
    if not policies:
        raise BadInput(f"no policy has a result beside one of {summary.against}; name another "
                       "baseline with --against")
    against, *short = study.view.names.short([summary.against, *(each.policy for each in policies)])
    labels = [name + " †" * each.reads_future + " ‡" * each.perfect_hints
              for name, each in zip(short, policies)]
    counts = {len(each.reductions) for each in policies}
    notes = ["Best mean rank first. Diamond: the mean. Dot: one trace at one size."
             + " Arrowhead: more beyond the axis." * (len(policies) >= MANY_POLICIES)]
    if max(counts) >= FEWEST_FOR_A_BOX:
        notes.append("Box: the quartiles and median. Whiskers: the 10th and 90th percentiles.")
    notes += ["† Reads the future, and has no rank."] * any(each.reads_future for each in policies)
    notes += ["‡ Had a workload's own hints, which are perfect."] * any(
        each.perfect_hints for each in policies)
    notes += [f"Note: {note}" for note in summary.notes]
    notes += [f"Note: {gap}." for gap in study.failure_gaps()]
    sizes = (listed(summary.sizes) if len(summary.sizes) <= 3
             else counted(len(summary.sizes), "size"))
    subtitle = f"{counted(summary.traces, 'trace')} at {sizes}"
    panel = Panel(f"Reduction in {summary.measure}", subtitle,
                  partial(paint, f"Reduction in {summary.measure} from {against} (right is better)",
                          policies, labels))
    return Sheet([panel], notes, columns=1, width=PAGE_WIDTH,
                 height=0.05 + len(policies) * (0.24 if len(policies) < 12 else 0.155),
                 left=0.14 + max(width_of(label, TEXT) for label in labels), right=1.15, above=0.05)
