"""Times `lsp.solve`, for `book/benchmarks.md`. Each section gives its results as Markdown."""
