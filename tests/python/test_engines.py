"""What depthbench says must hold in real engines, on the same software drivers.

scripts/test runs the quick part. scripts/engines sets ALL_ENGINES, runs all, and prints the table.
"""

import json
import math
import os
import re
import subprocess
from contextlib import ExitStack
from dataclasses import replace
from functools import lru_cache

import pytest
from engines import open_engine
from engines.experiment import MODES, Experiment, View, check

ALL = "ALL_ENGINES" in os.environ
ENGINES = [("threejs", "lavapipe"), ("threejs", "swiftshader")]
ENGINES += [("babylon", "lavapipe"), ("cesium", "lavapipe"), ("mujoco", "lavapipe")]
ENGINES += [("r3f", "lavapipe")]
ENGINES += [("babylon", "swiftshader"), ("bevy", "lavapipe"), ("godot3", "lavapipe")] if ALL else []
POSES = {"threejs": 100, "babylon": 100, "cesium": 40, "mujoco": 100, "bevy": 40}
POSES |= {"r3f": 20, "godot3": 40}

WALL = View("wall", 60, 25)
FAR_WALL = View("wall", 20, 140, camera={"near": 0.5, "far": 800})
GROUND = View("ground", 1500, 70)
WALKER = View("ground", 2000, 60, eye_height=1.7)
NEAR_WALKER = View("ground", 200, 15, eye_height=1.7)
FAR_OUT = View("wall", 20, 15, origin=(20_000, 0, 20_000))

# The views of each engine. The quick part takes the first two.
VIEWS = {
    "threejs": [FAR_WALL, WALKER, WALL, GROUND, FAR_OUT],
    "babylon": [FAR_WALL, WALKER, WALL, GROUND, FAR_OUT],
    "cesium": [View("wall", 20, 80), View("wall", 100, 500), GROUND, NEAR_WALKER],
    "mujoco": [WALL, NEAR_WALKER, View("wall", 2, 3), View("ground", 100, 10)],
    # It draws as three.js does, so only its defaults and its cures are its own.
    "r3f": [],
    "godot3": [WALL, NEAR_WALKER, FAR_WALL],
    "bevy": [WALL, NEAR_WALKER, View("wall", 40, 300), GROUND, FAR_OUT],
}
# Questions that fight: a view, a mode and a gap.
FIGHTS = {
    "threejs": [
        (FAR_WALL, "default", 0.003),
        (WALL, "reversed", 0),
        (WALKER, "default", 0.00005),
        (WALL, "log", 0),
    ],
    "babylon": [
        (View("wall", 40, 500), "reversed", 0.003),
        (FAR_OUT, "default", 0.001),
        (WALL, "default", 0),
    ],
    "cesium": [(View("wall", 20, 20), "default", 0.0005), (View("wall", 20, 80), "no log", 0.002)],
    "mujoco": [(WALL, "default", 0)],
    "r3f": [(View("wall", 60, 140), "default", 0.01)],
    "godot3": [(View("wall", 40, 90), "default", 0.002)],
    "bevy": [(FAR_OUT, "default", 0.001), (WALL, "default", 0)],
}


class Subject:
    """One engine on one driver, and what depthbench says about it there."""

    def __init__(self, binary, preset, driver, engine):
        self.binary, self.preset, self.driver, self.engine = binary, preset, driver, engine

    def check(self, view, mode, *more):
        return check(self.binary, self.preset, self.driver, view, mode, *more)

    def experiment(self, view, mode, code="", **more):
        code = MODES[self.preset][mode].code + code
        return Experiment(self.engine, self.preset, view, code, POSES[self.preset], **more)


@pytest.fixture(scope="module")
def subject_of(binary):
    """Keeps the last engine open, since the next test most likely needs the same one."""
    with ExitStack() as stack:

        @lru_cache(maxsize=1)
        def open_subject(preset, driver):
            stack.close()
            return Subject(binary, preset, driver, stack.enter_context(open_engine(preset, driver)))

        yield open_subject


@pytest.fixture
def subject(request, subject_of):
    return subject_of(*request.param)


def for_each(cases):
    """Runs a test for each engine, with each of the cases that `cases(preset)` gives."""
    params = [
        pytest.param(engine, case, id=f"{'-'.join(engine)}-{'-'.join(map(str, case))}")
        for engine in ENGINES
        for case in cases(engine[0])
    ]
    return pytest.mark.parametrize(("subject", "case"), params, indirect=["subject"])


def quick(cases, count):
    return cases if ALL else cases[:count]


@for_each(lambda preset: [()])
def test_the_preset_has_the_defaults_of_a_live_camera(subject, case, depthbench):
    printed = json.loads(depthbench("matrix", "--preset", subject.preset, "--json"))
    x_scale, y_scale = printed["matrix"][0][0], printed["matrix"][1][1]
    ours = {"near": printed["near"], "far": printed["far"]}
    ours |= {"fov": angle_of(y_scale), "fov_x": angle_of(x_scale)}
    live = subject.engine.defaults()
    for key, value in live.items():
        assert ours[key] == (value and pytest.approx(value, rel=1e-6)), key


def angle_of(scale):
    return 2 * math.degrees(math.atan(1 / scale))


