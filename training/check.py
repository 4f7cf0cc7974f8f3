"""Tests each function of kernels.c, and its gradients, against the same formula under PyTorch's autograd."""

from collections.abc import Callable

import torch
from torch import Tensor

from .kernels import RMS_EPSILON, Linear, Normalise, Recurrence, SpectralError

TOLERANCE = 1e-3


def plain_gru(x: Tensor, state: Tensor, *parameters: Tensor) -> Tensor:
    states = []
    for step in x:
        from_input = (step @ parameters[0].T + parameters[1]).chunk(3, -1)
        from_state = (state @ parameters[2].T + parameters[3]).chunk(3, -1)
        candidate = 2 * (from_input[2] + (from_input[0] + from_state[0]).sigmoid() * from_state[2]).sigmoid() - 1
        state = torch.lerp(state, candidate, (from_input[1] + from_state[1]).sigmoid())
        states.append(state)
    return torch.stack(states)


def plain_error(estimate: Tensor, reference: Tensor) -> Tensor:
    magnitudes = [(spectrum.square().sum(-1, keepdim=True) + 0.01).sqrt() for spectrum in (estimate, reference)]
    complex_error = (estimate * magnitudes[0] ** -0.7 - reference * magnitudes[1] ** -0.7).square().sum(-1).mean()
    magnitude_error = magnitudes[0] ** 0.3 - magnitudes[1] ** 0.3
    return (
        0.6 * magnitude_error.square().mean()
        + 0.4 * complex_error
        + 2 * (magnitudes[1] - magnitudes[0]).relu().square().mean()
    )


def compare(name: str, fused: Callable[..., Tensor], plain: Callable[..., Tensor], *shapes: tuple[int, ...]) -> None:
    inputs = [(0.4 * torch.randn(shape)).requires_grad_() for shape in shapes]
    outputs = [function(*inputs) for function in (fused, plain)]
    weights = torch.randn(outputs[0].shape)
    results = [(output, *torch.autograd.grad(output, inputs, weights)) for output in outputs]
    worst = max(((a - b).norm() / b.norm()).item() for a, b in zip(*results, strict=True))
    print(f"{name}: {worst:.1e}")
    if not worst < TOLERANCE:
        raise SystemExit(f"{name} differs from autograd by more than {TOLERANCE}")


def main() -> None:
    torch.manual_seed(0)
    state, reference = torch.randn(9, 7, 16), torch.randn(5, 37, 2)
    compare(
        "linear",
        lambda *inputs: Linear.apply(*inputs, True),
        lambda x, weight, bias, addend: (x @ weight.T + bias + addend).relu(),
        *((11, 5, 56), (32, 56), (5, 32), (11, 5, 32)),
    )
    compare(
        "normalise",
        Normalise.apply,
        lambda x: x * (x.square().mean(-1, keepdim=True) + RMS_EPSILON).rsqrt(),
        (7, 48),
    )
    compare(
        "gru",
        lambda x, *parameters: Recurrence.apply(x, state, *parameters),
        lambda x, *parameters: plain_gru(x, state, *parameters),
        *((6, 9, 7, 24), (48, 24), (1, 48), (48, 16), (1, 48)),
    )
    compare(
        "spectral error",
        lambda estimate: SpectralError.apply(estimate, reference, 0.3, 0.4, 0.01, 2),
        lambda estimate: plain_error(estimate, reference),
        (5, 37, 2),
    )


if __name__ == "__main__":
    main()
