// Paints maps with a depth buffer, as depth.go does.

import { addScaled, direction, dot } from "./geometry.js";
/** @import { Camera } from "./camera.js" */

const reliefColours = [[0xd9, 0xde, 0xe6], [0x9c, 0xc3, 0xc9], [0x6c, 0x86, 0xb8]];
/** @type {Vec} */
const lightFrom = [-0.5, -0.15, 0.85];
const colourSteps = 256;
const ramp = Array.from({ length: colourSteps }, (_, i) => {
  const at = (i / colourSteps) * (reliefColours.length - 1);
  const [from, to] = reliefColours.slice(Math.floor(at));
  return from.map((part, channel) => part + (at % 1) * (to[channel] - part));
}).flat();
const restDelay = 150; // ms for which the camera must stand before a picture gets all its pixels

/** @type {(base64: string) => Float32Array} */
function decodeNumbers(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

/** The maps as an image, which is painted anew only when the camera has moved, and coarsely while it moves. */
export class Reliefs {
  #image = document.createElement("canvas");
  #pose = "";
  #coarse = false;
  #timer = 0;

  /**
   * @param {Relief[]} reliefs
   * @param {() => void} redraw
   */
  constructor(reliefs, redraw) {
    this.maps = reliefs.map((relief) => ({ ...relief, boxes: decodeNumbers(relief.boxes), triangles: decodeNumbers(relief.triangles) }));
    this.redraw = redraw;
  }

  /** @type {(pen: CanvasRenderingContext2D, camera: Camera) => void} */
  paint(pen, camera) {
    if (this.maps.length === 0 || camera.width < 1 || camera.height < 1) return;
    const pose = [camera.azimuth, camera.elevation, camera.scale, camera.width, camera.height, camera.target].join();
    if (pose !== this.#pose) {
      this.#coarse = this.#pose !== "";
      this.#pose = pose;
      clearTimeout(this.#timer);
      if (this.#coarse) {
        this.#timer = setTimeout(() => {
          this.#pose = "";
          this.redraw();
        }, restDelay);
      }
      this.#render(camera);
    }
    pen.globalAlpha = 1;
    pen.drawImage(this.#image, 0, 0, camera.width, camera.height);
  }

  /** @param {Camera} camera */
  #render(camera) {
    const buffer = new DepthBuffer(camera, this.#coarse ? 0.5 : Math.min(devicePixelRatio, 2));
    for (const map of this.maps) buffer.add(map);
    const heights = this.maps.flatMap((map) => map.heights);
    Object.assign(this.#image, { width: buffer.width, height: buffer.height });
    this.#image.getContext("2d")?.putImageData(buffer.colour(Math.min(...heights), Math.max(...heights)), 0, 0);
  }
}

/** Its points are pixels across and down, and metres towards the eye from the camera's target. */
class DepthBuffer {
  corners = new Float64Array(12);

  /**
   * @param {Camera} camera
   * @param {number} density its pixels to each of the camera's
   */
  constructor(camera, density) {
    this.camera = camera;
    this.scale = camera.scale * density;
    this.width = Math.ceil(camera.width * density);
    this.height = Math.ceil(camera.height * density);
    this.depths = new Float32Array(this.width * this.height).fill(-Infinity);
    this.lights = new Float32Array(this.width * this.height);
    this.spans = new Float64Array(4 * this.height); // x and depth at the left and the right end of each row
  }

  /** @param {{ origin: Vec, yaw: number, boxes: Float32Array, triangles: Float32Array }} map */
  add({ origin, yaw, boxes, triangles }) {
    const { right, down, toEye, target } = this.camera;
    const see = (/** @type {Vec} */ way) => [this.scale * dot(way, right), this.scale * dot(way, down), dot(way, toEye)];
    /** @type {Vec[]} */
    const axes = [direction(yaw, 0), direction(yaw + Math.PI / 2, 0), [0, 0, 1]];
    const [x, y, depth] = see(addScaled(origin, -1, target));
    const frame = Float64Array.from([...axes.flatMap(see), x + this.width / 2, y + this.height / 2, depth]);
    const light = axes.map((axis) => dot(axis, lightFrom));
    this.#addBoxes(boxes, frame, light);
    this.#addTriangles(triangles, frame, light);
  }

  /** @type {(corner: number, frame: Float64Array, x: number, y: number, z: number) => void} */
  #place(corner, frame, x, y, z) {
    for (let k = 0; k < 3; k++) this.corners[3 * corner + k] = x * frame[k] + y * frame[3 + k] + z * frame[6 + k] + frame[9 + k];
  }

  /** @type {(boxes: Float32Array, frame: Float64Array, light: number[]) => void} */
  #addBoxes(boxes, frame, light) {
    const { corners } = this;
    const facing = [frame[2], frame[5], frame[8]];
    const lights = light.map((part, axis) => 0.8 + 0.24 * part * Math.sign(facing[axis]));
    const speck = 3 / this.scale; // m; a box below this size is a square of one shade
    for (let i = 0; i < boxes.length; i += 6) {
      const size = Math.max(boxes[i + 3], boxes[i + 4], boxes[i + 5]);
      this.#place(0, frame, boxes[i] + boxes[i + 3] / 2, boxes[i + 1] + boxes[i + 4] / 2, boxes[i + 2] + boxes[i + 5] / 2);
      const reach = size * this.scale;
      if (corners[0] < -reach || corners[1] < -reach || corners[0] > this.width + reach || corners[1] > this.height + reach) continue;
      if (size < speck) {
        this.#dot(reach / 2, lights[2]);
        continue;
      }
      for (let axis = 0; axis < 3; axis++) {
        if (Math.abs(facing[axis]) < 1e-6 || (axis < 2 && boxes[i + 5] === 0)) continue;
        const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
        this.#place(0, frame, boxes[i], boxes[i + 1], boxes[i + 2]);
        for (let k = 0; k < 3; k++) {
          if (facing[axis] > 0) corners[k] += boxes[i + 3 + axis] * frame[3 * axis + k];
          corners[3 + k] = corners[k] + boxes[i + 3 + u] * frame[3 * u + k];
          corners[9 + k] = corners[k] + boxes[i + 3 + v] * frame[3 * v + k];
          corners[6 + k] = corners[3 + k] + corners[9 + k] - corners[k];
        }
        this.#fill(4, lights[axis]);
      }
    }
  }

  /** @type {(t: Float32Array, frame: Float64Array, light: number[]) => void} */
  #addTriangles(t, frame, light) {
    for (let i = 0; i < t.length; i += 9) {
      for (let corner = 0; corner < 3; corner++) this.#place(corner, frame, t[i + 3 * corner], t[i + 3 * corner + 1], t[i + 3 * corner + 2]);
      let [lit, facing, area] = [0, 0, 0];
      for (let k = 0; k < 3; k++) {
        const [u, v] = [i + ((k + 1) % 3), i + ((k + 2) % 3)];
        const normal = (t[u + 3] - t[u]) * (t[v + 6] - t[v]) - (t[v + 3] - t[v]) * (t[u + 6] - t[u]);
        lit += normal * light[k];
        facing += normal * frame[3 * k + 2];
        area += normal * normal;
      }
      this.#fill(3, 0.8 + (0.24 * Math.sign(facing) * lit) / (Math.sqrt(area) || 1));
    }
  }

  /** @type {(half: number, light: number) => void} */
  #dot(half, light) {
    const { corners, width, depths, lights } = this;
    for (let y = Math.max(Math.floor(corners[1] - half), 0); y <= corners[1] + half && y < this.height; y++) {
      for (let x = Math.max(Math.floor(corners[0] - half), 0); x <= corners[0] + half && x < width; x++) {
        if (corners[2] <= depths[y * width + x]) continue;
        depths[y * width + x] = corners[2];
        lights[y * width + x] = light;
      }
    }
  }

  /** @type {(count: number, light: number) => void} */
  #fill(count, light) {
    const { corners, spans, width, depths, lights } = this;
    const first = Math.max(Math.floor(Math.min(corners[1], corners[4], corners[7], corners[3 * count - 2])), 0);
    const last = Math.min(Math.floor(Math.max(corners[1], corners[4], corners[7], corners[3 * count - 2])), this.height - 1);
    for (let y = first; y <= last; y++) {
      spans[4 * y] = Infinity;
      spans[4 * y + 2] = -Infinity;
    }
    for (let corner = 0; corner < count; corner++) this.#trace(3 * corner, 3 * ((corner + 1) % count), first, last);
    for (let y = first; y <= last; y++) {
      const [left, right] = [spans[4 * y], spans[4 * y + 2]];
      const slope = (spans[4 * y + 3] - spans[4 * y + 1]) / (right - left + 1e-12);
      for (let x = Math.max(Math.floor(left), 0); x <= right && x < width; x++) {
        const depth = spans[4 * y + 1] + slope * (Math.min(Math.max(x + 0.5, left), right) - left);
        if (depth <= depths[y * width + x]) continue;
        depths[y * width + x] = depth;
        lights[y * width + x] = light;
      }
    }
  }

  /**
   * Widens the spans of the rows that an edge touches.
   * @type {(from: number, to: number, first: number, last: number) => void}
   */
  #trace(from, to, first, last) {
    const { corners, spans } = this;
    const [fromY, toY] = [corners[from + 1], corners[to + 1]];
    const perRow = 1 / (toY - fromY + 1e-12);
    for (let y = Math.max(first, Math.floor(Math.min(fromY, toY))); y <= last && y <= Math.max(fromY, toY); y++) {
      for (let rim = y; rim <= y + 1; rim++) {
        const along = Math.min(Math.max((rim - fromY) * perRow, 0), 1);
        const x = corners[from] + along * (corners[to] - corners[from]);
        const depth = corners[from + 2] + along * (corners[to + 2] - corners[from + 2]);
        if (x < spans[4 * y]) {
          spans[4 * y] = x;
          spans[4 * y + 1] = depth;
        }
        if (x > spans[4 * y + 2]) {
          spans[4 * y + 2] = x;
          spans[4 * y + 3] = depth;
        }
      }
    }
  }

  /**
   * Colours each pixel by its height.
   * @type {(low: number, high: number) => ImageData}
   */
  colour(low, high) {
    const { width, height, depths, lights } = this;
    const { down, toEye, target } = this.camera;
    const image = new ImageData(width, height);
    const { data } = image;
    for (let y = 0; y < height; y++) {
      const level = target[2] + (down[2] * (y + 0.5 - height / 2)) / this.scale - low;
      for (let i = y * width; i < (y + 1) * width; i++) {
        if (lights[i] === 0) continue;
        const step = Math.floor((colourSteps * (level + toEye[2] * depths[i])) / (high - low));
        const colour = 3 * Math.min(Math.max(step, 0), colourSteps - 1);
        for (let channel = 0; channel < 3; channel++) data[4 * i + channel] = lights[i] * ramp[colour + channel];
        data[4 * i + 3] = 255;
      }
    }
    return image;
  }
}
