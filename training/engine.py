"""Runs sound through the product's WASM, and brings back what the network hears."""

import os
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import numpy as np
import wasmtime

from .corpus import Signal

ROOT = Path(__file__).parent.parent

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


def hop_at(rate: int) -> int:
    return rate // 375 & ~3


class Engine:
    def __init__(self, work: Path) -> None:
        binary = work / f"recorder-{os.getpid()}.wasm"
        command = ["npx", "asc", "training/recorder.ts", "--target", "realtime", "--outFile", str(binary.resolve())]
        subprocess.run(command, cwd=ROOT, check=True)
        self.runtime = wasmtime.Engine()
        self.module = wasmtime.Module.from_file(self.runtime, binary)
        binary.unlink()

    def instance(self) -> tuple[Callable[..., int], Callable[[int, int], Signal]]:
        """Ways to call a new instance's functions, and to view its buffers. A view lasts only while these are held."""
        store = wasmtime.Store(self.runtime)
        exports = wasmtime.Instance(store, self.module, []).exports(store)
        memory = cast(wasmtime.Memory, exports["memory"]).get_buffer_ptr(store)

        def call(name: str, *values: float) -> int:
            return cast(int, cast(wasmtime.Func, exports[name])(store, *values))

        return call, lambda buffer, count: np.frombuffer(memory, np.float32, count, call("address", buffer))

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
