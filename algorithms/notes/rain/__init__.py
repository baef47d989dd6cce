"""The notes of design rain and basin rain."""
