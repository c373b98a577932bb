"""Figures that matplotlib draws, one kind to a file."""
