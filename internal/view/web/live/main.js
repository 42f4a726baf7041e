// The page that the view node serves.

import { byId } from "../dom.js";
import { placeFrame, positionOf } from "../geometry.js";
import { nearestTime } from "../track.js";
import { Viewer } from "../viewer.js";
import { Controls } from "./controls.js";
/** @import { Picture } from "../picture.js" */

class LivePage {
  /** @type {Status | null} */ status = null;
  /** @type {Pixel | null} */ pointer = null;
  /** @type {Frame[]} */ travelled = []; // by the anchor, along the current plan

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
    };
    controls.fit(shown.team);
    controls.fill(positionOf(shown.goal[0]));
    byId("hint").prepend("Click to set a goal · ");
  }

  /** @param {Pixel} pixel */
  placeUnder(pixel) {
    return this.viewer.camera.pick(pixel, this.controls.height ?? (this.status?.team ?? this.viewer.shown.start)[0][2]);
  }

  /** @param {Picture} picture */
  compose(picture) {
    const { shown, motion, player } = this.viewer;
    const { goalColour, runColour } = shown.team;
    const pointed = this.pointer && this.placeUnder(this.pointer);
    if (pointed) picture.addTeam(placeFrame(shown.goal, pointed, this.controls.yaw), { colour: goalColour, opacity: 0.25 });
    const goal = motion?.plan.frames.at(-1) ?? this.status?.goal;
    if (goal) picture.addTeam(goal, { colour: this.status?.refusal ? runColour : goalColour, opacity: 0.45 });
    picture.addTrails(this.travelled, { colour: runColour, opacity: 0.9 });
    if (motion) {
      const preview = this.viewer.trace(picture, motion.plan);
      if (this.status?.state !== "following" && player.time < player.duration) picture.addTeam(preview, { opacity: 0.4 });
    }
    if (this.status?.team) picture.addTeam(this.status.team);
  }

  /** @param {Motion | null} motion */
  setMotion(motion) {
    this.travelled = [];
    this.viewer.setMotion(motion);
  }

  /** @param {Status} status */
  setStatus(status) {
    const { motion, player } = this.viewer;
    const wasFollowing = this.status?.state === "following";
    if (status.state === "following" && status.team && motion) {
      player.seek(nearestTime(motion.plan, status.team, wasFollowing && !player.playing ? player.time : 0));
      this.travelled.push(status.team.slice(0, 1));
    } else if (wasFollowing) {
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
      else if (JSON.stringify([shown.title, shown.team]) === JSON.stringify([page.viewer.shown.title, page.viewer.shown.team])) page.viewer.shown = shown;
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
