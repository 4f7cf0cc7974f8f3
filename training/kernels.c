// The layers' forward and backward passes, fused. On matrices this small they take half the time of PyTorch's.
// All arrays are contiguous floats, and every width is a multiple of eight. kernels.py compiles and calls this.
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef float vector __attribute__((vector_size(32), aligned(4)));
enum { LANES = 8, TILE_ROWS = 6, BLOCK_ROWS = 48, MAX_WIDTH = 288 };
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
void linear_forward(long rows, long inputs, long outputs, long bias_rows, long relu, const float *x,
                    const float *weight, const float *bias, const float *addend, float *restrict y) {
  for (long first = 0; first < rows; first += BLOCK_ROWS) {
    long count = block_of(rows - first), from = first * outputs, to = from + count * outputs;
    for (long r = first; r < first + count; r++)
      for (long i = 0; i < outputs; i += LANES)
        *(vector *)(y + r * outputs + i) = *(vector *)(bias + (int)r % (int)bias_rows * outputs + i);
    if (addend)
      for (long i = from; i < to; i++) y[i] += addend[i];
    multiply(count, outputs, inputs, x + first * inputs, inputs, 1, weight, y + from);
    if (relu)
      for (long i = from; i < to; i++) y[i] = y[i] > 0 ? y[i] : 0;
  }
}

// Adds to the gradients of x (unless it is null), of the weight, which is (output, input) here, and of the biases.
static void accumulate(long rows, long inputs, long outputs, long first, long bias_rows, const float *x,
                       const float *weight, const float *grad_y, float *grad_x, float *grad_weight,
                       float *restrict grad_bias) {
  if (grad_x) multiply(rows, inputs, outputs, grad_y, outputs, 1, weight, grad_x);
  multiply(outputs, inputs, rows, grad_y, 1, outputs, x, grad_weight);
  for (long r = 0; r < rows; r++) {
    float *sums = grad_bias + (int)(first + r) % (int)bias_rows * outputs;
    for (long i = 0; i < outputs; i += LANES) *(vector *)(sums + i) += *(vector *)(grad_y + r * outputs + i);
  }
}

// If the layer rectifies, `y` is given, and `grad_sums` gets the gradient before the rectifier.
void linear_backward(long rows, long inputs, long outputs, long bias_rows, const float *x, const float *weight,
                     const float *y, const float *grad_y, float *restrict grad_sums, float *grad_x, float *grad_weight,
                     float *grad_bias) {
  for (long first = 0; first < rows; first += BLOCK_ROWS) {
    long count = block_of(rows - first), from = first * outputs;
    if (y)
      for (long i = from; i < from + count * outputs; i++) grad_sums[i] = grad_y[i] * (y[i] > 0);
    if (grad_x) memset(grad_x + first * inputs, 0, count * inputs * sizeof(float));
    accumulate(count, inputs, outputs, first, bias_rows, x + first * inputs, weight, (y ? grad_sums : grad_y) + from,
               grad_x ? grad_x + first * inputs : 0, grad_weight, grad_bias);
  }
}

void normalise_forward(long rows, long width, const float *x, const float *epsilon, float *restrict y,
                       float *restrict scales) {
  for (long r = 0; r < rows; r++, x += width, y += width) {
    float squares = 0;
    for (long i = 0; i < width; i++) squares += x[i] * x[i];
    float scale = scales[r] = 1 / sqrtf(squares / width + *epsilon);
    for (long i = 0; i < width; i++) y[i] = scale * x[i];
  }
}

void normalise_backward(long rows, long width, const float *y, const float *scales, const float *grad_y,
                        float *restrict grad_x) {
  for (long r = 0; r < rows; r++, y += width, grad_y += width, grad_x += width) {
    float along = 0;
    for (long i = 0; i < width; i++) along += y[i] * grad_y[i];
    for (long i = 0; i < width; i++) grad_x[i] = scales[r] * (grad_y[i] - y[i] * along / width);
  }
}

// As dsp-as/math/approximate.ts has it.
static inline float logistic(float x) {
  float octaves = -1.442695f * fminf(fmaxf(x, -20), 20), whole = rintf(octaves), rest = octaves - whole;
  union { float value; int bits; } power = {1 + rest * (0.6932829f + rest * (0.242211f + rest * 0.0550089f))};
  power.bits += (int)whole * (1 << 23);
  return 1 / (1 + power.value);
}

