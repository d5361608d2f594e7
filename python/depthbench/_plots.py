"""The plots. Each point is one row."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter, StrMethodFormatter

from . import _captions, _series
from ._captions import Description, as_text
from ._command import InputError, Note
from ._series import Cases

# The palette of Okabe and Ito, which most colour-blind readers can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000"]
MARKERS = "os^Dv<>Ph"
DASHES = ["-", "--", "-.", ":"]
# The width and height of a new plot in inches, without its legend.
PLOT_SIZE = (5.5, 3.6)
# Positive values that span more than this factor get a logarithmic axis.
LOG_ABOVE = 20
# A logarithmic axis that spans less than this factor gets labels between the powers of ten.
FEW_POWERS = 200
# The table and the column that each kind of plot shows.
KINDS = {
    "safe_gap": ("precision", "safe_gap_p95"),
    "error": ("precision", "error_max"),
    "fighting": ("fighting", "wrong"),
    "cost": ("timing", "gpu_median_ms"),
}
# The columns with the ends of a 95% confidence interval.
INTERVALS = {
    "safe_gap_p95": ("safe_gap_p95_ci_low", "safe_gap_p95_ci_high"),
    "gpu_median_ms": ("gpu_ci_low_ms", "gpu_ci_high_ms"),
    "relative_cost": ("relative_ci_low", "relative_ci_high"),
}
# Any other column is called by its name.
AXIS_NAMES = {
    "distance": "distance (m)",
    "gap": "gap (m)",
    "near": "near plane (m)",
    "far": "far plane (m)",
    "origin_distance": "distance of the eye from the origin (m)",
    "safe_gap": "safe gap (m)",
    "safe_gap_p95": "gap, 95th percentile (m)",
    "safe_gap_snapped": "safe gap with emulated snapping (m)",
    "error_max": "largest error along the view axis (m)",
    "error_rms": "RMS error along the view axis (m)",
    "error_mean": "mean error along the view axis (m)",
    "error_p99": "error along the view axis, 99th percentile (m)",
    "wrong": "wrong pixels",
    "gpu_median_ms": "median frame time (ms)",
    "wall_median_ms": "median frame time by the wall clock (ms)",
    "relative_cost": "frame time relative to the baseline",
}


def plot(
    kind: str,
    frames: Mapping[str, pd.DataFrame],
    cases: Cases,
    ax: Axes | None,
    x: str | None,
    y: str | None,
) -> Axes:
    if kind not in KINDS:
        raise InputError(f"unknown kind of plot {kind!r}; the choices are {', '.join(KINDS)}")
    table, usual = KINDS[kind]
    rows = frames[table].reset_index(drop=True)
    if table == "fighting":
        rows["wrong"] = rows["tied"] + rows["inverted"] + rows["missing"]
    if "distance" in rows:
        rows = rows[rows["distance"] < float("inf")]
    if rows.empty:
        raise InputError(f"there is no row of {table} to plot; was it measured?")
    y = y or column_with_values(rows, usual)
    if y not in rows.select_dtypes("number"):
        raise InputError(f"{table} has no column of numbers {y!r}; use one such as {usual!r}")
    if rows[y].isna().all():
        raise InputError(f"no row of {table} has a value of {y!r}; was it measured?")

    is_new = ax is None
    ax = ax or plt.subplots(figsize=PLOT_SIZE, layout="constrained")[1]
    if x is None and kind != "cost":
        swept = _series.most_swept(rows, cases)
        x = swept if rows[swept].nunique() > 1 else None
    keys = draw_lines(ax, rows, cases, x, y) if x else draw_cases(ax, rows, cases, y, is_new)
    _captions.write(ax)
    ax.grid(color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
    add_legend(ax, keys, is_new)
    return ax


def column_with_values(rows: pd.DataFrame, usual: str) -> str:
    """Older runs have no percentile, and some devices have no timestamps."""
    other = {"safe_gap_p95": "safe_gap", "gpu_median_ms": "wall_median_ms"}.get(usual, usual)
    measured = rows[rows[other].notna()]
    if measured.groupby("run")[usual].count().all():
        return usual
    warnings.warn(f"a run has no {usual}, so the plot shows {other}", Note, stacklevel=4)
    return other


def axis_name(column: str) -> str:
    return AXIS_NAMES.get(column, column.replace("_", " "))


def style(index: int) -> dict[str, Any]:
    """The first markers are larger, so that lines which coincide do not hide each other."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "markersize": max(6.5 - 0.6 * index, 3.5),
        "markerfacecolor": "none",
        "linestyle": DASHES[index % len(DASHES)],
        "linewidth": 1.2,
    }


