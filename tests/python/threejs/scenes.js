// Draws a decal on a wall or on the ground with three.js, as an application would, and counts the
// pixels where the surface shows through. It shares no code with depthbench.
import * as THREE from "three";

const [WIDTH, HEIGHT] = [1920, 1080];
// The side of the square of pixels that is judged in each pose.
const WINDOW = 32;
const { degToRad, seededRandom } = THREE.MathUtils;
const between = (low, high) => low + (high - low) * seededRandom();

// Places the camera, and gives the normal of the surface.
function aim(camera, spec) {
  const heading = between(0, 2 * Math.PI);
  if (spec.scene === "ground") {
    camera.rotation.set(-degToRad(between(5, 45)), heading, 0, "YXZ");
    return new THREE.Vector3(0, 1, 0);
  }
  camera.rotation.set(between(-0.5, 0.5), heading, 0, "YXZ");
  const [tilt, bearing] = [degToRad(spec.tilt ?? 30), between(0, 2 * Math.PI)];
  const inView = new THREE.Vector3().setFromSphericalCoords(1, tilt, bearing);
  return inView.set(inView.x, inView.z, inView.y).applyEuler(camera.rotation);
}

// A camera, a window on the screen, and the point of the surface that is seen there.
function makePose(camera, spec) {
  for (;;) {
    camera.position.set(between(-5, 5), 0, between(-5, 5));
    const normal = aim(camera, spec);
    const corner = [WIDTH, HEIGHT].map((side) =>
      Math.floor(between(0, side - WINDOW)),
    );
    const top = Math.tan(degToRad(camera.fov / 2));
    const x = ((2 * corner[0] + WINDOW) / WIDTH - 1) * top * camera.aspect;
    const y = ((2 * corner[1] + WINDOW) / HEIGHT - 1) * top;
    const toPoint = new THREE.Vector3(x, y, -1).applyEuler(camera.rotation);
    toPoint.multiplyScalar(spec.distance * between(0.99, 1.01));
    if (toPoint.angleTo(normal) < degToRad(95)) continue;
    if (spec.scene === "ground") camera.position.y = -toPoint.y;
    const point = toPoint.add(camera.position);
    const offsets = [0, 1, 2, 3].map(() => between(-1, 1));
    const [position, rotation] = [camera.position.clone(), camera.rotation.clone()];
    return { position, rotation, normal, corner, point, offsets };
  }
}

class Experiment {
  // `spec.code` is JavaScript, such as a cure that depthbench printed. It may set `renderer` and
  // `target`, and change `camera` and the decal's `material`.
  constructor(spec) {
    this.spec = spec;
    const camera = new THREE.PerspectiveCamera(spec.fov ?? 50, WIDTH / HEIGHT, spec.near ?? 0.1, spec.far ?? 2000);
    const material = new THREE.MeshBasicMaterial({ color: 0x00ff00 });
    const names = "THREE, camera, material, width, height, renderer, target";
    const run = new Function(names, `${spec.code ?? ""}\nreturn [renderer, target];`);
    this.first = new THREE.WebGLRenderer();
    const [renderer, target] = run(THREE, camera, material, WIDTH, HEIGHT, this.first);
    this.renderer = renderer;
    this.renderer.setSize(WIDTH, HEIGHT);
    this.target = target ?? null;
    this.camera = camera;

    const cells = spec.cells ?? 1;
    const surface = new THREE.PlaneGeometry(spec.size, spec.size, cells, cells);
    this.surface = new THREE.Mesh(surface, new THREE.MeshBasicMaterial({ color: 0xff0000 }));
    this.decalSize = Math.min(spec.size / 2, spec.scene === "ground" ? 20 : Infinity);
    this.decal = new THREE.Mesh(new THREE.PlaneGeometry(this.decalSize, this.decalSize), material);
    // The surface is drawn last, so it wins every tie.
    this.surface.renderOrder = 1;
    this.scene = new THREE.Scene().add(this.decal, this.surface);

    seededRandom(spec.seed ?? 1);
    this.poses = Array.from({ length: spec.poses }, () => makePose(camera, spec));
    this.poses.forEach((pose) => (pose.covered = this.decalPixels(pose, null)));
  }

  // The pixels of the pose's window that show the decal. With a gap of null it is drawn alone.
  decalPixels(pose, gap) {
    const { camera, decal, surface, renderer, target, spec } = this;
    camera.position.copy(pose.position);
    camera.rotation.copy(pose.rotation);
    const facing = new THREE.Quaternion().setFromUnitVectors(new THREE.Vector3(0, 0, 1), pose.normal);
    const along = (first, reach) =>
      new THREE.Vector3(pose.offsets[first], pose.offsets[first + 1], 0).multiplyScalar(reach).applyQuaternion(facing);
    decal.quaternion.copy(facing);
    decal.position.copy(pose.point).add(along(0, 0.3 * this.decalSize));
    surface.quaternion.copy(facing);
    const liesAroundEye = spec.scene === "ground" && spec.size > 4 * spec.distance;
    if (liesAroundEye) surface.position.set(0, 0, 0);
    else surface.position.copy(decal.position).add(along(2, 0.1 * spec.size));
    surface.position.addScaledVector(pose.normal, -(gap ?? 0));
    surface.visible = gap !== null;

    const area = [...pose.corner, WINDOW, WINDOW];
    if (target) {
      target.scissor.set(...area);
      target.scissorTest = true;
    }
    renderer.setScissor(...area);
    renderer.setScissorTest(true);
    renderer.setRenderTarget(target);
    renderer.render(this.scene, camera);
    const [gl, pixels] = [renderer.getContext(), new Uint8Array(4 * WINDOW * WINDOW)];
    gl.readPixels(...area, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return pixels.filter((value, index) => index % 4 === 1 && value > 128).length;
  }

  wrongPixels(pose, gap) {
    return pose.covered - this.decalPixels(pose, gap);
  }

  // Pixels and poses that are wrong at one gap.
  count(gap) {
    const wrong = this.poses.map((pose) => this.wrongPixels(pose, gap));
    const sum = (values) => values.reduce((a, b) => a + b, 0);
    const pixels = sum(this.poses.map((pose) => pose.covered));
    return { pixels, wrong: sum(wrong), wrongPoses: wrong.filter(Boolean).length };
  }

  // The smallest gap, in steps of 9%, at which no pose has a wrong pixel.
  safeGap() {
    let gap = 1e-8 * this.spec.distance;
    for (let clean = 0, index = 0; clean < this.poses.length; ) {
      if (this.wrongPixels(this.poses[index], gap) === 0) {
        [clean, index] = [clean + 1, (index + 1) % this.poses.length];
      } else if (gap > this.spec.distance) {
        return null;
      } else {
        [clean, gap] = [0, gap * 2 ** (1 / 8)];
      }
    }
    return gap;
  }
}

// Calls a method of a new experiment.
window.measure = (spec, method, ...args) => {
  const experiment = new Experiment(spec);
  const result = experiment[method](...args);
  for (const renderer of new Set([experiment.first, experiment.renderer])) renderer.forceContextLoss();
  return result;
};

window.driverName = () => {
  const gl = document.createElement("canvas").getContext("webgl2");
  return gl?.getParameter(gl.getExtension("WEBGL_debug_renderer_info").UNMASKED_RENDERER_WEBGL);
};
