"""Makes the weights of the voice network. docs/model.md is its model card."""
