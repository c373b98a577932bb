"""Openings, stringers and local supports in the decks of CalculiX and ABAQUS, from the block mesh."""
