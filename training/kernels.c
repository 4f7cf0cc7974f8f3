// The layers' forward and backward passes, fused. On matrices this small they take half the time of PyTorch's.
// All arrays are contiguous floats, and every width is a multiple of eight. kernels.py compiles and calls this.
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef float vector __attribute__((vector_size(32), aligned(4)));
enum { LANES = 8, TILE_ROWS = 6, BLOCK_ROWS = 48, MOST_WIDTH = 288 };
#define EACH(i, count) _Pragma("GCC unroll 6") for (int i = 0; i < count; i++)

// Adds to `rows` rows and `vectors` vectors of C, which stay in registers.
static inline __attribute__((always_inline)) void tile(int rows, int vectors, long depth, const float *a, long row_step,
                                                       long depth_step, const float *b, float *c, long width) {
  vector sums[TILE_ROWS][2];
  EACH(r, rows) EACH(v, vectors) sums[r][v] = *(vector *)(c + r * width + v * LANES);
  do {
    EACH(r, rows) EACH(v, vectors) sums[r][v] += a[r * row_step] * *(vector *)(b + v * LANES);
    a += depth_step, b += width;
  } while (--depth);
  EACH(r, rows) EACH(v, vectors) *(vector *)(c + r * width + v * LANES) = sums[r][v];
}

// C += A·B. B and C are `width` wide, and A's element (r, k) lies at r·row_step + k·depth_step.
static __attribute__((noinline)) void multiply(long rows, long width, long depth, const float *a, long row_step,
                                               long depth_step, const float *b, float *c) {
#define TILE(R, V) tile(R, V, depth, a + r * row_step, row_step, depth_step, b + column, c + r * width + column, width)
  for (long column = 0; column < width; column += 2 * LANES) {
    long r = 0, is_wide = column + LANES < width;
    for (; r + TILE_ROWS <= rows && rows - r != 8; r += TILE_ROWS) is_wide ? TILE(TILE_ROWS, 2) : TILE(TILE_ROWS, 1);
    for (; r + 4 <= rows; r += 4) is_wide ? TILE(4, 2) : TILE(4, 1);
    for (; r < rows; r++) is_wide ? TILE(1, 2) : TILE(1, 1);
  }
}

static inline long block_of(long left) { return left < BLOCK_ROWS ? left : BLOCK_ROWS; }

// y = x·weight + bias (+ addend), rectified or not. The weight is (input, output). The biases' rows repeat.
void linear_forward(long rows, long inputs, long outputs, long bias_rows, long rectifies, const float *x,
                    const float *weight, const float *bias, const float *addend, float *restrict y) {
  for (long first = 0; first < rows; first += BLOCK_ROWS) {
    long count = block_of(rows - first), from = first * outputs, to = from + count * outputs;
    for (long r = first; r < first + count; r++)
      for (long i = 0; i < outputs; i += LANES)
        *(vector *)(y + r * outputs + i) = *(vector *)(bias + (int)r % (int)bias_rows * outputs + i);
    if (addend)
      for (long i = from; i < to; i++) y[i] += addend[i];
    multiply(count, outputs, inputs, x + first * inputs, inputs, 1, weight, y + from);
    if (rectifies)
      for (long i = from; i < to; i++) y[i] = y[i] > 0 ? y[i] : 0;
  }
}

// Adds to the gradients of x (unless it is null), of the weight, which is (output, input) here, and of the biases.
static void accumulate(long rows, long inputs, long outputs, long first, long bias_rows, const float *x,
                       const float *weight, const float *of_y, float *of_x, float *of_weight, float *restrict of_bias) {
  if (of_x) multiply(rows, inputs, outputs, of_y, outputs, 1, weight, of_x);
  multiply(outputs, inputs, rows, of_y, 1, outputs, x, of_weight);
  for (long r = 0; r < rows; r++) {
    float *sums = of_bias + (int)(first + r) % (int)bias_rows * outputs;
    for (long i = 0; i < outputs; i += LANES) *(vector *)(sums + i) += *(vector *)(of_y + r * outputs + i);
  }
}

