"""The PyTorch counterparts of the layers in dsp-as/network. Tensors are (time, scene, row, channel)."""

import torch
from torch import Tensor, nn

from .kernels import Linear, Recurrence

# The WASM's layers give outputs eight at a time.
MIN_OUTPUTS = 8

# The recurrent state between chunks. Each part is (scene, ...), and starts as zeros.
State = tuple[Tensor, ...]


class Layer(nn.Module):
    """A dense layer with fake-quantised 8-bit weights. Each row has its own biases, unless all are `alike`."""

    def __init__(self, rows: int, inputs: int, outputs: int, size: float = 1, alike: bool = False) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.randn(outputs, inputs) * size / inputs**0.5)
        self.bias = nn.Parameter(torch.zeros(1 if alike else rows, outputs))

    def quantised(self) -> tuple[Tensor, Tensor]:
        """The integer weights, and each output's scale."""
        steps = self.weight.detach().abs().amax(1, keepdim=True) / 127
        return torch.round(self.weight.detach() / steps), steps

    def rounded(self) -> Tensor:
        return self.weight + (torch.mul(*self.quantised()) - self.weight.detach())

    def forward(self, rows: Tensor, addend: Tensor | None = None, relu: bool = False) -> Tensor:
        outputs: Tensor = Linear.apply(rows, self.rounded(), self.bias, addend, relu)
        return outputs


class Gru(nn.Module):
    def __init__(self, rows: int, inputs: int, size: int) -> None:
        super().__init__()
        self.of_input = Layer(rows, inputs, 3 * size, alike=True)
        self.of_state = Layer(rows, size, 3 * size, alike=True)
        # Units start with memories from one step to about fifty.
        self.of_input.bias.data[:, size : 2 * size] = torch.linspace(1, -4, size)

    def forward(self, rows: Tensor, state: Tensor) -> Tensor:
        parameters = (self.of_input.rounded(), self.of_input.bias, self.of_state.rounded(), self.of_state.bias)
        states: Tensor = Recurrence.apply(rows, state, *parameters)
        return states


class Network(nn.Module):
    """Its layers are exported in the order that they are made."""

    def initial_state(self, scenes: int) -> State:
        raise NotImplementedError

    def outputs(self) -> list[Layer]:
        raise NotImplementedError
