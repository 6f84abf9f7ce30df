"""What builds, checks and measures the book. None of it is part of the `lsp` package."""

import sys

# jsonschema would spend two seconds on importing this optional checker, which nothing here needs.
sys.modules.setdefault("rfc3987_syntax", None)
