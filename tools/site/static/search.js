// Puts the results and the symbols of window.lspIndex ahead of what Sphinx's search finds.
(() => {
  const { results, symbols } = window.lspIndex;
  const GREEK = `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi
    rho sigma sigma tau upsilon phi chi psi omega`.split(/\s+/); // as in Unicode, from α
  const ACCENTS = { "\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar" };
  const SYNONYMS = { overline: "bar", widehat: "hat", widetilde: "tilde", ell: "l", dots: "..." };

  function greekName(letter) {
    const small = letter.toLowerCase(), name = GREEK[small.charCodeAt(0) - "α".charCodeAt(0)];
    return letter === small ? name : name[0].toUpperCase() + name.slice(1);
  }

  // One spelling for TeX, Unicode and plain letters: \bar c(t), c̄(t) and c-bar(t) give cbar(t).
  const spelling = (symbol) =>
    symbol
      .replace(/[₀-ₜᵢ-ᵪⱼ]+/g, "_$&")
      .normalize("NFKD")
      .replace(/\\(math[a-z]+|text|operatorname|left|right|var|[,;!])/g, "")
      .replace(/\\([a-z]+)/g, (_, name) => ` ${SYNONYMS[name] ?? name}`)
      .replace(/[α-ωΑ-Ω]/g, greekName)
      .replace(/[\u0302-\u0305]/g, (accent) => ACCENTS[accent])
      .replace(/^[\s${]*(bar|hat|tilde)(?:\s*[{(]\s*(\w+)[})]|\s+([a-z]+))/i, "$2$3$1")
      .replace(/[-_](?=bar|hat|tilde|star)/g, "")
      .replace(/star|\bast\b|[∗⋆]/g, "*")
      .replace(/[\s$\\{}^,]/g, "");
  const whole = (symbol) => spelling(symbol).replaceAll("_", "");
  // Without its index and its argument, so that rho and ρ₁ find \rho_i.
  const stem = (symbol) => spelling(symbol).replace(/_[a-z\d]+|(?<=\D)\d+|(?<=.)\(.*/gi, "");

  const words = (text) => text.toLowerCase().replace(/[^\p{L}\p{M}\p{N}.*]|\.(?!\d)/gu, "");
  const number = ({ title }) => title.split(/[:(]/)[0].trim(); // "Lemma 7"

  // The best kind of match comes first.
  function find(query) {
    const named = (name) =>
      words(query) ? results.filter((result) => words(name(result)) === words(query)) : [];
    const written = (form) => symbols.filter(({ tex }) => form(tex) === form(query));
    const inAnyCase = (form) => (symbol) => form(symbol).toLowerCase();
    const matches = [
      written(whole),
      named(number),
      named(({ name }) => name),
      named(({ title }) => title),
      written(stem),
      written(inAnyCase(whole)),
      written(inAnyCase(stem)),
      named((result) => number(result).match(/\s(\w|[\d.]+)$/)?.[1] ?? ""),
    ];
    const places = matches.flat().flatMap((match) => match.places);
    return [...new Map(places.map((place) => [`${place.page}#${place.anchor}`, place])).values()];
  }

  function asSphinxHit({ page, anchor, html }) {
    const { docnames, titles, filenames } = Search._index, at = docnames.indexOf(page);
    return [page, html, anchor && `#${anchor}`, titles[at], Infinity, filenames[at]];
  }

  const searchPages = Search._performSearch;
  Search._performSearch = (query, terms, excluded, highlighted, objects) => {
    const hits = find(query).map(asSphinxHit);
    if (hits.length) {
      // Or a search for t* would mark every letter t, here and on the page that it leads to.
      highlighted.clear();
      localStorage.removeItem("sphinx_highlight_terms");
    }
    // Sphinx lists them from the last to the first.
    return [...searchPages(query, terms, excluded, highlighted, objects), ...hits.reverse()];
  };

  new MutationObserver((changes) => {
    const added = changes.flatMap((change) => [...change.addedNodes]);
    const hits = added.filter((node) => node.matches?.("li:has(.math)"));
    if (hits.length) MathJax.startup.promise.then(() => MathJax.typeset(hits));
  }).observe(document.getElementById("search-results"), { childList: true, subtree: true });
})();
