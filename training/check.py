"""Holds each function of kernels.c, and its gradients, to the same formula under PyTorch's autograd."""

from collections.abc import Callable

import torch
from torch import Tensor

from .kernels import LEAST_MEAN_SQUARE, Linear, Normalise, Recurrence, SpectralError

TOLERANCE = 1e-3


def plain_gru(x: Tensor, state: Tensor, *parameters: Tensor) -> Tensor:
    states = []
    for step in x:
        fresh = (step @ parameters[0].T + parameters[1]).chunk(3, -1)
        held = (state @ parameters[2].T + parameters[3]).chunk(3, -1)
        candidate = 2 * (fresh[2] + (fresh[0] + held[0]).sigmoid() * held[2]).sigmoid() - 1
        state = torch.lerp(state, candidate, (fresh[1] + held[1]).sigmoid())
        states.append(state)
    return torch.stack(states)


def plain_error(got: Tensor, ideal: Tensor) -> Tensor:
    sizes = [(spectrum.square().sum(-1, keepdim=True) + 0.01).sqrt() for spectrum in (got, ideal)]
    of_complex = (got * sizes[0] ** -0.7 - ideal * sizes[1] ** -0.7).square().sum(-1).mean()
    off = sizes[0] ** 0.3 - sizes[1] ** 0.3
    return 0.6 * off.square().mean() + 0.4 * of_complex + 2 * (sizes[1] - sizes[0]).relu().square().mean()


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
    state, ideal = torch.randn(9, 7, 16), torch.randn(5, 37, 2)
    compare(
        "linear",
        lambda *inputs: Linear.apply(*inputs, True),
        lambda x, weight, bias, addend: (x @ weight.T + bias + addend).relu(),
        *((11, 5, 56), (32, 56), (5, 32), (11, 5, 32)),
    )
    compare(
        "normalise",
        Normalise.apply,
        lambda x: x * (x.square().mean(-1, keepdim=True) + LEAST_MEAN_SQUARE).rsqrt(),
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
        lambda got: SpectralError.apply(got, ideal, 0.3, 0.4, 0.01, 2),
        lambda got: plain_error(got, ideal),
        (5, 37, 2),
    )


if __name__ == "__main__":
    main()
