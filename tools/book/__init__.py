"""Runs the chapters, keeps their outputs, reads their results, and builds the book from them."""
