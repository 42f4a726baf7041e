// The page that the view node serves.

import { byId } from "../dom.js";
import { clamp, placeFrame, positionOf } from "../geometry.js";
import { nearestTime } from "../track.js";
import { Viewer } from "../viewer.js";
import { Controls } from "./controls.js";
/** @import { Picture } from "../picture.js" */

class LivePage {
  /** @type {Status | null} */ status = null;
  /** @type {Pixel | null} */ pointer = null;
  /** @type {Frame[]} */ travelled = []; // by the anchor, along the current plan
  reached = NaN; // the time of that plan to which the team has come

  /**
   * @param {ViewDocument} shown
   * @param {Controls} controls
   */
  constructor(shown, controls) {
    this.controls = controls;
    this.viewer = new Viewer(shown, (picture) => this.compose(picture));
    this.viewer.onHover = (at) => {
      this.pointer = at;
      this.viewer.redraw();
    };
    this.viewer.onClick = (at) => {
      const place = this.placeUnder(at);
      if (place) controls.planTo(place);
      this.pointer = null; // the goal takes the place of its preview
    };
    controls.fit(shown.team);
    controls.fill(positionOf(shown.goal[0]));
    byId("hint").prepend("Click the floor to set a goal · ");
  }

  /**
   * Returns the goal above the floor at a pixel, moved so that the team is in the workspace.
   * Beside the floor there is none.
   * @type {(pixel: Pixel) => Vec | null}
   */
  placeUnder(pixel) {
    const { stage, start, goal } = this.viewer.shown;
    const foot = this.viewer.camera.pick(pixel, stage.floor);
    if (!foot || [0, 1].some((axis) => foot[axis] < stage.bounds[0][axis] || foot[axis] > stage.bounds[1][axis])) return null;
    const formation = placeFrame(goal, [0, 0, 0], this.controls.yaw);
    const [x, y] = [0, 1].map((axis) => {
      const offsets = formation.map((pose) => pose[axis]);
      return clamp(foot[axis], stage.free[0][axis] - Math.min(...offsets), stage.free[1][axis] - Math.max(...offsets));
    });
    const resting = this.status?.state === "following" ? this.viewer.motion?.plan.frames.at(-1) : this.status?.team;
    return [x, y, this.controls.height ?? (resting ?? start)[0][2]];
  }

  /** @param {Picture} picture */
  compose(picture) {
    const { shown, motion, player } = this.viewer;
    const { goalColour, runColour } = shown.team;
    const pointed = this.pointer && this.placeUnder(this.pointer);
    if (pointed) picture.addTeam(placeFrame(shown.goal, pointed, this.controls.yaw), { colour: goalColour, opacity: 0.25 });
    const goal = motion?.plan.frames.at(-1) ?? this.status?.goal ?? shown.goal;
    picture.addTeam(goal, { colour: this.status?.refusal ? runColour : goalColour, opacity: 0.45 });
    picture.addTrails(this.travelled, { colour: runColour, opacity: 0.9 });
    if (motion) {
      const preview = this.viewer.trace(picture, motion.plan);
      if (player.time !== this.reached && player.time < player.duration) picture.addTeam(preview, { opacity: 0.4 });
    }
    if (this.status?.team) picture.addTeam(this.status.team);
  }

  /** @param {Motion | null} motion */
  setMotion(motion) {
    [this.travelled, this.reached] = [[], NaN];
    this.viewer.setMotion(motion);
  }

  /** @param {Status} status */
  setStatus(status) {
    const { motion, player } = this.viewer;
    const wasFollowing = this.status?.state === "following";
    if (status.state === "following" && status.team && motion) {
      this.reached = nearestTime(motion.plan, status.team, (wasFollowing && this.reached) || 0);
      player.seek(this.reached);
      this.travelled.push(status.team.slice(0, 1));
    } else if (wasFollowing && ["hovering", "idle"].includes(status.state)) {
      player.seek(player.duration);
    }
    this.status = status;
    this.viewer.redraw();
  }
}

function connect() {
  const controls = new Controls();
  /** @type {LivePage | undefined} */ let page;
  /** @type {EventSource | undefined} */ let events;

  // A browser allows six connections to one server. Hidden tabs give theirs up, so that Stop gets through.
  const listenWhileVisible = () => {
    events?.close();
    if (document.hidden) return;
    events = new EventSource("events");
    events.addEventListener("document", ({ data }) => {
      /** @type {ViewDocument} */
      const shown = JSON.parse(data);
      if (!page) page = new LivePage(shown, controls);
      else if (JSON.stringify([shown.title, shown.team]) === JSON.stringify([page.viewer.shown.title, page.viewer.shown.team])) page.viewer.setShown(shown);
      else location.reload(); // the node has come back with another scene
    });
    events.addEventListener("motion", ({ data }) => page?.setMotion(JSON.parse(data)));
    events.addEventListener("status", ({ data }) => {
      const status = JSON.parse(data);
      page?.setStatus(status);
      controls.show(status);
    });
    events.addEventListener("error", () => controls.show(null));
  };
  document.addEventListener("visibilitychange", listenWhileVisible);
  listenWhileVisible();
}

connect();
