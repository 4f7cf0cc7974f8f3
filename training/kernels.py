"""The functions of kernels.c, as PyTorch operations with gradients. check.py tests them against autograd."""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import torch
from torch import Tensor

FLAGS = ("-O3", "-march=native", "-mtune=haswell", "-ffast-math", "-fopenmp-simd", "-shared", "-fPIC")
# As in dsp-as/network/layer.ts.
RMS_EPSILON = 0.001


@cache
def library() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["cc", *FLAGS, Path(__file__).with_suffix(".c"), "-o", f"{folder}/k.so", "-lm"], check=True)
        return ctypes.CDLL(f"{folder}/k.so")


def call(name: str, *values: int | Tensor | None) -> None:
    """Tensors that are written to must be contiguous already."""
    held = [value.contiguous() if isinstance(value, Tensor) else value for value in values]
    getattr(library(), name)(*(ctypes.c_long(v.data_ptr() if isinstance(v, Tensor) else v or 0) for v in held))


class Linear(torch.autograd.Function):
    """x·weightᵀ + bias + addend, rectified or not. The bias has one row, or one for each of x's last rows."""

    @staticmethod
    def forward(ctx: Any, x: Tensor, weight: Tensor, bias: Tensor, addend: Tensor | None, relu: bool) -> Tensor:
        outputs, inputs = weight.shape
        x, y = x.contiguous(), torch.empty(*x.shape[:-1], outputs)
        ctx.sizes = (x.numel() // inputs, inputs, outputs, len(bias))
        call("linear_forward", *ctx.sizes, int(relu), x, weight.T, bias, addend, y)
        ctx.save_for_backward(x, weight, y if relu else None)
        return y

    @staticmethod
    def backward(ctx: Any, *grad_y: Tensor) -> tuple[Tensor | None, ...]:
        x, weight, y = ctx.saved_tensors
        grad_sums = grad_y[0] if y is None else torch.empty_like(y)
        grad_x = torch.empty_like(x) if ctx.needs_input_grad[0] else None
        grad_weight, grad_bias = torch.zeros(weight.shape), torch.zeros(ctx.sizes[3], len(weight))
        call(
            "linear_backward",
            *ctx.sizes,
            x,
            weight,
            y,
            grad_y[0],
            None if y is None else grad_sums,
            grad_x,
            grad_weight,
            grad_bias,
        )
        return grad_x, grad_weight, grad_bias, grad_sums if ctx.needs_input_grad[3] else None, None


class Normalise(torch.autograd.Function):
    """RMS normalisation over the last axis."""

    @staticmethod
    def forward(ctx: Any, x: Tensor) -> Tensor:
        y, scales = torch.empty(x.shape), torch.empty(x.shape[:-1])
        call("normalise_forward", scales.numel(), x.shape[-1], x, torch.tensor(RMS_EPSILON), y, scales)
        ctx.save_for_backward(y, scales)
        return y

    @staticmethod
    def backward(ctx: Any, *grad_y: Tensor) -> Tensor:
        y, scales = ctx.saved_tensors
        grad_x = torch.empty_like(y)
        call("normalise_backward", scales.numel(), y.shape[-1], y, scales, grad_y[0], grad_x)
        return grad_x


class Recurrence(torch.autograd.Function):
    """The GRU of dsp-as/network/gru.ts, along the first axis. Takes the input's weight and bias, then the state's."""

    @staticmethod
    def forward(ctx: Any, x: Tensor, state: Tensor, *parameters: Tensor) -> Tensor:
        input_weight, input_bias, state_weight, state_bias = parameters
        steps, size = len(x), state.shape[-1]
        x, states, gates = x.contiguous(), torch.empty(steps + 1, *state.shape), torch.empty(steps, 4 * state.numel())
        states[0] = state
        ctx.sizes = (steps, state.numel() // size, x.shape[-1], size)
        call("gru_forward", *ctx.sizes, x, input_weight.T, input_bias, state_weight.T, state_bias, states, gates)
        ctx.save_for_backward(x, input_weight, state_weight, states, gates)
        ctx.shapes = [parameter.shape for parameter in parameters]
        return states[1:]

    @staticmethod
    def backward(ctx: Any, *grad_states: Tensor) -> tuple[Tensor | None, ...]:
        x, _, _, states, _ = saved = ctx.saved_tensors
        grad_x, grad_parameters = torch.empty_like(x), [torch.zeros(shape) for shape in ctx.shapes]
        call("gru_backward", *ctx.sizes, *saved, grad_states[0], torch.zeros_like(states[0]), grad_x, *grad_parameters)
        return grad_x, None, *grad_parameters


class SpectralError(torch.autograd.Function):
    """The mean squared error of power-law compressed spectra, which are given as pairs of reals."""

    @staticmethod
    def forward(ctx: Any, estimate: Tensor, reference: Tensor, *constants: float) -> Tensor:
        ctx.bins, ctx.grad_estimate, error = estimate.numel() // 2, torch.empty(estimate.shape), torch.empty(())
        call("spectral_error", ctx.bins, torch.tensor(constants), estimate, reference, ctx.grad_estimate, error)
        mean: Tensor = error / ctx.bins
        return mean

    @staticmethod
    def backward(ctx: Any, *grad_error: Tensor) -> tuple[Tensor | None, ...]:
        return ctx.grad_estimate * (grad_error[0] / ctx.bins), None, None, None, None, None