// `states` holds the first state, and gets the others.
// `gates` gets each row's reset, update, recurrent term and candidate.
void gru_forward(long steps, long rows, long inputs, long size, const float *x, const float *input_weight,
                 const float *input_bias, const float *state_weight, const float *state_bias, float *states,
                 float *gates) {
  _Alignas(64) float from_input[BLOCK_ROWS * MAX_WIDTH], from_state[BLOCK_ROWS * MAX_WIDTH];
  for (long step = 0; step < steps; step++)
    for (long first = 0; first < rows; first += BLOCK_ROWS) {
      long count = block_of(rows - first), row = step * rows + first;
      linear_forward(count, inputs, 3 * size, 1, 0, x + row * inputs, input_weight, input_bias, 0, from_input);
      linear_forward(count, size, 3 * size, 1, 0, states + row * size, state_weight, state_bias, 0, from_state);
      for (long r = 0; r < count; r++) {
        const float *f = from_input + 3 * r * size, *h = from_state + 3 * r * size, *state = states + (row + r) * size;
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
                  const float *state_weight, const float *states, const float *gates, const float *grad_states,
                  float *carried, float *grad_x, float *grad_input_weight, float *grad_input_bias,
                  float *grad_state_weight, float *grad_state_bias) {
  _Alignas(64) float grad_from_input[BLOCK_ROWS * MAX_WIDTH], grad_from_state[BLOCK_ROWS * MAX_WIDTH];
  for (long step = steps - 1; step >= 0; step--)
    for (long first = 0; first < rows; first += BLOCK_ROWS) {
      long count = block_of(rows - first), row = step * rows + first;
      for (long r = 0; r < count; r++) {
        const float *state = states + (row + r) * size, *g = gates + 4 * (row + r) * size;
        float *f = grad_from_input + 3 * r * size, *h = grad_from_state + 3 * r * size;
        float *back = carried + (first + r) * size;
#pragma omp simd
        for (long i = 0; i < size; i++) {
          float reset = g[i], update = g[size + i], recurrent = g[2 * size + i], candidate = g[3 * size + i];
          float total = back[i] + grad_states[(row + r) * size + i];
          float grad_candidate_sum = total * update * 0.5f * (1 - candidate * candidate);
          f[i] = h[i] = grad_candidate_sum * recurrent * reset * (1 - reset);
          f[size + i] = h[size + i] = total * (candidate - state[i]) * update * (1 - update);
          f[2 * size + i] = grad_candidate_sum;
          h[2 * size + i] = grad_candidate_sum * reset;
          back[i] = total * (1 - update);
        }
      }
      memset(grad_x + row * inputs, 0, count * inputs * sizeof(float));
      accumulate(count, inputs, 3 * size, 0, 1, x + row * inputs, input_weight, grad_from_input, grad_x + row * inputs,
                 grad_input_weight, grad_input_bias);
      accumulate(count, size, 3 * size, 0, 1, states + row * size, state_weight, grad_from_state,
                 carried + first * size, grad_state_weight, grad_state_bias);
    }
}

// The sum of the squared errors of two spectra whose magnitudes are raised to a power, and its gradient.
// `constants` holds that power, the complex error's weight against the magnitude's, a floor on each bin's power, and
// the weight of the uncompressed magnitude that is missing.
void spectral_error(long bins, const float *constants, const float *estimate, const float *reference,
                    float *restrict grad_estimate, float *error) {
  float power = constants[0], blend = constants[1], floor = constants[2], lost_weight = constants[3], sum = 0;
#pragma omp simd reduction(+ : sum)
  for (long i = 0; i < bins; i++) {
    float re = estimate[2 * i], im = estimate[2 * i + 1], ref_re = reference[2 * i], ref_im = reference[2 * i + 1];
    float square = re * re + im * im + floor, ref_square = ref_re * ref_re + ref_im * ref_im + floor;
    float scale = expf(logf(square) * (power - 1) / 2), ref_scale = expf(logf(ref_square) * (power - 1) / 2);
    float size = scale * sqrtf(square), diff = size - ref_scale * sqrtf(ref_square);
    float diff_re = scale * re - ref_scale * ref_re, diff_im = scale * im - ref_scale * ref_im;
    float lost = fmaxf(sqrtf(ref_square) - sqrtf(square), 0);
    float radial = (1 - blend) * diff * power * size + blend * (power - 1) * scale * (diff_re * re + diff_im * im);
    radial = (radial - lost_weight * lost * sqrtf(square)) / square;
    sum += (1 - blend) * diff * diff + blend * (diff_re * diff_re + diff_im * diff_im) + lost_weight * lost * lost;
    grad_estimate[2 * i] = 2 * (radial * re + blend * scale * diff_re);
    grad_estimate[2 * i + 1] = 2 * (radial * im + blend * scale * diff_im);
  }
  *error = sum;
}
