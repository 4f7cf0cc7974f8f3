"""Writes the test vector that checks the WASM against PyTorch."""

import numpy as np
import soundfile
import torch

from .. import voices
from ..augmenter import Augmenter, unit_rms
from ..layers import Network
from ..recorder import ROOT, hop_at
from .engine import FRAME_HOPS
from .examples import VoiceExamples
from .loss import denoise
from .spectra import LOW, PAST_HOPS, STUDIO, UNFINISHED_HOPS, Stft

VECTOR = ROOT / "test/unit/denoise"
# At this rate the WASM's FFTs are as long as their windows, as here, and a second of sound is small.
VECTOR_RATE = 12000
VECTOR_FRAMES = 68
# Above the floor that the engine keeps under a voice, so that the gains are the network's alone.
VECTOR_FLOOR = 0.1
VECTOR_DEREVERB = 0.5


@torch.no_grad()
def write_vector(network: Network, examples: VoiceExamples) -> None:
    """A synthetic voice in noise, and what PyTorch makes of it at each latency with a `reduction` of 20 dB."""
    augmenter = Augmenter(examples.corpus, np.random.default_rng(2), VECTOR_RATE)
    hop = hop_at(VECTOR_RATE)
    length = FRAME_HOPS * VECTOR_FRAMES * hop
    voice = np.trim_zeros(voices.synthetic_talk(augmenter, 5 * length), "f")[:length]
    mixture = 0.5 * augmenter.white_noise(length) + np.roll(unit_rms(voice), length // 4)
    sounds = {"noisy": (np.round(2000 * mixture) / 32768).astype(np.float32)}
    analysis = examples.recorder.extract_features([sounds["noisy"]], VECTOR_RATE, keeps_singing=True)
    outputs, _ = network(
        torch.tensor(analysis.features)[:, None], torch.tensor([VECTOR_DEREVERB]), network.initial_state(1), 1
    )
    signal, comb = (
        torch.tensor(np.pad(sound, (PAST_HOPS * hop, 0)))[None] for sound in (analysis.signal, analysis.comb)
    )
    spectra = Stft(STUDIO, hop, examples.centres), Stft(LOW, hop, examples.centres)
    for latency, cleaned in denoise(*spectra, signal, comb, outputs).items():
        output = VECTOR_FLOOR * sounds["noisy"][hop : -UNFINISHED_HOPS * hop] + (1 - VECTOR_FLOOR) * cleaned[0].numpy()
        sounds[latency] = np.pad(output, (hop, 0))
    for name, sound in sounds.items():
        soundfile.write(VECTOR / f"vector-{name}.wav", np.round(32768 * sound).astype(np.int16), VECTOR_RATE)
