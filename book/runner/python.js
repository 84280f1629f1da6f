// The page's side of the worker. Python starts at the first request, and takes them in turn.

export class Python {
  /** `address` is that of worker.js. */
  constructor(address) {
    this.address = address;
    this.worker = null;
    this.jobs = []; // The first is the one that is running.
  }

  /**
   * Adds a job, which has a `request` for session.py and a method for each kind of message:
   * `waiting()`, `progress(bytes)`, `started()`, `output(text)`, and then either `report(report)`
   * or `failure(words)`.
   */
  run(job) {
    this.jobs.push(job);
    if (this.jobs.length === 1) this.sendFirst();
    else job.waiting();
  }

  /** Drops a job. If it is running, Python goes with it, since nothing else can interrupt it. */
  stop(job) {
    if (job === this.jobs[0]) {
      this.endWorker();
      this.next();
    } else {
      this.jobs = this.jobs.filter((other) => other !== job);
    }
  }

  sendFirst() {
    const [job] = this.jobs;
    if (!this.worker) {
      job.progress(0);
      this.startWorker();
    }
    this.worker.postMessage(job.request);
  }

  startWorker() {
    this.worker = new globalThis.Worker(this.address, { type: "module" });
    this.worker.onmessage = ({ data }) => this.receive(data.kind, data.value);
    this.worker.onerror = (event) => {
      this.receive("failure", event.message ?? "its script could not be fetched");
    };
  }

  endWorker() {
    // Messages that are already on their way must not reach the next job.
    this.worker.onmessage = null;
    this.worker.onerror = null;
    this.worker.terminate();
    this.worker = null;
  }

  receive(kind, value) {
    const [job] = this.jobs;
    if (kind === "failure") this.endWorker();
    if (kind === "failure" || kind === "report") this.next();
    job?.[kind](value);
  }

  next() {
    this.jobs.shift();
    if (this.jobs.length) this.sendFirst();
  }
}
