import { byId, element, inputById, setText } from "../dom.js";

const restingStates = ["idle", "hovering"];
const shownPlans = 5;

/** The live page's form, buttons and messages. */
export class Controls {
  #refusal = ""; // of this page's latest request
  #plans = "";
  #switching = false;
  #flies = false;

  constructor() {
    byId("goal").addEventListener("submit", (event) => {
      event.preventDefault();
      const [x, y] = [inputById("x").valueAsNumber, inputById("y").valueAsNumber];
      this.#request("goal", { x, y, z: this.height, yaw: this.yaw });
    });
    for (const command of ["execute", "stop", "takeoff", "land"]) {
      byId(command).addEventListener("click", () => this.#request(command));
    }
    document.addEventListener("keydown", (event) => event.key === "Escape" && this.#request("stop"));
    this.#guardEmergency();
    inputById("automatic").addEventListener("change", async () => {
      this.#switching = true;
      await this.#request(inputById("automatic").checked ? "automatic" : "manual");
      this.#switching = false;
    });
  }

  /** The height that the user asks for, or null to keep it. */
  get height() {
    return inputById("z").value === "" ? null : inputById("z").valueAsNumber;
  }

  get yaw() {
    return ((inputById("turn").valueAsNumber || 0) * Math.PI) / 180;
  }

  /** @param {Team} team */
  fit(team) {
    this.#flies = team.flies;
    for (const id of ["height", "takeoff", "land"]) byId(id).hidden = !team.flies;
  }

  /** @param {Vec} place */
  fill([x, y]) {
    [inputById("x").value, inputById("y").value] = [x.toFixed(2), y.toFixed(2)];
  }

  /** @param {Vec} place */
  planTo(place) {
    this.fill(place);
    byId("plan").click();
  }

  /** @param {Status | null} status null while the server cannot be reached */
  show(status) {
    const state = status ? status.state || "no executor" : "disconnected";
    setText(byId("verdict"), state.replace("_", " "));
    const sound = status?.state && state !== "emergency";
    byId("verdict").dataset.tone = sound ? (restingStates.includes(state) ? "good" : "busy") : "bad";
    setText(byId("notice"), status ? status.notice : "The page has lost its node. It shows the past, and cannot stop the robots.");
    setText(byId("refusal"), this.#refusal || (status?.refusal ?? ""));
    if (!status) return;

    // The nodes also log what they refuse.
    const reasons = [this.#refusal, status.refusal].filter(Boolean).map((text) => text.slice(text.indexOf(":") + 1).trim());
    const news = (status.warnings ?? []).filter((warning) => !reasons.some((reason) => warning.endsWith(reason)));
    setText(byId("warnings"), news.join("\n"));

    const automatic = inputById("automatic");
    automatic.disabled = status.autoExecute === null;
    if (!this.#switching) automatic.checked = status.autoExecute === true;
    setText(byId("progress"), progressOf(status, this.#flies));
    const plans = status.plans.map(({ duration }) => `${duration.toFixed(2)} s`);
    if (plans.length > shownPlans) plans.splice(1, plans.length - shownPlans + 1, "…");
    if (plans.join() !== this.#plans) byId("plans").replaceChildren(...plans.map((text) => element("li", "", text)));
    this.#plans = plans.join();
  }

  /** Multirotors fall when their motors are cut, so that takes two clicks. */
  #guardEmergency() {
    const button = byId("emergency");
    const label = button.textContent ?? "";
    const arm = (/** @type {boolean} */ armed) => setText(button, button.toggleAttribute("data-armed", armed) ? "Click again" : label);
    button.addEventListener("click", () => {
      const armed = button.hasAttribute("data-armed");
      if (armed) this.#request("emergency");
      else setTimeout(arm, 3000, false);
      arm(!armed);
    });
  }

  /**
   * @param {string} name
   * @param {object} [body]
   */
  async #request(name, body = {}) {
    this.#refusal = "";
    try {
      const reply = await fetch(name, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
      if (!reply.ok) this.#refusal = await reply.text();
    } catch {
      this.#refusal = `The request "${name}" did not reach the node.`;
    }
    setText(byId("refusal"), this.#refusal);
  }
}

/** @type {(status: Status, flies: boolean) => string} */
function progressOf({ planning, plans, state }, flies) {
  if (plans.length > 0) return `First plan after ${plans[0].after.toFixed(2)} s${planning ? "; improving…" : "."}`;
  if (!planning) return "Click the floor to set a goal, or type one and press Plan.";
  if (flies && state === "idle") return "Waiting for the team to take off…";
  return state === "" || restingStates.includes(state) ? "Planning…" : "Waiting for the team to come to rest…";
}
