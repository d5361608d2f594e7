"""Tests that need a browser, a notebook kernel or a window. scripts/test sets them up."""

import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def binary(root):
    path = Path(os.environ.get("DEPTHBENCH", root / "target/debug/depthbench"))
    assert path.exists(), f"{path} is missing: run scripts/test"
    return str(path)


@pytest.fixture(scope="session")
def depthbench(binary):
    def run(*arguments):
        done = subprocess.run([binary, *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
