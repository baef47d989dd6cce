"""IDF curves, design storms, net rain and basin rain."""
