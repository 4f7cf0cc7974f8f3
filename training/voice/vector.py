"""Writes the sound that proves the WASM runs the weights as PyTorch does."""

import numpy as np
import soundfile
import torch

from .. import voices
from ..layers import Network
from ..recorder import ROOT, hop_at
from ..studio import Studio, levelled
from .spectra import PAST_HOPS, Spectra
from .takes import VoiceTakes

VECTOR = ROOT / "test/unit/denoise"
# At this rate the WASM's FFT is as long as its window, as here, and a second of sound is small.
VECTOR_RATE = 12000
VECTOR_FRAMES = 200
# Above the floor that the engine keeps under a voice, so that the gains are the network's alone.
VECTOR_FLOOR = 0.1


@torch.no_grad()
def write_vector(network: Network, takes: VoiceTakes) -> None:
    """A synthetic voice in noise, and what PyTorch makes of it with a `reduction` of 20 dB."""
    studio = Studio(takes.corpus, np.random.default_rng(2), VECTOR_RATE)
    hop = hop_at(VECTOR_RATE)
    length = 2 * VECTOR_FRAMES * hop
    voice = np.trim_zeros(voices.synthetic_talk(studio, 5 * length), "f")[:length]
    mixture = 0.5 * studio.hiss(length) + np.roll(levelled(voice), length // 4)
    noisy = (np.round(2000 * mixture) / 32768).astype(np.float32)
    heard = takes.engine.hear([noisy], VECTOR_RATE)
    gains, _, _ = network(torch.tensor(heard.features)[:, None], network.blank(1))
    spectra = Spectra(hop, takes.centres)
    signal, comb = (torch.tensor(np.pad(sound, (PAST_HOPS * hop, 0)))[None] for sound in (heard.signal, heard.comb))
    hop_seconds = torch.tensor([hop / VECTOR_RATE])
    cleaned = spectra.weigh(spectra.analyse(comb), spectra.analyse(signal - comb), gains, hop_seconds)[0].numpy()
    output = VECTOR_FLOOR * noisy + (1 - VECTOR_FLOOR) * np.pad(cleaned, hop)
    for name, sound in (("noisy", noisy), ("pytorch", output)):
        soundfile.write(VECTOR / f"vector-{name}.wav", np.round(32768 * sound).astype(np.int16), VECTOR_RATE)
