// The network of dsp-as/denoise/voice/network.ts, with its gradients through time.
#pragma once
#include <algorithm>
#include <cstring>
#include <vector>

#include "clip.h"

constexpr int GROUP_BANDS = 4, GROUPS = BANDS / GROUP_BANDS, MARGIN_BANDS = 2;
constexpr int CODE = 32, GROUP_STATE = 32, MESSAGE = 4, WHOLE_STATE = 24, HIDDEN = 24;
constexpr int WHOLE_INPUTS = GROUPS * MESSAGE + PITCH_FEATURES, ROW = MESSAGE + CODE + GROUP_STATE;

// A matrix of `inputs` rows and then a row of biases: the values in use, and their gradients lane by lane.
struct Tensor {
  int inputs, outputs;
  std::vector<float> weights;
  std::vector<Vec> gradient;
  Tensor(int inputs, int outputs)
      : inputs(inputs), outputs(outputs), weights((inputs + 1) * outputs), gradient(weights.size()) {}
};

// For each row and column, calls keep(row, column, Σ term(row, column, k)), a tile of sums at a time.
template <int ROWS, int COLUMNS, int DEPTH, class Term, class Keep>
inline void product(Term term, Keep keep) {
  constexpr int HIGH = ROWS % 3 == 0 ? 3 : ROWS % 2 == 0 ? 2 : 1, WIDE = 4;
  for (int row = 0; row < ROWS; row += HIGH)
    for (int column = 0; column < COLUMNS; column += WIDE) {
      Vec sums[HIGH * WIDE] = {};
#pragma GCC unroll 1
      for (int k = 0; k < DEPTH; k++)
#pragma GCC unroll 12
        for (int i = 0; i < HIGH * WIDE; i++) sums[i] += term(row + i % HIGH, column + i / HIGH, k);
#pragma GCC unroll 12
      for (int i = 0; i < HIGH * WIDE; i++) keep(row + i % HIGH, column + i / HIGH, sums[i]);
    }
}

// A layer that is applied to ROWS inputs, STRIDE apart.
template <int ROWS, int STRIDE, int IN, int OUT>
struct Layer : Tensor {
  Layer() : Tensor(IN, OUT) {}

  void forward(const Vec* x, Vec* y) const {
    const float* w = weights.data();
    product<ROWS, OUT, IN>([=](int r, int o, int i) { return x[r * STRIDE + i] * w[i * OUT + o]; },
                           [=](int r, int o, Vec sum) { y[r * OUT + o] = sum + w[IN * OUT + o]; });
  }

  // Adds to the weights' gradient and, unless it is null, to dx.
  void backward(const Vec* x, const Vec* dy, Vec* dx) {
    const float* w = weights.data();
    Vec* dw = gradient.data();
    product<IN, OUT, ROWS>([=](int i, int o, int r) { return x[r * STRIDE + i] * dy[r * OUT + o]; },
                           [=](int i, int o, Vec sum) { dw[i * OUT + o] += sum; });
    for (int r = 0; r < ROWS; r++)
      for (int o = 0; o < OUT; o++) dw[IN * OUT + o] += dy[r * OUT + o];
    if (!dx) return;
    product<ROWS, IN, OUT>([=](int r, int i, int o) { return dy[r * OUT + o] * w[i * OUT + o]; },
                           [=](int r, int i, Vec sum) { dx[r * STRIDE + i] += sum; });
  }
};

inline Vec squash(Vec value) {
  Vec x = smaller(larger(value, ZERO - 3.6f), ZERO + 3.6f), square = x * x;
  return x * (945 + square * (105 + square)) / (945 + square * (420 + 15 * square));
}
inline Vec gate(Vec value) { return 0.5f + 0.5f * squash(value); }

// Turns `sums` into gates and candidates, and gives the new state.
template <int SIZE>
inline void recur(Vec* sums, const Vec* before, Vec* after) {
  for (int i = 0; i < SIZE; i++) {
    sums[i] = gate(sums[i]);
    sums[SIZE + i] = squash(sums[SIZE + i]);
    after[i] = before[i] + sums[i] * (sums[SIZE + i] - before[i]);
  }
}

// Turns the new state's gradient into the old state's, and gives that of the sums.
template <int SIZE>
inline void recurBack(const Vec* cell, const Vec* before, Vec* dState, Vec* dSums) {
  for (int i = 0; i < SIZE; i++) {
    Vec open = cell[i], candidate = cell[SIZE + i];
    dSums[i] = dState[i] * (candidate - before[i]) * 2 * open * (1 - open);
    dSums[SIZE + i] = dState[i] * open * (1 - candidate * candidate);
    dState[i] *= 1 - open;
  }
}

// One frame's values. `rows` and `whole` hold the states from before the frame.
struct Frame {
  Vec features[(BANDS + 2 * MARGIN_BANDS) * BAND_FEATURES];
  Vec rows[GROUPS][ROW], whole[WHOLE_INPUTS + WHOLE_STATE];
  Vec cells[GROUPS][2 * GROUP_STATE], wholeCell[2 * WHOLE_STATE], hidden[GROUPS][HIDDEN];
  // For each group, the comb's gains and then the rest's.
  Vec gains[GROUPS][2 * GROUP_BANDS], dGains[GROUPS][2 * GROUP_BANDS];
};

