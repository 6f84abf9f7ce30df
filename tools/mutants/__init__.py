"""Corrupts the closed forms, the formal statements and the rules, and expects a check to fail."""
