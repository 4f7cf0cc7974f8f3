"""Trains the two networks and the pause model. docs/model.md and docs/note-network.md are the model cards."""
