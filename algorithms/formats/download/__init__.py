"""The services that offer DEMs, and the transfer of their files. See docs/download.md."""
