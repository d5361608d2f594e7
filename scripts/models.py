"""Writes examples/cottage.glb and the models in tests/fixtures/models.

It needs npm's gltfpack and @gltf-transform/cli on the PATH.
"""

import json
import struct
import subprocess
from pathlib import Path

ROOT = Path(__file__).parent.parent
Point = tuple[float, float, float]
# The name of a node, the name of its material, a colour, and the corners of triangles.
Part = tuple[str, str, Point, list[Point]]


def quad(a: Point, b: Point, c: Point, d: Point) -> list[Point]:
    return [a, b, c, a, c, d]


def level(x0: float, x1: float, y: float, z0: float, z1: float) -> list[Point]:
    return quad((x0, y, z0), (x0, y, z1), (x1, y, z1), (x1, y, z0))


def upright(x0: float, x1: float, y0: float, y1: float, z: float) -> list[Point]:
    return quad((x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z))


def turned(points: list[Point]) -> list[Point]:
    """By 90 degrees about the vertical."""
    return [(z, y, -x) for x, y, z in points]


def four_sides(points: list[Point]) -> list[Point]:
    half = points + turned(points)
    return half + turned(turned(half))


windows = upright(-3, -1.5, 1.4, 2.8, 4.05) + upright(1.5, 3, 1.4, 2.8, 4.05)
# The last three are the faults.
COTTAGE: list[Part] = [
    ("Lawn", "grass", (0.1, 0.4, 0.05), level(-9, 9, 0, -8, 10)),
    ("Walls", "plaster", (0.9, 0.8, 0.6), four_sides(upright(-4, 4, 0, 4.5, 4))),
    ("Roof", "tiles", (0.5, 0.1, 0.05), four_sides([(-4.6, 4.2, 4.6), (4.6, 4.2, 4.6), (0, 8, 0)])),
    ("Windows", "glass", (0.05, 0.15, 0.4), four_sides(windows)),
    ("Sign", "paint", (0.7, 0.5, 0.0), upright(-2.5, 2.5, 3, 4, 4.001)),
    ("Path", "gravel", (0.4, 0.4, 0.4), level(-1.2, 1.2, 0, 4, 10)),
    ("Number", "brass", (0.8, 0.6, 0.1), upright(0.7, 0.95, 1.8, 2.05, 4)),
]


def slanted(u: tuple[float, float], v: tuple[float, float], cells: int) -> list[Point]:
    """A rectangle in cells, in a plane that no axis is parallel to."""
    us, vs = ([a + (b - a) * i / cells for i in range(cells + 1)] for a, b in (u, v))
    flat = [
        level(us[i], us[i + 1], 0, vs[j], vs[j + 1]) for i in range(cells) for j in range(cells)
    ]
    return [(0.8 * s, 0.36 * s + 0.8 * t, 0.48 * s - 0.6 * t) for cell in flat for s, _, t in cell]


ROOF_AND_POSTER: list[Part] = [
    ("roof", "roof", (0, 0.5, 0.5), slanted((-5, 5), (-5, 5), 5)),
    ("poster", "poster", (1, 0.5, 0.5), slanted((0.3, 3.3), (-2.1, -0.1), 3)),
]


def glb(parts: list[Part]) -> bytes:
    data = b""
    views, accessors = [], []
    for index, (_, _, _, points) in enumerate(parts):
        chunk = b"".join(struct.pack("<3f", *point) for point in points)
        axes = list(zip(*struct.iter_unpack("<3f", chunk), strict=True))
        bounds = {"min": [min(axis) for axis in axes], "max": [max(axis) for axis in axes]}
        layout = {"componentType": 5126, "type": "VEC3", "count": len(points)}
        accessors.append({"bufferView": index, **layout, **bounds})
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": len(chunk)})
        data += chunk
    indices = range(len(parts))
    document = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": list(indices)}],
        "nodes": [{"name": parts[i][0], "mesh": i} for i in indices],
        "meshes": [
            {"primitives": [{"attributes": {"POSITION": i}, "material": i}]} for i in indices
        ],
        "materials": [
            {"name": name, "pbrMetallicRoughness": {"baseColorFactor": [*colour, 1]}}
            for _, name, colour, _ in parts
        ],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": len(data)}],
    }
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    header = struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(data), len(text), b"JSON")
    binary = struct.pack("<I4s", len(data), b"BIN\0") + data
    return header + text + binary


if __name__ == "__main__":
    fixtures = ROOT / "tests/fixtures/models"
    (ROOT / "examples/cottage.glb").write_bytes(glb(COTTAGE))
    (fixtures / "plain.glb").write_bytes(glb(ROOF_AND_POSTER))
    for command in [
        "gltf-transform draco plain.glb draco.glb",
        "gltf-transform quantize plain.glb quantised.glb",
        "gltfpack -i plain.glb -o meshopt.glb -cc",
        "gltfpack -i plain.glb -o meshopt-float.glb -cc -vpf",
        "gltfpack -i plain.glb -o meshopt-khr.glb -cz -ce khr",
    ]:
        subprocess.run(command.split(), cwd=fixtures, check=True)
