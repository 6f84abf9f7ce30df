"""Chained proofs: from a formal claim's hypotheses to its conclusion, by the kernel's rules."""
