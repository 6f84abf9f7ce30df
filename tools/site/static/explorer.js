// Draws the two-product explorer. Every closed form comes from window.lspFormulas.
(() => {
  const f = window.lspFormulas;
  const root = document.getElementById("explorer");
  const sliders = [...root.querySelectorAll("input")];
  const verdict = root.querySelector(".verdict");

  // The data with `first` in the role of product 1.
  function relabel(data, first) {
    const result = { S: data.S };
    for (const letter of "dph") {
      result[`${letter}_1`] = data[`${letter}_${first}`];
      result[`${letter}_2`] = data[`${letter}_${3 - first}`];
    }
    return result;
  }

  // A simple cycle: each product's run, as rate d until `ramp` and then rate p until `end`.
  function cycle(data, first, share, length, cost) {
    const spans = [[first, 0, share * length], [3 - first, share * length, length]];
    const runs = spans.map(([product, start, end]) => {
      const d = data[`d_${product}`], p = data[`p_${product}`], g = length - (end - start);
      return { product, start, end, ramp: end - f.ramp_time({ d, p, g }), d, p, peak: d * g };
    });
    return { length, cost, runs };
  }

  function bothCycles(data) {
    const first = data.h_2 < data.h_1 ? 2 : 1; // the paper starts with the cheaper stock
    const v = relabel(data, first);
    v.t = f.three_phase_time(v);
    v.x = f.best_share(v);
    return {
      paper: cycle(data, first, f.share(v), f.three_phase_length(v), f.three_phase_minimum(v)),
      optimal: cycle(data, first, v.x, f.simple_length(v), f.simple_cost(v)),
      agree: f.three_phase_is_optimal(v),
    };
  }

  function stockCorners({ start, end, ramp, d, peak }, length) {
    const atZero = d * start;
    return [[0, atZero], [start, 0], [ramp, 0], [end, peak], [length, atZero]];
  }

  function draw(panel, { length, cost, runs }, longest, highest) {
    const x = (time) => 42 + (268 * time) / longest;
    const y = (stock) => 160 - (100 * stock) / highest;
    const text = (left, top, words, anchor) =>
      `<text x="${left}" y="${top}" text-anchor="${anchor}">${words}</text>`;
    const bar = (from, to, height, product) =>
      `<rect class="product-${product}" x="${x(from)}" width="${Math.max(0, x(to) - x(from))}"
        y="${44 - 26 * height}" height="${26 * height}"/>`;
    const shapes = runs.map((run) => {
      const corners = stockCorners(run, length).map(([time, stock]) => `${x(time)},${y(stock)}`);
      return (
        bar(run.start, run.ramp, run.d / run.p, run.product) +
        bar(run.ramp, run.end, 1, run.product) +
        text(x((run.ramp + run.end) / 2), 13, run.product, "middle") +
        `<polyline class="product-${run.product}" points="${corners.join(" ")}"/>`
      );
    });
    const svg = panel.querySelector("svg");
    svg.innerHTML =
      `<path class="axis" d="M42 56V160H312"/>${shapes.join("")}` +
      text(37, 38, "rate", "end") + text(37, 112, "stock", "end") +
      text(37, 64, highest.toPrecision(3), "end") + text(42, 176, "0", "middle") +
      text(x(length), 176, `time ${length.toFixed(3)}`, "end");
    const summary = `costs ${cost.toFixed(4)} and has length ${length.toFixed(4)}.`;
    svg.setAttribute("aria-label", `Rates and stock of the cycle that ${summary}`);
    panel.querySelector("span").textContent = summary;
  }

  function obstacle(data) {
    if (f.overloaded(data)) {
      const load = f.load(data).toFixed(3);
      return `The machine is overloaded: its load is ${load}, more than 1. No schedule exists.`;
    }
    if (data.S === 0) return "Switching is free, so shorter is always cheaper. No optimum exists.";
    return "";
  }

  function update() {
    const data = Object.fromEntries(sliders.map((slider) => [slider.name, Number(slider.value)]));
    for (const slider of sliders) slider.parentNode.querySelector("b").textContent = slider.value;
    verdict.textContent = obstacle(data);
    root.querySelector(".cycles").style.visibility = verdict.textContent ? "hidden" : "";
    if (verdict.textContent) return;

    const cycles = bothCycles(data);
    const { paper, optimal } = cycles;
    const longest = Math.max(paper.length, optimal.length);
    const highest = Math.max(...[...paper.runs, ...optimal.runs].map((run) => run.peak));
    for (const panel of root.querySelectorAll(".cycle")) {
      draw(panel, cycles[panel.dataset.cycle], longest, highest);
    }
    const gap = 100 * (paper.cost / optimal.cost - 1);
    verdict.textContent = cycles.agree
      ? "The paper’s cycle is optimal here: the gap is 0%."
      : `The paper’s cycle costs ${gap < 0.01 ? "under 0.01" : gap.toFixed(2)}% more than the optimum.`;
  }

  root.addEventListener("input", update);
  addEventListener("pageshow", update); // after Back, the browser moves the sliders in silence
  update();
})();
