"""The notes of a study, a road and a river network."""
