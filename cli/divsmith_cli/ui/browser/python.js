// A web worker that runs divsmith under Pyodide.

import { loadPyodide } from "./pyodide/pyodide.mjs";

// The last line of a traceback says what went wrong.
const report = (error) => postMessage({ error: error.message.trim().split("\n").pop() });

try {
  const archive = fetch("packages.zip").then((response) => response.arrayBuffer());
  const pyodide = await loadPyodide();
  pyodide.unpackArchive(await archive, "zip");
  const { answer } = pyodide.pyimport("divsmith_cli.ui.answers");
  onmessage = ({ data }) => {
    try {
      postMessage({ answer: answer(data.question, data.state) });
    } catch (error) {
      report(error);
    }
  };
  postMessage({ ready: true });
} catch (error) {
  report(error);
}
