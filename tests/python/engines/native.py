"""MuJoCo and Godot 3 on Mesa's OpenGL, and Bevy on lavapipe."""

import json
import os
import re
import socket
import struct
import subprocess
import tempfile
from pathlib import Path

import numpy as np

# MuJoCo reads these when it is imported. The second keeps it off any GPU.
os.environ["MUJOCO_GL"] = "egl"
os.environ["LIBGL_ALWAYS_SOFTWARE"] = "1"

MODEL = """<mujoco>
  <statistic extent="10"/>
  <visual>
    <quality offsamples="0"/>
    <headlight ambient="1 1 1" diffuse="0 0 0" specular="0 0 0"/>
  </visual>
  <worldbody>
    <camera/>
    <geom type="plane" size="{decal} {decal} {size}" rgba="0 1 0 1"/>
    <geom type="plane" size="{half} {half} {cell}" rgba="1 0 0 1"/>
  </worldbody>
</mujoco>"""


class MuJoCo:
    def __init__(self):
        import mujoco

        self.mujoco = mujoco
        self.renderer = None

    def defaults(self):
        model = self.mujoco.MjModel.from_xml_string("<mujoco/>")
        near, far = np.array([model.vis.map.znear, model.vis.map.zfar]) * model.stat.extent
        return {"near": near, "far": far, "fov": model.vis.global_.fovy}

    def open(self, spec):
        self.spec, self.decal_size = spec, None
        return self.defaults()["fov"]

    def build(self, decal_size):
        """The size of a plane is fixed once there is a renderer."""
        size = self.spec["size"]
        sizes = {"size": size, "half": size / 2, "cell": size / self.spec["cells"]}
        model = self.mujoco.MjModel.from_xml_string(MODEL.format(decal=decal_size / 2, **sizes))
        exec(self.spec["code"], {"model": model})
        if self.renderer:
            self.renderer.close()
        self.renderer = self.mujoco.Renderer(model, *reversed(self.spec["image"]))
        self.data, self.decal_size = self.mujoco.MjData(model), decal_size

    def draw(self, pose, gap):
        if self.decal_size != pose["decalSize"]:
            self.build(pose["decalSize"])
        data, forward, up = self.data, np.array(pose["forward"]), np.array(pose["up"])
        data.cam_xpos[0] = pose["eye"]
        data.cam_xmat[0] = np.column_stack([np.cross(forward, up), up, -forward]).flat
        data.geom_xmat[:] = np.column_stack([pose["u"], pose["v"], pose["normal"]]).flatten()
        data.geom_xpos[0] = pose["decal"]
        data.geom_xpos[1] = pose["surface"] - (gap or 0) * np.array(pose["normal"])
        self.renderer.update_scene(data, camera=0)
        # The surface is the last geom, so it wins every tie.
        self.renderer.scene.ngeom = 1 if gap is None else 2
        (x, y), side = pose["corner"], self.spec["window"]
        return int((self.renderer.render()[::-1][y : y + side, x : x + side, 1] > 128).sum())


class Godot3:
    """godot3.gd in Debian's Godot. Each message is its length in 4 bytes, and then JSON."""

    def __init__(self, display):
        self.display = display

    def __enter__(self):
        with socket.create_server(("127.0.0.1", 0)) as server:
            server.settimeout(60)
            port = str(server.getsockname()[1])
            script = Path(__file__).with_name("godot3.gd")
            self.process = subprocess.Popen(
                ["godot3", "--audio-driver", "Dummy", "--resolution", "64x64", "--script", script],
                env={**os.environ, "DISPLAY": self.display, "DECAL_PORT": port},
                # Godot writes its logs into the working folder.
                cwd=tempfile.gettempdir(),
            )
            peer = server.accept()[0]
        peer.settimeout(60)
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.stream = peer.makefile("rwb")
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def ask(self, request):
        text = json.dumps(request).encode()
        self.stream.write(struct.pack("<I", len(text)) + text)
        self.stream.flush()
        return json.loads(self.stream.read(*struct.unpack("<I", self.stream.read(4))))

    def defaults(self):
        return self.ask({})

    def open(self, spec):
        return self.ask({"spec": spec})["fov"]

    def draw(self, pose, gap):
        return self.ask({"pose": pose, "gap": gap})


class Bevy:
    """The program in bevy/, which scripts/engines builds."""

    def __enter__(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        environment = {**os.environ, "WGPU_BACKEND": "vulkan", "WGPU_ADAPTER_NAME": "llvmpipe"}
        command = [os.environ["BEVY_DECAL"]]
        self.process = subprocess.Popen(command, text=True, env=environment, **pipes)
        return self

    def __exit__(self, *_):
        self.process.communicate()

    def ask(self, request):
        print(json.dumps(request), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def defaults(self):
        return self.ask({})

    def open(self, spec):
        # Rust cannot be pasted into a running program, so a cure's fields are read from its text.
        fields = re.findall(r"(\w+): (-?[\d.e-]+),", spec["code"])
        assert all(name in ("near", "depth_bias") for name, _ in fields), spec["code"]
        self.spec = spec | {name: float(value) for name, value in fields}
        return self.defaults()["fov"]

    def draw(self, pose, gap):
        return self.ask({"spec": self.spec, "pose": pose, "gap": gap})
