"""Records scenes through the engine, for the voice network to train on."""

from functools import cached_property

import numpy as np
import torch

from ..corpus import Signal
from ..course import Take, Takes
from ..recorder import hop_at
from ..studio import Studio, gain, resampled, single
from .engine import ADAPTIVE, DEFAULT_BANDWIDTH_HZ, FEATURES, FRAME_HOPS, Engine
from .scenes import RATES, make_scene
from .spectra import PAST_HOPS, Spectra

# Sound is kept at this many samples a hop, about 18 kHz. The bands above that are kept as powers.
HOP = 48
TOP_BANDS = 5
# 2 s, in a number that the FFT is quick at.
CHUNK_FRAMES = 384
CHUNK_SAMPLES = CHUNK_FRAMES * FRAME_HOPS * HOP
FEATURE_STEP = 1 / 32

# `sound` is the mixture, the comb's output and the wanted sound. `top` is the amplitude of the first and the last.
CHUNK = np.dtype(
    [
        ("features", np.int8, (CHUNK_FRAMES, FEATURES)),
        ("sound", np.float16, (3, PAST_HOPS * HOP + CHUNK_SAMPLES)),
        ("top", np.float16, (2, CHUNK_FRAMES, TOP_BANDS)),
        ("hop_seconds", np.float32),
        ("care", np.float16, (CHUNK_FRAMES,)),
    ]
)


class VoiceTakes(Takes):
    @cached_property
    def engine(self) -> Engine:
        return Engine("training/voice/recorder.ts", self.work)

    @cached_property
    def centres(self) -> torch.Tensor:
        return torch.tensor(self.engine.band_centres())

    @cached_property
    def spectra(self) -> Spectra:
        return Spectra(HOP, self.centres)

    def top_amplitudes(self, sound: Signal, rate: int) -> Signal:
        """On the scale where white noise with an RMS of 1 at `HOP` samples a hop gives 1."""
        spectra = Spectra(hop_at(rate), self.centres)
        weights = spectra.triangles(torch.tensor([spectra.hop / rate]))[0, -TOP_BANDS:].T
        bins = torch.view_as_real(spectra.analyse(torch.tensor(np.pad(sound, (PAST_HOPS * spectra.hop, 0)))))
        densities = bins.square().sum(-1) @ (weights / weights.sum(0).clamp(min=1))
        return single((densities * HOP / spectra.hop / spectra.analysis.square().sum()).sqrt())

    def record(self, studio: Studio) -> Take:
        rate = studio.rate = studio.weighted(RATES)
        chunk = CHUNK_FRAMES * FRAME_HOPS * hop_at(rate)
        scene = make_scene(studio, chunk)
        level = gain(studio.between(-50, -22))
        channels = [level * sound for sound in (scene.mixture, scene.other) if sound is not None]
        is_usual = studio.chance(0.9)
        comb = ADAPTIVE if is_usual else int(studio.random.integers(4))
        bandwidth_hz = DEFAULT_BANDWIDTH_HZ if is_usual else studio.around(3, 200)
        heard = self.engine.hear(channels, rate, comb, bandwidth_hz, cancels_hum=studio.chance(0.9))

        take = np.zeros(len(scene.mixture) // chunk, CHUNK)
        take["hop_seconds"] = hop_at(rate) / rate
        take["care"] = scene.care[:: FRAME_HOPS * hop_at(rate)].reshape(len(take), CHUNK_FRAMES)
        take["features"] = np.round(heard.features / FEATURE_STEP).reshape(len(take), CHUNK_FRAMES, -1)
        sounds = (heard.signal / level, heard.comb / level, scene.wanted)
        for row, sound in enumerate(sounds):
            kept = np.pad(resampled(sound, len(take) * CHUNK_SAMPLES), (PAST_HOPS * HOP, 0))
            take["sound"][:, row] = np.lib.stride_tricks.sliding_window_view(kept, CHUNK["sound"].shape[1])[
                ::CHUNK_SAMPLES
            ]
        if hop_at(rate) > HOP:
            for row, sound in enumerate(sounds[::2]):
                take["top"][:, row] = self.top_amplitudes(sound, rate).reshape(len(take), CHUNK_FRAMES, -1)
        return take
