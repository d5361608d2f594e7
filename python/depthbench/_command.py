"""Calls the command. No value passes through a shell."""

import json
import os
import subprocess
import sys
import sysconfig
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from importlib.metadata import files
from pathlib import Path
from typing import Any

# The command takes a list whose items are separated by this, whatever form its flag has.
SEPARATOR = "\x1f"
# The exit statuses of the command.
PASSED, VERDICT_FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
# The seconds that the command gets to stop by itself, and then after it was asked to.
WAIT_BEFORE_ASKING, WAIT_BEFORE_KILLING = 0.5, 10


class Error(Exception):
    """The command failed. The message is its own."""


class InputError(Error, ValueError):
    """A setting, a config or an input file is wrong."""


class DeviceError(Error, RuntimeError):
    """The Vulkan loader, a driver, the device or the system is missing or failed."""


class Note(UserWarning):
    """Something that the command wants you to know, such as that a setting has no effect."""


def find_binary() -> str:
    """The command that was installed with this package, whatever is on the PATH."""
    name = "depthbench.exe" if os.name == "nt" else "depthbench"
    listed = [Path(file.locate()) for file in files("depthbench") or [] if file.name == name]
    # `pip install --target` moves the command to the first of these, and does not record that.
    folders = [Path(__file__).parents[1] / "bin", Path(sysconfig.get_path("scripts"))]
    for path in [folders[0] / name, *listed, folders[1] / name]:
        if path.is_file():
            return str(path.resolve())
    raise DeviceError(f"the command {name} is missing; install the depthbench wheel again")


def value_text(name: str, value: object, separator: str = SEPARATOR) -> str:
    # NumPy's arrays and numbers, and pandas's series.
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str | int | float):
        return str(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Iterable) and not isinstance(value, Mapping | bytes):
        return separator.join(value_text(name, item, ", ") for item in value)
    raise InputError(f"{name}: {value!r} is not a number, text, a path or a list of those")


def call(
    command: str,
    positional: Sequence[object],
    settings: Mapping[str, object],
    on_progress: Callable[[str], None] | None = None,
) -> Any:  # noqa: ANN401
    """Runs one command with ``--json``, and gives what it printed."""
    flags = [
        f"--{name.replace('_', '-')}={value_text(name, value)}"
        for name, value in settings.items()
        if value is not None
    ]
    words = [value_text(command, value) for value in positional if value is not None]
    arguments = [find_binary(), command, *flags, "--json", "--", *words]
    # Output goes to a file, so that the command never waits for us to read it.
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(
            arguments,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            messages = follow(process, on_progress)
        output.seek(0)
        printed = output.read()

    status = process.returncode
    if status == INTERRUPTED:
        raise KeyboardInterrupt("".join(messages).strip())
    if status not in (PASSED, VERDICT_FAILED):
        kind = InputError if status == BAD_INPUT else DeviceError
        raise kind(error_text(messages) or f"depthbench {command} ended with status {status}")
    for message in messages:
        label, _, text = message.partition(": ")
        if label in ("note", "warning"):
            warnings.warn(text.strip(), Note, stacklevel=3)
    return json.loads(printed)


def follow(
    process: "subprocess.Popen[str]", on_progress: Callable[[str], None] | None
) -> list[str]:
    """Waits for the process, and gives the lines of its standard error that are not progress."""
    messages = []
    try:
        for line in process.stderr or []:
            if not line.startswith("progress: "):
                messages.append(line)
            elif on_progress:
                on_progress(line.removeprefix("progress: ").strip())
        process.wait()
    except BaseException:
        stop(process)
        # One of these says how to finish the run.
        sys.stderr.writelines(line for line in process.stderr or [] if line.startswith("note: "))
        raise
    return messages


def stop(process: "subprocess.Popen[str]") -> None:
    """An interrupt may have reached the command too. A second one would end it less tidily."""
    try:
        with suppress(subprocess.TimeoutExpired):
            process.wait(WAIT_BEFORE_ASKING)
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(WAIT_BEFORE_KILLING)
    finally:
        process.kill()
        process.wait()


def error_text(messages: list[str]) -> str:
    """The command's error, and its notes. A driver may have printed errors of its own before."""
    starts = [index for index, line in enumerate(messages) if line.startswith("error: ")]
    start = starts[-1] if starts else 0
    notes = [line for line in messages[:start] if line.startswith("note: ")]
    return "".join([*messages[start:], *notes]).removeprefix("error: ").strip()
