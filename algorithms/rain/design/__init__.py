"""From a rain gauge to IDF curves, a design storm and its net rain."""
