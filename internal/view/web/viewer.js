import { Camera } from "./camera.js";
import { Chart } from "./charts.js";
import { byId, element, setText } from "./dom.js";
import { orbit } from "./orbit.js";
import { paint } from "./paint.js";
import { Picture } from "./picture.js";
import { Player } from "./player.js";
import { Reliefs } from "./relief.js";
import { durationOf, frameAt, indexAt } from "./track.js";

/** What both pages have: the scene, the player and the charts. */
export class Viewer {
  camera = new Camera();
  player = new Player(() => this.redraw());
  /** @type {Motion | null} */ motion = null;
  /** @type {(at: Pixel) => void} */ onClick = () => {};
  /** @type {(at: Pixel | null) => void} */ onHover = () => {};
  /** @type {Chart[]} */ #charts = [];
  #canvas = /** @type {HTMLCanvasElement} */ (byId("scene"));
  #reliefs;
  #requested = false;
  #drawnAt = 0;

  /**
   * @param {ViewDocument} shown
   * @param {(picture: Picture) => void} compose adds whatever moves
   */
  constructor(shown, compose) {
    this.shown = shown;
    this.compose = compose;
    this.#reliefs = new Reliefs(shown.maps ?? [], () => this.redraw());
    document.title = `${shown.title} · pcdbcbs`;
    setText(byId("title"), shown.title);
    setText(byId("about"), shown.about);

    orbit(this.#canvas, this.camera, {
      moved: () => this.redraw(),
      clicked: (at) => this.onClick(at),
      hovered: (at) => this.onHover(at),
    });
    new ResizeObserver(() => this.redraw()).observe(this.#canvas);
    const { azimuth, elevation } = shown.stage.camera;
    byId("oblique").addEventListener("click", () => this.lookFrom(azimuth, elevation));
    byId("top").addEventListener("click", () => this.lookFrom(-90, 90));
    byId("side").addEventListener("click", () => this.lookFrom(-90, 0));
    this.lookFrom(azimuth, elevation);
    this.setMotion(shown.motion);
  }

  /** @type {(azimuth: number, elevation: number) => void} */
  lookFrom(azimuth, elevation) {
    this.camera.turnTo(azimuth, elevation);
    this.camera.frame(this.shown.stage.bounds);
    this.redraw();
  }

  /**
   * Takes the same team's scene anew, and brings a floor that has grown into the picture.
   * @param {ViewDocument} shown
   */
  setShown(shown) {
    const size = (/** @type {Stage} */ { bounds: [low, high] }) => Math.hypot(high[0] - low[0], high[1] - low[1]);
    const resized = Math.abs(size(shown.stage) / size(this.shown.stage) - 1) > 0.05;
    this.shown = shown;
    if (shown.maps) this.#reliefs = new Reliefs(shown.maps, () => this.redraw());
    if (resized) this.lookFrom(this.camera.azimuth, this.camera.elevation);
  }

  /** @param {Motion | null} motion */
  setMotion(motion) {
    this.motion = motion;
    const duration = motion ? Math.max(durationOf(motion.plan), durationOf(motion.run ?? motion.plan)) : 0;
    this.#charts = (motion?.charts ?? []).map((graph) => new Chart(graph, duration, (time) => this.player.seek(time)));
    byId("charts").replaceChildren(...this.#charts.map((chart) => chart.figure));
    byId("faults").replaceChildren(...(motion?.faults ?? []).map((fault) => element("li", "", fault)));

    const { bodies, goalColour, runColour } = this.shown.team;
    const entries = [...bodies.slice(1), bodies[0], { name: this.shown.stage.via.length > 0 ? "goal and via points" : "goal", colour: goalColour }];
    if (motion?.run) entries.push({ name: motion.run.name, colour: runColour });
    byId("legend").replaceChildren(
      ...entries.map(({ name, colour }) => {
        const entry = element("li", "", name);
        entry.style.setProperty("--colour", colour);
        return entry;
      }),
    );
    this.player.load(duration);
  }

  /**
   * Draws a track's paths up to the player's time, and returns its frame then.
   * @param {Picture} picture
   * @param {Track} track
   * @param {string} [colour]
   */
  trace(picture, track, colour) {
    const now = frameAt(track, this.player.time);
    const k = indexAt(track.times, this.player.time) + 1;
    picture.addTrails([now, ...track.frames.slice(k)], { opacity: 0.3, colour });
    picture.addTrails([...track.frames.slice(0, k), now], { opacity: 0.95, colour });
    return now;
  }

  /** Asks for one drawing, however often it is called before that. */
  redraw() {
    if (this.#requested) return;
    this.#requested = true;
    requestAnimationFrame((now) => {
      const longestStep = 0.25; // seconds, as after a pause
      this.player.advance(Math.min((now - this.#drawnAt) / 1000, longestStep));
      [this.#requested, this.#drawnAt] = [false, now];
      this.#draw();
      if (this.player.playing) this.redraw();
    });
  }

  #draw() {
    this.camera.resize(this.#canvas.clientWidth, this.#canvas.clientHeight);
    const picture = new Picture(this.shown, this.camera, this.motion ? Math.min(this.player.time, durationOf(this.motion.plan)) : 0);
    this.compose(picture);
    paint(this.#canvas, this.camera, this.shown.stage, this.#reliefs, picture.backToFront());
    for (const chart of this.#charts) chart.show(this.player.time);
  }
}
