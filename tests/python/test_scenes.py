"""What `shadow` says, and `check` about lines and crossing surfaces, must hold in real engines."""

import json
import math
import os
import subprocess

import pytest
from engines import open_engine

SHADOWS = {
    "threejs": [
        "",
        "--filter basic --angle 30",
        "--map 1024 --width 40 --far 100 --radius 4 --angle 80",
        "--cone 60 --distance 20 --angle 45",
        "--light point --distance 10 --filter basic",
        "--light point --distance 10",
    ],
    "babylon": [
        "--map 512 --width 40 --far 100",
        "--map 512 --width 40 --far 200 --filter pcf --radius 1 --angle 45",
        "--map 512 --width 40 --far 200 --filter pcf --angle 75",
        "--map 512 --cone 60 --distance 20 --far 100 --filter pcf --radius 1",
        "--map 512 --light point --distance 10 --far 50",
    ],
}
NAMES = {"threejs": "light.shadow", "babylon": "shadowGenerator"}


@pytest.fixture(scope="module")
def preset(request):
    return request.param


@pytest.fixture(scope="module")
def page(preset):
    with open_engine(preset, "lavapipe") as engine:
        yield engine.page


@pytest.fixture
def ask(binary, preset):
    def answer(command, flags):
        arguments = [command, "--preset", preset, "--device", "lavapipe", "--json", *flags.split()]
        done = subprocess.run([binary, *arguments], capture_output=True, text=True)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout)

    return answer


def turned(vector, angle):
    """Turns `vector` about the Y axis."""
    x, y, z = vector
    return [
        x * math.cos(angle) + z * math.sin(angle),
        y,
        z * math.cos(angle) - x * math.sin(angle),
    ]


