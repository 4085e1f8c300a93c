// Answers the page's questions with Python in the browser. It replaces page/backend.js in the site.

// A start of Python takes seconds. So a question that is no longer wanted may run this long.
const PATIENCE_MS = 3000;

class Python {
  #worker;
  #ready;
  #queue = Promise.resolve();

  constructor() {
    this.#start();
  }

  #start() {
    this.#worker = new Worker("python.js", { type: "module" });
    this.#ready = this.#reply();
    this.#ready.catch(() => {}); // the next question reports it
  }

  #reply() {
    return new Promise((resolve, reject) => {
      this.#worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data));
      this.#worker.onerror = () => reject(new Error("Python could not start in this browser"));
    });
  }

  ask(question, state, signal) {
    const answer = this.#queue.then(() => this.#ask(question, state, signal));
    this.#queue = answer.catch(() => {});
    const aborted = new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
    return Promise.race([answer, aborted]);
  }

  async #ask(question, state, signal) {
    await this.#ready;
    signal.throwIfAborted();
    const abandoned = new Promise((resolve) =>
      signal.addEventListener("abort", () => setTimeout(resolve, PATIENCE_MS)),
    );
    this.#worker.postMessage({ question, state: JSON.stringify(state) });
    const reply = await Promise.race([this.#reply(), abandoned]);
    if (reply) return JSON.parse(reply.answer);
    this.#worker.terminate();
    this.#start();
    throw signal.reason;
  }
}

const forQuestions = new Python();
let forJobs = null;

// The solvers, Yosys and nextpnr are not in the browser.
export const canRun = (job) => job === "simulate";

export const ask = (question, state, signal) => forQuestions.ask(question, state, signal);

export function run(job, state, signal, onProgress) {
  onProgress("simulating in the browser");
  forJobs ??= new Python();
  return forJobs.ask(job, state, signal);
}
