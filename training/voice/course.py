"""How the voice network is trained."""

from pathlib import Path

from torch import Tensor

from ..course import Course, Take
from ..layers import State
from .loss import WEIGHTS, Batch, losses
from .model import VoiceNetwork
from .takes import VoiceTakes
from .vector import write_vector


class VoiceCourse(Course):
    steps = 62500
    lanes = 10
    draws_per_take = 10
    weights = WEIGHTS

    training: VoiceTakes
    validation: VoiceTakes

    def __init__(self, folders: list[Path], work: Path) -> None:
        self.network = VoiceNetwork()
        self.training, self.validation = (VoiceTakes(folders, work, "voice", held_out) for held_out in (False, True))

    def losses(self, chunks: Take, state: State) -> tuple[dict[str, Tensor], State]:
        return losses(self.network, self.training.spectra, Batch.of(chunks), state)

    def write_vector(self) -> None:
        write_vector(self.network, self.validation)
