"""Compiles a part of the product as it ships, so that training hears what the product hears."""

import hashlib
import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import cast

import numpy as np
import wasmtime

from .corpus import Signal

ROOT = Path(__file__).parent.parent
# As in dsp-as/network/weights.ts.
NOTE_NETWORK = 0


def hop_at(rate: int) -> int:
    return rate // 375 & ~3


class Recorder:
    def __init__(self, entry: str, work: Path, note_weights: bytes = b"") -> None:
        """An entry that runs the note network needs the contents of its weights file."""
        self.note_weights = note_weights
        work.mkdir(parents=True, exist_ok=True)
        binary = work / f"recorder-{os.getpid()}.wasm"
        command = ["npx", "asc", entry, "--target", "realtime", "--outFile", str(binary.resolve())]
        subprocess.run(command, cwd=ROOT, check=True)
        self.runtime = wasmtime.Engine()
        self.module = wasmtime.Module.from_file(self.runtime, binary)
        self.checksum = hashlib.sha256(binary.read_bytes() + note_weights).hexdigest()
        binary.unlink()

    def instance(self) -> tuple[Callable[..., int], Callable[[int, int], Signal]]:
        """Ways to call a new instance's functions, and to view its buffers. A view lasts only while these are held."""
        store = wasmtime.Store(self.runtime)
        exports = wasmtime.Instance(store, self.module, []).exports(store)

        def call(name: str, *values: float) -> int:
            return cast(int, cast(wasmtime.Func, exports[name])(store, *values))

        heap = cast(wasmtime.Memory, exports["memory"])
        if self.note_weights:
            heap.write(store, self.note_weights, call("reserveWeights", NOTE_NETWORK, len(self.note_weights)))
        memory = heap.get_buffer_ptr(store)
        return call, lambda buffer, count: np.frombuffer(memory, np.float32, count, call("address", buffer))