def draw_lines(ax: Axes, rows: pd.DataFrame, cases: Cases, x: str, y: str) -> list[Artist]:
    """Gives the entries of the legend that are not lines."""
    has_interval = False
    facts = {run: _captions.facts(own, cases, y) for run, own in rows.groupby("run")}
    for index, (label, line) in enumerate(
        _series.lines(rows, cases, x), len(ax.get_legend_handles_labels()[0])
    ):
        look = style(index)
        if left_out := _captions.rows_left_out(line, y):
            label += f" ({left_out})"
        every = max(len(line) // 8, 1) if line[y].notna().all() else 1
        [drawn] = ax.plot(line[x], line[y], markevery=(index % every, every), **look)
        run = line["run"].iloc[0]
        _captions.remember(drawn, Description(label, facts[run], run))
        if y in INTERVALS:
            low, high = (line[end] for end in INTERVALS[y])
            has_interval |= bool((low.notna() & high.notna()).any())
            ax.fill_between(line[x], low, high, color=look["color"], alpha=0.25, linewidth=0)
            if len(line) == 1:
                ax.vlines(line[x], low, high, color=look["color"], alpha=0.25, linewidth=6)
        if y == "safe_gap_p95":
            ax.plot(line[x], line["safe_gap"], "_", color=look["color"], markersize=4)

    is_share = "wrong" in rows and rows[y].max() <= 1 and rows[y].min() >= 0
    is_time = "order" in rows
    # The axis also spans the rows without a value, so that it shows where a line stops.
    ax.update_datalim([(value, 1) for value in rows[x].dropna()], updatey=False)
    set_scale(ax, "x", rows[x])
    if is_share:
        ax.set_ylim(-0.03, 1.03)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    elif is_time:
        ax.set_ylim(bottom=0)
    else:
        set_scale(ax, "y", rows[y])
    ax.set_xlabel(axis_name(x))
    ax.set_ylabel(axis_name(y))

    keys: list[Artist] = []
    if has_interval:
        keys.append(Patch(color="0.5", alpha=0.35, linewidth=0, label="95% confidence interval"))
    if y == "safe_gap_p95":
        keys.append(Line2D([], [], color="0.3", marker="_", ls="", label="safe gap (worst trial)"))
    return keys


def set_scale(ax: Axes, axis: str, values: "pd.Series[float]") -> None:
    """Logarithmic if the values span a wide range. A value of 0 then gets a place of its own."""
    positive = values[values > 0]
    if (values < 0).any() or not positive.max() > LOG_ABOVE * positive.min():
        return
    set_own_scale = ax.set_xscale if axis == "x" else ax.set_yscale
    if (values == 0).any():
        first_power = 10 ** math.floor(math.log10(positive.min()))
        set_own_scale("symlog", linthresh=first_power)
        (ax.set_xlim if axis == "x" else ax.set_ylim)(-0.3 * first_power, None, auto=None)
        return
    set_own_scale("log")
    ticks = ax.xaxis if axis == "x" else ax.yaxis
    ticks.set_minor_formatter(NullFormatter())
    least, most = ticks.get_data_interval()
    if most < FEW_POWERS * least:
        ticks.set_major_locator(LogLocator(subs=(1, 3)))
        ticks.set_major_formatter(StrMethodFormatter("{x:g}"))


def draw_cases(
    ax: Axes, rows: pd.DataFrame, cases: Cases, y: str, may_resize: bool
) -> list[Artist]:
    """A row of the plot for each case. A time has a marker for each draw order."""
    labels = _series.labels(rows, cases, ["order"])
    places = {label: place for place, label in enumerate(labels.unique())}
    is_time = "order" in rows
    kinds = rows["order"].str.replace("-", " ") if is_time else [axis_name(y)] * len(rows)
    groups = rows.groupby(pd.Series(kinds, index=rows.index), sort=False)
    for index, (kind, own) in enumerate(groups):
        look = {**style(index), "linestyle": "", "markersize": 5}
        heights = labels[own.index].map(places) + 0.3 * (index - (len(groups) - 1) / 2)
        [drawn] = ax.plot(own[y], heights, **look)
        facts = _captions.facts(rows, cases, y)
        _captions.remember(drawn, Description(str(kind), facts, own["run"].iloc[0]))
        if y in INTERVALS:
            low, high = (own[end] for end in INTERVALS[y])
            ax.hlines(heights, low, high, color=look["color"], linewidth=1.2)
    statuses = rows.groupby(labels)["status"].first()
    names = [name if statuses[name] == "ok" else f"{name} ({statuses[name]})" for name in places]
    ax.set_yticks(range(len(places)), [as_text(name) for name in names])
    ax.set_ylim(len(places) - 0.5, -0.5)
    if not is_time:
        set_scale(ax, "x", rows[y])
    if ax.get_xscale() == "linear" and rows[y].min() >= 0:
        ax.set_xlim(left=0)
    ax.set_xlabel(axis_name(y))
    figure = ax.get_figure(root=True)
    if may_resize and figure:
        widest = max(len(name) for name in names)
        figure.set_size_inches(PLOT_SIZE[0] - 1 + 0.075 * widest, 1.3 + 0.3 * len(places))
    return [Line2D([], [], color="0.3", label="95% confidence interval")] if y in INTERVALS else []


def add_legend(ax: Axes, keys: list[Artist], may_resize: bool) -> None:
    """The legend hides no line: a new figure grows for it, and a figure's layout makes room."""
    handles = [*ax.get_legend_handles_labels()[0], *keys]
    figure = ax.get_figure(root=True)
    if not (figure and figure.get_layout_engine()):
        ax.legend(handles=handles, fontsize="small")
        return
    if not may_resize:
        under_the_axis: dict[str, Any] = {"bbox_to_anchor": (0.5, 0), "borderaxespad": 4.2}
        ax.legend(
            handles=handles, fontsize="small", frameon=False, loc="upper center", **under_the_axis
        )
        return
    legend = ax.legend(
        handles=handles, fontsize="small", frameon=False, loc="upper left", bbox_to_anchor=(1, 1)
    )
    width, height = (pixels / figure.dpi for pixels in legend.get_window_extent().size)
    figure.set_size_inches(figure.get_figwidth() + width, max(figure.get_figheight(), height + 0.9))
