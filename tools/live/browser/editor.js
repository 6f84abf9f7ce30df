// The open chapter: its toolbar, and what the buttons do.
import { allTypeset, Cell, element, offerStop } from "./cell.js";
import { Chapter, Stopped } from "./chapter.js";

const NO_STATUS = "The published status is not shown, since it says nothing about your version.";

let discarded = null; // the code as it was when the reader last went back, if it had edits

export function open(bar, offer) {
  if (!offer.hidden) new Editor(bar, offer);
}

class Editor {
  #queue = Promise.resolve();
  #waiting = []; // for each press of Run, the code down to its cell. The first is under way.
  #turn = 0; // changes whenever work done in advance should give way

  constructor(bar, offer) {
    Object.assign(this, { bar, offer, article: bar.closest("article") });
    this.chapter = new Chapter(decodeURIComponent(bar.dataset.folder), (report) =>
      this.#progress(report),
    );
    this.unfolded = [...this.article.querySelectorAll(".toggle-hidden:has(.live-start)")];
    this.unfolded.forEach(toggle);
    this.cells = [...this.article.querySelectorAll(".live-start")].map(
      (start, index) =>
        new Cell(start, index + 1, {
          onRun: () => this.#request(index),
          onStop: () => this.#stop(),
          onEdit: () => {
            this.#label();
            this.#prepare(index);
          },
        }),
    );
    for (const box of this.article.querySelectorAll(".live-published .statement")) {
      box.append(element(`<p class="live-no-status">${NO_STATUS}</p>`));
    }
    this.#addToolbar();
    this.#label();
    this.#start();
  }

