// Trains a perceptron as a binary classifier: weighted cross-entropy, backpropagation and AdamW.
import { Perceptron } from '../../worklet/notes/perceptron.js';
import type { Random } from './phrase.js';

export interface Row {
  inputs: Float32Array;
  isPositive: boolean;
  weight: number;
}

const BATCH = 128;
const [BETA_1, BETA_2] = [0.9, 0.99];
const WEIGHT_DECAY = 0.05;

export const sigmoid = (logit: number): number => 1 / (1 + Math.exp(-logit));

/** With He's initialisation. */
export function randomPerceptron(widths: number[], random: Random): Perceptron {
  const weights = widths.flatMap((width, layer) =>
    Array.from({ length: (width + 1) * (widths[layer + 1] ?? 1) }, () => random.gaussian() * Math.sqrt(2 / width)),
  );
  return new Perceptron(widths, weights);
}

/** Adds one row's gradient. `errors` has the shape of the network's layers. */
function backpropagate(network: Perceptron, row: Row, errors: Float64Array[], gradient: Float64Array): void {
  const { weights, layers } = network;
  network.inputs.set(row.inputs);
  network.run();
  errors[layers.length - 1][0] = row.weight * (sigmoid(network.output[0]) - Number(row.isPositive));
  for (let layer = layers.length - 1, end = weights.length; layer > 0; layer--) {
    const [from, to, earlier] = [layers[layer - 1], layers[layer], errors[layer - 1].fill(0)];
    end -= to.length * (from.length + 1);
    for (let unit = 0; unit < to.length; unit++) {
      if (to !== network.output && to[unit] === 0) continue;
      const error = errors[layer][unit];
      const bias = end + unit * (from.length + 1);
      gradient[bias] += error;
      for (let i = 0; i < from.length; i++) gradient[bias + 1 + i] += error * from[i];
      if (layer > 1) for (let i = 0; i < from.length; i++) earlier[i] += error * weights[bias + 1 + i];
    }
  }
}

/** Takes `steps` batches at random, while the learning rate falls from `firstRate` to 0. */
export function train(network: Perceptron, rows: Row[], steps: number, firstRate: number, random: Random): void {
  const { weights } = network;
  const errors = network.layers.map((layer) => new Float64Array(layer.length));
  const [gradient, mean, square] = [0, 0, 0].map(() => new Float64Array(weights.length));
  for (let step = 1; step <= steps; step++) {
    gradient.fill(0);
    for (let row = 0; row < BATCH; row++) backpropagate(network, random.pick(rows), errors, gradient);
    const rate = firstRate * (1 - step / steps);
    const correction = Math.sqrt(1 - BETA_2 ** step) / (1 - BETA_1 ** step);
    for (let i = 0; i < weights.length; i++) {
      mean[i] += (1 - BETA_1) * (gradient[i] - mean[i]);
      square[i] += (1 - BETA_2) * (gradient[i] ** 2 - square[i]);
      weights[i] -= rate * ((correction * mean[i]) / (Math.sqrt(square[i]) + 1e-8) + WEIGHT_DECAY * weights[i]);
    }
  }
}
