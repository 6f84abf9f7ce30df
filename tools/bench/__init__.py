"""Measures the solvers, the build and the site, as Markdown for `book/benchmarks.md`."""
