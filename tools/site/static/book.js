// What the theme leaves undone: one switch for the code, drawers, saving from disk, and printing.
(() => {
  const root = document.documentElement;

  // Without this script each folded cell has a link of its own, which breaks up a proof.
  const folds = [...document.querySelectorAll(".tag_hide-input > details.above-input")];
  const header = document.querySelector(".article-header-buttons");
  if (folds.length && header) {
    const label = document.createElement("label");
    label.className = "code-switch";
    label.innerHTML = '<input type="checkbox" role="switch" autocomplete="off"> Show code';
    label.firstChild.onchange = ({ target }) => {
      const blocks = document.querySelectorAll("article :is(h1, h2, p, .math):not(.cell *)");
      const inView = [...blocks].find(
        (block) => !block.closest("details:not([open])") && block.getBoundingClientRect().top > 0,
      );
      const before = inView?.getBoundingClientRect().top;
      for (const fold of folds) fold.open = target.checked;
      if (inView) scrollBy({ top: inView.getBoundingClientRect().top - before, behavior: "instant" });
    };
    header.prepend(label);
    root.classList.add("has-code-switch");
  }

  // A link within the page loads nothing, so its drawer would stay open over the section.
  for (const drawer of document.querySelectorAll("dialog[id$='sidebar-modal']")) {
    drawer.addEventListener("click", ({ target }) => target.closest("a[href]") && drawer.close());
  }

  // From disk, a browser shows a linked file and will not fetch one. It does load a script.
  for (const link of document.querySelectorAll("a.btn-download-source-button")) {
    const name = decodeURIComponent(link.pathname.split("/").pop());
    link.download = name;
    if (location.protocol !== "file:") continue;
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const script = document.createElement("script");
      script.src = `${link.href}.js`;
      script.onload = () => {
        const file = new Blob([script.fileText], { type: "application/octet-stream" });
        const href = URL.createObjectURL(file);
        Object.assign(document.createElement("a"), { href, download: name }).click();
      };
      script.onerror = () => location.assign(link.href);
      document.head.append(script);
    });
  }

  // Paper is white, and the dark theme's text would be faint on it.
  let theme;
  addEventListener("beforeprint", () => {
    theme ??= root.dataset.theme;
    root.dataset.theme = "light";
  });
  addEventListener("afterprint", () => {
    root.dataset.theme = theme ?? root.dataset.theme;
    theme = undefined;
  });
})();
