"""Places a camera and two surfaces at random, and counts where an engine shows the wrong one."""

import json
import subprocess
from dataclasses import dataclass, field

import numpy as np

# The side of the square of pixels that is judged in each pose.
WINDOW = 32
UP = np.array([0.0, 1.0, 0.0])


@dataclass(frozen=True)
class View:
    """What is looked at. Lengths are world units, and y is up."""

    scene: str
    size: float
    distance: float
    eye_height: float | None = None
    origin: tuple = (0, 0, 0)
    # Settings that are not the engine's default: near, far.
    camera: dict = field(default_factory=dict)

    def __str__(self):
        height = f" from {self.eye_height} m up" if self.eye_height else ""
        origin = f", {self.origin[0]:g} m from the origin" if any(self.origin) else ""
        return f"{self.scene} of {self.size} m at {self.distance} m{height}{origin}"

    def flags(self):
        flags = ["--scene", "stack" if self.scene == "wall" else "ground"]
        flags += ["--surface-size", self.size, "--distance", self.distance]
        flags += ["--origin", ",".join(map(str, self.origin))]
        flags += ["--eye-height", self.eye_height] if self.eye_height else []
        return flags + [word for key, value in self.camera.items() for word in (f"--{key}", value)]


@dataclass(frozen=True)
class Mode:
    """A depth mode, as the engine's code and as flags of depthbench."""

    code: str = ""
    flags: str = ""


THREE_LOG = "renderer = new THREE.WebGLRenderer({ logarithmicDepthBuffer: true });"
THREE_REVERSED = (
    "renderer = new THREE.WebGLRenderer({ reversedDepthBuffer: true });"
    "target = new THREE.WebGLRenderTarget(width, height,"
    " { depthTexture: new THREE.DepthTexture(width, height, THREE.FloatType) });"
)
MODES = {
    "threejs": {
        "default": Mode(),
        "log": Mode(THREE_LOG, "--projection log"),
        "reversed": Mode(THREE_REVERSED, "--projection reversed --format d32f"),
    },
    "babylon": {
        "default": Mode(),
        "log": Mode("material.useLogarithmicDepth = true;", "--projection log"),
        "reversed": Mode("engine.useReverseDepthBuffer = true;", "--projection reversed"),
    },
    "cesium": {
        "default": Mode(),
        "local": Mode("local = true;", "--positions exact"),
        "no log": Mode("scene.logarithmicDepthBuffer = false;", "--projection standard"),
    },
    "mujoco": {"default": Mode(flags="--extent 10")},
    "bevy": {"default": Mode()},
    "godot3": {"default": Mode()},
    # Its canvas has MSAA by default.
    "r3f": {"default": Mode(flags="--msaa 4")},
}
# The engines that cannot draw only the window get a small image.
IMAGES = {"threejs": (1920, 1080), "babylon": (1920, 1080)}
SMALL_IMAGE = (480, 270)


def check(binary, preset, driver, view, mode, *more):
    """The answer of `depthbench check`, as JSON."""
    size = "x".join(map(str, IMAGES.get(preset, SMALL_IMAGE)))
    flags = ["--preset", preset, "--device", driver, "--size", size, *view.flags()]
    flags += [*MODES[preset][mode].flags.split(), *more]
    command = [binary, "check", "--json", *map(str, flags)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode in (0, 1), done.stderr
    return json.loads(done.stdout)


def unit(vector):
    return vector / np.linalg.norm(vector)


def make_pose(random, view, image, tangent, tilt):
    """A camera, a window on the screen, and the two surfaces that are seen there; or None."""
    corner = [int(random.integers(side - WINDOW)) for side in image]
    # The window's centre in the camera's axes, with y up.
    x, y = (np.array(corner) + WINDOW / 2 - np.array(image) / 2) * 2 * tangent / image[1]
    distance = view.distance * random.uniform(0.99, 1.01)
    if view.eye_height:
        pitch = -np.arcsin(view.eye_height / (distance * np.hypot(y, 1))) - np.arctan(y)
    else:
        pitch = random.uniform(-0.8, -0.1) if view.scene == "ground" else random.uniform(-0.5, 0.5)
    heading, bearing = random.uniform(0, 2 * np.pi, 2)
    forward = np.array([np.sin(heading), np.tan(pitch), np.cos(heading)]) * np.cos(pitch)
    right = unit(np.cross(forward, UP))
    up = np.cross(right, forward)
    to_point = (forward + x * right + y * up) * distance
    aside = np.cos(bearing) * right + np.sin(bearing) * up
    normal = UP if view.scene == "ground" else np.sin(tilt) * aside - np.cos(tilt) * forward
    if not view.eye_height and -unit(to_point) @ normal < np.cos(np.radians(85)):
        return None

    eye = random.uniform(-5, 5, 3)
    if view.scene == "ground":
        eye[1] = -to_point[1]
    u = unit(np.cross(normal, random.normal(size=3)))
    v = np.cross(normal, u)
    decal_size = min(view.size / 2, 20) if view.scene == "ground" else view.size / 2
    shifts = random.uniform(-1, 1, (2, 2)) @ np.array([u, v])
    decal = eye + to_point + 0.3 * decal_size * shifts[0]
    lies_around_eye = view.scene == "ground" and view.size > 4 * view.distance
    surface = np.zeros(3) if lies_around_eye else decal + 0.1 * view.size * shifts[1]
    points = {"eye": eye, "decal": decal, "surface": surface}
    pose = {name: point + view.origin for name, point in points.items()}
    pose |= {"forward": forward, "up": up, "normal": normal, "u": u, "v": v}
    pose = {name: vector.tolist() for name, vector in pose.items()}
    return pose | {"corner": corner, "decalSize": decal_size, "site": random.random(2).tolist()}


class Experiment:
    """An engine with one scene open, and the poses in which it is drawn."""

    def __init__(self, engine, preset, view, code, poses, cells=1, tilt=30):
        image = IMAGES.get(preset, SMALL_IMAGE)
        spec = {"image": image, "window": WINDOW, "size": view.size, "cells": cells, "code": code}
        tangent = np.tan(np.radians(engine.open(spec | view.camera) / 2))
        random = np.random.default_rng(1)
        self.engine = engine
        self.poses = []
        while len(self.poses) < poses:
            pose = make_pose(random, view, image, tangent, np.radians(tilt))
            self.poses += [pose] if pose else []
        self.covered = [engine.draw(pose, None) for pose in self.poses]
        assert sum(self.covered) > 20 * poses, "the decal is hardly drawn"

    def is_wrong(self, index, gap):
        return self.engine.draw(self.poses[index], gap) < self.covered[index]

    def wrong_poses(self, gap):
        return sum(self.is_wrong(index, gap) for index in range(len(self.poses)))

    def needed_gap(self, start):
        """The least gap from `start` on, in steps of 9%, at which no pose has a wrong pixel."""
        gap, clean, index = start, 0, 0
        while clean < len(self.poses):
            if self.is_wrong(index, gap):
                gap, clean = gap * 2 ** (1 / 8), 0
                assert gap < 1e4 * start, "no gap is clean"
            else:
                clean, index = clean + 1, (index + 1) % len(self.poses)
        return gap
