"""Runs scenes through the engine's noise profile, and computes the cost of taking each pause for noise."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from ..augmenter import Augmenter, float32, gain
from ..corpus import Corpus, Signal
from ..recorder import Recorder, hop_at
from .scenes import SCENES, Scene

# The profile's bins and frames are the same as at 48 kHz, and it judges a pause by what lies under 6 kHz.
RATE = 12000
SEED = 1
# Validation has this many scenes for each that is trained on.
VALIDATION_RATIO = 0.4
SCENE_SECONDS = 14
SCENE_GAIN = gain(-25)
# As in dsp-as/noise/profile.ts.
WINDOW = 64 * hop_at(RATE)
STEP = 32 * hop_at(RATE)

# The probabilities at which the cost is tabulated.
PROBABILITIES = np.array([0, 0.02, 0.06, 0.15, 0.3, 0.6, 1])
# An error this far under the music is not heard, and noise this far down is gone.
INAUDIBLE = gain(-35) ** 2
MIN_GAIN = gain(-20)


class Examples(NamedTuple):
    """A row for each frame that had a pause."""

    features: Signal
    # For each of PROBABILITIES, in dB: the rise in error and the loss of music, relative to a probability of 0.
    errors: Signal
    losses: Signal
    has_music: Signal


def psd(sound: Signal, ends: np.ndarray) -> Signal:
    """The power per Hz of the frames that end at these samples."""
    window = float32(np.hanning(WINDOW) * np.sqrt(2 / (0.375 * WINDOW * RATE)))
    frames = np.lib.stride_tricks.sliding_window_view(sound, WINDOW)[ends - WINDOW]
    return float32(np.abs(fft.rfft(frames * window)[:, :-1]) ** 2)


def outcome(music: Signal, noise: Signal, estimate: Signal, inaudible: Signal) -> tuple[Signal, Signal]:
    """The levels of the error and of the music that is kept, after a Wiener filter with this noise estimate."""
    # Over-subtraction by 1.5 approximates the decision-directed SNR.
    gains = np.maximum(1 - 1.5 * estimate / (music + noise + 1e-30), MIN_GAIN)

    def level(density: Signal) -> Signal:
        return float32(10 * np.log10(density.sum(axis=1) * RATE / WINDOW + inaudible + 1e-30))

    return level((1 - gains) ** 2 * music + gains**2 * noise), level(gains**2 * music)


def record(recorder: Recorder, scene: Scene) -> Examples:
    music, noise, level = (float32(SCENE_GAIN * part) for part in scene)
    call, view = recorder.instance()
    bins = call("start", float(RATE), hop_at(RATE))
    view(0, len(music))[:] = music + noise
    frames, width = call("record", len(music)), call("featureCount")
    # A frame's estimate is used on the sound that follows it.
    ends = np.minimum(view(1, frames).astype(int) + STEP, len(music))
    pause, floor = (view(buffer, frames * bins).reshape(frames, bins) for buffer in (3, 4))
    wanted, unwanted = psd(music, ends), psd(noise, ends)
    levels = np.maximum(level[ends - WINDOW], level[ends - 1])
    estimates = (np.maximum(float(probability) * pause, floor) for probability in PROBABILITIES)
    errors, kept = np.stack([outcome(wanted, unwanted, guess, INAUDIBLE * levels**2) for guess in estimates], axis=2)
    features = view(2, frames * width).reshape(frames, width).copy()
    return Examples(features, errors - errors[:, :1], kept[:, :1] - kept, float32(levels > 0))


def make_examples(recorder: Recorder, corpus: Corpus, validation: bool) -> Examples:
    parts: list[Examples] = []
    for kind, (make_scene, count) in enumerate(SCENES.items()):
        # Each kind has its own random stream, so a change to one leaves the others as they were.
        augmenter = Augmenter(corpus, np.random.default_rng([SEED + kind, validation]), RATE)
        scenes = round(VALIDATION_RATIO * count) if validation else count
        parts += [record(recorder, make_scene(augmenter, SCENE_SECONDS * RATE)) for _ in range(scenes)]
    return Examples(*(np.concatenate(column) for column in zip(*parts, strict=True)))
