// The buttons that simulate, prove, measure and search.

import { canRun, run } from "./backend.js";
import { byId, html } from "./dom.js";
import { plot } from "./plot.js";

const JOBS = [
  ["simulate", "Simulate", "Compare the circuit with the golden model."],
  ["prove", "Prove", "Prove it correct for all operands."],
  ["synth", "Measure", "Area and clock frequency on your chip."],
  ["explore", "Compare", "Measure other circuits for the same division. This can take minutes."],
];

class Job {
  #running = null;
  #command = null;
  #state = null;
  #points = null;
  #hasPicked = false;

  constructor([name, title, purpose], onPick) {
    this.name = name;
    this.title = title;
    this.onPick = (state) => {
      this.#hasPicked = true;
      onPick(state);
    };
    this.button = html("button", { type: "button", class: "primary", click: () => this.#toggle() }, title);
    this.progress = html("p", { class: "progress", role: "status" });
    this.output = html("div", { class: "output" });
    this.element = html(
      "div",
      { id: `job-${name}`, class: "job" },
      html("div", { class: "bar" }, this.button, html("p", {}, purpose)),
      this.progress,
      this.output,
    );
  }

  // A result belongs to its command. It stays for as long as the form gives that command,
  // or one of the circuits that it found.
  show(command, state) {
    this.#state = state;
    this.button.disabled = false;
    if (command !== this.#command && !this.#hasPicked) {
      this.#running?.abort();
      this.#points = null;
      this.progress.textContent = "";
      this.output.replaceChildren();
    }
    this.#command = command;
    this.#hasPicked = false;
    this.#plot();
  }

  suspend() {
    this.button.disabled = !this.#running;
  }

  async #toggle() {
    if (this.#running) {
      this.#running.abort();
      this.progress.textContent = "Cancelled.";
      return;
    }
    this.#points = null;
    this.output.replaceChildren(html("pre", { class: "command" }, this.#command));
    if (!canRun(this.name)) {
      this.progress.textContent = "This needs tools that do not run in a browser. Install divsmith, and run:";
      return;
    }
    const { signal } = (this.#running = new AbortController());
    const start = Date.now();
    let message = "running";
    const tick = () => {
      if (!signal.aborted) this.progress.textContent = `${Math.round((Date.now() - start) / 1000)} s: ${message}`;
    };
    const timer = setInterval(tick, 500);
    tick();
    this.button.textContent = "Cancel";
    this.element.classList.add("running");
    const result = await run(this.name, this.#state, signal, (line) => (message = line)).catch((error) => ({
      refusal: { reason: error.message },
    }));
    clearInterval(timer);
    this.#running = null;
    this.button.textContent = this.title;
    this.element.classList.remove("running");
    if (!signal.aborted) this.#showResult(result);
  }

  #showResult({ refusal, passed, text, points }) {
    this.progress.textContent = "";
    if (points?.length) {
      this.#points = points;
      this.output.append(html("div", {}));
      this.#plot();
    } else {
      const report = refusal?.reason ?? text ?? "No circuit could be measured.";
      this.output.append(html("pre", { class: passed ? "report passed" : "report failed" }, report));
    }
  }

  #plot() {
    if (!this.#points) return;
    const focused = [...this.output.querySelectorAll(".point")].indexOf(document.activeElement);
    this.output.lastChild.replaceWith(plot(this.#points, this.#state, this.onPick));
    this.output.querySelectorAll(".point")[focused]?.focus();
  }
}

export class Jobs {
  #jobs;

  constructor(onPick) {
    this.#jobs = JOBS.map((job) => new Job(job, onPick));
    byId("jobs").append(...this.#jobs.map(({ element }) => element));
  }

  show(commands, state) {
    for (const job of this.#jobs) job.show(commands[job.name], state);
  }

  // While the form and the answer differ, no job can start.
  suspend() {
    for (const job of this.#jobs) job.suspend();
  }
}
