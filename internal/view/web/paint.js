import { addScaled } from "./geometry.js";
/** @import { Camera } from "./camera.js" */
/** @import { Reliefs } from "./relief.js" */

/**
 * Fits a canvas to the camera, and paints the rulers' labels, the ground, the maps, and then marks in their order.
 * @param {HTMLCanvasElement} canvas
 * @param {Camera} camera
 * @param {Stage} stage
 * @param {Reliefs} reliefs
 * @param {Mark[]} marks
 */
export function paint(canvas, camera, { rulers, ground }, reliefs, marks) {
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const [width, height] = [camera.width, camera.height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, camera.width, camera.height);
  Object.assign(pen, { globalAlpha: 1, lineJoin: "round", textAlign: "center", textBaseline: "middle" });
  /** @type {Pixel[]} */
  const labelled = [];
  for (const ruler of rulers) paintRuler(pen, camera, ruler, labelled);
  for (const mark of ground) paintMark(pen, camera, mark);
  reliefs.paint(pen, camera);
  for (const mark of marks) paintMark(pen, camera, mark);
}

/** @type {(pen: CanvasRenderingContext2D, camera: Camera, mark: Mark) => void} */
function paintMark(pen, camera, { points, fill, stroke, width = 0, pixels = 0, opacity }) {
  const thickness = Math.max(width * camera.scale, pixels);
  pen.globalAlpha = opacity;
  pen.beginPath();
  if (points.length === 1) {
    pen.arc(...camera.project(points[0]), thickness / 2, 0, 2 * Math.PI);
    [fill, stroke] = [stroke, undefined];
  } else {
    for (const p of points) pen.lineTo(...camera.project(p));
  }
  if (fill) {
    pen.closePath();
    pen.fillStyle = fill;
    pen.fill();
  }
  if (stroke) {
    pen.strokeStyle = stroke;
    pen.lineWidth = thickness;
    pen.lineCap = opacity < 1 ? "butt" : "round"; // round ends would darken the joints
    pen.stroke();
  }
}

/**
 * Leaves out a label that would run into one of those already there, as where two rulers meet.
 * @type {(pen: CanvasRenderingContext2D, camera: Camera, ruler: Ruler, labelled: Pixel[]) => void}
 */
function paintRuler(pen, camera, { title, outward, ticks, labels }, labelled) {
  if (ticks.length < 2) return;
  const pixels = ticks.map((tick) => camera.project(tick));
  const [dx, dy] = [pixels[1][0] - pixels[0][0], pixels[1][1] - pixels[0][1]];
  const spacing = Math.hypot(dx, dy);
  if (spacing * (ticks.length - 1) < 24) return;

  const outside = camera.project(addScaled(ticks[0], 1, outward));
  const side = (outside[1] - pixels[0][1]) * dx - (outside[0] - pixels[0][0]) * dy < -1e-3 ? -1 : 1;
  const [outX, outY] = [(-side * dy) / spacing, (side * dx) / spacing];
  /** @type {(text: string, at: Pixel, distance: number) => void} */
  const beside = (text, [x, y], distance) => {
    /** @type {Pixel} */
    const at = [x + 1.4 * distance * outX, y + distance * outY];
    if (text !== title && labelled.some((other) => Math.abs(other[0] - at[0]) < 24 && Math.abs(other[1] - at[1]) < 12)) return;
    labelled.push(at);
    pen.fillText(text, ...at);
  };

  pen.fillStyle = "#7c8798";
  pen.font = "11px Inter, system-ui, sans-serif";
  const stride = Math.ceil(26 / spacing);
  pixels.forEach((at, i) => i % stride === 0 && beside(labels[i], at, 13));
  const visible = pixels.filter(([x, y]) => x > 0 && y > 0 && x < camera.width && y < camera.height);
  if (visible.length > 0) {
    const [first, last] = [visible[0], visible[visible.length - 1]];
    beside(title, [(first[0] + last[0]) / 2, (first[1] + last[1]) / 2], 33);
  }
}
