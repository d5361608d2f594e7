"""``python -m depthbench`` is the ``depthbench`` command."""

import os
import subprocess
import sys

from ._command import find_binary

if __name__ == "__main__":
    arguments = [find_binary(), *sys.argv[1:]]
    if os.name == "nt":
        sys.exit(subprocess.run(arguments, check=False).returncode)
    os.execv(arguments[0], arguments)
