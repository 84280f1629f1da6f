// Python, on a thread of its own. It is started by python.js, and answers one request at a time.

import { loadPyodide } from "./pyodide.mjs";

const tell = (kind, value) => globalThis.postMessage({ kind, value });
const plainFetch = globalThis.fetch;
let bytesReceived = 0;

/** `fetch`, which also tells the page how much has arrived. */
async function countingFetch(address, options) {
  let response;
  try {
    response = await plainFetch(address, options);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
  } catch (error) {
    // Pyodide would only log some of these failures, and then wait for ever.
    tell("failure", `${`${address}`.split("/").at(-1)} could not be fetched: ${error.message}`);
    throw error;
  }
  const counter = new TransformStream({
    transform(chunk, onward) {
      bytesReceived += chunk.length;
      tell("progress", bytesReceived);
      onward.enqueue(chunk);
    },
  });
  // WebAssembly is compiled as it arrives only if it has this type, which some servers lack.
  const headers = `${address}`.endsWith(".wasm") ? { "Content-Type": "application/wasm" } : {};
  return new Response(response.body.pipeThrough(counter), { headers });
}

async function download(name) {
  const response = await countingFetch(new URL(name, import.meta.url));
  return response.arrayBuffer();
}

/** Starts Python with NumPy and the library, and returns the function `answer` of session.py. */
async function start() {
  globalThis.fetch = countingFetch;
  const [python, ...archives] = await Promise.all([
    loadPyodide(),
    download("numpy.zip"),
    download("library.zip"),
  ]);
  const extractDir = python.runPython("import site; site.getsitepackages()[0]");
  for (const archive of archives) python.unpackArchive(archive, "zip", { extractDir });
  python.setStdin({ stdin: () => null });
  python.runPython("import bopelites.core");
  return python.pyimport("session").answer;
}

const started = start();

globalThis.onmessage = async ({ data: request }) => {
  try {
    const answer = await started;
    tell("started");
    tell("report", JSON.parse(answer(JSON.stringify(request), (text) => tell("output", text))));
  } catch (error) {
    tell("failure", error.message ?? `${error}`);
  }
};
