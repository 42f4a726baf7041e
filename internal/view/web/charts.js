import { element, setText, svgElement } from "./dom.js";
import { clamp } from "./geometry.js";
import { indexAt } from "./track.js";

/** A chart over time, with a cursor that can be dragged. */
export class Chart {
  cursor = element("div", "cursor");
  reading = element("span", "reading");
  source = element("span", "source");

  /**
   * @param {Graph} graph
   * @param {number} duration
   * @param {(time: number) => void} seek
   */
  constructor(graph, duration, seek) {
    this.graph = graph;
    this.duration = duration;
    const plot = this.drawPlot();
    const follow = (/** @type {PointerEvent} */ event) => {
      const box = plot.getBoundingClientRect();
      if (event.type === "pointerdown") plot.setPointerCapture(event.pointerId);
      if (plot.hasPointerCapture(event.pointerId)) seek(clamp((event.clientX - box.left) / box.width, 0, 1) * duration);
    };
    plot.addEventListener("pointerdown", follow);
    plot.addEventListener("pointermove", follow);
    const heading = element("figcaption", "", element("b", "", graph.title), this.source, this.reading);
    this.figure = element("figure", "chart", heading, plot);
  }

  drawPlot() {
    const { lines, limit } = this.graph;
    const values = lines.flatMap((line) => line.values.filter((value) => value !== null));
    const low = values.reduce((a, b) => Math.min(a, b), 0);
    const high = values.reduce((a, b) => Math.max(a, b), Math.max(limit ?? 0, low + 0.01));
    const x = (/** @type {number} */ time) => (100 * time) / this.duration;
    const y = (/** @type {number} */ value) => 100 - (94 * (value - low)) / (high - low);

    const drawing = svgElement("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" });
    const plot = element("div", "plot", drawing, this.cursor);
    for (const value of roundValues(low, high, 3)) {
      drawing.append(svgElement("path", { d: `M0 ${y(value)}H100`, class: "grid" }));
      plot.appendChild(element("span", "y", String(value))).style.top = `${y(value)}%`;
    }
    for (const time of roundValues(0, this.duration, 6)) {
      plot.appendChild(element("span", "x", `${time} s`)).style.left = `${x(time)}%`;
    }
    if (limit !== null) drawing.append(svgElement("path", { d: `M0 ${y(limit)}H100`, class: "limit" }));
    for (const line of lines) {
      const moves = line.values.map((value, k) => {
        const command = (line.values[k - 1] ?? null) === null ? "M" : "L";
        return value === null ? "" : `${command}${x(line.times[k]).toFixed(2)} ${y(value).toFixed(2)}`;
      });
      drawing.append(svgElement("path", { d: moves.join(""), stroke: line.colour, class: "line" }));
    }
    return plot;
  }

  /**
   * Moves the cursor, and names the line that is most critical there.
   * @param {number} time
   */
  show(time) {
    const { lines, lowest, unit } = this.graph;
    this.cursor.style.left = `${(100 * time) / this.duration}%`;
    const [worst] = lines
      .map((line) => ({ name: line.name, value: line.values[indexAt(line.times, time)] ?? NaN }))
      .filter(({ value }) => !Number.isNaN(value))
      .sort((a, b) => (lowest ? a.value - b.value : b.value - a.value));
    setText(this.reading, worst ? `${worst.value.toFixed(["m/s", "N"].includes(unit) ? 2 : 1)} ${unit}` : "");
    setText(this.source, worst && lines.length > 1 ? `${lowest ? "least" : "most"}: ${worst.name}` : "");
  }
}

/**
 * Returns at most about so many multiples of 1, 2 or 5 times a power of ten.
 * @type {(low: number, high: number, most: number) => number[]}
 */
function roundValues(low, high, most) {
  const rough = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= 0.8 * rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(6)));
}
