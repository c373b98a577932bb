"""A mesh of quadrilaterals over the wall, its openings, and the plates that stand on it."""
