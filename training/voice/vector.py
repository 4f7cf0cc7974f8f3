"""Writes the sound that proves the WASM runs the weights as PyTorch does."""

import numpy as np
import soundfile
import torch

from .. import voices
from ..layers import Network
from ..recorder import ROOT, hop_at
from ..studio import Studio, levelled
from .engine import FRAME_HOPS
from .loss import denoise
from .spectra import LOW, PAST_HOPS, STUDIO, UNFINISHED_HOPS, Spectra
from .takes import VoiceTakes

VECTOR = ROOT / "test/unit/denoise"
# At this rate the WASM's FFTs are as long as their windows, as here, and a second of sound is small.
VECTOR_RATE = 12000
VECTOR_FRAMES = 68
# Above the floor that the engine keeps under a voice, so that the gains are the network's alone.
VECTOR_FLOOR = 0.1
VECTOR_DEREVERB = 0.5


@torch.no_grad()
def write_vector(network: Network, takes: VoiceTakes) -> None:
    """A synthetic voice in noise, and what PyTorch makes of it at each latency with a `reduction` of 20 dB."""
    studio = Studio(takes.corpus, np.random.default_rng(2), VECTOR_RATE)
    hop = hop_at(VECTOR_RATE)
    length = FRAME_HOPS * VECTOR_FRAMES * hop
    voice = np.trim_zeros(voices.synthetic_talk(studio, 5 * length), "f")[:length]
    mixture = 0.5 * studio.hiss(length) + np.roll(levelled(voice), length // 4)
    sounds = {"noisy": (np.round(2000 * mixture) / 32768).astype(np.float32)}
    heard = takes.recorder.hear([sounds["noisy"]], VECTOR_RATE, keeps_singing=True)
    outputs, _ = network(torch.tensor(heard.features)[:, None], torch.tensor([VECTOR_DEREVERB]), network.blank(1), 1)
    signal, comb = (torch.tensor(np.pad(sound, (PAST_HOPS * hop, 0)))[None] for sound in (heard.signal, heard.comb))
    spectra = Spectra(STUDIO, hop, takes.centres), Spectra(LOW, hop, takes.centres)
    for latency, cleaned in denoise(*spectra, signal, comb, outputs).items():
        output = VECTOR_FLOOR * sounds["noisy"][hop : -UNFINISHED_HOPS * hop] + (1 - VECTOR_FLOOR) * cleaned[0].numpy()
        sounds[latency] = np.pad(output, (hop, 0))
    for name, sound in sounds.items():
        soundfile.write(VECTOR / f"vector-{name}.wav", np.round(32768 * sound).astype(np.int16), VECTOR_RATE)
