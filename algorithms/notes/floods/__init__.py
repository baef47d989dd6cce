"""The notes of floods, method by method."""
