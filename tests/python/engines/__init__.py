"""Real engines, drawing a decal on a wall or on the ground. They share no code with depthbench.

An engine has three methods:

- `defaults()` gives the near plane, the far plane and the field of view of a new camera.
- `open(spec)` sets up a scene. `spec["code"]` is source code to run, such as a printed cure. It
  gives the vertical field of view in degrees.
- `draw(pose, gap)` gives the pixels of the pose's window that show the decal. With a gap of None,
  the decal is drawn alone.
"""

from contextlib import contextmanager

from .browser import in_browser, x_server
from .native import Bevy, Godot3, MuJoCo


@contextmanager
def open_engine(preset, driver):
    if preset == "mujoco":
        yield MuJoCo()
    elif preset == "godot3":
        with x_server() as display, Godot3(display) as engine:
            yield engine
    elif preset == "bevy":
        with Bevy() as engine:
            yield engine
    else:
        with in_browser(preset, driver) as engine:
            yield engine
