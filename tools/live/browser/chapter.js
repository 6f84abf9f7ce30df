// Keeps one promise: a cell's outputs are those of a clean run from the top of the chapter.
//
// A run is {sources, outputs}: the code of a cell and of all those above it, and what it showed.
// It gains {failed, needs} when it finishes, or {ending} if it is cut short. `failed` is the name of
// an exception, and `needs` lists what the cell wanted that the browser lacks.
import { Python } from "./python.js";

export class Stopped extends Error {}

export class Chapter {
  #python = null;
  #started = null;
  #runs = []; // what this Python has run since it was last reset

  constructor(folder, onProgress) {
    this.folder = folder;
    this.onProgress = onProgress;
  }

  start() {
    this.#python ??= new Python();
    this.#started ??= this.#ask("start", this.folder, this.onProgress);
    return this.#started;
  }

  stop() {
    this.#python?.end(new Stopped());
    this.#forget();
  }

  // Runs the last of these cells after the others, and gives its run, or the first that failed.
  async run(sources, onChange) {
    await this.#rewind(sources.slice(0, -1));
    return this.#advance(sources, onChange, () => true);
  }

  // Runs these cells unseen, for as long as `isWanted`, so that the next one need not wait.
  async prepare(sources, isWanted) {
    await this.#rewind(sources);
    await this.#advance(sources, () => {}, isWanted);
  }

  // Starts from the top again, unless all that has run is how these cells begin.
  async #rewind(sources) {
    await this.start();
    if (this.#runs.every((run, index) => run.sources[index] === sources[index])) return;
    this.#runs = [];
    await this.#ask("reset");
  }

  async #advance(sources, onChange, isWanted) {
    let run;
    for (let index = 0; index < sources.length && !run?.failed && isWanted(); index++) {
      run = this.#runs[index] ?? (await this.#runCell(sources.slice(0, index + 1), onChange));
      onChange(run);
    }
    return run;
  }

  async #runCell(sources, onChange) {
    const run = { sources, outputs: [] };
    this.#runs.push(run);
    onChange(run);
    const onOutput = (output) => {
      run.outputs.push(output);
      onChange(run);
    };
    try {
      return Object.assign(run, await this.#ask("run", sources.at(-1), onOutput));
    } catch (error) {
      run.ending = error instanceof Stopped ? "Stopped" : "Python crashed";
      throw error;
    }
  }

  async #ask(...request) {
    const python = this.#python;
    try {
      return await python.ask(...request);
    } catch (error) {
      if (python === this.#python) this.#forget();
      throw error;
    }
  }

  #forget() {
    [this.#python, this.#started, this.#runs] = [null, null, []];
  }
}
