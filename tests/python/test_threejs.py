"""What depthbench says must hold in a real engine: three.js, on the same two drivers."""

import json
import subprocess

import pytest
from threejs_page import DRIVERS, MODES, open_page

# Scene, size of the rear surface, distance, and the camera if it is not three.js's default.
VIEWS = [
    ("wall", 60, 25, {}),
    ("wall", 8, 140, {"near": 0.5, "far": 800, "fov": 35}),
    ("ground", 4000, 10, {}),
    ("ground", 1500, 70, {"near": 0.25, "far": 5000, "fov": 70}),
]
POSES = 100


@pytest.fixture(scope="module", params=DRIVERS)
def engine(request, binary):
    """Gives `check` and `measure`, each of which takes a view and a mode, on one driver."""

    def check(view, mode, *more):
        scene, size, distance, camera = view
        flags = ["--scene", "stack" if scene == "wall" else scene, "--surface-size", size]
        flags += [word for key, value in camera.items() for word in (f"--{key}", value)]
        flags += ["--distance", distance, "--device", request.param, *MODES[mode][1], *more]
        command = [binary, "check", "--preset", "threejs", "--json", *map(str, flags)]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout)

    with open_page(request.param) as in_browser:

        def measure(view, code, method, *arguments, **more):
            scene, size, distance, camera = view
            spec = {"scene": scene, "size": size, "distance": distance, "poses": POSES, **camera}
            return in_browser({**spec, "code": code, **more}, method, *arguments)

        yield check, measure


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("view", VIEWS, ids=str)
def test_safe_is_clean_and_far_below_it_fights(engine, view, mode):
    check, measure = engine
    answer, code = check(view, mode), MODES[mode][0]
    safe = measure(view, code, "count", answer["safe_gap"])
    assert safe["pixels"] > 500 * POSES and safe["wrong"] == 0
    assert measure(view, code, "count", answer["safe_gap_p99"] / 5)["wrong"] > 0
    assert 0.25 <= measure(view, code, "safeGap") / answer["safe_gap_p99"] <= 2


@pytest.mark.parametrize(
    ("view", "mode", "gap"),
    [
        (VIEWS[1], "default", 0.003),
        (VIEWS[2], "default", 0.001),
        (VIEWS[0], "reversed", 0),
        (VIEWS[0], "log", 0),
    ],
    ids=str,
)
def test_each_printed_cure_works_when_it_is_pasted(engine, view, mode, gap):
    check, measure = engine
    answer = check(view, mode, "--gap", gap)
    assert answer["verdict"] == "fights"
    assert measure(view, MODES[mode][0], "count", gap)["wrong"] > 0
    cures = [fix for fix in answer["fixes"] if fix["verdict"] == "safe" and fix["available"]]
    assert cures
    for cure in cures:
        # A change to the scene has no code, so it is read from the flags.
        words = cure["flags"].split()
        flags = dict(zip(words[::2], words[1::2], strict=True))
        cells = -(-view[1] // float(flags.get("--surface-size", view[1])))
        code = MODES[mode][0] + cure["engine"]
        views = [view]
        if "--bias-constant" in flags:
            views.append((*view[:2], 2, view[3]))
        for seen in views:
            result = measure(seen, code, "count", float(flags.get("--gap", gap)), cells=cells)
            assert result["pixels"] > 0 and result["wrong"] == 0, cure
