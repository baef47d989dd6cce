"""The notes: each turns results into a `pages.blocks.Document`, and computes no hydrology."""
