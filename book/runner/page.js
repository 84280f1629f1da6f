// Makes a page's tagged cells runnable. _ext/runnable.py says what the tags mean.

import { taskBoard } from "./board.js";
import { Cell, sourceOf } from "./cell.js";
import { Python } from "./python.js";

const { document, location } = globalThis;
const script = document.currentScript;
const { bytes: TOTAL_BYTES, megabytes: DOWNLOAD_SIZE } = script.dataset;
const FOLDER = new URL(".", script.src);

const IS_FILE = location.protocol === "file:";
const HOW_TO_SERVE = "Python cannot start in a page that was opened from a file. Run “make " +
  "serve”, or “python -m http.server” in the book’s folder, and open localhost:8000.";
const BEFORE_DOWNLOAD = `The first Run downloads Python, about ${DOWNLOAD_SIZE} MB.`;

const TAGGED = ".run-python, .tag_run-setup, .tag_run-figure";
const isFigure = (element) => element.matches(".tag_run-figure");

const taskOf = (element) => element.className.match(/\btask-(\w+)/)?.[1];

/** Tasks and other cells are numbered apart, so that a task has the number that the text gives it. */
function nameAmong(elements, element) {
  const isTask = Boolean(taskOf(element));
  const alike = elements.filter((other) => Boolean(taskOf(other)) === isTask);
  const number = alike.indexOf(element) + 1;
  if (!isTask) return `Cell ${number}`;
  return alike.length > 1 ? `Task ${number}` : "The task";
}

/** The code of a folded cell, as session.py takes it. */
function foldedCode(element, kind, name) {
  const source = sourceOf(element);
  return { kind, name, source, original: source };
}

class Page {
  constructor() {
    this.python = new Python(new URL("worker.js", FOLDER));
    this.hint = IS_FILE ? HOW_TO_SERVE : BEFORE_DOWNLOAD;
    this.elements = [...document.querySelectorAll(TAGGED)];
    this.cells = new Map();
    this.jobs = new Map();

    const editable = [...document.querySelectorAll(".run-python")];
    for (const element of editable) {
      const task = taskOf(element);
      const name = nameAmong(editable, element);
      // Other sites may share this storage, so the key holds the book's own address.
      const key = `${FOLDER.pathname}${element.id}`;
      const cell = new Cell(element, { name, task, key, page: this });
      cell.figure = this.figureCellAfter(element)?.querySelector(".live-figure");
      this.cells.set(element, cell);
    }
    const tasks = [...this.cells.values()].filter((cell) => cell.task);
    const places = [...document.querySelectorAll(".task-board")];
    this.boardUpdates = places.map((place) => taskBoard(place, tasks));
    this.update();
  }

  update() {
    for (const cell of this.cells.values()) cell.redraw();
    for (const updateBoard of this.boardUpdates) updateBoard();
  }

  figureCellAfter(element) {
    const next = this.elements[this.elements.indexOf(element) + 1];
    return next && isFigure(next) ? next : undefined;
  }

  codeOf(element, position) {
    const cell = this.cells.get(element);
    if (!cell) return foldedCode(element, "setup", `Folded code ${position + 1}`);
    return { kind: "python", name: cell.name, source: cell.source, original: cell.original };
  }

  run(cell) {
    if (IS_FILE) {
      cell.showError(HOW_TO_SERVE);
      return;
    }
    const upToCell = this.elements.slice(0, this.elements.indexOf(cell.element) + 1);
    const elements = upToCell.filter((element) => !isFigure(element));
    const figureCell = this.figureCellAfter(cell.element);
    const request = {
      cells: elements.map((element, position) => this.codeOf(element, position)),
      figure: figureCell ? foldedCode(figureCell, "figure", "The figure below") : null,
    };
    const job = {
      request,
      waiting: () => cell.say("Waiting for another cell…"),
      progress: (bytes) => this.showProgress(cell, bytes / TOTAL_BYTES),
      started: () => this.showStart(cell),
      output: (text) => cell.output.append(text),
      report: (report) => this.showReport(cell, elements, request, report),
      failure: (words) => this.showFailure(cell, words),
    };
    this.jobs.set(cell, job);
    cell.begin();
    this.python.run(job);
  }

  stop(cell) {
    this.python.stop(this.jobs.get(cell));
  }

  showProgress(cell, share) {
    if (share >= 1) cell.say("Starting Python…", 1);
    else if (this.hint) cell.say(`Downloading Python, about ${DOWNLOAD_SIZE} MB…`, share);
    else cell.say("Starting Python again…", share);
  }

  showStart(cell) {
    this.hint = "";
    cell.say("Running…");
    this.update();
  }

  showReport(cell, elements, request, { finished, solved, error, figure }) {
    const cellAt = (position) => this.cells.get(elements[position]);
    for (const position of error ? [...finished, error.position] : finished) {
      const task = cellAt(position)?.task;
      const hasPassed = solved.includes(task) && finished.includes(position);
      if (task) cellAt(position).judge(request.cells[position].source, hasPassed);
    }
    if (error) {
      const culprit = cellAt(error.position);
      cell.showError(error.words, culprit === cell ? undefined : culprit);
    }
    cell.end(error ? "It ended with an error." : "Done.");
    if (figure) cell.figure.live.change(figure);
  }

  showFailure(cell, words) {
    cell.showError(`Python itself failed, and Run will start it again. The cause: ${words}`);
    cell.end("It could not be run.");
  }
}

new Page();
