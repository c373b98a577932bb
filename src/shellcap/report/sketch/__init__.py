"""The dimensioned sketch of a structure."""
