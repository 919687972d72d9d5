"""Forecourt's side of each case: public names only, and every setting at its default."""
