"""Sorts rows into the lines of a plot, so that no line mixes two cases."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ._command import InputError

# The parts of each case's label, by run and case, as the command gives them.
Cases = Mapping[tuple[str, str], Mapping[str, Any]]
# How a label gives each of the columns that tell the rows of one case apart.
ROW_PHRASES = {
    "distance": "at {:g} m",
    "gap": "gap {:g} m",
    "order": "{}",
    "overdraw": "overdraw {}",
    "shader_load": "shader load {}",
}


def most_swept(rows: pd.DataFrame, cases: Cases) -> str:
    """The distance, unless a setting that is a number in every row has more values."""
    settings = dict.fromkeys(name for case in cases.values() for name in case["settings"])
    numbers = rows.select_dtypes("number")
    counts = {"distance": rows.groupby(["run", "case"])["distance"].nunique().max()}
    for name in [*settings, "gap"]:
        if name in numbers and numbers[name].notna().all():
            counts[name] = numbers[name].nunique()
    return max(counts, key=lambda name: counts[name])


def run_names(rows: pd.DataFrame) -> dict[str, str]:
    """The shortest names that tell the runs apart; empty if there is one run."""
    paths = list(rows["run"].unique())
    if len(paths) == 1:
        return {paths[0]: ""}
    folders = [Path(path).name for path in paths]
    return dict(zip(paths, folders if len(set(folders)) == len(paths) else paths, strict=True))


def labels(rows: pd.DataFrame, cases: Cases, across: Sequence[str]) -> "pd.Series[str]":
    """For each row, what tells it from the others apart from the columns `across`."""
    varying = [c for c in ROW_PHRASES if c in rows and c not in across and rows[c].nunique() > 1]
    runs = run_names(rows)

    def label(run: str, case: str, *values: object) -> str:
        parts = cases[run, case]
        if any(column in parts["settings"] for column in across):
            others = [text for name, text in parts["settings"].items() if name not in across]
            case = f"{parts['name']} ({', '.join(others)})" if others else parts["name"]
        phrases = [ROW_PHRASES[c].format(value) for c, value in zip(varying, values, strict=True)]
        return ", ".join(part for part in [case, *phrases, runs[run]] if part)

    keys = rows[["run", "case", *varying]].itertuples(index=False)
    return pd.Series([label(*key) for key in keys], index=rows.index)


def lines(rows: pd.DataFrame, cases: Cases, x: str) -> list[tuple[str, pd.DataFrame]]:
    """The label and the rows of each line, in rising order of `x`."""
    if x not in rows.select_dtypes("number"):
        raise InputError(
            f"x={x!r} is not a column of numbers; use one such as 'distance' or 'near'"
        )
    grouped = rows.groupby(labels(rows, cases, [x]), sort=False)
    found = [(str(label), line.sort_values(x)) for label, line in grouped]
    for label, line in found:
        if line[x].dropna().duplicated().any():
            raise InputError(f"{label} has several rows with the same {x}; select one of them")
    return found
