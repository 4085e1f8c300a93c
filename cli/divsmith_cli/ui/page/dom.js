// Builds elements. A string always becomes a text node, so no input can become markup.

export const byId = (id) => document.getElementById(id);

export const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== null) element.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child !== null) element.append(child);
  return element;
}

export function table(columns, rows) {
  const head = html("tr", {}, columns.map((text) => html("th", { scope: "col" }, text)));
  const row = ([name, ...cells]) =>
    html("tr", {}, html("th", { scope: "row" }, name), cells.map((text) => html("td", {}, text)));
  return html("table", {}, html("thead", {}, head), html("tbody", {}, rows.map(row)));
}
