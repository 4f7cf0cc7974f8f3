"""Writes the weights for dsp-as/network, and the vector that proves the WASM runs them as PyTorch does."""

import hashlib

import numpy as np
import soundfile
import torch
from torch import Tensor

from . import voices
from .engine import ROOT, hop_at
from .model import Layer, State, VoiceNetwork
from .spectra import PAST_HOPS, Spectra
from .studio import Studio, levelled
from .takes import Takes

WEIGHTS = ROOT / "dsp-as/network/weights.ts"
VECTOR = ROOT / "test/unit/denoise"
# At this rate the WASM's FFT is as long as its window, as here, and a second of sound is small.
VECTOR_RATE = 12000
VECTOR_FRAMES = 200
# Above the floor that the engine keeps under a voice, so that the gains are the network's alone.
VECTOR_FLOOR = 0.1


def tiled(integers: Tensor) -> Tensor:
    """As dsp-as/network/layer.ts reads them: by tile of eight outputs, then pair of inputs, then output."""
    return integers.unflatten(0, (-1, 8)).unflatten(2, (-1, 2)).transpose(1, 2).flatten()


def lines(values: list[str], width: int) -> str:
    return "\n".join(",".join(values[at : at + width]) + "," for at in range(0, len(values), width))


def write_weights(network: VoiceNetwork) -> str:
    """Returns the SHA-256 of the bytes, and then the floats, that the WASM holds."""
    layers = [(layer, *layer.quantised()) for layer in network.modules() if isinstance(layer, Layer)]
    integers = torch.cat([tiled(rounded) for _, rounded, _ in layers]).numpy().astype(np.int8)
    # Biases are cut to the precision of 16 bits, which halves what they add to a download.
    parts = [part.flatten() for layer, _, steps in layers for part in (steps, layer.bias.detach().half().float())]
    floats = torch.cat(parts).numpy()
    checksum = hashlib.sha256(integers.tobytes() + floats.tobytes()).hexdigest()
    WEIGHTS.write_text(
        "// Written by training/export.py. docs/model.md is the model card, and credits the recordings.\n"
        f"// SHA-256: {checksum}\n"
        f"export const BYTES: usize = memory.data<i8>([\n{lines([str(value) for value in integers], 32)}\n], 16);\n"
        f"export const NUMBERS: usize = memory.data<f32>([\n{lines([str(value) for value in floats], 8)}\n], 16);\n"
    )
    return checksum


@torch.no_grad()
def write_vector(network: VoiceNetwork, takes: Takes) -> None:
    """A synthetic voice in noise, and what PyTorch makes of it with a `reduction` of 20 dB."""
    studio = Studio(takes.corpus, np.random.default_rng(2), VECTOR_RATE)
    hop = hop_at(VECTOR_RATE)
    length = 2 * VECTOR_FRAMES * hop
    voice = np.trim_zeros(voices.synthetic_talk(studio, 5 * length), "f")[:length]
    mixture = 0.5 * studio.hiss(length) + np.roll(levelled(voice), length // 4)
    noisy = (np.round(2000 * mixture) / 32768).astype(np.float32)
    heard = takes.engine.hear([noisy], VECTOR_RATE)
    gains, _, _ = network(torch.tensor(heard.features)[:, None], State.blank(1))
    spectra = Spectra(hop, takes.centres)
    signal, comb = (torch.tensor(np.pad(sound, (PAST_HOPS * hop, 0)))[None] for sound in (heard.signal, heard.comb))
    hop_seconds = torch.tensor([hop / VECTOR_RATE])
    cleaned = spectra.weigh(spectra.analyse(comb), spectra.analyse(signal - comb), gains, hop_seconds)[0].numpy()
    output = VECTOR_FLOOR * noisy + (1 - VECTOR_FLOOR) * np.pad(cleaned, hop)
    for name, sound in (("noisy", noisy), ("pytorch", output)):
        soundfile.write(VECTOR / f"vector-{name}.wav", np.round(32768 * sound).astype(np.int16), VECTOR_RATE)
