"""Records scenes through the engine, for the voice network to train on."""

from functools import cached_property

import numpy as np
import torch
from numpy.lib.stride_tricks import sliding_window_view

from ..augmenter import Augmenter, float32, gain, resampled
from ..corpus import Signal
from ..recorder import hop_at
from ..task import Example, ExampleStore
from .engine import ADAPTIVE, DEFAULT_BANDWIDTH_HZ, FEATURES, FRAME_HOPS, SHORT_FRAMES, Analysis, Engine
from .scenes import RATES, make_bang, make_scene
from .spectra import LOW, PAST_HOPS, STUDIO, Shape, Stft

# Sound is kept at this many samples a hop, which is 18 kHz. The long bands above 9 kHz are kept as amplitudes.
HOP = 48
TOP_BANDS = 6
# 1.5 s.
CHUNK_FRAMES = 96
CHUNK_SAMPLES = CHUNK_FRAMES * FRAME_HOPS * HOP
FEATURE_STEP = 1 / 32

# `sound` is the mixture, the comb's output and the target. `*_top` has the top bands' amplitudes, of mixture and
# target.
CHUNK = np.dtype(
    [
        ("features", np.int8, (CHUNK_FRAMES, FEATURES)),
        ("sound", np.float16, (3, PAST_HOPS * HOP + CHUNK_SAMPLES)),
        ("studio_top", np.float16, (2, CHUNK_FRAMES, TOP_BANDS)),
        ("low_top", np.float16, (2, SHORT_FRAMES * CHUNK_FRAMES, TOP_BANDS // LOW.band_step)),
        ("dereverb", np.float32),
    ]
)


class VoiceExamples(ExampleStore):
    @cached_property
    def recorder(self) -> Engine:
        return Engine("training/voice/recorder.ts", self.work)

    @cached_property
    def centres(self) -> torch.Tensor:
        return torch.tensor(self.recorder.band_centres())

    def top_amplitudes(self, sound: Signal, rate: int, shape: Shape) -> Signal:
        """On the scale where white noise with an RMS of 1 at `HOP` samples a hop gives 1."""
        spectra = Stft(shape, hop_at(rate), self.centres)
        weights = spectra.triangles[-TOP_BANDS // shape.band_step :].T
        bins = spectra.analyse(torch.tensor(np.pad(sound, (PAST_HOPS * spectra.hop, 0))))
        densities = (bins.real.square() + bins.imag.square()) @ (weights / weights.sum(0).clamp(min=1))
        return float32((densities * HOP / spectra.hop / spectra.analysis.square().sum()).sqrt())

    def record(self, augmenter: Augmenter) -> Example:
        rate = augmenter.rate = augmenter.weighted(RATES)
        chunk = CHUNK_FRAMES * FRAME_HOPS * hop_at(rate)
        scene = make_scene(augmenter, chunk)
        level = gain(augmenter.uniform(-50, -22))
        channels = [level * sound for sound in (scene.mixture, scene.other) if sound is not None]
        is_usual = augmenter.chance(0.93)
        comb = ADAPTIVE if is_usual else int(augmenter.random.integers(4))
        bandwidth_hz = DEFAULT_BANDWIDTH_HZ if is_usual else augmenter.log_uniform(3, 200)
        frame = FRAME_HOPS * hop_at(rate)
        bang = level * make_bang(augmenter, frame)
        channels = [np.concatenate([bang, channel]) for channel in channels]
        whole = self.recorder.extract_features(
            channels, rate, scene.keeps_singing, comb, bandwidth_hz, augmenter.chance(0.85)
        )
        analysis = Analysis(whole.signal[len(bang) :], whole.comb[len(bang) :], whole.features[len(bang) // frame :])

        example = np.zeros(len(scene.mixture) // chunk, CHUNK)
        example["dereverb"] = scene.dereverb
        example["features"] = np.round(analysis.features / FEATURE_STEP).reshape(len(example), CHUNK_FRAMES, -1)
        sounds = (analysis.signal / level, analysis.comb / level, scene.wanted)
        for row, sound in enumerate(sounds):
            kept = sound if hop_at(rate) == HOP else resampled(sound, len(example) * CHUNK_SAMPLES)
            chunks = sliding_window_view(np.pad(kept, (PAST_HOPS * HOP, 0)), CHUNK["sound"].shape[1])
            example["sound"][:, row] = chunks[::CHUNK_SAMPLES]
        if hop_at(rate) > HOP:
            for name, shape in (("studio_top", STUDIO), ("low_top", LOW)):
                for row, sound in enumerate(sounds[::2]):
                    example[name][:, row] = self.top_amplitudes(sound, rate, shape).reshape(example[name][:, row].shape)
        return example
