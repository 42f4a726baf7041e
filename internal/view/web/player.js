import { byId, inputById, setText } from "./dom.js";

const restAtEnd = 1; // seconds before the motion starts again

/** The play button, the time slider and the clock behind them. */
export class Player {
  duration = 0;
  playing = false;
  #clock = 0; // runs past the duration while the team rests
  #slider = inputById("time");

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
    byId("play").addEventListener("click", () => this.play(!this.playing));
    this.#slider.addEventListener("input", () => this.seek(this.#slider.valueAsNumber));
    document.addEventListener("keydown", (event) => {
      if (event.key !== " " || (event.target instanceof Element && event.target.matches("button, select, [type=checkbox]"))) return;
      event.preventDefault();
      this.play(!this.playing);
    });
  }

  get time() {
    return Math.min(this.#clock, this.duration);
  }

  /** @param {number} duration zero if there is nothing to play */
  load(duration) {
    if (this.duration === 0) this.#clock = 0; // a better plan goes on from where the one before it was
    this.duration = duration;
    this.#slider.max = String(duration);
    byId("transport").inert = duration === 0;
    this.play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  /** @param {boolean} playing */
  play(playing) {
    this.playing = playing && this.duration > 0;
    if (this.playing && this.#clock >= this.duration) this.#clock = 0;
    byId("play").ariaLabel = this.playing ? "Pause" : "Play";
    this.#update();
  }

  /** @param {number} time */
  seek(time) {
    this.#clock = time;
    this.play(false);
  }

  /** @param {number} seconds of the wall clock */
  advance(seconds) {
    if (!this.playing) return;
    this.#clock += seconds * (this.#clock < this.duration ? Number(inputById("rate").value) : 1);
    if (this.#clock > this.duration + restAtEnd) this.#clock = 0;
    this.#update();
  }

  #update() {
    this.#slider.valueAsNumber = this.time;
    setText(byId("clock"), `${this.time.toFixed(2)} / ${this.duration.toFixed(2)} s`);
    this.changed();
  }
}
