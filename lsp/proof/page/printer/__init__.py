"""LaTeX as a person would write it. A proof is read through it, so it never changes a meaning."""