@for_each(lambda preset: [(v, mode) for v in quick(VIEWS[preset], 2) for mode in MODES[preset]])
def test_safe_is_clean_and_the_engine_needs_about_the_99th_percentile(
    subject, case, record_property
):
    experiment = subject.experiment(*case)
    assert experiment.wrong_poses(subject.check(*case)["safe_gap"]) == 0

    # The engine runs on a driver that may not snap, so it is held to that driver's own answer.
    own = subject.check(*case, "--snap", "none")
    # It is drawn at one distance, and the answer can be about the end of a nearer part.
    if own["split_at"] and own["worst_distance"] != own["distance"]:
        own = subject.check(*case, "--snap", "none", "--nearest", f"{own['distance']}m")
    steady = own["safe_gap_p99"]
    assert experiment.wrong_poses(own["safe_gap"]) == 0
    assert experiment.wrong_poses(steady / 8) > 0
    ratio = experiment.needed_gap(steady / 8) / steady
    record_property("ratio", (subject.preset, subject.driver, ratio))
    assert 0.25 <= ratio <= 2.5


@for_each(lambda preset: quick(FIGHTS[preset], 2))
def test_each_printed_cure_works_when_it_is_pasted(subject, case):
    view, mode, gap = case
    answer = subject.check(view, mode, "--gap", gap)
    assert answer["verdict"] == "fights"
    assert subject.experiment(view, mode).wrong_poses(gap) > 0
    cures = [fix for fix in answer["fixes"] if fix["verdict"] == "safe" and fix["available"]]
    assert cures
    for cure in cures:
        # A change to the scene has no code, so it is read from the flags.
        words = cure["flags"].split()
        flags = dict(zip(words[::2], words[1::2], strict=True))
        # A split changes the render loop. Only three.js gets code for that; others get advice.
        if "--split-at" in flags and subject.preset != "threejs":
            continue
        cells = int(-(-view.size // float(flags.get("--surface-size", view.size))))
        code = ("local = true;" if "--positions" in flags else "") + cure["engine"]
        moved = replace(view, origin=(0, 0, 0)) if "--origin" in flags else view
        # A bias must also hold from nearer.
        is_bias = "--bias-constant" in flags
        for seen in [moved] + ([replace(moved, distance=6)] if is_bias else []):
            experiment = subject.experiment(seen, mode, code, cells=cells)
            assert experiment.wrong_poses(float(flags.get("--gap", gap))) == 0, cure


def test_two_cameras_in_threejs_need_the_gap_of_a_split_frustum(subject_of):
    subject = subject_of("threejs", "lavapipe")
    view = View("wall", 20, 500)
    fixes = subject.check(view, "default", "--gap", 0.05)["fixes"]
    (cure,) = [fix for fix in fixes if fix["name"] == "splitting the frustum"]
    own = subject.check(view, "default", *cure["flags"].split(), "--snap", "none", "--nearest", 500)
    assert subject.experiment(view, "default").wrong_poses(0.05) > 0
    in_parts = subject.experiment(view, "default", cure["engine"])
    assert in_parts.wrong_poses(own["safe_gap"]) == 0
    assert 0.5 <= in_parts.needed_gap(own["safe_gap_p99"] / 8) / own["safe_gap_p99"] <= 2
    # The printed parts overlap, so a wall that lies across the split loses no pixel.
    across = replace(view, distance=own["split_at"][0])
    split, whole = (subject.experiment(across, "default", code) for code in (cure["engine"], ""))
    assert split.covered == whole.covered


@pytest.mark.parametrize("driver", ["lavapipe", "swiftshader"])
def test_a_printed_bias_leaves_a_low_box_on_the_decal_visible(subject_of, driver):
    subject = subject_of("threejs", driver)
    cure = subject.check(View("ground", 1000, 30), "default", "--gap", 0)["fixes"][0]
    # Where d32f stands in for d24, so large a quad must be cut into cells first.
    assert cure["name"].endswith("a depth bias")

    def rows(code, distance):
        spec = {"code": code, "distance": distance, "eyeHeight": 10}
        return subject.engine.page.evaluate("spec => engine.rowsOfBox(spec)", spec)

    for distance in (30, 100):
        whole = rows("", distance)
        assert whole >= 12
        assert whole - rows(cure["engine"], distance) <= cure["hidden_rows"]
        # The test can see the harm of a bias that is too strong.
        assert whole - rows(cure["engine"] + "\nmaterial.polygonOffsetFactor = -8;", distance) >= 7


def test_the_guides_lines_for_a_browser_print_the_camera(subject_of, root):
    subject = subject_of("threejs", "lavapipe")
    page = subject.engine.page
    lines = re.search(r"```js\n(.*?)```", (root / "docs/guides/flicker.md").read_text(), re.S)[1]
    page.evaluate("window.printed = []; console.log = (line) => printed.push(line); 0")
    page.evaluate("lines => void eval(lines)", lines)
    subject.experiment(FAR_WALL, "default")
    printed = dict(line.rsplit(" ", 1) for line in page.evaluate("printed"))
    assert printed["depth bits"] == "24"
    flags = ["--api", "opengl", "--distance", "9", "--matrix", printed["projectionMatrix"]]
    answer = json.loads(subprocess.check_output([subject.binary, "check", "--json", *flags]))
    assert [answer["near"], answer["far"]] == pytest.approx([0.5, 800], rel=1e-3)
