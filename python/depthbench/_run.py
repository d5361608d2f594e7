"""The results of one run or of several, as data frames."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from ._command import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TABLES = ("precision", "fighting", "timing", "frames", "probe", "requirements")
DIGITS_IN_A_LABEL = 4


def frame_of(tables: list[dict[str, Any]], paths: list[str]) -> pd.DataFrame:
    """One frame from the same table of several runs, as the command prints them."""
    types = {**tables[0]["columns"], "run": "text"}
    rows = [
        [*row, path] for table, path in zip(tables, paths, strict=True) for row in table["rows"]
    ]
    columns: dict[str, pd.Series[Any]] = {}
    for index, (name, kind) in enumerate(types.items()):
        values = pd.Series([row[index] for row in rows], dtype=object)
        if kind == "text":
            columns[name] = values.astype(str)
        elif kind == "boolean":
            columns[name] = values.astype("boolean" if values.isna().any() else "bool")
        elif kind == "count" and rows and values.notna().all():
            columns[name] = values.infer_objects()
        else:
            columns[name] = values.astype("float64")
    frame = pd.DataFrame(columns)
    return frame[sorted(types, key=lambda name: name != "case")]


def is_among(column: pd.Series[Any], values: list[object]) -> pd.Series[bool]:
    """A number that no row has stands for those that round to it, as in the label of a case."""
    found = column.isin(values)
    if column.dtype == "float64":
        rounded = column.map(lambda number: float(f"{number:.{DIGITS_IN_A_LABEL}g}"))
        found |= rounded.isin([value for value in values if not column.isin([value]).any()])
    return found


class Run:
    """The results of `depthbench.run` or `depthbench.load`.

    Each frame has the columns of its CSV file, and ``run``, which is the folder. ``case`` is a
    label that tells the cases of one run apart, so group and pivot by ``run`` and ``case``.
    A number that was not measured is NaN, and ``status`` and ``reason`` say why. The frame of an
    experiment that was not run has no rows.
    """

    precision: pd.DataFrame
    """The safe gap and the error, for each case and distance."""
    fighting: pd.DataFrame
    """The shares of wrong pixels, for each case, distance and gap."""
    timing: pd.DataFrame
    """The frame time, for each case and draw order."""
    frames: pd.DataFrame
    """Every frame that was timed."""
    probe: pd.DataFrame
    """What each probe of the driver found, in each format. It has no cases."""
    requirements: pd.DataFrame
    """The verdict of each case at each ``[[requirement]]`` of the config."""
    manifests: dict[str, dict[str, Any]]
    """The contents of run.json for each value of ``run``. It is empty for a single CSV file."""

    def __init__(self, runs: list[dict[str, Any]]) -> None:
        """Not part of the stable interface: use `depthbench.run` or `depthbench.load`."""
        runs = list({run["path"]: run for run in runs}.values())
        paths = [run["path"] for run in runs]
        for name in TABLES:
            setattr(self, name, frame_of([run[name] for run in runs], paths))
        self.manifests = {run["path"]: run["manifest"] or {} for run in runs}
        self._summary: str = "".join(run["summary"] for run in runs).rstrip()
        self._cases = {(run["path"], case["case"]): case for run in runs for case in run["cases"]}
        self._is_whole = True

    @property
    def manifest(self) -> dict[str, Any]:
        """The contents of run.json: the command, every setting, the device and the driver."""
        return self.manifests[self._only_run("manifests")]

    @property
    def path(self) -> Path:
        """The folder of the run."""
        if not self._is_whole:
            raise InputError("a selection has no folder of its own; use the whole run")
        return Path(self._only_run("the column `run`"))

    def _only_run(self, instead: str) -> str:
        if len(self.manifests) != 1:
            raise InputError(f"this holds {len(self.manifests)} runs; use {instead}, or load one")
        return next(iter(self.manifests))

    def __repr__(self) -> str:
        if self._is_whole:
            return self._summary
        counts = ", ".join(f"{len(getattr(self, name))} of {name}" for name in TABLES)
        return f"A selection of rows: {counts}"

    def select(self, **columns: object) -> Run:
        """The rows whose columns have these values, or one of the values in a list.

        A frame that lacks a column is not narrowed by it. ``None`` selects empty cells. Give
        values as the frames have them: lengths in metres, and names in lower case.

        >>> run.select(format="d32f", projection=["reversed", "log"], snap=None).plot()
        """
        selection = copy.copy(self)
        selection._is_whole = False
        for column, wanted in columns.items():
            values = [wanted]
            if isinstance(wanted, Iterable) and not isinstance(wanted, str):
                values = list(wanted)
            values = [str(value) if isinstance(value, Path) else value for value in values]
            owners = [name for name in TABLES if column in getattr(self, name)]
            if not owners:
                raise InputError(f"no frame has the column {column!r}")
            for name in owners:
                frame = getattr(selection, name)
                is_empty = frame[column].isna() & any(value is None for value in values)
                setattr(selection, name, frame[is_among(frame[column], values) | is_empty])
            # The probes cover formats that no case may have.
            with_cases = [name for name in owners if name != "probe" and len(getattr(self, name))]
            if all(getattr(selection, name).empty for name in with_cases or owners):
                found = getattr(self, owners[0])[column].drop_duplicates().head(10).tolist()
                raise InputError(
                    f"no row is left with {column} {wanted!r}; some values are {found}"
                )
        return selection

    def plot(
        self,
        kind: Literal["safe_gap", "error", "fighting", "cost"] = "safe_gap",
        *,
        ax: Axes | None = None,
        x: str | None = None,
        y: str | None = None,
    ) -> Axes:
        """Draw one plot, and return its matplotlib axes. It needs ``depthbench[plot]``.

        Each point is one row; nothing is averaged. Use `select` first to draw fewer cases, and
        ``.figure.savefig("plot.pdf")`` to save the result.

        `kind` is one of:

        - ``"safe_gap"``: the 95th percentile of the gap, with its 95% confidence interval as a
          band, and the safe gap itself, which is the worst trial, as a dash above it.
        - ``"error"``: the largest error of the decoded distance.
        - ``"fighting"``: the share of pixels that are tied, inverted or missing.
        - ``"cost"``: the median frame time with its 95% confidence interval.

        `ax` is where to draw; by default in a new figure. If its figure has a layout, as with
        ``layout="constrained"``, the legend stands under the plot. `x` is the column across, such
        as ``"near"``; by default whatever was swept over the most values. The cost, and a run in
        which no number was swept, get a row for each case. `y` is another column to draw, such as
        ``"safe_gap_snapped"`` or ``"error_rms"``.
        """
        try:
            from . import _plots
        except ModuleNotFoundError as error:
            if not (error.name or "").startswith("matplotlib"):
                raise
            advice = (
                "plots need matplotlib: install it, or install depthbench with the extra [plot]"
            )
            raise ModuleNotFoundError(advice, name=error.name) from None
        frames = {name: getattr(self, name) for name in TABLES}
        return _plots.plot(kind, frames, self._cases, ax, x, y)
