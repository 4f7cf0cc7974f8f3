"""Fits the model that tells a pause from a held note, in `instrument` mode."""
