"""What a plot says about its lines: the title has what they share, and the legend the rest."""

import textwrap
from dataclasses import dataclass
from pathlib import Path
from weakref import WeakKeyDictionary

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ._series import ROW_PHRASES, Cases

# About so many characters of a title fit into an inch.
CHARACTERS_PER_INCH = 14


@dataclass
class Description:
    """What is known of one line."""

    label: str
    facts: list[str]
    run: str


# A later plot into the same axes needs the descriptions of the earlier lines.
_DESCRIPTIONS: WeakKeyDictionary[Line2D, Description] = WeakKeyDictionary()


def as_text(text: str) -> str:
    """matplotlib reads mathematics between dollar signs, and hides a label that starts with `_`."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def facts(rows: pd.DataFrame, cases: Cases, y: str) -> list[str]:
    """What holds for all of `rows`: the device, the snapping, and where they were measured."""
    found = [", ".join(name.partition(" (")[0] for name in rows["device"].unique())]
    if rows["software"].all():
        found.append("software, not a GPU")
    if y == "safe_gap_snapped":
        found.append("with a GPU's snapping (emulated)")
    elif "order" not in rows:
        keys = zip(rows["run"], rows["case"], strict=True)
        kinds = list(dict.fromkeys(cases[key]["snapping"] for key in keys))
        if len(kinds) == 1:
            found += kinds
        elif any("snap" in case["settings"] for case in cases.values()):
            found.append("snapping is emulated where a case has snap")
        else:
            found.append(", or ".join(kinds))
    if y == "safe_gap_p95" and (rows[y].notna() & rows["safe_gap_p95_ci_high"].isna()).any():
        found.append("too few trials for an interval")
    for column in ("distance", "gap", "overdraw"):
        if column in rows and rows[column].nunique() == 1:
            found.append(ROW_PHRASES[column].format(rows[column].iloc[0]))
    return found


def rows_left_out(rows: pd.DataFrame, y: str) -> str:
    """Such as ``2 rows unresolved``, for the rows without a value. Empty if there are none."""
    statuses = rows.loc[rows[y].isna(), "status"].replace("ok", "without a value")
    if len(statuses) == len(rows):
        return ", ".join(statuses.unique())
    counts = statuses.value_counts(sort=False).items()
    return ", ".join(f"{count} row{'s' * (count > 1)} {status}" for status, count in counts)


def remember(line: Line2D, description: Description) -> None:
    _DESCRIPTIONS[line] = description


def write(ax: Axes) -> None:
    """Sets the title of `ax`, and the label of each line that was remembered."""
    described = {line: _DESCRIPTIONS[line] for line in ax.lines if line in _DESCRIPTIONS}
    first, *others = (own.facts for own in described.values())
    shared = [fact for fact in first if all(fact in own for own in others)]
    labels = [
        ", ".join([own.label, *(fact for fact in own.facts if fact not in shared)])
        for own in described.values()
    ]
    for (line, own), label in zip(described.items(), labels, strict=True):
        run = f", {Path(own.run).name}" if labels.count(label) > 1 else ""
        line.set_label(as_text(label + run))
    width = max(round(CHARACTERS_PER_INCH * ax.bbox.width / ax.figure.dpi), 20)
    title = textwrap.fill(as_text("; ".join(shared)), width)
    ax.set_title(title, fontsize="small", color="0.35", loc="left")
