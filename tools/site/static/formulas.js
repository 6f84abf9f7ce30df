// MathJax 3 never breaks a line. This lets the browser break a formula that would not fit, and
// sets it smaller if it is still too wide.
(() => {
  const SMALLEST = 0.65; // past this a formula scrolls instead
  const WIDE_SPACE = ":scope > mjx-mspace:is([style*='width: 1em'], [style*='width: 2em'])";
  const ARROWS = "27F9 27FA", SIGNS = "2B 2212", OPENING = "28 5B 7B", CLOSING = "29 5D 7D"; // Unicode

  const span = (className, textContent = "") =>
    Object.assign(document.createElement("span"), { className, textContent });
  const isOneOf = (codes, node) =>
    node.matches("mjx-mo") && codes.split(" ").some((code) => node.querySelector(`.mjx-c${code}`));

  // How bad it is to start a line with each node. Inside brackets it is worse.
  function penalties(nodes) {
    let depth = 0;
    return nodes.map((node, index) => {
      depth += isOneOf(OPENING, node) - isOneOf(CLOSING, node);
      if (index < 2) return Infinity;
      if (nodes[index - 1].matches("mjx-mo[space='4']") && node.matches("[space]")) return Infinity;
      if (nodes[index - 1].querySelector(WIDE_SPACE)) return depth;
      if (isOneOf(ARROWS, node)) return depth + 0.1;
      if (node.matches("mjx-mstyle + mjx-mtext")) return depth + 0.2; // "and", "or"
      if (node.matches("mjx-mo[space='4']")) return depth + 0.3; // a relation
      return node.matches("[space]") && isOneOf(SIGNS, node) ? depth + 0.4 : Infinity;
    });
  }

  // Nested inline blocks: the browser breaks inside one only if it is wider than a whole line.
  function allowBreaks(row, costs = penalties([...row.children])) {
    const nodes = [...row.children], least = Math.min(...costs.slice(1));
    row.classList.toggle("smallest", least === Infinity);
    if (least === Infinity) return;
    const starts = [...costs.keys()].filter((index) => index === 0 || costs[index] === least);
    starts.forEach((start, index) => {
      const part = span("math-part"), end = starts[index + 1];
      row.append(...(index ? [span("math-break", "\u200b")] : []), part);
      part.append(...nodes.slice(start, end));
      allowBreaks(part, costs.slice(start, end));
    });
  }

  // A browser would start a line with the comma after a formula.
  function keepPunctuation(inline) {
    const next = inline.nextSibling;
    if (!inline.querySelector("mjx-math")) return; // MathJax has yet to read it
    if (!(next instanceof Text && /^[.,;:]/.test(next.data))) return;
    next.splitText(1);
    inline.append(next);
    inline.classList.add("punctuated");
  }

  const share = (box) => box.clientWidth / box.scrollWidth;
  const overflows = (box) => box.scrollWidth > box.clientWidth + 2;
  const mathOf = (box) => box.querySelector("mjx-math");
  const inWideTable = (box) => box.closest("table") && overflows(box.closest("table").parentElement);

  // All are measured before any is changed, so that the page is laid out only a few times.
  function fit() {
    document.querySelectorAll("article span.math:not(.punctuated)").forEach(keepPunctuation);
    const all = document.querySelectorAll("article :is(div.math, span.math > mjx-container)");
    const boxes = [...all].filter(mathOf);
    for (const box of boxes) mathOf(box).style.fontSize = "";
    const wide = boxes.filter((box) => overflows(box) || inWideTable(box));
    for (const math of wide.map(mathOf).filter((math) => !math.matches(".breakable"))) {
      math.classList.add("breakable");
      for (const row of [math, ...math.querySelectorAll("mjx-mtd:not(mjx-mrow *)")]) allowBreaks(row);
    }
    for (const [box, size] of wide.filter(overflows).map((box) => [box, share(box) - 0.02])) {
      mathOf(box).style.fontSize = `${Math.max(SMALLEST, size)}em`;
    }
    dispatchEvent(new Event("formulas-fitted"));
  }

  let pending;
  function fitSoon() {
    cancelAnimationFrame(pending);
    pending = requestAnimationFrame(fit);
  }

  const needsFitting = (node) => node.nodeName === "MJX-CONTAINER" || node.querySelector?.("table");
  new MutationObserver((changes) => {
    if (changes.some((change) => [...change.addedNodes].some(needsFitting))) fitSoon();
  }).observe(document.body, { childList: true, subtree: true });
  for (const event of ["load", "resize", "toggle"]) addEventListener(event, fitSoon, true);
  document.fonts.addEventListener("loadingdone", fitSoon);

  // A browser sets off for a link's target at once, and the typesetting then moves it.
  let mayScroll = performance.getEntriesByType("navigation")[0]?.type === "navigate";
  for (const event of ["wheel", "pointerdown", "keydown"]) {
    addEventListener(event, () => (mayScroll = false), { once: true, passive: true });
  }
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    await new Promise(requestAnimationFrame); // which asks for the fonts
    await document.fonts.ready;
    await new Promise(requestAnimationFrame);
    if (mayScroll) document.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
  });
})();
