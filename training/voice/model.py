"""The PyTorch version of voice-network.ts and light-head.ts. Tensors are (time, scene, group, channel)."""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from ..kernels import Normalise
from ..layers import MIN_OUTPUTS, Gru, Layer, Network, State
from . import engine
from .engine import FRAME_FEATURES, GROUPS, LONG_VALUES, MARGIN, SHORT_FRAMES

WIDTH = 48
MESSAGE = 8
MIXED = 112
GLOBAL_WIDTH = 64
HEAD_WIDTH = 48
HEAD_HIDDEN = 32
# A group has eight long bands, or four short ones with a gain for the comb and one for the residual.
GAINS = 8
OVERSHOOT = 0.01


def windows(values: Tensor, bands: int, features: int, margin: int) -> Tensor:
    """As `FeatureMap.writeRows`: each group's first features, `margin` bands wider each way."""
    own, stride = bands // GROUPS, bands + 2 * MARGIN
    maps = values[..., : features * stride].unflatten(-1, (features, stride))[..., MARGIN - margin :]
    return maps.unfold(-1, own + 2 * margin, own)[..., :GROUPS, :].transpose(-3, -2).flatten(-2)


def input_columns() -> tuple[Tensor, Tensor]:
    """Where in a long frame's recorded features each input lies: the slow network's, and the head's three frames'."""
    at = torch.arange(engine.FEATURES)
    short = at[LONG_VALUES:].view(SHORT_FRAMES, -1)
    frame = short[:, None, -FRAME_FEATURES:].expand(-1, GROUPS, -1)
    slow = (
        windows(at, engine.LONG_BANDS, engine.LONG_FEATURES, MARGIN),
        windows(short[0], engine.SHORT_BANDS, engine.SHORT_FEATURES_OF_SLOW, 0),
        frame[0],
    )
    head = (
        windows(short, engine.SHORT_BANDS, engine.SHORT_FEATURES, MARGIN),
        frame[..., : engine.FRAME_FEATURES_OF_HEAD],
    )
    return torch.cat(slow, -1), torch.cat(head, -1)


SLOW_COLUMNS, HEAD_COLUMNS = input_columns()


def rows_of(features: Tensor, columns: Tensor) -> Tensor:
    picked = features.flatten(0, 1).gather(1, columns.view(1, -1).expand(features.shape[:2].numel(), -1))
    return picked.view(*features.shape[:2], *columns.shape)


def gains_of(logits: Tensor) -> Tensor:
    stretched = (1 + 2 * OVERSHOOT) * logits.sigmoid() - OVERSHOOT
    # A straight-through clamp. Otherwise a gain that is 0 on weak speech would get no gradient.
    return stretched + (stretched.clamp(0, 1) - stretched).detach()


def with_dereverb(logits: Tensor, dereverb: Tensor) -> Tensor:
    """A row holds its logits, and then what full dereverberation adds to them."""
    return torch.addcmul(logits[..., :GAINS], logits[..., GAINS:], dereverb[:, None, None])


class Block(nn.Module):
    """Mixes across the groups, by a GRU if `is_recurrent`, then runs a GRU in each. Both are residual."""

    def __init__(self, is_recurrent: bool) -> None:
        super().__init__()
        self.summary = Layer(GROUPS, WIDTH, MESSAGE, alike=True)
        self.mixer = Gru(1, GROUPS * MESSAGE, GLOBAL_WIDTH) if is_recurrent else Layer(1, GROUPS * MESSAGE, MIXED)
        self.answer = Layer(1, GLOBAL_WIDTH if is_recurrent else MIXED, GROUPS * MESSAGE)
        self.context = Layer(GROUPS, MESSAGE, WIDTH, 0.5, alike=True)
        self.memory = Gru(GROUPS, WIDTH, WIDTH)

    def forward(self, rows: Tensor, state: Tensor, global_state: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        messages = self.summary(rows).flatten(2)[:, :, None]
        mixed = self.mixer(messages, global_state) if isinstance(self.mixer, Gru) else self.mixer(messages, relu=True)
        rows = self.context(self.answer(mixed).view(*rows.shape[:3], MESSAGE), rows)
        states = self.memory(Normalise.apply(rows), state)
        return rows + states, states[-1], mixed


class Outputs(NamedTuple):
    """Gains run (scene, time, band), and those of `low` start with an axis for the comb and the residual."""

    studio: Tensor
    low: Tensor
    speech_logit: Tensor


class VoiceNetwork(Network):
    def __init__(self) -> None:
        super().__init__()
        self.encoder = Layer(GROUPS, SLOW_COLUMNS.shape[-1], WIDTH)
        self.blocks = nn.ModuleList(Block(is_recurrent) for is_recurrent in (False, True, False))
        self.detector = Layer(1, GLOBAL_WIDTH, MIN_OUTPUTS)
        self.skip = Layer(GROUPS, WIDTH, WIDTH, alike=True)
        self.decoder = Layer(GROUPS, WIDTH, WIDTH)
        self.studio = Layer(GROUPS, WIDTH, 2 * GAINS, 0.3)
        self.low_prior = Layer(GROUPS, WIDTH, 2 * GAINS, 0.3)
        self.low_context = Layer(GROUPS, WIDTH, HEAD_WIDTH, 0.7)
        self.low_encoder = Layer(GROUPS, HEAD_COLUMNS.shape[-1], HEAD_WIDTH, alike=True)
        self.low_hidden = Layer(GROUPS, HEAD_WIDTH, HEAD_HIDDEN, alike=True)
        self.low = Layer(GROUPS, HEAD_HIDDEN, GAINS, 0.3, alike=True)

    def initial_state(self, scenes: int) -> State:
        return *(torch.zeros(scenes, GROUPS, WIDTH) for _ in self.blocks), torch.zeros(scenes, 1, GLOBAL_WIDTH)

    def outputs(self) -> list[Layer]:
        return [self.detector, self.studio, self.low_prior, self.low]

    def forward(self, features: Tensor, dereverb: Tensor, state: State, low_scenes: int) -> tuple[Outputs, State]:
        """The light head runs on the first `low_scenes` scenes only."""
        rows = code = self.encoder(rows_of(features, SLOW_COLUMNS), relu=True)
        states, mixes = [], []
        for block, memory in zip(self.blocks, state, strict=False):
            rows, memory, mixed = block(rows, memory, state[-1])
            states.append(memory)
            mixes.append(mixed)
        global_state = mixes[1]
        rows = Normalise.apply(rows)
        hidden = self.decoder(rows, self.skip(code), relu=True)
        studio = gains_of(with_dereverb(self.studio(hidden), dereverb)).transpose(0, 1).flatten(2)

        # From here the tensors run (long frame, scene, short frame, group, channel).
        inputs = rows_of(features[:, :low_scenes], HEAD_COLUMNS)
        context = self.low_context(rows[:, :low_scenes])[:, :, None].expand(-1, -1, SHORT_FRAMES, -1, -1)
        prior = with_dereverb(self.low_prior(hidden[:, :low_scenes]), dereverb[:low_scenes])
        logits = self.low(self.low_hidden(self.low_encoder(inputs, context, relu=True), relu=True))
        low = gains_of(logits + prior[:, :, None]).unflatten(-1, (2, -1)).permute(4, 1, 0, 2, 3, 5)
        outputs = Outputs(studio, low.flatten(4).flatten(2, 3), self.detector(global_state)[:, :, 0, 0].T)
        return outputs, tuple(part.detach().clone() for part in (*states, global_state[-1]))
