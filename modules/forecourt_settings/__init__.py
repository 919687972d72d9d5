"""Typed settings, stored globally or for one site."""
