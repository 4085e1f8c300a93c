// The ports, the timing, the formats and the results.

import { byId, html, svg, table } from "./dom.js";

const ROW = 22;
const CHARACTER = 7.3;
const PIN = 26;
const BOX = 96;

export function showDesign({ ports, timing, formats }) {
  byId("ports").replaceChildren(symbol(ports));
  byId("timing").replaceChildren(
    ...timing.map(([name, value, note]) =>
      html("div", {}, html("dt", {}, name), html("dd", {}, html("strong", {}, value), note)),
    ),
  );
  const rows = formats.map(({ port, format, bits, range, step }) => [port, format, bits, range, step]);
  byId("formats").replaceChildren(table(["Port", "Format", "Bits", "Range", "Step"], rows));
}

export function showResults(results) {
  byId("results").replaceChildren(results ? table(results.columns, results.rows) : "");
}

const portName = ({ name, width }) => (width > 1 ? `${name}[${width - 1}:0]` : name);

// A schematic symbol: the inputs on the left, and the outputs on the right.
function symbol(ports) {
  const [inputs, outputs] = ["input", "output"].map((side) => ports.filter((p) => p.direction === side));
  const margin = (side) => Math.max(...side.map((port) => portName(port).length)) * CHARACTER + PIN + 8;
  const [left, right] = [margin(inputs), margin(inputs) + BOX];
  const width = right + margin(outputs);
  const height = (Math.max(inputs.length, outputs.length) + 1) * ROW;

  const pin = (start, textX, anchor) => (port, index) => {
    const y = (index + 1) * ROW;
    return svg(
      "g",
      { class: port.width > 1 ? "pin bus" : "pin" },
      svg("title", {}, `${port.name}: ${port.meaning}`),
      svg("path", { class: "wire", d: `M${start} ${y}h${PIN - 6}` }),
      svg("path", { class: "arrow", d: `M${start + PIN} ${y}l-7 -4v8z` }),
      svg("text", { x: textX, y: y + 4, "text-anchor": anchor }, portName(port)),
    );
  };
  const label = `Inputs: ${inputs.map(portName).join(", ")}. Outputs: ${outputs.map(portName).join(", ")}.`;
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, width, role: "img", "aria-label": label },
    svg("rect", { x: left, y: 2, width: BOX, height: height - 4, rx: 6 }),
    svg("text", { class: "sign", x: left + BOX / 2, y: height / 2 + 11, "text-anchor": "middle" }, "÷"),
    inputs.map(pin(left - PIN, left - PIN - 5, "end")),
    outputs.map(pin(right, right + PIN + 5, "start")),
  );
}
