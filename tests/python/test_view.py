"""The window, under Xvfb with a window manager, real key presses and validation."""

import os
import subprocess
import time

import numpy as np
import pytest
from PIL import ImageGrab

POSTER, WRONG = (28, 100, 178), (255, 32, 96)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline, "the window never got there"
        time.sleep(0.1)
    return value


@pytest.fixture
def display():
    command = "Xvfb -displayfd 1 -screen 0 1400x900x24 -nolisten tcp".split()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        environment = {**os.environ, "DISPLAY": f":{server.stdout.readline().strip()}"}
        environment.pop("WAYLAND_DISPLAY", None)
        with subprocess.Popen("openbox", env=environment, stderr=subprocess.DEVNULL) as manager:
            yield environment
            manager.kill()
        server.terminate()


@pytest.fixture
def view(binary, display):
    ready = ["xdotool", "get_num_desktops"]
    eventually(lambda: subprocess.run(ready, env=display, capture_output=True).returncode == 0)
    command = [binary, "view", "--validate", "--device", "lavapipe"]
    with subprocess.Popen(command, env=display, stderr=subprocess.PIPE, text=True) as process:
        yield process
        process.kill()


def test_d16_fights_beside_reversed_d32f_through_keys_resizing_and_minimising(view, display):
    def xdotool(*words):
        assert view.poll() is None, view.stderr.read()
        run = subprocess.run(["xdotool", *words], env=display, capture_output=True, text=True)
        return run.stdout.strip()

    def pixels(colour):
        """Where the screen has this colour."""
        screen = np.asarray(ImageGrab.grab(xdisplay=display["DISPLAY"]))
        return (screen[..., :3] == colour).all(axis=2)

    def halves(colour):
        """How many such pixels the two sides have."""
        geometry = dict(
            v.split("=") for v in xdotool("getwindowgeometry", "--shell", window).split()
        )
        middle = int(geometry["X"]) + int(geometry["WIDTH"]) // 2
        found = pixels(colour)
        return found[:, :middle].sum(), found[:, middle:].sum()

    def press(keys, title):
        xdotool("key", *keys.split())
        eventually(lambda: title in xdotool("getwindowname", window))

    window = eventually(lambda: xdotool("search", "--onlyvisible", "--name", "depthbench"))
    xdotool("windowactivate", "--sync", window)
    eventually(lambda: 0 < halves(POSTER)[0] < 0.8 * halves(POSTER)[1])
    before = pixels(POSTER)
    eventually(lambda: (pixels(POSTER) != before).any())

    press("o", "wrong pixels marked")
    eventually(lambda: halves(WRONG)[0] > 10_000)
    assert halves(WRONG)[1] == 0

    posters = halves(POSTER)[1]
    xdotool("windowsize", window, "700", "420")
    eventually(lambda: 0 < halves(POSTER)[1] < 0.7 * posters and halves(WRONG)[0] > 1000)
    xdotool("windowsize", window, "1", "1")
    eventually(lambda: not pixels(POSTER).any())
    xdotool("windowsize", window, "900", "500")
    eventually(lambda: pixels(WRONG).any())
    xdotool("windowminimize", window)
    eventually(lambda: not pixels(POSTER).any())
    xdotool("windowactivate", "--sync", window)
    eventually(lambda: pixels(WRONG).any())

    press("p f f", "depthbench: reversed d32f")
    eventually(lambda: pixels(POSTER).any() and not pixels(WRONG).any())
    press("Tab F F n", "| reversed d16, near 200 mm")
    eventually(lambda: halves(WRONG)[0] == 0 and halves(WRONG)[1] > 1000)
    press("g D space", "gap 20 mm, distance 50 m, wrong pixels marked, paused")

    xdotool("key", "Escape")
    assert view.wait(60) == 0
    assert "validation" not in view.stderr.read()