// If the layer rectifies, `y` is given, and `of_sums` gets the gradient before the rectifier.
void linear_backward(long rows, long inputs, long outputs, long bias_rows, const float *x, const float *weight,
                     const float *y, const float *of_y, float *restrict of_sums, float *of_x, float *of_weight,
                     float *of_bias) {
  for (long first = 0; first < rows; first += BLOCK_ROWS) {
    long count = block_of(rows - first), from = first * outputs;
    if (y)
      for (long i = from; i < from + count * outputs; i++) of_sums[i] = of_y[i] * (y[i] > 0);
    if (of_x) memset(of_x + first * inputs, 0, count * inputs * sizeof(float));
    accumulate(count, inputs, outputs, first, bias_rows, x + first * inputs, weight, (y ? of_sums : of_y) + from,
               of_x ? of_x + first * inputs : 0, of_weight, of_bias);
  }
}

void normalise_forward(long rows, long width, const float *x, const float *least, float *restrict y,
                       float *restrict scales) {
  for (long r = 0; r < rows; r++, x += width, y += width) {
    float squares = 0;
    for (long i = 0; i < width; i++) squares += x[i] * x[i];
    float scale = scales[r] = 1 / sqrtf(squares / width + *least);
    for (long i = 0; i < width; i++) y[i] = scale * x[i];
  }
}

void normalise_backward(long rows, long width, const float *y, const float *scales, const float *of_y,
                        float *restrict of_x) {
  for (long r = 0; r < rows; r++, y += width, of_y += width, of_x += width) {
    float along = 0;
    for (long i = 0; i < width; i++) along += y[i] * of_y[i];
    for (long i = 0; i < width; i++) of_x[i] = scales[r] * (of_y[i] - y[i] * along / width);
  }
}

// As dsp-as/math/approximate.ts has it.
static inline float logistic(float x) {
  float octaves = -1.442695f * fminf(fmaxf(x, -20), 20), whole = rintf(octaves), rest = octaves - whole;
  union { float value; int bits; } power = {1 + rest * (0.6932829f + rest * (0.242211f + rest * 0.0550089f))};
  power.bits += (int)whole * (1 << 23);
  return 1 / (1 + power.value);
}

// `states` holds the first state, and gets the others. `gates` gets each row's reset, update, echo and candidate.
void gru_forward(long steps, long rows, long inputs, long size, const float *x, const float *input_weight,
                 const float *input_bias, const float *state_weight, const float *state_bias, float *states,
                 float *gates) {
  _Alignas(64) float fresh[BLOCK_ROWS * MOST_WIDTH], held[BLOCK_ROWS * MOST_WIDTH];
  for (long step = 0; step < steps; step++)
    for (long first = 0; first < rows; first += BLOCK_ROWS) {
      long count = block_of(rows - first), row = step * rows + first;
      linear_forward(count, inputs, 3 * size, 1, 0, x + row * inputs, input_weight, input_bias, 0, fresh);
      linear_forward(count, size, 3 * size, 1, 0, states + row * size, state_weight, state_bias, 0, held);
      for (long r = 0; r < count; r++) {
        const float *f = fresh + 3 * r * size, *h = held + 3 * r * size, *state = states + (row + r) * size;
        float *next = states + (row + r + rows) * size, *g = gates + 4 * (row + r) * size;
#pragma omp simd
        for (long i = 0; i < size; i++) {
          g[i] = logistic(f[i] + h[i]);
          g[size + i] = logistic(f[size + i] + h[size + i]);
          g[2 * size + i] = h[2 * size + i];
        }
#pragma omp simd
        for (long i = 0; i < size; i++) {
          g[3 * size + i] = 2 * logistic(f[2 * size + i] + g[i] * h[2 * size + i]) - 1;
          next[i] = state[i] + g[size + i] * (g[3 * size + i] - state[i]);
        }
      }
    }
}

