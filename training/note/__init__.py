"""The network that says which note is sounding."""
