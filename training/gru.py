"""The recurrence of dsp-as/network/gru.ts, with its gradient written out: twice as fast as autograd on a CPU."""

from typing import Any

import torch
from torch import Tensor


class Recurrence(torch.autograd.Function):
    """Takes the input's drive (time, row, 3·size), the state's weights and biases, and the first state."""

    @staticmethod
    def forward(ctx: Any, fresh: Tensor, weight: Tensor, bias: Tensor, state: Tensor) -> Tensor:
        steps, (rows, size) = len(fresh), state.shape
        # Gates come first in these, so that each is contiguous.
        weights = weight.view(3, size, size).transpose(1, 2).contiguous()
        biases = bias.view(rows, 3, size).transpose(0, 1)
        drives = fresh.view(steps, rows, 3, size).transpose(1, 2)
        held = torch.empty(steps, 3, rows, size)
        torch.add(drives[:, :2], biases[:2], out=held[:, :2])
        held[:, 2] = biases[2]
        candidates = torch.empty(steps, rows, size)
        states = torch.empty(steps + 1, rows, size)
        states[0] = state
        minus_one = torch.tensor(-1.0)
        columns = (held, held[:, :2], held[:, 0], held[:, 1], held[:, 2], drives[:, 2], candidates, states[1:])
        for sums, gates, reset, update, echo, drive, candidate, following in zip(*columns, strict=True):
            sums.baddbmm_(state.expand(3, rows, size), weights)
            gates.sigmoid_()
            torch.addcmul(drive, reset, echo, out=candidate).sigmoid_()
            torch.add(minus_one, candidate, alpha=2, out=candidate)
            state = torch.lerp(state, candidate, update, out=following)
        ctx.save_for_backward(weight, held, candidates, states)
        return states[1:]

    @staticmethod
    def backward(ctx: Any, *outputs: Tensor) -> tuple[Tensor, Tensor, Tensor, None]:
        weight, held, candidates, states = ctx.saved_tensors
        steps, rows, size = candidates.shape
        reset, update, echo = held.unbind(1)
        kept = 1 - update
        # How the next state moves with the candidate's drive, and with each of the three held sums.
        by_drive = torch.addcmul(torch.tensor(0.5), candidates, candidates, value=-0.5).mul_(update)
        sums = torch.empty(steps, rows, 3, size)
        by_echo = by_drive * reset
        sums[:, :, 2] = by_echo
        torch.mul(by_echo.mul_(echo), 1 - reset, out=sums[:, :, 0])
        torch.mul((candidates - states[:-1]).mul_(update), kept, out=sums[:, :, 1])
        totals = outputs[0].clone(memory_format=torch.contiguous_format)
        flat = sums.view(steps, rows, 3 * size)
        columns = [column.unbind() for column in (sums, flat, totals, totals[:, :, None], kept)]
        earlier = (torch.zeros(rows, size), *columns[2][:-1])
        for gates, row, total, spread, keep, before in reversed(list(zip(*columns, earlier, strict=True))):
            gates.mul_(spread)
            before.addcmul_(total, keep).addmm_(row, weight)
        of_weight = flat.flatten(0, 1).T @ states[:-1].flatten(0, 1)
        of_bias = flat.sum(0)
        torch.mul(totals, by_drive, out=sums[:, :, 2])
        return flat, of_weight, of_bias, None
