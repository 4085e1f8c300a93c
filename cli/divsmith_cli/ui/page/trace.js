// The trace: a waveform, or the steps of a combinational divider. The slider moves through either.

import { byId, html, svg } from "./dom.js";

const HEIGHT = 22;
const CHARACTER = 6.7;
const LONGEST_TEXT = 18;

const slider = byId("step");
let showPosition = () => {};

function moveTo(position) {
  slider.value = position;
  showPosition(slider.valueAsNumber);
}

slider.addEventListener("input", () => moveTo(slider.value));
byId("step-back").addEventListener("click", () => moveTo(slider.valueAsNumber - 1));
byId("step-forward").addEventListener("click", () => moveTo(slider.valueAsNumber + 1));
byId("trace").addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step) return;
  event.preventDefault();
  moveTo(slider.valueAsNumber + step);
});

export function showTrace(trace) {
  byId("stepper").hidden = byId("trace").hidden = byId("trace-note").hidden = !trace;
  if (!trace) return;
  const cut = trace.complete === false ? `Only the first ${trace.cycles} cycles are shown; divsmith eval --trace --json has all. ` : "";
  byId("trace-note").textContent = `${cut}The names are those in the generated file. Values are binary, or hexadecimal after 0x.`;
  slider.max = (trace.steps?.length ?? trace.cycles) - 1;
  showPosition = trace.steps ? drawSteps(trace.steps) : drawWaveform(trace);
  moveTo(slider.value);
}

function drawSteps(steps) {
  const value = ([name, text]) => html("code", {}, `${name} = `, html("b", {}, text));
  const items = steps.map(({ title, values }, index) =>
    html("li", { click: () => moveTo(index) }, html("p", {}, title), values.map(value)),
  );
  byId("trace").replaceChildren(html("ol", { class: "steps" }, items));
  return (position) => {
    items.forEach((item, index) => item.classList.toggle("current", index === position));
    byId("step-name").textContent = `${position + 1} of ${steps.length}`;
    reveal("scrollTop", items[position].offsetTop, items[position].offsetHeight, byId("trace").clientHeight);
  };
}

function drawWaveform({ signals, cycles }) {
  const longest = Math.max(...signals.map(({ changes }) => changes[0][1].length));
  const pitch = Math.max(Math.min(longest, LONGEST_TEXT) * CHARACTER + 14, cycles < 10 ? 84 : 56);
  const size = { width: pitch * cycles, height: HEIGHT };
  const click = (event) => moveTo(Math.floor((event.clientX - event.currentTarget.getBoundingClientRect().left) / pitch));
  const row = (style, name, value, drawing) =>
    html("div", { class: `row ${style}` }, html("div", { class: "label" }, name, value), svg("svg", { ...size, click }, drawing));

  const numbers = Array.from({ length: cycles }, (_, n) => svg("text", { x: (n + 0.5) * pitch, y: 15 }, `${n}`));
  const values = signals.map(() => html("b", {}));
  const rows = signals.map((signal, index) => {
    const name = html("span", { title: signal.note ? `${signal.name}: ${signal.note}` : signal.name }, signal.name);
    const runs = signal.changes.map(([start, text], n) => ({
      from: start * pitch,
      to: (signal.changes[n + 1]?.[0] ?? cycles) * pitch,
      text,
    }));
    return row(signal.kind, name, values[index], signal.width === 1 ? bit(runs) : bus(runs));
  });
  const cursor = html("div", { class: "cursor" });
  const ruler = row("ruler", html("span", {}, "cycle"), null, numbers);
  byId("trace").replaceChildren(html("div", { class: "waveform" }, ruler, rows, cursor));

  return (cycle) => {
    signals.forEach(({ changes }, index) => {
      const [start, text] = changes.findLast(([first]) => first <= cycle);
      values[index].textContent = shortened(text, LONGEST_TEXT);
      values[index].title = text;
      values[index].className = start === cycle && cycle > 0 ? "changed" : "";
    });
    const labels = ruler.firstChild.offsetWidth;
    cursor.style.cssText = `left: ${labels + cycle * pitch}px; width: ${pitch}px`;
    byId("step-name").textContent = `cycle ${cycle}`;
    reveal("scrollLeft", cycle * pitch, pitch, byId("trace").clientWidth - labels);
  };
}

function bit(runs) {
  const level = (text) => (text === "1" ? 4 : HEIGHT - 4);
  const d = runs.map(({ to, text }) => `V${level(text)}H${to}`).join("");
  return [svg("path", { d: `M0 ${level(runs[0].text)}${d}` })];
}

function bus(runs) {
  const outline = ({ from, to }) => `M${from} 11l3 -8H${to - 3}l3 8l-3 8H${from + 3}z`;
  const texts = runs.map(({ from, to, text }) =>
    svg("text", { x: from + 7, y: 15 }, shortened(text, Math.floor((to - from - 12) / CHARACTER))),
  );
  return [svg("path", { class: "bus", d: runs.map(outline).join("") }), ...texts];
}

const shortened = (text, most) => (text.length <= most ? text : `0x…${text.slice(3 - most)}`);

// Scrolls the trace alone. `scrollIntoView` would move the whole page while the user types.
function reveal(axis, start, length, visible) {
  const box = byId("trace");
  box[axis] = Math.min(Math.max(box[axis], start + length - visible), start);
}
