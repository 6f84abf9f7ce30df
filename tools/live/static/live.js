// Offers "Edit and run" where it can work. All the rest is loaded by the click.
(() => {
  const bar = document.querySelector(".live-bar");
  const canRun = location.protocol.startsWith("http") && window.WebAssembly && window.Worker;
  if (bar.dataset.runtime !== "present" || !canRun) return;

  const offer = document.createElement("p");
  offer.className = "live-offer";
  offer.innerHTML = `<button type="button">Edit and run</button>
    <span role="status">Change a hypothesis, and see whether the proof survives.
    Your browser downloads Python, about 30&nbsp;MB.</span>`;
  const absent = bar.querySelector(".live-absent");
  absent.replaceWith(offer);

  offer.querySelector("button").addEventListener("click", async () => {
    try {
      const editor = await import(new URL(`${bar.dataset.root}_live/editor.js`, location));
      editor.open(bar, offer);
    } catch (error) {
      absent.prepend("The editor could not be loaded. Reload the page to try again. ");
      absent.setAttribute("role", "alert");
      offer.replaceWith(absent);
      throw error;
    }
  });
})();
