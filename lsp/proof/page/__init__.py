"""What a reader is shown of a result, and the status that follows from its records."""
