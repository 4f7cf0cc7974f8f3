"""The twin of dsp-as/network/voice-network.ts. Tensors run (time, scene, group, channel)."""

import torch
from torch import Tensor

from ..layers import FEWEST_OUTPUTS, Gru, Layer, Network, State
from .engine import BAND_FEATURES, BANDS, FRAME_FEATURES, MARGIN

GROUP_BANDS = 4
GROUPS = BANDS // GROUP_BANDS
GROUP_INPUTS = BAND_FEATURES * (GROUP_BANDS + 2 * MARGIN) + FRAME_FEATURES
CODE = 32
WIDTH = 48
MESSAGE = 8
WHOLE = 96
HIDDEN = 32
OVERSHOOT = 0.01


def group_rows(features: Tensor) -> Tensor:
    bands = features[..., :-FRAME_FEATURES].unflatten(-1, (BAND_FEATURES, -1))
    windows = bands.unfold(-1, GROUP_BANDS + 2 * MARGIN, GROUP_BANDS).transpose(-3, -2).flatten(-2)
    return torch.cat([windows, features[..., None, -FRAME_FEATURES:].expand(-1, -1, GROUPS, -1)], -1)


class VoiceNetwork(Network):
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

    def blank(self, scenes: int) -> State:
        shapes = ((GROUPS, CODE), (GROUPS, WIDTH), (1, WHOLE), (GROUPS, WIDTH))
        return tuple(torch.zeros(scenes, *shape) for shape in shapes)

    def outputs(self) -> list[Layer]:
        return [self.head, self.detector]

    def forward(self, features: Tensor, state: State) -> tuple[Tensor, Tensor, State]:
        """From an even number of frames: the gains (comb or rest, scene, time, band), and the log odds of a voice."""
        last_code, early, whole, late = state
        code = self.encoder(group_rows(features)).relu_()
        even, odd = code.unflatten(0, (-1, 2)).unbind(1)
        sums = self.merger(torch.cat([torch.cat([last_code[None], odd[:-1]]), even], -1)).relu_()
        early = self.early(sums, early)
        sums = sums + early
        whole = self.whole(self.summary(sums).flatten(2)[:, :, None], whole)
        sums = sums + self.context(self.answer(whole).view(*sums.shape[:3], MESSAGE))
        late = self.late(sums, late)
        hidden = (self.skip(code).unflatten(0, (-1, 2)) + self.advice(sums + late)[:, None]).flatten(0, 1).relu_()
        opened = (1 + 2 * OVERSHOOT) * self.head(hidden).sigmoid() - OVERSHOOT
        # The gradient passes the clipping, or a gain that has shut on weak speech could never open again.
        clipped = opened + (opened.clamp(0, 1) - opened).detach()
        gains = clipped.unflatten(-1, (2, GROUP_BANDS)).permute(3, 1, 0, 2, 4).flatten(-2)
        odds = self.detector(whole)[:, :, 0, 0].T.repeat_interleave(2, 1)
        return gains, odds, tuple(part[-1].detach().clone() for part in (code, early, whole, late))
