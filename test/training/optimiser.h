// Muon (Jordan and others, 2024) for the matrices: momentum, made orthogonal. RMS-scaled momentum for the biases.
#pragma once
#include <random>

#include "network.h"

// As in dsp-as/denoise/voice/layer.ts.
constexpr float WEIGHT_STEP = 1.0f / 48, LARGEST_WEIGHT = 127 * WEIGHT_STEP;
constexpr float MOMENTUM = 0.93, WEIGHT_DECAY = 0.02;

typedef std::vector<float> Floats;

// Newton-Schulz steps that bring every singular value of a matrix near to 1.
inline void orthogonalise(float* x, int rows, int columns) {
  float norm = 1e-20;
  for (int i = 0; i < rows * columns; i++) norm += x[i] * x[i];
  for (int i = 0; i < rows * columns; i++) x[i] /= std::sqrt(norm);
  auto multiply = [=](const float* a, int aRow, int aColumn, const float* b, int high, int deep) {
    Floats result(high * columns);
    for (int i = 0; i < high; i++)
      for (int k = 0; k < deep; k++)
        for (int j = 0; j < columns; j++) result[i * columns + j] += a[i * aRow + k * aColumn] * b[k * columns + j];
    return result;
  };
  for (int pass = 0; pass < 5; pass++) {
    Floats gram = multiply(x, 1, columns, x, columns, rows);
    Floats polynomial = multiply(gram.data(), columns, 1, gram.data(), columns, columns);
    for (size_t i = 0; i < gram.size(); i++) polynomial[i] = 2.0315f * polynomial[i] - 4.775f * gram[i];
    Floats change = multiply(x, columns, 1, polynomial.data(), rows, columns);
    for (int i = 0; i < rows * columns; i++) x[i] = 3.4445f * x[i] + change[i];
  }
}

// Holds one tensor's exact weights.
struct Optimiser {
  Tensor& tensor;
  Floats exact, momentum, variance;

  Optimiser(Tensor& tensor, std::mt19937& random)
      : tensor(tensor), exact(tensor.weights.size()), momentum(exact), variance(exact) {
    std::normal_distribution<float> normal;
    for (int i = 0; i < tensor.inputs * tensor.outputs; i++)
      exact[i] = 0.7f * normal(random) / std::sqrt(tensor.inputs);
  }

  void publish(bool rounded) {
    for (size_t i = 0; i < exact.size(); i++)
      tensor.weights[i] = rounded ? std::round(exact[i] / WEIGHT_STEP) * WEIGHT_STEP : exact[i];
  }

  // Takes a step along the gradient times `scale`, and clears the gradient.
  void step(float rate, float scale) {
    const size_t matrix = tensor.inputs * tensor.outputs;
    Floats direction(exact.size());
    for (size_t i = 0; i < exact.size(); i++) {
      float gradient = scale * total(tensor.gradient[i]);
      tensor.gradient[i] = ZERO;
      momentum[i] += (1 - MOMENTUM) * (gradient - momentum[i]);
      variance[i] = std::max(variance[i] + 0.01f * (gradient * gradient - variance[i]), momentum[i] * momentum[i]);
      direction[i] = MOMENTUM * momentum[i] + (1 - MOMENTUM) * gradient;
    }
    if (matrix) orthogonalise(direction.data(), tensor.inputs, tensor.outputs);
    const float size = 0.2f * std::sqrt(std::max(tensor.inputs, tensor.outputs));
    for (size_t i = 0; i < exact.size(); i++) {
      float change =
          i < matrix ? size * direction[i] + WEIGHT_DECAY * exact[i] : momentum[i] / std::sqrt(variance[i] + 1e-20f);
      exact[i] = std::clamp(exact[i] - rate * change, -LARGEST_WEIGHT, LARGEST_WEIGHT);
    }
  }
};
