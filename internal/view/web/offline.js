// The page that `pcdbcbs view` writes.

import { byId, setText } from "./dom.js";
import { durationOf } from "./track.js";
import { Viewer } from "./viewer.js";

/** @type {ViewDocument} */
const embedded = JSON.parse(byId("document").textContent ?? "");
const { motion, team } = embedded;

const viewer = new Viewer(embedded, (picture) => {
  picture.addTeam(embedded.goal, { colour: team.goalColour, opacity: 0.4 });
  if (!motion) return picture.addTeam(embedded.start);
  picture.addTeam(embedded.start, { colour: team.link.stroke, opacity: 0.22 });
  if (motion.run) picture.addTeam(viewer.trace(picture, motion.run, team.runColour), { colour: team.runColour, opacity: 0.3 });
  picture.addTeam(viewer.trace(picture, motion.plan));
});

if (motion) {
  const valid = motion.faults.length === 0;
  setText(byId("verdict"), `${valid ? "valid" : "invalid"} plan of ${durationOf(motion.plan).toFixed(2)} s`);
  byId("verdict").dataset.tone = valid ? "good" : "bad";
} else {
  setText(byId("verdict"), "no plan");
  byId("panel").hidden = byId("transport").hidden = true;
}
