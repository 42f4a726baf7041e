/** @import { Camera } from "./camera.js" */

const degreesPerPixel = 0.35;
const clickSlack = 4; // pixels that a click may wander

/**
 * Lets mouse, touch and keys move a camera.
 * @param {HTMLElement} surface
 * @param {Camera} camera
 * @param {{ moved: () => void, clicked: (at: Pixel) => void, hovered: (at: Pixel | null) => void }} on
 */
export function orbit(surface, camera, on) {
  /** @type {Map<number, Pixel>} */
  const pointers = new Map();
  let wandered = 0;
  /** @type {(event: MouseEvent) => Pixel} */
  const pixelOf = (event) => {
    const box = surface.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  /** @type {(dx: number, dy: number) => void} */
  const turn = (dx, dy) => camera.turnTo(camera.azimuth - dx * degreesPerPixel, camera.elevation + dy * degreesPerPixel);

  surface.addEventListener("pointerdown", (event) => {
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    wandered = pointers.size > 1 ? Infinity : 0;
  });
  surface.addEventListener("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!from) return on.hovered(to);
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    pointers.set(event.pointerId, to);
    wandered += Math.hypot(dx, dy);
    if (wandered <= clickSlack) return;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const gap = (/** @type {Pixel} */ p) => Math.hypot(p[0] - other[0], p[1] - other[1]) + 1;
      camera.zoomAt(gap(to) / gap(from), other);
      camera.pan(dx / 2, dy / 2);
    } else if (event.shiftKey || event.buttons !== 1) camera.pan(dx, dy);
    else turn(dx, dy);
    on.hovered(null);
    on.moved();
  });
  surface.addEventListener("pointerup", (event) => {
    const plain = event.button === 0 && !event.shiftKey;
    if (pointers.delete(event.pointerId) && wandered <= clickSlack && plain) on.clicked(pixelOf(event));
  });
  surface.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  surface.addEventListener("pointerleave", () => on.hovered(null));
  surface.addEventListener("contextmenu", (event) => event.preventDefault());

  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    camera.zoomAt(Math.exp(-pixels / 600), pixelOf(event));
    on.moved();
  };
  surface.addEventListener("wheel", onWheel, { passive: false });

  const zoom = (/** @type {number} */ factor) => camera.zoomAt(factor, [camera.width / 2, camera.height / 2]);
  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    ArrowLeft: () => turn(-15, 0),
    ArrowRight: () => turn(15, 0),
    ArrowUp: () => turn(0, -15),
    ArrowDown: () => turn(0, 15),
    "+": () => zoom(1.2),
    "-": () => zoom(1 / 1.2),
  };
  surface.addEventListener("keydown", (event) => {
    const act = keys[event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
    on.moved();
  });
}
