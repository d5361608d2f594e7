"""One function for each command."""

import os
from collections.abc import Iterable
from typing import Any

from ._command import InputError, call
from ._progress import progress_line
from ._run import Run

PathLike = str | os.PathLike[str]


def each_path(paths: Iterable[PathLike | Iterable[PathLike]]) -> list[PathLike]:
    """The paths, whether they came one by one or in lists."""
    return [
        one for path in paths for one in ([path] if isinstance(path, str | os.PathLike) else path)
    ]


def run(config: PathLike | None = None, **settings: object) -> Run:
    """Measure precision, fighting and frame time, and probe the driver.

    `config` is a TOML file, or the name of a built-in one such as ``"quick"``. Keywords override
    it, and a list makes a sweep over all combinations:

    >>> run(projection=["standard", "log"], near=[0.1, 1], distance=[10, "1km"], only="precision")

    The files go to the folder ``out``, by default a new one under ``results/``. A long run shows
    its progress. If you interrupt it, ``run(folder, resume=True)`` finishes it.
    """
    with progress_line() as show:
        return Run(call("run", [config], {**settings, "progress": True}, show))


def load(*folders: PathLike | Iterable[PathLike]) -> Run:
    """Read the folders of earlier runs, of any version, or single CSV files of them.

    The rows of several runs share each frame, and the column ``run`` tells them apart.
    """
    paths = each_path(folders)
    if not paths:
        raise InputError("load needs the folder of a run")
    return Run(call("report", paths, {}))


def check(config: PathLike | None = None, **settings: object) -> dict[str, Any]:
    """Say whether two surfaces fight, why, and what cures it. Gives the JSON of ``check``.

    >>> check(distance=800, gap="1cm")["verdict"]
    'fights'

    For a config with ``[[case]]`` or ``[[requirement]]`` tables it gives ``results``, with one
    answer for each case at each requirement. ``case`` and ``requirement`` choose one, with cures.

    >>> check("simulator")["cases_that_hold"]
    >>> check("simulator", case="log d16", requirement="planet")["fixes"]
    """
    answer: dict[str, Any] = call("check", [config], settings)
    return answer


def shadow(config: PathLike | None = None, **settings: object) -> dict[str, Any]:
    """Find the least bias of a shadow map that leaves no acne. Gives the JSON of ``shadow``.

    >>> shadow(map=2048, width=40)["least_bias"]
    """
    answer: dict[str, Any] = call("shadow", [config], settings)
    return answer


def scan(
    *models: PathLike | Iterable[PathLike], config: PathLike | None = None, **settings: object
) -> dict[str, Any]:
    """Find the surfaces that fight in model files or folders. Gives the JSON of ``scan``.

    >>> scan("house.glb", preset="threejs")["findings"]
    """
    answer: dict[str, Any] = call("scan", [*each_path(models), config], settings)
    return answer


def compare(baseline: PathLike | Run, new: PathLike | Run, **settings: object) -> dict[str, Any]:
    """Say what changed between the files of two runs. Gives the JSON of ``compare``.

    >>> compare("baseline", "new", exact=True)["passed"]
    """
    paths = [one.path if isinstance(one, Run) else one for one in (baseline, new)]
    answer: dict[str, Any] = call("compare", paths, settings)
    return answer
