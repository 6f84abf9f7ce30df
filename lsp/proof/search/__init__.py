"""Hints and counterexamples. No proof has to trust them."""
