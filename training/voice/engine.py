"""Extracts the network's features with the engine's own WASM."""

from dataclasses import dataclass

import numpy as np

from ..corpus import Signal
from ..recorder import Recorder, hop_at

# As in dsp-as/speech/layout.ts, features.ts and long-features.ts.
GROUPS = 12
LONG_BANDS = 96
SHORT_BANDS = 48
MARGIN = 2
LONG_FEATURES = 5
SHORT_FEATURES = 6
SHORT_FEATURES_OF_SLOW = 4
FRAME_FEATURES = 12
FRAME_FEATURES_OF_HEAD = 8
# The short features that come from the comb, and the frame's that come from its pitch.
COMB_FEATURES = (2, 3)
PITCH_FEATURES = (0, 1, 2, 3, 4, 9, 10)

# For each long frame the recorder gives its features, and then those of three short frames.
SHORT_FRAMES = 3
FRAME_HOPS = 6
LONG_VALUES = LONG_FEATURES * (LONG_BANDS + 2 * MARGIN)
SHORT_VALUES = SHORT_FEATURES * (SHORT_BANDS + 2 * MARGIN) + FRAME_FEATURES
FEATURES = LONG_VALUES + SHORT_FRAMES * SHORT_VALUES
FRAMES_PER_CALL = 32

ADAPTIVE = 0
DEFAULT_BANDWIDTH_HZ = 20.0


@dataclass
class Analysis:
    """The first channel as it is analysed, its comb's output, and a row of features for each long frame."""

    signal: Signal
    comb: Signal
    features: Signal


class Engine(Recorder):
    def band_centres(self) -> Signal:
        """Of the long bands, in Hz, at every rate whose bins are 31.25 Hz apart."""
        call, view = self.instance()
        call("start", 48000.0, ADAPTIVE, DEFAULT_BANDWIDTH_HZ, 0, 0)
        return view(3, LONG_BANDS).copy()

    def extract_features(
        self,
        channels: list[Signal],
        rate: int,
        keeps_singing: bool,
        comb: int = ADAPTIVE,
        bandwidth_hz: float = DEFAULT_BANDWIDTH_HZ,
        cancels_hum: bool = True,
    ) -> Analysis:
        call, view = self.instance()
        call("start", float(rate), comb, bandwidth_hz, int(cancels_hum), int(keeps_singing))
        step = FRAME_HOPS * hop_at(rate)
        frames = len(channels[0]) // step
        buffers = [view(i, FRAMES_PER_CALL * width) for i, width in enumerate((step, step, FEATURES))]
        results = [np.empty((frames, width), np.float32) for width in (step, step, FEATURES)]
        for first in range(0, frames, FRAMES_PER_CALL):
            count = min(FRAMES_PER_CALL, frames - first)
            for buffer, channel in zip(buffers, channels, strict=False):
                buffer[: count * step] = channel[first * step : (first + count) * step]
            call("record", count, len(channels))
            for buffer, result in zip(buffers, results, strict=True):
                result[first : first + count] = buffer.reshape(FRAMES_PER_CALL, -1)[:count]
        return Analysis(results[0].ravel(), results[1].ravel(), results[2])
