// Sizes each table for the room that it has, and lets the keyboard reach whatever still scrolls.
(() => {
  const FRAME = "pst-scrollable-table-container";
  const SCROLLERS = `article :is(div.math, span.math > mjx-container, pre, .${FRAME})`;

  // The theme frames only the tables that were written in Markdown.
  function frame(table) {
    const box = Object.assign(document.createElement("div"), { className: FRAME });
    table.replaceWith(box);
    box.append(table);
  }

  const widthInEms = (box) => box.offsetWidth / parseFloat(getComputedStyle(box).fontSize);

  // No script can measure the printed page. So book.css is told how narrow each table can get.
  function measureTables() {
    const tables = [...document.querySelectorAll("article table:not(table *)")];
    tables.filter((table) => !table.parentElement.matches(`.${FRAME}`)).forEach(frame);
    for (const table of tables) table.classList.add("narrowest");
    const ems = tables.map(widthInEms);
    tables.forEach((table, index) => {
      table.parentElement.style.setProperty("--least-ems", ems[index] || 1);
      table.classList.remove("narrowest");
    });
  }

  const scrolls = (box) =>
    box.scrollWidth > box.clientWidth + 2 && getComputedStyle(box).overflowX !== "visible";

  function setTabStops() {
    const boxes = [...document.querySelectorAll(SCROLLERS)];
    const stops = boxes.map(scrolls);
    boxes.forEach((box, index) => (box.tabIndex = stops[index] ? 0 : -1));
  }

  addEventListener("formulas-fitted", () => {
    measureTables();
    setTabStops();
  });
})();
