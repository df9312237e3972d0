"""Sparse factorisations that also give the flexibility between links."""
