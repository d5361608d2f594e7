"""Tests that need a browser, a notebook kernel or a window. scripts/test sets them up."""

import os
import shutil
import statistics
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright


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


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "Chromium is missing: run scripts/test"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


def pytest_terminal_summary(terminalreporter):
    """Prints the table of docs/method.md: each engine's gap over our 99th percentile."""
    reports = [
        report
        for outcome in ("passed", "failed")
        for report in terminalreporter.getreports(outcome)
    ]
    ratios = {}
    for report in reports:
        for _, (preset, driver, ratio) in report.user_properties:
            ratios.setdefault(f"{preset} | {driver}", []).append(ratio)
            terminalreporter.write_line(f"{ratio:.2f}  {report.head_line}")
    for name, found in ratios.items():
        figures = " | ".join(f"{figure(found):.2f}" for figure in (min, statistics.median, max))
        terminalreporter.write_line(f"| {name} | {len(found)} | {figures} |")
