import { addScaled, atHeight, between, carry, centreOf, dot, positionOf, rotate } from "./geometry.js";
/** @import { Camera } from "./camera.js" */

const shadowOpacity = 0.13;
const linkPieces = 6; // so that a link can be partly hidden
const trailPoints = 250; // at most

/** One instant of a scene, collected as marks and then sorted for painting. */
export class Picture {
  /** @type {Mark[]} */ shadows = [];
  /** @type {{ mark: Mark, hidden: boolean }[]} */ trails = [];
  /** @type {Mark[]} */ bodies = [];

  /**
   * @param {ViewDocument} shown
   * @param {Camera} camera
   * @param {number} time of the plan, for obstacles that move
   */
  constructor({ stage, team }, camera, time) {
    this.stage = { ...stage, obstacles: stage.obstacles.concat(stage.movers.map((mover) => moverAt(mover, time))) };
    this.team = team;
    this.camera = camera;
    this.bodies.push(...stage.via);
  }

  /**
   * @param {Frame} frame
   * @param {{ opacity?: number, colour?: string }} [ghost] tints the team, which then casts no shadow
   */
  addTeam(frame, ghost) {
    const marks = this.teamMarks(frame);
    const { opacity = 1, colour } = ghost ?? {};
    for (const mark of marks) {
      this.bodies.push({ ...(colour ? tinted(mark, colour) : mark), opacity: mark.opacity * opacity });
      if (!ghost) this.addShadow(mark);
    }
    if (this.team.flies) {
      const anchor = positionOf(frame[0]);
      const foot = atHeight(anchor, this.stage.floor);
      const stroke = colour ?? this.team.bodies[0].colour;
      this.addLine([anchor, foot], { stroke, pixels: 1, opacity: 0.25 });
      this.shadows.push({ points: [foot], stroke, pixels: 4, opacity: 0.4 });
    }
  }

  /** @param {Frame} frame */
  teamMarks(frame) {
    /** @type {Mark[]} */
    const marks = frame.flatMap((pose, body) =>
      this.team.bodies[body].marks.map((mark) => ({
        ...mark,
        points: mark.points.map((p) => carry(pose, p)),
        normal: mark.normal && rotate(pose, mark.normal),
      })),
    );
    const { link, links } = this.team;
    for (const ends of links) {
      const [a, b] = ends.map((body, end) => carry(frame[body], link.points[end]));
      for (let i = 0; i < linkPieces; i++) {
        marks.push({ ...link, points: [between(a, b, i / linkPieces), between(a, b, (i + 1) / linkPieces)] });
      }
    }
    return marks;
  }

  /**
   * Draws the path of every body, and the anchor's more strongly. Paths with a colour of their own
   * are wider and paler, and belong beneath the plan's.
   * @param {Frame[]} frames
   * @param {{ opacity: number, colour?: string }} style
   */
  addTrails(frames, { opacity, colour }) {
    const stride = Math.ceil(frames.length / trailPoints);
    const kept = frames.filter((_, k) => k % stride === 0 || k === frames.length - 1);
    for (const body of frames[0]?.keys() ?? []) {
      const points = kept.map((frame) => positionOf(frame[body]));
      const stroke = colour ?? this.team.bodies[body].colour;
      const pixels = (body === 0 ? 2 : 1.4) * (colour ? 1.8 : 1);
      const style = { stroke, pixels, opacity: opacity * (colour ? (body === 0 ? 0.75 : 0.3) : 1) };
      this.addLine(points, style);
      if (body === 0 && points.length > 1) this.addShadow({ ...style, points });
    }
  }

  /**
   * Breaks a line where it goes behind an obstacle or comes out again.
   * @param {Vec[]} points
   * @param {Omit<Mark, "points">} style
   */
  addLine(points, style) {
    const hidden = points.map((p) => this.camera.hidden(p, this.stage.obstacles));
    for (let from = 0, k = 1; k < points.length; k++) {
      if (k === points.length - 1 || hidden[k] !== hidden[from]) {
        this.trails.push({ mark: { ...style, points: points.slice(from, k + 1) }, hidden: hidden[from] });
        from = k;
      }
    }
  }

  /** @param {Mark} mark */
  addShadow(mark) {
    if (!this.team.flies) return;
    const points = mark.points.map((p) => atHeight(p, this.stage.floor));
    this.shadows.push({ ...tinted(mark, this.team.bodies[0].colour), points, opacity: mark.opacity * shadowOpacity });
  }

  /** Lists what obstacles hide, then the obstacles, which are translucent, then the rest. */
  backToFront() {
    const { toEye } = this.camera;
    const sorted = (/** @type {Mark[]} */ marks) =>
      marks
        .filter((mark) => !mark.normal || dot(mark.normal, toEye) > 1e-6)
        .map((mark) => ({ mark, centre: centreOf(mark.points) }))
        .sort((a, b) => dot(a.centre, toEye) - dot(b.centre, toEye));
    const moving = this.trails.concat(
      sorted(this.bodies).map(({ mark, centre }) => ({ mark, hidden: this.camera.hidden(centre, this.stage.obstacles) })),
    );
    const layers = [moving.filter((m) => m.hidden), sorted(this.stage.obstacles.flat()), moving.filter((m) => !m.hidden)];
    return this.shadows.concat(layers.flat().map(({ mark }) => mark));
  }
}

/** @type {(mover: Stage["movers"][number], time: number) => Required<Mark>[]} */
function moverAt({ faces, times, shifts }, time) {
  const k = times.slice(0, -1).findLastIndex((begins) => begins <= time);
  const shift = between(shifts[k], shifts[k + 1], (time - times[k]) / (times[k + 1] - times[k]));
  return faces.map((face) => ({ ...face, points: face.points.map((p) => addScaled(p, 1, shift)) }));
}

/** @type {(mark: Mark, colour: string) => Mark} */
const tinted = (mark, colour) => ({ ...mark, fill: mark.fill && colour, stroke: mark.stroke && colour });
