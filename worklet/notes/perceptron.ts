/** A multilayer perceptron: rectified hidden layers, and one linear output. It allocates nothing. */
export class Perceptron {
  /** For each unit in turn, its bias and then a weight for each unit of the layer before. */
  readonly weights: Float64Array;
  /** The values of every layer, from the inputs to the output. */
  readonly layers: Float64Array[];
  readonly inputs: Float64Array;
  readonly output: Float64Array;

  /** `widths` runs from the inputs to the last hidden layer. */
  constructor(widths: readonly number[], weights: ArrayLike<number>) {
    this.weights = Float64Array.from(weights);
    this.layers = [...widths, 1].map((width) => new Float64Array(width));
    this.inputs = this.layers[0];
    this.output = this.layers[widths.length];
  }

  run(): void {
    const { weights, layers } = this;
    for (let layer = 1, at = 0; layer < layers.length; layer++) {
      const from = layers[layer - 1];
      const to = layers[layer];
      for (let unit = 0; unit < to.length; unit++) {
        let sum = weights[at++];
        for (let i = 0; i < from.length; i++) sum += weights[at++] * from[i];
        to[unit] = sum < 0 && to !== this.output ? 0 : sum;
      }
    }
  }
}