struct Network {
  Layer<GROUPS, GROUP_BANDS * BAND_FEATURES, (GROUP_BANDS + 2 * MARGIN_BANDS) * BAND_FEATURES, CODE> encoder;
  Layer<GROUPS, ROW, CODE + GROUP_STATE, MESSAGE> summary;
  Layer<1, 0, WHOLE_INPUTS + WHOLE_STATE, 2 * WHOLE_STATE> wholeCell;
  Layer<1, 0, WHOLE_STATE, GROUPS * MESSAGE> context;
  Layer<GROUPS, ROW, ROW, 2 * GROUP_STATE> groupCell;
  Layer<GROUPS, ROW, CODE + GROUP_STATE, HIDDEN> decoder;
  Layer<GROUPS, HIDDEN, HIDDEN, 2 * GROUP_BANDS> head;
  Tensor places{0, GROUPS* CODE};
  // In the order in which they are stored.
  std::vector<Tensor*> tensors{&encoder, &summary, &wholeCell, &context, &groupCell, &decoder, &head, &places};

  // Works out frame `f`, and leaves the new states in `next`.
  void forward(Frame& f, Frame& next) const {
    Vec code[GROUPS][CODE], contexts[GROUPS][MESSAGE];
    encoder.forward(f.features, *code);
    for (int g = 0; g < GROUPS; g++)
      for (int i = 0; i < CODE; i++) f.rows[g][MESSAGE + i] = larger(code[g][i] + places.weights[g * CODE + i], ZERO);
    summary.forward(*f.rows + MESSAGE, f.whole);
    wholeCell.forward(f.whole, f.wholeCell);
    recur<WHOLE_STATE>(f.wholeCell, f.whole + WHOLE_INPUTS, next.whole + WHOLE_INPUTS);
    context.forward(next.whole + WHOLE_INPUTS, *contexts);
    for (int g = 0; g < GROUPS; g++) std::copy_n(contexts[g], MESSAGE, f.rows[g]);
    groupCell.forward(*f.rows, *f.cells);
    for (int g = 0; g < GROUPS; g++)
      recur<GROUP_STATE>(f.cells[g], f.rows[g] + MESSAGE + CODE, next.rows[g] + MESSAGE + CODE);
    Vec renewed[GROUPS][ROW];
    renew(f, next, renewed);
    decoder.forward(*renewed + MESSAGE, *f.hidden);
    for (auto& group : f.hidden)
      for (Vec& value : group) value = larger(value, ZERO);
    head.forward(*f.hidden, *f.gains);
    for (auto& group : f.gains)
      for (Vec& value : group) value = gate(value);
  }

  // Takes `f.dGains` back through the frame. `d` carries the states' gradients from the frame after.
  void backward(const Frame& f, const Frame& next, Frame& d) {
    for (int g = 0; g < GROUPS; g++) {
      for (int i = 0; i < 2 * GROUP_BANDS; i++)
        d.gains[g][i] = f.dGains[g][i] * 2 * f.gains[g][i] * (1 - f.gains[g][i]);
      std::fill_n(d.hidden[g], HIDDEN, ZERO);
      std::fill_n(d.rows[g], MESSAGE + CODE, ZERO);
    }
    head.backward(*f.hidden, *d.gains, *d.hidden);
    for (int g = 0; g < GROUPS; g++)
      for (int i = 0; i < HIDDEN; i++) d.hidden[g][i] = f.hidden[g][i] > 0 ? d.hidden[g][i] : ZERO;
    Vec renewed[GROUPS][ROW], dCode[GROUPS][CODE], dContexts[GROUPS][MESSAGE];
    renew(f, next, renewed);
    decoder.backward(*renewed + MESSAGE, *d.hidden, *d.rows + MESSAGE);
    for (int g = 0; g < GROUPS; g++)
      recurBack<GROUP_STATE>(f.cells[g], f.rows[g] + MESSAGE + CODE, d.rows[g] + MESSAGE + CODE, d.cells[g]);
    groupCell.backward(*f.rows, *d.cells, *d.rows);
    for (int g = 0; g < GROUPS; g++) std::copy_n(d.rows[g], MESSAGE, dContexts[g]);
    context.backward(next.whole + WHOLE_INPUTS, *dContexts, d.whole + WHOLE_INPUTS);
    recurBack<WHOLE_STATE>(f.wholeCell, f.whole + WHOLE_INPUTS, d.whole + WHOLE_INPUTS, d.wholeCell);
    std::fill_n(d.whole, WHOLE_INPUTS, ZERO);
    wholeCell.backward(f.whole, d.wholeCell, d.whole);
    summary.backward(*f.rows + MESSAGE, d.whole, *d.rows + MESSAGE);
    for (int g = 0; g < GROUPS; g++)
      for (int i = 0; i < CODE; i++) {
        dCode[g][i] = f.rows[g][MESSAGE + i] > 0 ? d.rows[g][MESSAGE + i] : ZERO;
        places.gradient[g * CODE + i] += dCode[g][i];
      }
    encoder.backward(f.features, *dCode, nullptr);
  }

  // Each group's code beside its new state, as the decoder reads them.
  static void renew(const Frame& f, const Frame& next, Vec (*rows)[ROW]) {
    for (int g = 0; g < GROUPS; g++) {
      std::copy_n(f.rows[g] + MESSAGE, CODE, rows[g] + MESSAGE);
      std::copy_n(next.rows[g] + MESSAGE + CODE, GROUP_STATE, rows[g] + MESSAGE + CODE);
    }
  }
};
