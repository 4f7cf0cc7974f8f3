"""Writes a network's weights as dsp-as/network reads them."""

import hashlib
from pathlib import Path

import torch
from torch import Tensor

from .layers import Layer, Network


def tiled(integers: Tensor) -> Tensor:
    """As dsp-as/network/layer.ts reads them: by tile of eight outputs, then pair of inputs, then output."""
    return integers.unflatten(0, (-1, 8)).unflatten(2, (-1, 2)).transpose(1, 2).flatten()


def layer_bytes(layer: Layer) -> bytes:
    """Its 8-bit weights, and then as 32-bit floats each output's scale and the biases."""
    integers, steps = layer.quantised()
    # Biases are cut to the precision of 16 bits, which halves what they add to a download.
    parts = (tiled(integers).to(torch.int8), steps, layer.bias.detach().half().float())
    return b"".join(part.numpy().tobytes() for part in parts)


def write_weights(network: Network, checkpoint: Path, path: Path) -> str:
    """The file holds the checkpoint's SHA-256, and then the layers. Returns the file's own SHA-256."""
    layers = [layer_bytes(layer) for layer in network.modules() if isinstance(layer, Layer)]
    path.write_bytes(hashlib.sha256(checkpoint.read_bytes()).digest() + b"".join(layers))
    return hashlib.sha256(path.read_bytes()).hexdigest()
