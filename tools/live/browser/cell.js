// One code cell on the page: its editor, its published output and its fresh one.
const NUMERICAL = ["numpy", "scipy", "matplotlib"];

export function element(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content.firstElementChild;
}

// A Stop button follows its Run button, which gets the focus back when there is nothing to stop.
export function offerStop(button, isBusy) {
  if (!isBusy && document.activeElement === button) button.previousElementSibling.focus();
  button.hidden = !isBusy;
}

let typesetting = Promise.resolve();

// Only what the kernel marked as mathematics is typeset, so a dollar sign elsewhere stays one.
function typeset(node) {
  const formulas = [...node.querySelectorAll(".math")];
  if (!formulas.length) return;
  typesetting = typesetting
    .then(() => MathJax.startup.promise)
    .then(() => MathJax.typesetPromise(formulas.filter((formula) => formula.isConnected)))
    .catch(console.error);
}

export const allTypeset = () => typesetting;

export class Cell {
  // The run whose outputs are on show, if any. See Chapter.
  run = null;

  constructor(start, number, { onRun, onStop, onEdit }) {
    this.published = decodeURIComponent(start.dataset.source);
    this.node = element(`<div class="live-cell" role="group" aria-label="Cell ${number}">
      <textarea aria-label="Code of cell ${number}" wrap="off" spellcheck="false"
        autocapitalize="off" autocomplete="off" autocorrect="off"></textarea>
      <div class="live-controls">
        <button type="button" class="live-run" aria-label="Run cell ${number}">Run</button>
        <button type="button" class="live-stop" hidden>Stop</button>
        <button type="button" class="live-undo" hidden>Undo my edit</button>
        <span class="live-state"></span>
        <span class="live-number" aria-hidden="true">cell ${number}</span>
      </div>
      <div class="live-fresh"></div>
      <p class="live-note" hidden></p>
      <div class="live-published"></div>
    </div>`);
    this.editor = this.#part("textarea");
    this.fresh = this.#part(".live-fresh");
    this.stored = this.#part(".live-published");
    while (!start.nextElementSibling.matches(".live-end")) this.stored.append(start.nextSibling);
    start.after(this.node);
    this.hasOutput = [...this.stored.children].some((child) => !child.querySelector(".cell_input"));
    this.source = this.published;

    this.#part(".live-run").onclick = onRun;
    this.#part(".live-stop").onclick = onStop;
    this.#part(".live-undo").onclick = () => {
      this.source = this.published;
      this.editor.focus();
      onEdit();
    };
    this.editor.oninput = () => {
      this.#fit();
      onEdit();
    };
    this.editor.onkeydown = (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      if (event.shiftKey || event.ctrlKey || event.metaKey) onRun();
      else this.#newLine();
    };
  }

  get source() {
    return this.editor.value;
  }

  set source(text) {
    this.editor.value = text;
    this.#fit();
  }

  get isEdited() {
    return this.source !== this.published;
  }

  get showsEditedRun() {
    return Boolean(this.run) && this.run.sources.at(-1) !== this.published;
  }

  // Brings the page up to date with a run, which may still be going on.
  show(run) {
    if (run !== this.run) {
      window.MathJax?.typesetClear?.([this.fresh]);
      this.fresh.replaceChildren();
      this.run = run;
      this.shown = 0;
    }
    for (const output of run.outputs.slice(this.shown)) this.#append(output);
    this.shown = run.outputs.length;
  }

  revealError() {
    this.fresh.lastChild?.scrollIntoView({ block: "nearest" });
  }

  // Says what the outputs on show are worth, now that the chapter's code is `sources`.
  label({ sources, followsEdit, isWaiting }) {
    const { run } = this;
    const isCurrent = run?.sources.every((source, index) => source === sources[index]);
    const lacks = run?.needs ?? [];
    let [state, words] = ["published", this.hasOutput ? "Published output" : "Not run yet"];
    if (run && !isCurrent) [state, words] = ["outdated", "Out of date: the code has changed"];
    else if (run) [state, words] = describe(run);
    else if (followsEdit && this.hasOutput) {
      [state, words] = ["outdated", "Published output, from before your edit"];
    }
    const isRunning = run && !run.needs && !run.ending;
    if (isRunning) words = "Running…";
    else if (isWaiting) words = "Waiting for its turn…";
    this.node.dataset.state = state;
    this.#part(".live-state").textContent = words;
    this.stored.classList.toggle("live-replaced", Boolean(run) && !lacks.length);
    this.#part(".live-note").hidden = !lacks.length;
    if (lacks.length) this.#explain(lacks);
    this.#part(".live-undo").hidden = !this.isEdited;
    offerStop(this.#part(".live-stop"), isRunning || isWaiting);
  }

  close() {
    window.MathJax?.typesetClear?.([this.fresh]);
    this.node.replaceWith(...this.stored.childNodes);
  }

  #part(selector) {
    return this.node.querySelector(selector);
  }

  #fit() {
    this.editor.rows = this.source.split("\n").length;
  }

  // Tab has to leave the editor, so it is Enter that indents.
  #newLine() {
    const line = this.source.slice(0, this.editor.selectionStart).split("\n").pop();
    const indent = line.match(/^ */)[0] + (/[:([{]\s*$/.test(line) ? "    " : "");
    document.execCommand("insertText", false, `\n${indent}`); // unlike setRangeText, can be undone
  }

  #append(output) {
    const node = element(output.html);
    const last = this.fresh.lastElementChild;
    if (output.printed && last?.output.printed) return last.append(node.textContent);
    node.output = output;
    this.fresh.append(node);
    typeset(node);
  }

  #explain(lacks) {
    const why = lacks.every((need) => NUMERICAL.includes(need))
      ? "This cell draws or searches, or uses what such a cell made. That"
      : "This cell";
    const below = this.hasOutput ? "Below is the published output, which no edit changes. " : "";
    this.#part(".live-note").replaceChildren(
      `${why} needs ${lacks.join(" and ")}, which the browser lacks. ${below}To run it, use `,
      element("<code>make lab</code>"),
      " in a clone of the book.",
    );
  }
}

function describe(run) {
  if (run.ending) return ["unfinished", run.ending];
  if (!run.needs) return ["running", "Running…"];
  if (run.failed) return ["failed", "Failed in your browser"];
  if (!run.needs.length) return ["fresh", "Ran in your browser"];
  return ["not-rerun", run.outputs.length ? "Not rerun in full" : "Not rerun"];
}
