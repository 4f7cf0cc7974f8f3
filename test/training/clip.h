// The clips that record.ts writes, and the vector type in which eight of them are worked on at once.
#pragma once
#include <cmath>
#include <cstdint>

constexpr int BATCH = 8;
typedef float Vec __attribute__((vector_size(4 * BATCH)));

constexpr int FRAMES = 960, BANDS = 48, BAND_FEATURES = 5, PITCH_FEATURES = 4;
constexpr float FEATURE_STEPS = 31;

struct Record {
  int8_t bands[BANDS * BAND_FEATURES], pitch[PITCH_FEATURES];
  // Band powers of the mixture, the wanted sound, the comb's output, the rest, and of those two less the wanted sound.
  float input[BANDS], wanted[BANDS], comb[BANDS], rest[BANDS], combError[BANDS], restError[BANDS];
};
typedef Record Clip[FRAMES];

constexpr Vec ZERO = {};
inline Vec larger(Vec a, Vec b) { return a > b ? a : b; }
inline Vec smaller(Vec a, Vec b) { return a < b ? a : b; }
inline Vec root(Vec x) { return __builtin_ia32_sqrtps256(x); }
inline float total(Vec x) { return x[0] + x[1] + x[2] + x[3] + x[4] + x[5] + x[6] + x[7]; }
inline Vec decibels(Vec x) {
  for (int lane = 0; lane < BATCH; lane++) x[lane] = 10 * std::log10(x[lane]);
  return x;
}
