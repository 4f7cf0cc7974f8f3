"""Records scenes through the product's feature extractor, for the note network to train on."""

from functools import cached_property

import numpy as np

from ..augmenter import Augmenter
from ..corpus import Signal
from ..recorder import Recorder, hop_at
from ..task import Example, ExampleStore
from .model import CANDIDATES, INPUTS
from .scenes import RATES, make_scene
from .truth import right_answers

# As in dsp-as/note/feature-extractor.ts.
FRAME_HOPS = 4
CHUNK_FRAMES = 96
FEATURE_STEP = 1 / 32
CHUNK = np.dtype(
    [
        ("features", np.int8, (CHUNK_FRAMES, CANDIDATES, INPUTS)),
        ("right", np.bool_, (CHUNK_FRAMES, CANDIDATES + 1)),
        ("loss_weight", np.float32),
    ]
)


class NoteExamples(ExampleStore):
    @cached_property
    def recorder(self) -> Recorder:
        return Recorder("training/note/recorder.ts", self.work)

    def extract_features(self, sound: Signal, rate: int, mode: int) -> tuple[Signal, Signal]:
        """For whole chunks of sound: each frame's features, and its candidates' pitches."""
        call, view = self.recorder.instance()
        call("start", float(rate), hop_at(rate))
        features, pitches = [], []
        for chunk in sound.reshape(-1, CHUNK_FRAMES * FRAME_HOPS * hop_at(rate)):
            view(0, len(chunk))[:] = chunk
            call("record", CHUNK_FRAMES, mode)
            features.append(view(1, CHUNK_FRAMES * CANDIDATES * INPUTS).reshape(-1, CANDIDATES, INPUTS).copy())
            pitches.append(view(2, CHUNK_FRAMES * CANDIDATES).reshape(-1, CANDIDATES).copy())
        return np.concatenate(features), np.concatenate(pitches)

    def record(self, augmenter: Augmenter) -> Example:
        rate = augmenter.rate = augmenter.weighted(RATES)
        step = FRAME_HOPS * hop_at(rate)
        scene = make_scene(augmenter, CHUNK_FRAMES * step)
        features, pitches = self.extract_features(scene.mixture(), rate, scene.mode)
        example = np.zeros(len(features) // CHUNK_FRAMES, CHUNK)
        example["features"] = np.rint(features / FEATURE_STEP).clip(-127, 127).reshape(example["features"].shape)
        example["right"] = right_answers(scene, pitches, step, rate).reshape(example["right"].shape)
        example["loss_weight"] = scene.loss_weight
        return example
