import { addScaled, between, clamp, direction, dot } from "./geometry.js";

const degree = Math.PI / 180;

/** A camera with parallel rays. It has the same conventions as camera.go. */
export class Camera {
  /** @type {Vec} */ target = [0, 0, 0];
  /** @type {Vec} */ right = [1, 0, 0];
  /** @type {Vec} */ down = [0, -1, 0];
  /** @type {Vec} */ toEye = [0, 0, 1];
  azimuth = -90;
  elevation = 90;
  zoom = 1;
  scale = 1; // pixels per metre
  width = 1;
  height = 1;
  /** @type {Pixel} */ extent = [1, 1]; // the metres that fill the picture at zoom 1

  /**
   * @param {number} azimuth
   * @param {number} elevation
   */
  turnTo(azimuth, elevation) {
    this.azimuth = azimuth;
    this.elevation = clamp(elevation, 0, 90);
    const [a, e] = [this.azimuth * degree, this.elevation * degree];
    this.right = direction(a + Math.PI / 2, 0);
    this.down = direction(a, e - Math.PI / 2);
    this.toEye = direction(a, e);
  }

  /** @param {[Vec, Vec]} box */
  frame([low, high]) {
    const size = addScaled(high, -1, low);
    const reach = (/** @type {Vec} */ axis) => axis.reduce((sum, part, i) => sum + Math.abs(part) * size[i], 0);
    this.target = between(low, high, 0.5);
    this.extent = [reach(this.right), reach(this.down)];
    this.zoom = 1;
    this.resize(this.width, this.height);
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  resize(width, height) {
    const margin = 150; // pixels, for labels
    [this.width, this.height] = [width, height];
    this.scale = this.zoom * Math.min(...[width, height].map((size, i) => Math.max(size - margin, size / 2) / this.extent[i]));
  }

  /**
   * Keeps what is under a pixel in its place.
   * @param {number} factor
   * @param {Pixel} pixel
   */
  zoomAt(factor, [x, y]) {
    const [dx, dy] = [x - this.width / 2, y - this.height / 2];
    this.pan(-dx, -dy);
    this.zoom = clamp(this.zoom * factor, 0.1, 100);
    this.resize(this.width, this.height);
    this.pan(dx, dy);
  }

  /** @type {(dx: number, dy: number) => void} */
  pan(dx, dy) {
    this.target = addScaled(addScaled(this.target, -dx / this.scale, this.right), -dy / this.scale, this.down);
  }

  /** @type {(p: Vec) => Pixel} */
  project(p) {
    const offset = addScaled(p, -1, this.target);
    return [this.width / 2 + this.scale * dot(offset, this.right), this.height / 2 + this.scale * dot(offset, this.down)];
  }

  /**
   * Returns the point at height z under a pixel, or null if the view is too level to tell.
   * @type {(pixel: Pixel, z: number) => Vec | null}
   */
  pick([x, y], z) {
    if (this.elevation < 5) return null;
    const across = addScaled(this.target, (x - this.width / 2) / this.scale, this.right);
    const onScreen = addScaled(across, (y - this.height / 2) / this.scale, this.down);
    return addScaled(onScreen, (z - onScreen[2]) / this.toEye[2], this.toEye);
  }

  /**
   * Reports whether the ray from p to the eye meets one of the convex solids.
   * @param {Vec} p
   * @param {Stage["obstacles"]} solids
   */
  hidden(p, solids) {
    return solids.some((faces) => {
      let [enters, leaves] = [0, Infinity];
      for (const { normal, points } of faces) {
        const outside = dot(normal, p) - dot(normal, points[0]);
        const rate = dot(normal, this.toEye);
        if (rate > 0) leaves = Math.min(leaves, -outside / rate);
        else if (rate < 0) enters = Math.max(enters, -outside / rate);
        else if (outside > 0) return false;
        if (enters > leaves) return false;
      }
      return true;
    });
  }
}
