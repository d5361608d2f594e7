"""The plots. Each point is one row."""

import textwrap
import warnings
from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from . import _series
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
# About so many characters of a caption fit into an inch.
CHARACTERS_PER_INCH = 14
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
    if y not in rows:
        raise InputError(f"{table} has no column {y!r}")
    if rows[y].isna().all():
        raise InputError(f"no row of {table} has a value of {y!r}; was it measured?")

    is_new = ax is None
    ax = ax or plt.subplots(figsize=PLOT_SIZE, layout="constrained")[1]
    if kind == "cost" and x is None:
        keys = draw_cases(ax, rows, cases, y, is_new)
    else:
        keys = draw_lines(ax, rows, cases, x or _series.most_swept(rows, cases), y)
    inches = ax.bbox.width / ax.figure.dpi
    title = textwrap.fill(caption(rows, y), max(round(CHARACTERS_PER_INCH * inches), 20))
    ax.set_title(title, fontsize="small", color="0.35", loc="left")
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


def as_text(text: str) -> str:
    """matplotlib reads mathematics between dollar signs, and hides a label that starts with `_`."""
    return text.replace("$", r"\$").replace("_", " ")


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
    for index, (label, line) in enumerate(
        _series.lines(rows, cases, x), len(ax.get_legend_handles_labels()[0])
    ):
        look = style(index)
        if line[y].isna().all():
            label += f" ({line['status'].iloc[0].replace('ok', 'no value')})"
        every = max(len(line) // 8, 1) if line[y].notna().all() else 1
        ax.plot(line[x], line[y], label=as_text(label), markevery=(index % every, every), **look)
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
    set_scale(ax, "x", rows[x])
    if is_share:
        ax.set_ylim(-0.03, 1.03)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    elif is_time:
        ax.set_ylim(bottom=0)
    else:
        set_scale(ax, "y", rows[y])
    ax.set_xlabel(AXIS_NAMES.get(x, as_text(x)))
    ax.set_ylabel(AXIS_NAMES.get(y, as_text(y)))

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
        set_own_scale("symlog", linthresh=positive.min())
    else:
        set_own_scale("log")


def draw_cases(
    ax: Axes, rows: pd.DataFrame, cases: Cases, y: str, may_resize: bool
) -> list[Artist]:
    """A row of the plot for each case, with a marker for each draw order."""
    labels = _series.labels(rows, cases, ["order"])
    places = {label: place for place, label in enumerate(labels.unique())}
    for index, (order, own) in enumerate(rows.groupby("order", sort=False)):
        look = {**style(index), "linestyle": "", "markersize": 5}
        heights = labels[own.index].map(places) + 0.3 * index - 0.15
        ax.plot(own[y], heights, label=str(order).replace("-", " "), **look)
        if y in INTERVALS:
            low, high = (own[end] for end in INTERVALS[y])
            ax.hlines(heights, low, high, color=look["color"], linewidth=1.2)
    statuses = rows.groupby(labels)["status"].first()
    names = [name if statuses[name] == "ok" else f"{name} ({statuses[name]})" for name in places]
    ax.set_yticks(range(len(places)), [as_text(name) for name in names])
    ax.set_ylim(len(places) - 0.5, -0.5)
    ax.set_xlim(left=0)
    ax.set_xlabel(AXIS_NAMES.get(y, as_text(y)))
    figure = ax.get_figure(root=True)
    if may_resize and figure:
        widest = max(len(name) for name in names)
        figure.set_size_inches(PLOT_SIZE[0] - 1 + 0.075 * widest, 1.3 + 0.3 * len(places))
    return [Line2D([], [], color="0.3", label="95% confidence interval")] if y in INTERVALS else []


def caption(rows: pd.DataFrame, y: str) -> str:
    """The device, and what the figures of a software device do not show."""
    parts = [", ".join(name.partition(" (")[0] for name in rows["device"].unique())]
    if rows["software"].all():
        parts.append("software, not a GPU")
    is_unsnapped = "order" not in rows and y != "safe_gap_snapped" and rows["snap"].isna().all()
    if is_unsnapped and rows["software"].all():
        parts.append("a GPU's snapping not emulated")
    elif "order" not in rows and rows["snap"].notna().all() and rows["snap"].nunique() == 1:
        parts.append(f"{rows['snap'].iloc[0]:g}-bit snapping emulated")
    parts += [
        phrase.format(rows[column].iloc[0])
        for column, phrase in _series.ROW_PHRASES.items()
        if column in ("distance", "gap", "overdraw")
        and column in rows
        and rows[column].nunique() == 1
    ]
    return as_text("; ".join(parts))


def add_legend(ax: Axes, keys: list[Artist], may_resize: bool) -> None:
    """A new figure grows, so that its legend stands beside the plot and hides no line."""
    handles = [*ax.get_legend_handles_labels()[0], *keys]
    figure = ax.get_figure(root=True)
    if not (may_resize and figure):
        ax.legend(handles=handles, fontsize="small")
        return
    legend = ax.legend(
        handles=handles, fontsize="small", frameon=False, loc="upper left", bbox_to_anchor=(1, 1)
    )
    width, height = (pixels / figure.dpi for pixels in legend.get_window_extent().size)
    figure.set_size_inches(figure.get_figwidth() + width, max(figure.get_figheight(), height + 0.9))