  #addToolbar() {
    this.toolbar = element(`<div class="live-toolbar" role="group" aria-label="Edit and run">
      <button type="button" class="live-all">Run all</button>
      <button type="button" class="live-stop" hidden>Stop</button>
      <button type="button" class="live-close">Back to the published text</button>
      <button type="button" class="live-restore">Restore my edits</button>
      <span class="live-status" role="status"></span>
      <progress aria-label="Loading Python" hidden></progress>
    </div>`);
    this.#part(".live-all").onclick = () => this.#request(this.cells.length - 1);
    this.#part(".live-stop").onclick = () => this.#stop();
    this.#part(".live-close").onclick = () => this.#close();
    this.#part(".live-restore").hidden = !discarded;
    this.#part(".live-restore").onclick = () => {
      this.cells.forEach((cell, index) => (cell.source = discarded[index]));
      this.#part(".live-restore").hidden = true;
      this.#part(".live-all").focus();
      this.#label();
    };
    this.bar.after(this.toolbar); // not in the bar: it sticks only while its parent is in view
    this.offer.hidden = true;
    this.#part(".live-all").focus();
  }

  #part(selector) {
    return this.toolbar.querySelector(selector);
  }

  #say(words) {
    if (this.#part(".live-status").textContent !== words) {
      this.#part(".live-status").textContent = words;
    }
  }

  #sources(count) {
    return this.cells.slice(0, count).map((cell) => cell.source);
  }

  async #start(news = "") {
    this.#say(`${news}Loading Python…`);
    this.#part("progress").hidden = false;
    try {
      await this.chapter.start();
      this.#say(`${news}Ready. Edit a cell, then press Run or Shift+Enter.`);
    } catch (error) {
      if (!(error instanceof Stopped)) this.#crashed(error);
    }
    this.#part("progress").hidden = true;
  }

  #progress({ loaded, total }) {
    const bar = this.#part("progress");
    bar.hidden = false;
    // The two scripts are imported, not fetched, so the count stops a little short.
    if (loaded < 0.95 * total) Object.assign(bar, { max: total, value: loaded });
    else bar.removeAttribute("value");
  }

  #crashed(error) {
    const cause = error.message.trim().split("\n").pop();
    this.#say(`Python failed: ${cause}. Press Run to try again.`);
  }

  #request(index) {
    const [waiting, sources] = [this.#waiting, this.#sources(index + 1)];
    if (JSON.stringify(waiting.at(-1)) === JSON.stringify(sources)) return; // a double click
    waiting.push(sources);
    this.#turn++;
    this.#label();
    this.#queue = this.#queue.then(async () => {
      if (waiting === this.#waiting) await this.#run(sources); // Stop replaces the list
      waiting.shift();
      this.#label();
    });
  }

  async #run(sources) {
    const onChange = (run) => {
      const number = run.sources.length;
      const isNews = run !== this.cells[number - 1].run || run.needs;
      this.cells[number - 1].show(run);
      if (!isNews) return;
      this.#part("progress").hidden = true;
      this.#say(`Running cell ${number} of ${sources.length}…`);
      this.#label();
    };
    try {
      const last = await this.chapter.run(sources, onChange);
      this.#conclude(last, sources);
      await allTypeset();
      const index = last.sources.length - 1;
      if (last.failed && this.cells[index]) {
        this.cells[index].revealError();
        if (this.#waiting.length === 1) this.#prepare(index); // the next try is likely here
      }
    } catch (error) {
      if (error instanceof Stopped) return;
      this.#part("progress").hidden = true;
      this.#crashed(error);
    }
  }

  #conclude(last, sources) {
    const number = last.sources.length;
    if (last.failed) {
      this.#say(`Cell ${number} failed: ${last.failed}.`);
      if (number < sources.length) {
        const ending = `Not run, because cell ${number} failed`;
        this.cells[sources.length - 1].show({ sources, outputs: [], ending });
      }
      return;
    }
    const skipped = this.cells.slice(0, number).filter((cell) => cell.run.needs.length).length;
    const ran = number === 1 ? "Ran cell 1" : `Ran cells 1 to ${number}`;
    this.#say(skipped ? `${ran}, apart from ${skipped} that cannot run here.` : `${ran}.`);
  }

  // While the reader types or thinks, the cells above can run, so that Run has only this one to do.
  #prepare(index) {
    const above = this.#sources(index);
    const isKnownToEnd = (cell, place) =>
      !cell.isEdited || (cell.run?.needs && cell.run.sources[place] === cell.source);
    if (!this.cells.slice(0, index).every(isKnownToEnd)) return;
    const turn = ++this.#turn;
    const isWanted = () => turn === this.#turn;
    this.#queue = this.#queue
      .then(() => isWanted() && this.chapter.prepare(above, isWanted))
      .catch(() => {}); // a failure will show itself when Run is pressed
  }

  #halt() {
    this.#waiting = [];
    this.#turn++;
    this.chapter.stop();
  }

  #stop() {
    this.#halt();
    this.#label();
    this.#start("Stopped. ");
  }

  #label() {
    const sources = this.#sources();
    const firstEdit = this.cells.findIndex((cell) => cell.isEdited);
    this.cells.forEach((cell, index) => {
      const isWaiting = this.#waiting.some((request) => request.length === index + 1);
      cell.label({ sources, followsEdit: firstEdit >= 0 && index >= firstEdit, isWaiting });
    });
    const isChanged = firstEdit >= 0 || this.cells.some((cell) => cell.showsEditedRun);
    this.article.classList.toggle("live-changed", isChanged);
    offerStop(this.#part(".live-stop"), this.#waiting.length > 0);
  }

  #close() {
    this.#halt();
    if (this.cells.some((cell) => cell.isEdited)) discarded = this.#sources();
    this.article.querySelectorAll(".live-no-status").forEach((note) => note.remove());
    this.cells.splice(0).forEach((cell) => cell.close());
    this.#label();
    this.unfolded.filter((box) => !box.matches(".toggle-hidden")).forEach(toggle);
    this.toolbar.remove();
    this.offer.hidden = false;
    this.offer.querySelector("button").focus();
  }
}

function toggle(box) {
  box.querySelector(".admonition-title").click();
}
