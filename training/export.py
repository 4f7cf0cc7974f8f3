"""Writes a network's weights as dsp-as/network reads them."""

import hashlib
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from .layers import Layer, Network


def tiled(integers: Tensor) -> Tensor:
    """As dsp-as/network/layer.ts reads them: by tile of eight outputs, then pair of inputs, then output."""
    return integers.unflatten(0, (-1, 8)).unflatten(2, (-1, 2)).transpose(1, 2).flatten()


def lines(values: list[str], width: int) -> str:
    return "\n".join(",".join(values[at : at + width]) + "," for at in range(0, len(values), width))


def write_weights(network: Network, checkpoint: Path, path: Path) -> str:
    """Returns the SHA-256 of the bytes, and then the floats, that the WASM holds."""
    layers = [(layer, *layer.quantised()) for layer in network.modules() if isinstance(layer, Layer)]
    integers = torch.cat([tiled(rounded) for _, rounded, _ in layers]).numpy().astype(np.int8)
    # Biases are cut to the precision of 16 bits, which halves what they add to a download.
    parts = [(steps, layer.bias.detach().half().float()) for layer, _, steps in layers]
    floats = torch.cat([part.flatten() for pair in parts for part in pair]).numpy()
    checksum = hashlib.sha256(integers.tobytes() + floats.tobytes()).hexdigest()
    path.write_text(
        "// Written by training/export.py. docs/model.md is the model card, and credits the recordings.\n"
        f"// SHA-256: {checksum}\n"
        f"// From the checkpoint with SHA-256: {hashlib.sha256(checkpoint.read_bytes()).hexdigest()}\n"
        f"export const BYTES: usize = memory.data<i8>([\n{lines([str(value) for value in integers], 32)}\n], 16);\n"
        f"export const NUMBERS: usize = memory.data<f32>([\n{lines([str(value) for value in floats], 8)}\n], 16);\n"
    )
    return checksum
