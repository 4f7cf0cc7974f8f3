"""The twins of the layers in dsp-as/network. Tensors run (time, scene, row, channel)."""

import torch
from torch import Tensor, nn
from torch.nn.functional import linear

from .gru import Recurrence

# The WASM's layers give outputs eight at a time.
FEWEST_OUTPUTS = 8

# What a network carries from one stretch of sound to the next. Each part runs (scene, ...), and starts as zeros.
State = tuple[Tensor, ...]


class Layer(nn.Module):
    """Weights that all rows share, rounded to 8 bits as shipped, and biases for each row unless all are `alike`."""

    def __init__(self, rows: int, inputs: int, outputs: int, size: float = 1, alike: bool = False) -> None:
        super().__init__()
        self.rows = rows
        self.weight = nn.Parameter(torch.randn(outputs, inputs) * size / inputs**0.5)
        self.bias = nn.Parameter(torch.zeros(1 if alike else rows, outputs))

    def quantised(self) -> tuple[Tensor, Tensor]:
        """The integers, and what one step is worth for each output."""
        steps = self.weight.detach().abs().amax(1, keepdim=True) / 127
        return torch.round(self.weight.detach() / steps), steps

    def rounded(self) -> Tensor:
        return self.weight + (torch.mul(*self.quantised()) - self.weight.detach())

    def forward(self, rows: Tensor) -> Tensor:
        return linear(rows, self.rounded()).add_(self.bias)


class Gru(nn.Module):
    def __init__(self, rows: int, inputs: int, size: int, alike: bool = False) -> None:
        super().__init__()
        self.of_input = Layer(rows, inputs, 3 * size, alike=alike)
        self.of_state = Layer(rows, size, 3 * size, alike=alike)
        # Units start with memories from one step to about fifty.
        self.of_input.bias.data[:, size : 2 * size] = torch.linspace(1, -4, size)

    def forward(self, rows: Tensor, state: Tensor) -> Tensor:
        biases = self.of_state.bias.expand(*state.shape[:2], -1).flatten(0, 1)
        fresh = self.of_input(rows).flatten(1, 2)
        states: Tensor = Recurrence.apply(fresh, self.of_state.rounded(), biases, state.flatten(0, 1))
        return states.unflatten(1, state.shape[:2])


class Network(nn.Module):
    """Its layers are exported in the order that they are made."""

    def blank(self, scenes: int) -> State:
        raise NotImplementedError

    def outputs(self) -> list[Layer]:
        raise NotImplementedError
