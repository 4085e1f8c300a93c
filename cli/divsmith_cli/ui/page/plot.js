// The alternatives, as area against time. Both axes are logarithmic.

import { html, svg } from "./dom.js";

const [WIDTH, HEIGHT] = [640, 320];
const [LEFT, RIGHT, TOP, BOTTOM] = [56, WIDTH - 16, 12, HEIGHT - 44];
const HINT = "Lower and further left is better. No other circuit beats a filled point in both. Click a point to choose it.";

function axis(values, from, to) {
  const [least, most] = [Math.min(...values) / 1.3, Math.max(...values) * 1.3];
  const place = (value) => from + ((to - from) * Math.log(value / least)) / Math.log(most / least);
  const digits = most / least < 8 ? [1, 1.5, 2, 3, 4, 5, 7] : [1, 2, 5];
  const powers = Array.from({ length: 10 }, (_, n) => 10 ** (n - 1));
  const ticks = powers.flatMap((power) => digits.map((digit) => Number((digit * power).toPrecision(2))));
  return { place, ticks: ticks.filter((tick) => least <= tick && tick <= most) };
}

const describe = ({ name, area, ns, mhz, latency }) =>
  `${name}: ${area} cells, ${ns} ns per division, latency ${latency}${mhz ? `, ${mhz} MHz` : ""}`;

// `choice` has a text for each field that the search varies. It is empty where the field is not set.
export function plot(points, state, onPick) {
  const x = axis(points.map(({ ns }) => ns), LEFT, RIGHT);
  const y = axis(points.map(({ area }) => area), BOTTOM, TOP);
  const isChosen = ({ choice }) => Object.entries(choice).every(([name, text]) => (state[name] ?? "") === text);
  const chosen = points.find(isChosen);
  const caption = html("figcaption", {}, chosen ? describe(chosen) : HINT);

  const mark = (point) => {
    const pick = () => onPick(Object.fromEntries(Object.entries({ ...state, ...point.choice }).filter(([, text]) => text)));
    const tell = () => (caption.textContent = describe(point));
    return svg("circle", {
      class: `point${point.on_front ? " front" : ""}${point === chosen ? " chosen" : ""}`,
      cx: x.place(point.ns),
      cy: y.place(point.area),
      r: 6,
      tabindex: 0,
      role: "button",
      "aria-label": describe(point),
      click: pick,
      keydown: (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        pick();
      },
      focus: tell,
      mouseenter: tell,
    });
  };
  const byTime = points.toSorted((a, b) => a.ns - b.ns);
  const front = byTime.filter((point) => point.on_front).map(({ ns, area }) => `${x.place(ns)},${y.place(area)}`);
  const grid = [
    ...x.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${x.place(tick)} ${TOP}V${BOTTOM}` }),
      svg("text", { x: x.place(tick), y: BOTTOM + 16, "text-anchor": "middle" }, `${tick}`),
    ]),
    ...y.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${LEFT} ${y.place(tick)}H${RIGHT}` }),
      svg("text", { x: LEFT - 6, y: y.place(tick) + 4, "text-anchor": "end" }, `${tick}`),
    ]),
  ];
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "group", "aria-label": "Area against time" },
    grid,
    svg("text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 6, "text-anchor": "middle" }, "time per division (ns)"),
    svg("text", { transform: `translate(12 ${BOTTOM / 2}) rotate(-90)`, "text-anchor": "middle" }, `cells (${points[0].unit})`),
    svg("polyline", { points: front.join(" ") }),
    byTime.map(mark),
  );
  return html("figure", { class: "plot" }, picture, caption);
}
