"""Runs sound through the product's WASM, and brings back what the network hears."""

from dataclasses import dataclass

import numpy as np

from ..corpus import Signal
from ..recorder import Recorder, hop_at

# As in dsp-as/denoise/voice-features.ts and framing.ts.
BANDS = 48
BAND_FEATURES = 6
FRAME_FEATURES = 8
MARGIN = 2
FEATURES = BAND_FEATURES * (BANDS + 2 * MARGIN) + FRAME_FEATURES
FRAME_HOPS = 2
FRAMES_PER_CALL = 96

ADAPTIVE = 0
DEFAULT_BANDWIDTH_HZ = 20.0


@dataclass
class Heard:
    """The first channel as it is analysed, its comb's output, and a row of features for each frame."""

    signal: Signal
    comb: Signal
    features: Signal


class Engine(Recorder):
    def band_centres(self) -> Signal:
        _, view = self.instance()
        return view(3, BANDS).copy()

    def hear(
        self,
        channels: list[Signal],
        rate: int,
        comb: int = ADAPTIVE,
        bandwidth_hz: float = DEFAULT_BANDWIDTH_HZ,
        cancels_hum: bool = True,
    ) -> Heard:
        call, view = self.instance()
        step = FRAME_HOPS * call("start", float(rate), comb, bandwidth_hz, int(cancels_hum))
        assert step == FRAME_HOPS * hop_at(rate)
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
        return Heard(results[0].ravel(), results[1].ravel(), results[2])
