"""Design floods: one file or folder per method."""
