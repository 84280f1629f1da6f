// One runnable cell: its editor, its buttons and its output.

import { makeEditor } from "./editor.js";
import { make } from "./elements.js";
import { keep, recall } from "./keeping.js";

/** The text of a cell's code, as the book has it. */
export function sourceOf(element) {
  return element.querySelector(".cell_input pre").textContent.trimEnd();
}

export class Cell {
  /**
   * Turns the code block in `element` into an editor. Edits are kept under `key`. If the workshop
   * checks the cell, `task` is the name of its function.
   * `page` has the methods `run(cell)`, `stop(cell)` and `update()`, and a `hint` for an idle cell.
   */
  constructor(element, { name, task, key, page }) {
    this.element = element;
    this.name = name;
    this.key = key;
    this.page = page;
    this.task = task;
    this.original = sourceOf(element);
    this.bookOutput = element.querySelector(".cell_output pre")?.textContent ?? "";

    const kept = recall(key);
    this.solvedSource = kept.solvedSource; // the text that last passed its task's check
    this.outputSource = kept.source ?? this.original; // the text that gave the output on show
    this.isKept = true;
    this.isRunning = false;
    this.editor = makeEditor({
      text: kept.source ?? this.original,
      label: `Python code: ${name}`,
      onChange: () => this.changed(),
      onRun: () => this.run(),
    });
    this.layOut();
    if (this.source === this.original) this.showOutput(this.bookOutput);
    else this.news = "These are your edits.";
  }

  get source() {
    return this.editor.read();
  }

  get isSolved() {
    return this.source === this.solvedSource;
  }

  layOut() {
    const button = (label, onclick) => make("button", { type: "button", onclick }, label);
    this.runButton = button("Run", () => this.run());
    this.runButton.title = "Shift+Enter";
    this.stopButton = button("Stop", () => this.stop());
    this.label = make("span", { className: "run-name" });
    this.status = make("span", { className: "run-status", role: "status" });
    this.progress = make("progress", { ariaLabel: "Download of Python", hidden: true });
    this.output = make("pre", { className: "run-output", ariaLive: "polite" });
    this.error = make("pre", { className: "run-error", ariaLive: "polite" });

    const buttons = [this.runButton, button("Reset", () => this.reset()), this.stopButton];
    const bar = make("div", { className: "run-bar" }, ...buttons, this.label);
    bar.append(this.status, this.progress);
    this.element.classList.add("has-editor", "mathjax_ignore", "tex2jax_ignore");
    this.element.replaceChildren(this.editor.element, bar, this.output, this.error);
  }

  run() {
    if (!this.isRunning) this.page.run(this);
  }

  stop() {
    if (!this.isRunning) return;
    this.page.stop(this);
    this.end("Stopped. Your code is as you left it.");
  }

  /** Goes back to the book's code, as one more edit, which can be undone. */
  reset() {
    this.stop();
    this.outputSource = this.original;
    this.editor.write(this.original);
    this.showOutput(this.bookOutput);
    this.figure?.live?.show({});
    this.changed();
  }

  changed() {
    if (!this.isRunning) this.news = "";
    this.save();
    this.page.update();
  }

  save() {
    const { source, solvedSource } = this;
    this.isKept = keep(this.key, source === this.original ? null : { source, solvedSource });
  }

  /** Notes whether `source`, which was this cell's text when a run began, passed its check. */
  judge(source, hasPassed) {
    const solvedSource = hasPassed ? source : undefined;
    // A needless save could overwrite what the reader has written here in another tab.
    if (solvedSource === this.solvedSource) return;
    this.solvedSource = solvedSource;
    this.save();
  }

  showOutput(text) {
    this.output.textContent = text;
    this.error.textContent = "";
  }

  /** Shows an error. If it arose in another cell, that is the `culprit`. */
  showError(words, culprit) {
    this.error.textContent = words;
    if (!culprit) return;
    const link = make("a", { href: `#${culprit.element.id}` }, culprit.name);
    link.onclick = (event) => {
      event.preventDefault();
      culprit.reveal();
    };
    const advice = "Mend or reset that cell, or one above it that you have changed.";
    this.error.prepend("Some code that this cell needs has failed (", link, `). ${advice}\n\n`);
  }

  reveal() {
    this.editor.focus();
    this.element.scrollIntoView({ block: "center" });
  }

  begin() {
    this.isRunning = true;
    this.outputSource = this.source;
    // Without this, what lies below the cell would jump up and then down again.
    this.element.style.minHeight = `${this.element.offsetHeight}px`;
    this.showOutput("");
    this.say("Running…");
  }

  end(news) {
    this.isRunning = false;
    this.element.style.minHeight = "";
    if (this.stopButton.matches(":focus")) this.runButton.focus();
    this.say(news);
    this.page.update();
  }

  /** Says how the run is going. A `share`, from 0 to 1, is shown as a bar. */
  say(news, share) {
    this.news = news;
    this.progress.hidden = share === undefined;
    this.progress.value = share ?? 0;
    this.redraw();
  }

  redraw() {
    const isStale = !this.isRunning && this.source !== this.outputSource;
    const staleNote = isStale ? "The code has changed since this output." : "";
    const keepingNote = this.isKept ? "" : "This browser will not keep your edits.";
    const notes = [this.news || staleNote, keepingNote, this.isRunning ? "" : this.page.hint];
    const status = notes.filter(Boolean).join(" ");
    // A screen reader may read the status out each time that it is written.
    if (this.status.textContent !== status) this.status.textContent = status;

    this.label.textContent = this.isSolved ? `${this.name} ✓ solved` : this.name;
    this.element.classList.toggle("stale", isStale);
    this.element.classList.toggle("solved", this.isSolved);
    this.element.ariaBusy = this.isRunning;
    this.runButton.ariaDisabled = this.isRunning; // A `disabled` button would drop the focus.
    this.stopButton.hidden = !this.isRunning;
  }
}
