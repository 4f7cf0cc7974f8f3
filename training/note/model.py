"""The twin of dsp-as/network/note-network.ts and dsp-as/note/forward-filter.ts. A row is a candidate."""

import torch
from torch import Tensor

from ..layers import MIN_OUTPUTS, Gru, Layer, Network, State

CANDIDATES = 12
INPUTS = 160
CODE = 40
MEMORY = 24
HIDDEN = 24
WHOLE = 24
MAX_LOG = 14


def forward_filter(logs: Tensor, posterior: Tensor) -> Tensor:
    """The forward filter. The posterior has a probability for each candidate, and last for no note."""
    stays, starts, changes, ends = logs[..., :4].clamp(-MAX_LOG, MAX_LOG).exp().unbind(-1)
    # A row for each state that is left, and a column for each that is entered.
    from_notes = torch.cat([torch.diag_embed(stays) + changes[:, :, None], ends[..., None]], -1)
    from_none = torch.nn.functional.pad(starts, (0, 1), value=1)[:, :, None]
    history = []
    posterior = posterior[:, None]
    for transitions in torch.cat([from_notes, from_none], 2):
        weights = posterior.bmm(transitions)
        posterior = weights / weights.sum(-1, keepdim=True)
        history.append(posterior)
    return torch.stack(history)[:, :, 0]


class NoteNetwork(Network):
    def __init__(self) -> None:
        super().__init__()
        self.encoder = Layer(CANDIDATES, INPUTS, CODE, alike=True)
        self.memory = Gru(CANDIDATES, CODE, MEMORY)
        self.present = Layer(CANDIDATES, CODE, HIDDEN, alike=True)
        self.past = Layer(CANDIDATES, MEMORY, HIDDEN, alike=True)
        self.whole = Gru(1, HIDDEN, WHOLE)
        self.context = Layer(1, WHOLE, HIDDEN, 0.5)
        self.verdict = Layer(CANDIDATES, HIDDEN, HIDDEN, alike=True)
        self.head = Layer(CANDIDATES, HIDDEN, MIN_OUTPUTS, 0.3, alike=True)
        self.head.bias.data[:, 1:4] = -4

    def initial_state(self, scenes: int) -> State:
        return tuple(torch.zeros(scenes, *shape) for shape in ((CANDIDATES, MEMORY), (1, WHOLE), (CANDIDATES,)))

    def outputs(self) -> list[Layer]:
        return [self.head]

    def forward(self, features: Tensor, state: State) -> tuple[Tensor, State]:
        memory, whole, notes = state
        code = self.encoder(features).relu_()
        memory = self.memory(code, memory)
        sums = self.present(code) + self.past(memory)
        whole = self.whole(sums.max(2, keepdim=True).values, whole)
        logs = self.head(self.verdict((sums + self.context(whole)).relu_()).relu_())
        posterior = forward_filter(logs, torch.cat([notes, (1 - notes.sum(-1, keepdim=True)).clamp(min=0)], -1))
        return posterior, tuple(part[-1].detach().clone() for part in (memory, whole, posterior[..., :-1]))
