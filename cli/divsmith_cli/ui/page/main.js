// Joins the parts of the page. The state is the text of each field, and the address holds it.

import { Form } from "./ask.js";
import { ask } from "./backend.js";
import { byId } from "./dom.js";
import { Files } from "./take.js";
import { showTrace } from "./trace.js";
import { Jobs } from "./trust.js";
import { showDesign, showResults } from "./understand.js";

const TYPING_PAUSE_MS = 60;
const QUIET_WAIT_MS = 500;

const description = await (await fetch("form.json")).json();
const form = new Form(description, () => update(TYPING_PAUSE_MS), choose);
const files = new Files();
const jobs = new Jobs(choose);
let pending = new AbortController();

// An example or an alternative is a step in the browser's history. A keystroke is not.
function choose(state) {
  history.pushState(null, "", addressOf(state));
  readAddress();
}

const addressOf = (state) => `#${new URLSearchParams(state)}`;

function readAddress() {
  form.state = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  update(0);
}

async function update(pause) {
  pending.abort();
  pending = new AbortController();
  const { signal } = pending;
  const state = form.state;
  byId("answer").setAttribute("aria-busy", "true");
  files.show(null);
  jobs.suspend();
  const slow = setTimeout(() => signal.aborted || showStatus("Working ..."), QUIET_WAIT_MS);
  await new Promise((resolve) => setTimeout(resolve, pause));
  if (signal.aborted) return;
  history.replaceState(null, "", addressOf(state));
  const answer = await ask("design", state, signal).catch((error) => ({
    refusal: { reason: error.message, fields: [] },
  }));
  clearTimeout(slow);
  if (!signal.aborted) show(answer, state);
}

function show(answer, state) {
  const { refusal } = answer;
  byId("answer").setAttribute("aria-busy", "false");
  byId("answer").classList.toggle("outdated", Boolean(refusal));
  if (refusal) {
    form.showRefusal(refusal);
    showStatus(`No divider: ${refusal.reason}`, "failed");
    return;
  }
  byId("answer").classList.add("filled");
  showStatus(`${answer.module}: ${answer.summary}`);
  form.showDefaults(answer.defaults);
  form.showOperands(answer.operands, answer.modes);
  form.showRefusal(answer.operand_refusal);
  showDesign(answer);
  showResults(answer.results);
  showTrace(answer.trace);
  files.show(answer.files, state);
  jobs.show(answer.commands, state);
}

function showStatus(text, style = "") {
  byId("status").textContent = text;
  byId("status").className = style;
}

addEventListener("hashchange", readAddress);
readAddress();
