import { between, clamp, positionOf } from "./geometry.js";

/** @param {Track} track */
export const durationOf = (track) => track.times[track.times.length - 1];

/**
 * Returns the index of the last of the ascending times that is not after the given one, or 0.
 * @param {number[]} times
 * @param {number} time
 */
export const indexAt = (times, time) => Math.max(times.findLastIndex((t) => t <= time + 1e-9), 0);

/**
 * Blends positions. Attitudes change too little in a step to need it.
 * @type {(track: Track, time: number) => Frame}
 */
export function frameAt({ times, frames }, time) {
  const k = indexAt(times, time);
  if (k + 1 === times.length) return frames[k];
  const part = clamp((time - times[k]) / (times[k + 1] - times[k]) || 0, 0, 1);
  return frames[k].map((pose, body) => {
    const at = between(positionOf(pose), positionOf(frames[k + 1][body]), part);
    return [...at, pose[3], pose[4], pose[5], pose[6]];
  });
}

/**
 * Returns when a track comes nearest to a frame, from a given time on.
 * @type {(track: Track, frame: Frame, from: number) => number}
 */
export function nearestTime({ times, frames }, frame, from) {
  const first = indexAt(times, from);
  const distances = frames
    .slice(first)
    .map((other) => frame.reduce((sum, p, i) => sum + Math.hypot(p[0] - other[i][0], p[1] - other[i][1], p[2] - other[i][2]), 0));
  return times[first + distances.indexOf(Math.min(...distances))];
}
