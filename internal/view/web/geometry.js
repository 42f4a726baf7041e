/** @type {(a: Vec, b: Vec) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vec, scale: number, b: Vec) => Vec} */
export const addScaled = (a, scale, b) => [a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]];

/** @type {(a: Vec, b: Vec, t: number) => Vec} */
export const between = (a, b, t) => addScaled(a, t, addScaled(b, -1, a));

/** @type {(a: Vec, b: Vec) => Vec} */
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(p: Vec, z: number) => Vec} */
export const atHeight = (p, z) => [p[0], p[1], z];

/** @type {(points: Vec[]) => Vec} */
export const centreOf = (points) => points.reduce((sum, p) => addScaled(sum, 1 / points.length, p), [0, 0, 0]);

/** @type {(azimuth: number, elevation: number) => Vec} */
export const direction = (azimuth, elevation) => [
  Math.cos(elevation) * Math.cos(azimuth),
  Math.cos(elevation) * Math.sin(azimuth),
  Math.sin(elevation),
];

/** @type {(pose: Pose) => Vec} */
export const positionOf = (pose) => [pose[0], pose[1], pose[2]];

/** @type {(pose: Pose, v: Vec) => Vec} */
export function rotate(pose, v) {
  /** @type {Vec} */
  const axis = [pose[3], pose[4], pose[5]];
  return addScaled(v, 2, cross(axis, addScaled(cross(axis, v), pose[6], v)));
}

/**
 * Takes a point from a body's frame to the world's.
 * @type {(pose: Pose, local: Vec) => Vec}
 */
export const carry = (pose, local) => addScaled(positionOf(pose), 1, rotate(pose, local));

/**
 * Turns a team about the vertical, and moves its anchor to a place.
 * @type {(frame: Frame, place: Vec, yaw: number) => Frame}
 */
export function placeFrame(frame, place, yaw) {
  const [sin, cos] = [Math.sin(yaw / 2), Math.cos(yaw / 2)];
  return frame.map((pose) => {
    const [x, y, z, w] = pose.slice(3);
    const at = carry([...place, 0, 0, sin, cos], addScaled(positionOf(pose), -1, positionOf(frame[0])));
    return [...at, cos * x - sin * y, cos * y + sin * x, cos * z + sin * w, cos * w - sin * z];
  });
}
