"""The network that sets the gains in `speech` mode."""
