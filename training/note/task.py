"""How the note network is trained."""

from pathlib import Path

import numpy as np
import soundfile
import torch
from torch import Tensor

from ..augmenter import Augmenter, unit_rms
from ..layers import State
from ..recorder import ROOT, hop_at
from ..task import Example, Task
from .examples import CHUNK_FRAMES, FEATURE_STEP, FRAME_HOPS, NoteExamples, shipped_recorder, trace
from .instruments import strings
from .model import NoteNetwork
from .scenes import TUNER, Settings

# No probability is punished below this, since a label may be wrong.
MIN_PROBABILITY = 1e-4
VECTOR = ROOT / "test/unit/pitch"
VECTOR_RATE = 12000


class NoteTask(Task):
    steps = 9000
    batch_size = 24
    draws_per_example = 12
    # With a small window, the last weights forget the rare kinds of scene that it happens to lack.
    first_examples = 4000
    window_examples = 12000
    # A wrong note counts three times: it is worse than none.
    weights = {"miss": 1, "wrong": 2}

    training: NoteExamples
    validation: NoteExamples

    def __init__(self, folders: list[Path], work: Path) -> None:
        self.network = NoteNetwork()
        self.training, self.validation = (NoteExamples(folders, work, "note", held_out) for held_out in (False, True))

    def losses(self, chunks: Example, state: State) -> tuple[dict[str, Tensor], State]:
        features, right, loss_weight = (
            torch.from_numpy(chunks[name].swapaxes(0, 1).copy()) for name in ("features", "right", "loss_weight")
        )
        posterior, state = self.network(features.float().mul_(FEATURE_STEP), state)
        in_right = (posterior * right).sum(-1)
        chosen = posterior.argmax(-1, keepdim=True)
        fails, is_silent = ~right.gather(-1, chosen) & (loss_weight[..., None] > 0), chosen == right.shape[-1] - 1
        return {
            "miss": -(in_right + MIN_PROBABILITY).log().mul(loss_weight).mean(),
            "wrong": -(in_right + posterior[..., -1] * ~right[..., -1] + MIN_PROBABILITY).log().mul(loss_weight).mean(),
            "missed_frames": (fails & is_silent).float().mean(),
            "wrong_frames": (fails & ~is_silent).float().mean(),
        }, state

    @torch.no_grad()
    def write_vector(self) -> None:
        """A string that fades into noise, and the probability of no note at each frame."""
        augmenter = Augmenter(self.validation.corpus, np.random.default_rng(2), VECTOR_RATE)
        length = CHUNK_FRAMES * FRAME_HOPS * hop_at(VECTOR_RATE)
        pluck = unit_rms(strings(augmenter)(196, 3 * length // 4).sound * np.exp(-8 * augmenter.times(3 * length // 4)))
        integers = np.round(300 * (0.2 * augmenter.white_noise(length) + np.pad(pluck, (length // 4, 0)))).astype(
            np.int16
        )
        # The features depend on the weights in the loop, so the recorder is compiled anew.
        recorder = shipped_recorder(self.validation.work)
        features = trace(recorder, (integers / 32768).astype(np.float32), VECTOR_RATE, Settings(TUNER)).features
        posterior, _ = self.network(torch.tensor(features)[:, None], self.network.initial_state(1))
        soundfile.write(VECTOR / "vector.wav", integers, VECTOR_RATE)
        (VECTOR / "vector-pytorch.txt").write_text("".join(f"{p:.4f}\n" for p in posterior[:, 0, -1].tolist()))
