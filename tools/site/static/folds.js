// A link into a fold, such as a result's status, opens it.
(() => {
  function reveal(hash) {
    const target = document.getElementById(decodeURIComponent(hash.slice(1)));
    const fold = target?.closest("details:not([open])");
    if (!fold) return;
    fold.open = true;
    target.scrollIntoView();
  }

  addEventListener("hashchange", () => reveal(location.hash));
  // A second click on the same link changes no hash.
  addEventListener("click", ({ target }) => {
    const link = target.closest("a[href]");
    if (link?.pathname === location.pathname) reveal(link.hash);
  });
  reveal(location.hash);
})();
