"""Records scenes through the product's pitch path, for the note network to train on."""

from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..augmenter import Augmenter
from ..corpus import Signal
from ..recorder import ROOT, Recorder, hop_at
from ..task import Example, ExampleStore
from .model import CANDIDATES, INPUTS
from .scenes import RATES, Scene, Settings, make_scene
from .truth import right_answers

# As in dsp-as/note/feature-extractor.ts.
FRAME_HOPS = 4
CHUNK_FRAMES = 96
FEATURE_STEP = 1 / 32
CHUNK = np.dtype(
    [
        ("features", np.int8, (CHUNK_FRAMES, CANDIDATES, INPUTS)),
        ("right", np.bool_, (CHUNK_FRAMES, CANDIDATES + 1)),
        ("loss_weight", np.float32, CHUNK_FRAMES),
    ]
)


class Trace(NamedTuple):
    """What the engine did with a sound. `features` has only the frames that were classified, and the rest have all."""

    features: Signal
    is_classified: NDArray[np.bool_]
    reading_hz: Signal
    hum_hz: Signal
    candidates_hz: Signal


def trace(recorder: Recorder, sound: Signal, rate: int, settings: Settings) -> Trace:
    """Takes whole chunks of sound."""
    call, view = recorder.instance()
    call("start", float(rate), settings.mode, int(settings.cancels_hum), settings.sensitivity, settings.harmonics)
    features, parts = [], []
    for chunk in sound.reshape(-1, CHUNK_FRAMES * FRAME_HOPS * hop_at(rate)):
        view(0, len(chunk))[:] = chunk
        call("record", CHUNK_FRAMES)
        parts.append(view(2, CHUNK_FRAMES * (3 + CANDIDATES)).reshape(CHUNK_FRAMES, -1).copy())
        features.append(view(1, int(parts[-1][:, 0].sum()) * CANDIDATES * INPUTS).copy())
    rows = np.concatenate(parts)
    return Trace(
        np.concatenate(features).reshape(-1, CANDIDATES, INPUTS), rows[:, 0] > 0, rows[:, 1], rows[:, 2], rows[:, 3:]
    )


def shipped_recorder(work: Path) -> Recorder:
    return Recorder("training/note/recorder.ts", work, (ROOT / "dsp-as/network/note-weights.bin").read_bytes())


def draw_scene(augmenter: Augmenter) -> Scene:
    """Chooses the augmenter's sample rate too."""
    augmenter.rate = augmenter.weighted(RATES)
    return make_scene(augmenter, CHUNK_FRAMES * FRAME_HOPS * hop_at(augmenter.rate))


class NoteExamples(ExampleStore):
    @cached_property
    def recorder(self) -> Recorder:
        return shipped_recorder(self.work)

    def record(self, augmenter: Augmenter) -> Example:
        """Keeps the frames that the engine classified, each weighted by the time for which its decision stands."""
        scene = draw_scene(augmenter)
        traced = trace(self.recorder, scene.mixture(), augmenter.rate, scene.settings)
        right = right_answers(scene, traced.candidates_hz, traced.hum_hz, FRAME_HOPS * hop_at(augmenter.rate))
        frames = np.flatnonzero(traced.is_classified)
        columns = {
            "features": np.rint(traced.features / FEATURE_STEP).clip(-127, 127),
            "right": right[frames],
            "loss_weight": scene.loss_weight * np.diff(frames, append=len(right)),
        }
        # A last chunk that is under half full is dropped, and another is padded with frames of no weight.
        example = np.zeros(max(1, round(len(frames) / CHUNK_FRAMES)), CHUNK)
        for name, column in columns.items():
            for index, chunk in enumerate(example[name]):
                part = column[index * CHUNK_FRAMES : (index + 1) * CHUNK_FRAMES]
                chunk[: len(part)] = part
        return example
