// The page's side of the worker. It takes one request at a time.
export class Python {
  #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  #pending = null;
  #failure = null;

  constructor() {
    this.#worker.onmessage = ({ data }) => {
      if ("report" in data) this.#pending.onReport(data.report);
      else if ("crash" in data) this.end(new Error(data.crash));
      else this.#pending.resolve(data.done);
    };
    this.#worker.onerror = (event) => this.end(new Error(event.message ?? "its worker is missing"));
  }

  ask(name, argument, onReport) {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      this.#pending = { resolve, reject, onReport };
      this.#worker.postMessage([name, argument]);
    });
  }

  // Without headers that a static host does not send, this is the only way to interrupt Python.
  end(failure) {
    this.#failure ??= failure;
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#pending?.reject(failure);
  }
}