def surfaces_of(answer):
    """Surfaces that slope in many directions, in the middle of the map and near its edge."""
    edge = {"directional": 0, "spot": 0.4 * (answer["cone"] or 0), "point": 38}[answer["light"]]
    surfaces = []
    for aside in {0, math.radians(edge)}:
        for step in range(16):
            angle = math.radians(answer["angle"]) * (1 if step < 12 else 0.02)
            bearing = math.tau * step / 8 + 0.3 * (step // 8)
            sine = math.sin(angle)
            normal = [sine * math.cos(bearing), sine * math.sin(bearing), math.cos(angle)]
            place = [0.13 * step * answer["texel"], 0, -answer["distance"] * (1 - step / 3000)]
            surfaces.append({"place": turned(place, aside), "normal": turned(normal, aside)})
    return surfaces


@pytest.mark.parametrize(
    ("preset", "flags"),
    [(preset, flags) for preset, cases in SHADOWS.items() for flags in cases],
    indirect=["preset"],
    scope="module",
)
def test_a_shadow_bias_is_one_to_two_times_what_the_engine_needs(ask, page, preset, flags):
    answer = ask("shadow", flags)

    def has_acne(code):
        spec = {"settings": answer, "surfaces": surfaces_of(answer), "code": code}
        return page.evaluate("spec => engine.hasAcne(spec)", spec)

    def biases(bias, normal_bias):
        return f"{NAMES[preset]}.bias = {bias}; {NAMES[preset]}.normalBias = {normal_bias};"

    own = answer["engine"]
    assert not has_acne(own["code"])
    assert not has_acne(biases(own["least_bias"], 0))
    assert has_acne(biases(own["least_bias"] / 2, 0))
    # Babylon.js scales its normal bias by a sine, which is 0 on a surface that faces the light.
    if preset == "threejs":
        assert not has_acne(biases(0, own["least_normal_bias"]))
        assert has_acne(biases(0, own["least_normal_bias"] / 2))


in_threejs = pytest.mark.parametrize("preset", ["threejs"], indirect=True, scope="module")


@in_threejs
def test_the_preset_has_the_shadow_defaults_of_threejs(ask, page):
    defaults = page.evaluate("engine.shadowDefaults()")
    answer = ask("shadow", "")
    assert {key: answer[key] for key in defaults} == defaults


BEVY_LIGHTS = [
    "--map 1024 --shadow-distance 20 --cascades 1",
    "--map 1024 --shadow-distance 100 --cascades 3 --filter basic --angle 45",
    "--map 1024 --cone 60 --distance 10",
    "--map 512 --cone 90 --distance 5 --filter basic --angle 75",
    "--light point --distance 10",
]


@pytest.mark.skipif("BEVY_SHADOW" not in os.environ, reason="scripts/engines builds Bevy")
@pytest.mark.parametrize("preset", ["bevy"], indirect=True)
@pytest.mark.parametrize("flags", BEVY_LIGHTS)
def test_a_shadow_bias_is_one_to_two_times_what_bevy_needs(ask, flags):
    answer = ask("shadow", flags)
    own = answer["engine"]
    bias, normal_bias = own["least_bias"], own["least_normal_bias"]
    enough = [[own["bias"], own["normal_bias"]], [bias, 0], [own["bias"], normal_bias]]
    spec = {key: answer[key] for key in ("light", "map", "cone", "distance", "angle")} | {
        "filter": "gaussian" if answer["filter"] == "pcf" else "hardware",
        "cascades": len(answer["cascades"]),
        "shadow_distance": answer["shadow_distance"],
        "biases": [*enough, [bias / 2, 0], [0, normal_bias / 2]],
    }
    environment = {**os.environ, "WGPU_BACKEND": "vulkan", "WGPU_ADAPTER_NAME": "llvmpipe"}
    command = [os.environ["BEVY_SHADOW"], json.dumps(spec)]
    done = subprocess.run(command, capture_output=True, text=True, env=environment, check=True)
    in_bevy = json.loads(done.stdout.splitlines()[-1])
    assert in_bevy["acne"] == [False, False, False, True, True], in_bevy
    texels = [cascade["texel"] for cascade in answer["cascades"]]
    assert texels == pytest.approx(in_bevy.get("texels") or [], rel=1e-4)


def pixel_at(distance):
    return 2 * distance * math.tan(math.radians(25)) / 1080


@in_threejs
@pytest.mark.parametrize(("width", "ortho_height"), [(1, 0), (3, 0), (1, 5), (6, 5)])
def test_the_offset_keeps_lines_whole_at_its_price(ask, page, width, ortho_height):
    ortho = f"--projection ortho --ortho-height {ortho_height}" if ortho_height else ""
    answer = ask("check", f"--scene lines --line-width {width} --distance 10 {ortho}")
    cure = answer["fixes"][0]

    def share(code, behind=0):
        spec = {
            "code": code,
            "behind": behind,
            "lineWidth": width,
            "orthoHeight": ortho_height,
            "pixel": ortho_height / 1080 or pixel_at(10),
            **{key: answer[key] for key in ("near", "far", "distance")},
        }
        return page.evaluate("spec => engine.shareOfLines(spec)", spec)

    assert answer["verdict"] == "fights"
    assert share("") < 0.9
    assert share(cure["engine"]) == 1
    assert share(cure["engine"], behind=cure["thinnest_wall"]) == 0
    assert share(cure["engine"], behind=cure["thinnest_wall"] / 3) > 0


@in_threejs
@pytest.mark.parametrize(("angle", "distance"), [(2, 300), (10, 1000)])
def test_crossing_surfaces_flicker_within_the_band(ask, page, angle, distance):
    answer = ask("check", f"--scene crossing --angle {angle} --distance {distance}")

    def band(code):
        spec = {"code": code, "angle": angle, "pixel": pixel_at(distance)}
        spec |= {key: answer[key] for key in ("near", "far", "distance")}
        return page.evaluate("spec => engine.bandOfCrossing(spec)", spec)

    assert answer["verdict"] == "fights"
    assert 0.5 <= band("") / answer["band_pixels"] <= 1.25
    cures = [fix for fix in answer["fixes"] if fix["verdict"] == "safe" and fix["available"]]
    assert cures
    for cure in cures:
        assert band(cure["engine"]) <= 1, cure["engine"]
