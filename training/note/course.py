"""How the note network is trained."""

from pathlib import Path

import numpy as np
import soundfile
import torch
from torch import Tensor

from ..course import Course, Take
from ..layers import State
from ..recorder import ROOT, hop_at
from ..studio import Studio, levelled
from .instruments import strings
from .model import NoteNetwork
from .scenes import TUNER
from .takes import CHUNK_FRAMES, FEATURE_STEP, FRAME_HOPS, NoteTakes

# No belief is punished beyond this, since a label may be wrong.
LEAST_BELIEF = 1e-4
VECTOR = ROOT / "test/unit/pitch"
VECTOR_RATE = 12000


class NoteCourse(Course):
    steps = 40000
    lanes = 24
    draws_per_take = 12
    window_takes = 800
    # A wrong note counts three times: it is worse than none.
    weights = {"miss": 1, "wrong": 2}

    training: NoteTakes
    validation: NoteTakes

    def __init__(self, folders: list[Path], work: Path) -> None:
        self.network = NoteNetwork()
        self.training, self.validation = (NoteTakes(folders, work, "note", held_out) for held_out in (False, True))

    def losses(self, chunks: Take, state: State) -> tuple[dict[str, Tensor], State]:
        features, right = (torch.from_numpy(chunks[name].swapaxes(0, 1).copy()) for name in ("features", "right"))
        beliefs, state = self.network(features.float().mul_(FEATURE_STEP), state)
        care = torch.tensor(chunks["care"].copy())
        in_right = (beliefs * right).sum(-1)
        chosen = beliefs.argmax(-1, keepdim=True)
        fails, is_silent = ~right.gather(-1, chosen), chosen == right.shape[-1] - 1
        return {
            "miss": -(in_right + LEAST_BELIEF).log().mul(care).mean(),
            "wrong": -(in_right + beliefs[..., -1] * ~right[..., -1] + LEAST_BELIEF).log().mul(care).mean(),
            "missed_frames": (fails & is_silent).float().mean(),
            "wrong_frames": (fails & ~is_silent).float().mean(),
        }, state

    @torch.no_grad()
    def write_vector(self) -> None:
        """A string that fades into noise, and the belief in no note at each frame."""
        studio = Studio(self.validation.corpus, np.random.default_rng(2), VECTOR_RATE)
        length = CHUNK_FRAMES * FRAME_HOPS * hop_at(VECTOR_RATE)
        pluck = levelled(strings(studio)(196, 3 * length // 4).sound * np.exp(-8 * studio.times(3 * length // 4)))
        integers = np.round(300 * (0.2 * studio.hiss(length) + np.pad(pluck, (length // 4, 0)))).astype(np.int16)
        features, _ = self.validation.hear((integers / 32768).astype(np.float32), VECTOR_RATE, TUNER)
        beliefs, _ = self.network(torch.tensor(features)[:, None], self.network.blank(1))
        soundfile.write(VECTOR / "vector.wav", integers, VECTOR_RATE)
        (VECTOR / "vector-pytorch.txt").write_text("".join(f"{p:.4f}\n" for p in beliefs[:, 0, -1].tolist()))
