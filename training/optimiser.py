"""Muon (Jordan et al., 2024) for the weight matrices, and Adam for the biases and the output layers."""

from typing import Any

import torch
from torch import Tensor

from .layers import Gru, Network

MUON_RATE = 0.008
ADAM_RATE = 0.003
MOMENTUM = 0.95
WEIGHT_DECAY = 0.01
# The published coefficients of a Newton-Schulz step that pushes every singular value towards 1.
NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)


def orthogonalised(matrices: Tensor) -> Tensor:
    if matrices.shape[1] > matrices.shape[2]:
        return orthogonalised(matrices.mT).mT
    result: Tensor = matrices / (matrices.norm(dim=(1, 2), keepdim=True) + 1e-12)
    for _ in range(5):
        gram = result @ result.mT
        polynomial = torch.baddbmm(gram, gram, gram, beta=NEWTON_SCHULZ[1], alpha=NEWTON_SCHULZ[2])
        result = torch.baddbmm(result, polynomial, result, beta=NEWTON_SCHULZ[0])
    return result


class Optimiser:
    def __init__(self, network: Network) -> None:
        gated = {
            id(weight) for module in network.modules() if isinstance(module, Gru) for weight in module.parameters()
        }
        outputs = {id(layer.weight) for layer in network.outputs()}
        matrices = [p for name, p in network.named_parameters() if name.endswith("weight") and id(p) not in outputs]
        # Each of a GRU's three gates is a matrix of its own.
        self.matrices = [(p, 3 if id(p) in gated else 1, torch.zeros_like(p)) for p in matrices]
        others = [p for p in network.parameters() if not any(p is matrix for matrix in matrices)]
        self.adam = torch.optim.Adam(others, betas=(0.9, 0.99), foreach=True)

    @torch.no_grad()
    def step(self, rate_scale: float) -> None:
        """Steps at `rate_scale` times the full learning rates."""
        self.adam.param_groups[0]["lr"] = rate_scale * ADAM_RATE
        self.adam.step()
        for matrix, count, momentum in self.matrices:
            assert matrix.grad is not None
            momentum.lerp_(matrix.grad, 1 - MOMENTUM)
            direction = orthogonalised(matrix.grad.lerp(momentum, MOMENTUM).unflatten(0, (count, -1)))
            aspect_scale = max(1, direction.shape[1] / direction.shape[2]) ** 0.5
            matrix.mul_(1 - rate_scale * MUON_RATE * WEIGHT_DECAY)
            matrix.sub_(direction.flatten(0, 1), alpha=rate_scale * MUON_RATE * aspect_scale)

    def saved(self) -> dict[str, Any]:
        return {"adam": self.adam.state_dict(), "momenta": [momentum for _, _, momentum in self.matrices]}

    def load(self, saved: dict[str, Any]) -> None:
        self.adam.load_state_dict(saved["adam"])
        for (_, _, momentum), stored in zip(self.matrices, saved["momenta"], strict=True):
            momentum.copy_(stored)
