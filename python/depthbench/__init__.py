"""Measure depth-buffer precision and its cost on a Vulkan device, and analyse it with pandas.

>>> import depthbench
>>> run = depthbench.run(projection=["standard", "reversed"], format="d32f", only="precision")
>>> run.precision.pivot(index="distance", columns="case", values="safe_gap")
>>> run.plot()

Each function calls the ``depthbench`` command. Its keywords are the flags of that command, with
``_`` for ``-``; ``depthbench run --help`` lists them.

- A value is a number, a boolean, a path, or text such as ``"5cm"`` or ``"1..5km:9"``.
- A list is a sweep, or the parts of one value, as in ``origin=[0, 2, 0]``.
- ``None`` leaves a setting out. Within a list it stands for ``"none"``, as in ``snap=[None, 8]``.

Lengths in the results are metres. A failed verdict is a result. Bad input raises `InputError`, and
a failed device raises `DeviceError`. The command's notes become warnings of the class `Note`.
"""

from importlib.metadata import version

from ._api import check, compare, load, run, scan, shadow
from ._command import DeviceError, Error, InputError, Note
from ._run import Run

__version__ = version(__name__)
__all__ = [
    "DeviceError",
    "Error",
    "InputError",
    "Note",
    "Run",
    "check",
    "compare",
    "load",
    "run",
    "scan",
    "shadow",
]
