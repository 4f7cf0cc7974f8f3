"""The twin of dsp-as/network/voice-network.ts. Tensors run (time, scene, group, channel)."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn.functional import linear

from .engine import BAND_FEATURES, BANDS, FRAME_FEATURES, MARGIN
from .gru import Recurrence

GROUP_BANDS = 4
GROUPS = BANDS // GROUP_BANDS
GROUP_INPUTS = BAND_FEATURES * (GROUP_BANDS + 2 * MARGIN) + FRAME_FEATURES
CODE = 32
WIDTH = 48
MESSAGE = 8
WHOLE = 96
HIDDEN = 32
OVERSHOOT = 0.01
# The WASM's layers give outputs eight at a time.
FEWEST_OUTPUTS = 8


class Layer(nn.Module):
    """Weights that all rows share, rounded to 8 bits as they are shipped, and a bias for each row."""

    def __init__(self, rows: int, inputs: int, outputs: int, size: float = 1) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.randn(outputs, inputs) * size / inputs**0.5)
        self.bias = nn.Parameter(torch.zeros(rows, outputs))

    def quantised(self) -> tuple[Tensor, Tensor]:
        """The integers, and what one step is worth for each output."""
        steps = self.weight.detach().abs().amax(1, keepdim=True) / 127
        return torch.round(self.weight.detach() / steps), steps

    def rounded(self) -> Tensor:
        return self.weight + (torch.mul(*self.quantised()) - self.weight.detach())

    def forward(self, rows: Tensor) -> Tensor:
        return linear(rows, self.rounded()).add_(self.bias)


class Gru(nn.Module):
    def __init__(self, rows: int, inputs: int, size: int) -> None:
        super().__init__()
        self.of_input = Layer(rows, inputs, 3 * size)
        self.of_state = Layer(rows, size, 3 * size)
        # Units start with memories from one step to about fifty.
        self.of_input.bias.data[:, size : 2 * size] = torch.linspace(1, -4, size)

    def forward(self, rows: Tensor, state: Tensor) -> Tensor:
        biases = self.of_state.bias.repeat(len(state), 1)
        fresh = self.of_input(rows).flatten(1, 2)
        states: Tensor = Recurrence.apply(fresh, self.of_state.rounded(), biases, state.flatten(0, 1))
        return states.unflatten(1, state.shape[:2])


class State(NamedTuple):
    code: Tensor
    early: Tensor
    whole: Tensor
    late: Tensor

    @staticmethod
    def blank(scenes: int) -> "State":
        shapes = ((GROUPS, CODE), (GROUPS, WIDTH), (1, WHOLE), (GROUPS, WIDTH))
        return State(*(torch.zeros(scenes, *shape) for shape in shapes))


def group_rows(features: Tensor) -> Tensor:
    bands = features[..., :-FRAME_FEATURES].unflatten(-1, (BAND_FEATURES, -1))
    windows = bands.unfold(-1, GROUP_BANDS + 2 * MARGIN, GROUP_BANDS).transpose(-3, -2).flatten(-2)
    return torch.cat([windows, features[..., None, -FRAME_FEATURES:].expand(-1, -1, GROUPS, -1)], -1)


class VoiceNetwork(nn.Module):
    """Its layers are exported in the order that they are made here."""

    def __init__(self) -> None:
        super().__init__()
        self.encoder = Layer(GROUPS, GROUP_INPUTS, CODE)
        self.merger = Layer(GROUPS, 2 * CODE, WIDTH)
        self.early = Gru(GROUPS, WIDTH, WIDTH)
        self.summary = Layer(GROUPS, WIDTH, MESSAGE)
        self.whole = Gru(1, GROUPS * MESSAGE, WHOLE)
        self.answer = Layer(1, WHOLE, GROUPS * MESSAGE)
        self.context = Layer(GROUPS, MESSAGE, WIDTH, 0.5)
        self.late = Gru(GROUPS, WIDTH, WIDTH)
        self.advice = Layer(GROUPS, WIDTH, HIDDEN)
        self.detector = Layer(1, WHOLE, FEWEST_OUTPUTS)
        self.skip = Layer(GROUPS, CODE, HIDDEN)
        self.head = Layer(GROUPS, HIDDEN, 2 * GROUP_BANDS, 0.3)

    def forward(self, features: Tensor, state: State) -> tuple[Tensor, Tensor, State]:
        """From an even number of frames: the gains (comb or rest, scene, time, band), and the log odds of a voice."""
        code = self.encoder(group_rows(features)).relu_()
        even, odd = code.unflatten(0, (-1, 2)).unbind(1)
        sums = self.merger(torch.cat([torch.cat([state.code[None], odd[:-1]]), even], -1)).relu_()
        early = self.early(sums, state.early)
        sums = sums + early
        whole = self.whole(self.summary(sums).flatten(2)[:, :, None], state.whole)
        sums = sums + self.context(self.answer(whole).view(*sums.shape[:3], MESSAGE))
        late = self.late(sums, state.late)
        hidden = (self.skip(code).unflatten(0, (-1, 2)) + self.advice(sums + late)[:, None]).flatten(0, 1).relu_()
        opened = (1 + 2 * OVERSHOOT) * self.head(hidden).sigmoid() - OVERSHOOT
        # The gradient passes the clipping, or a gain that has shut on weak speech could never open again.
        clipped = opened + (opened.clamp(0, 1) - opened).detach()
        gains = clipped.unflatten(-1, (2, GROUP_BANDS)).permute(3, 1, 0, 2, 4).flatten(-2)
        odds = self.detector(whole)[:, :, 0, 0].T.repeat_interleave(2, 1)
        return gains, odds, State(*(part[-1].detach().clone() for part in (code, early, whole, late)))
