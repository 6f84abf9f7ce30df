"""`prove`, `calc` and `Result`: what a chapter calls, apart from chained proofs."""
