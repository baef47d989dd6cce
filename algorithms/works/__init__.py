"""Culverts, checked and sized by FHWA's HDS-5. See docs/culverts.md."""
