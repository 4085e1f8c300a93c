// The files, to copy or to download.

import { ask } from "./backend.js";
import { byId, html } from "./dom.js";

// A browser needs seconds to lay out a longer text.
const MOST_SHOWN = 200_000;

export class Files {
  #files = null;
  #state = null;
  #selected = 0;
  #pending = new AbortController();

  constructor() {
    byId("copy").addEventListener("click", () => this.#copy());
    byId("download").addEventListener("click", () => this.#download());
    byId("tabs").addEventListener("keydown", ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      const tabs = byId("tabs").children;
      if (!step) return;
      this.#select((this.#selected + step + tabs.length) % tabs.length);
      tabs[this.#selected].focus();
    });
  }

  // With null, nothing can be taken: what is shown does not match the form.
  show(files, state) {
    this.#files = files;
    this.#state = state;
    files?.forEach(({ title }, index) => {
      const tab = byId("tabs").children[index] ?? html("button", { type: "button", role: "tab", click: () => this.#select(index) });
      tab.textContent = title;
      if (!tab.isConnected) byId("tabs").append(tab);
    });
    this.#select(this.#selected);
  }

  async #select(index) {
    this.#selected = index;
    this.#pending.abort();
    this.#pending = new AbortController();
    [...byId("tabs").children].forEach((tab, n) => {
      tab.setAttribute("aria-selected", n === index);
      tab.tabIndex = n === index ? 0 : -1;
    });
    byId("copy").disabled = byId("download").disabled = true;
    const file = this.#files?.[index];
    if (!file || (file.text === null && !(await this.#loadTestbench(file)))) return;
    byId("file").textContent = file.text.slice(0, MOST_SHOWN);
    const cut = file.text.length > MOST_SHOWN ? ": only its start is shown. Copy and Download give all of it." : "";
    byId("file-note").textContent = file.name + cut;
    byId("copy").disabled = byId("download").disabled = false;
  }

  async #loadTestbench(file) {
    const { signal } = this.#pending;
    byId("file").textContent = "";
    byId("file-note").textContent = "Writing the testbench ...";
    const { text, refusal } = await ask("testbench", this.#state, signal).catch((error) => ({
      refusal: { reason: error.message },
    }));
    if (signal.aborted) return false;
    if (refusal) byId("file-note").textContent = refusal.reason;
    else file.text = text;
    return !refusal;
  }

  async #copy() {
    const { name, text } = this.#files[this.#selected];
    try {
      await navigator.clipboard.writeText(text);
      byId("file-note").textContent = `${name} is copied.`;
    } catch {
      byId("file-note").textContent = "The browser does not let this page copy: use Download.";
    }
  }

  #download() {
    const { name, text } = this.#files[this.#selected];
    const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
