"""The default limit of `solve`, which it must know without loading a search."""

MAX_STATES = 2_000_000
