title: Scheduling with Switching Costs
author: The lsp-companion contributors
copyright: "2026"
only_build_toc_files: true
# only_build_toc_files does not cover hidden folders.
exclude_patterns: [".*", "**/.*", _build, build, dist, lsp, tests, tools, README.md]

execute:
  execute_notebooks: "off"  # tools.site runs each notebook whose outputs may be stale

parse:
  myst_enable_extensions: [colon_fence, dollarmath, linkify, strikethrough, tasklist]

bibtex_bibfiles: [book/references.bib]

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: true
  latex_documents:
    targetname: book.tex

sphinx:
  local_extensions:
    tools.site: .
  config:
    # Jupyter Book's own list, less sphinx_thebe, whose script needs a network.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx.ext.autodoc
      - sphinx.ext.githubpages  # writes .nojekyll, or Pages would drop _static and _live
      - sphinx.ext.napoleon
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinx-mathjax-offline
      - sphinx_togglebutton
      - sphinxcontrib.bibtex
      - tools.site
      - tools.site.downloads
      - tools.site.search
      - tools.live
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_reference_style: author_year
    copybutton_prompt_is_regexp: true
    copybutton_prompt_text: '>>> |\.\.\.(?: |$)'
    html_context:
      default_mode: auto  # without it, the theme logs an error on a first visit
    html_js_files: [[scrolling.js, {defer: defer}]]
    html_show_search_summary: false  # a browser will not fetch the summaries from disk
    html_theme_options:
      navbar_persistent: []  # the sidebar already has a search box
    latex_domain_indices: false
    latex_elements:
      papersize: a4paper
      printindex: ""
      extraclassoptions: openany,oneside
      figure_align: H
      fncychap: ""
      preamble: \usepackage{companion}  # tools/site/companion.sty
    latex_use_xindy: false
    mathjax3_config:
      options: {menuOptions: {settings: {inTabOrder: false}}}  # see scrolling.js
    myst_heading_anchors: 3
    myst_linkify_fuzzy_links: false  # or a file called notes.md would be taken for a host
    nb_code_prompt_show: show code
    nb_code_prompt_hide: hide code
    # Jupyter lets a heading skip a level, and tools.site shows struck-out text in the PDF.
    suppress_warnings: [myst.domains, myst.header, myst.strikethrough]