// `carried` starts as zeros, and holds the gradient that each row's state passes back in time.
void gru_backward(long steps, long rows, long inputs, long size, const float *x, const float *input_weight,
                  const float *state_weight, const float *states, const float *gates, const float *of_states,
                  float *carried, float *of_x, float *of_input_weight, float *of_input_bias, float *of_state_weight,
                  float *of_state_bias) {
  _Alignas(64) float of_fresh[BLOCK_ROWS * MOST_WIDTH], of_held[BLOCK_ROWS * MOST_WIDTH];
  for (long step = steps - 1; step >= 0; step--)
    for (long first = 0; first < rows; first += BLOCK_ROWS) {
      long count = block_of(rows - first), row = step * rows + first;
      for (long r = 0; r < count; r++) {
        const float *state = states + (row + r) * size, *g = gates + 4 * (row + r) * size;
        float *f = of_fresh + 3 * r * size, *h = of_held + 3 * r * size, *back = carried + (first + r) * size;
#pragma omp simd
        for (long i = 0; i < size; i++) {
          float reset = g[i], update = g[size + i], echo = g[2 * size + i], candidate = g[3 * size + i];
          float total = back[i] + of_states[(row + r) * size + i];
          float of_drive = total * update * 0.5f * (1 - candidate * candidate);
          f[i] = h[i] = of_drive * echo * reset * (1 - reset);
          f[size + i] = h[size + i] = total * (candidate - state[i]) * update * (1 - update);
          f[2 * size + i] = of_drive;
          h[2 * size + i] = of_drive * reset;
          back[i] = total * (1 - update);
        }
      }
      memset(of_x + row * inputs, 0, count * inputs * sizeof(float));
      accumulate(count, inputs, 3 * size, 0, 1, x + row * inputs, input_weight, of_fresh, of_x + row * inputs,
                 of_input_weight, of_input_bias);
      accumulate(count, size, 3 * size, 0, 1, states + row * size, state_weight, of_held, carried + first * size,
                 of_state_weight, of_state_bias);
    }
}

// The sum of the squared errors of two spectra whose magnitudes are raised to a power, and its gradient.
// `constants` holds that power, the complex error's share against the magnitude's, a floor on each bin's power, and the
// weight of the uncompressed magnitude that is missing.
void spectral_error(long bins, const float *constants, const float *got, const float *ideal, float *restrict of_got,
                    float *error) {
  float power = constants[0], share = constants[1], floor = constants[2], lost_weight = constants[3], sum = 0;
#pragma omp simd reduction(+ : sum)
  for (long i = 0; i < bins; i++) {
    float re = got[2 * i], im = got[2 * i + 1], ideal_re = ideal[2 * i], ideal_im = ideal[2 * i + 1];
    float square = re * re + im * im + floor, ideal_square = ideal_re * ideal_re + ideal_im * ideal_im + floor;
    float scale = expf(logf(square) * (power - 1) / 2), ideal_scale = expf(logf(ideal_square) * (power - 1) / 2);
    float size = scale * sqrtf(square), off = size - ideal_scale * sqrtf(ideal_square);
    float off_re = scale * re - ideal_scale * ideal_re, off_im = scale * im - ideal_scale * ideal_im;
    float lost = fmaxf(sqrtf(ideal_square) - sqrtf(square), 0);
    float outward = (1 - share) * off * power * size + share * (power - 1) * scale * (off_re * re + off_im * im);
    outward = (outward - lost_weight * lost * sqrtf(square)) / square;
    sum += (1 - share) * off * off + share * (off_re * off_re + off_im * off_im) + lost_weight * lost * lost;
    of_got[2 * i] = 2 * (outward * re + share * scale * off_re);
    of_got[2 * i + 1] = 2 * (outward * im + share * scale * off_im);
  }
  *error = sum;
}
