// train CLIPS STEPS RATE OUTPUT [START]: fits the network to the clips, and writes its weights as signed bytes.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xmmintrin.h>

#include <cstdio>
#include <fstream>

#include "loss.h"
#include "optimiser.h"

constexpr int WARM_UP_STEPS = 50, REPORT_STEPS = 250;
// For this last share of the steps, the network runs on its weights as they will be stored.
constexpr float ROUNDED_SHARE = 0.06;

static Network network;
static Loss loss;
static Frame frames[FRAMES + 1], gradients;

// Half of the clips start from where another clip left off, so that no state is strange to the network.
static void runForward(const Clip* const* clips) {
  const Vec carried = {1, 1, 1, 1};
  for (int g = 0; g < GROUPS; g++)
    for (int i = MESSAGE + CODE; i < ROW; i++) frames[0].rows[g][i] = carried * frames[FRAMES].rows[g][i];
  for (int i = WHOLE_INPUTS; i < WHOLE_INPUTS + WHOLE_STATE; i++)
    frames[0].whole[i] = carried * frames[FRAMES].whole[i];
  for (int t = 0; t < FRAMES; t++) {
    for (int lane = 0; lane < BATCH; lane++) {
      const Record& record = (*clips[lane])[t];
      for (int i = 0; i < BANDS * BAND_FEATURES; i++)
        frames[t].features[MARGIN_BANDS * BAND_FEATURES + i][lane] = record.bands[i] / FEATURE_STEPS;
      for (int i = 0; i < PITCH_FEATURES; i++)
        frames[t].whole[GROUPS * MESSAGE + i][lane] = record.pitch[i] / FEATURE_STEPS;
    }
    network.forward(frames[t], frames[t + 1]);
  }
}

// Returns the gradient's length.
static float runBackward() {
  gradients = {};
  for (int t = FRAMES - 1; t >= 0; t--) network.backward(frames[t], frames[t + 1], gradients);
  float square = 0;
  for (Tensor* tensor : network.tensors)
    for (Vec gradient : tensor->gradient) square += total(gradient) * total(gradient);
  return std::sqrt(square);
}

static void save(const std::vector<Optimiser>& optimisers, const char* path) {
  std::ofstream output(path, std::ios::binary);
  for (const Optimiser& optimiser : optimisers)
    for (float weight : optimiser.exact) output.put(int8_t(std::round(weight / WEIGHT_STEP)));
}

int main(int count, char** arguments) {
  const int file = count >= 5 ? open(arguments[1], O_RDONLY) : -1;
  if (file < 0) return std::fputs("Usage: train CLIPS STEPS RATE OUTPUT [START]\n", stderr), 1;
  _mm_setcsr(_mm_getcsr() | 0x8040);  // Denormals count as zero.
  const size_t clipCount = lseek(file, 0, SEEK_END) / sizeof(Clip);
  const Clip* clips = (const Clip*)mmap(nullptr, clipCount * sizeof(Clip), PROT_READ, MAP_SHARED, file, 0);
  const int steps = std::atoi(arguments[2]);
  const float peakRate = std::atof(arguments[3]);

  std::mt19937 random(1);
  std::vector<Optimiser> optimisers;
  for (Tensor* tensor : network.tensors) optimisers.emplace_back(*tensor, random);
  // The cells start with memories from a frame to about half a second.
  for (Optimiser* cell : {&optimisers[2], &optimisers[4]})
    for (int i = 0, size = cell->tensor.outputs / 2; i < size; i++)
      cell->exact[cell->exact.size() - 2 * size + i] = 0.5f - 2.8f * i / size;
  if (count > 5) {
    std::ifstream start(arguments[5], std::ios::binary);
    for (Optimiser& optimiser : optimisers)
      for (float& weight : optimiser.exact) weight = int8_t(start.get()) * WEIGHT_STEP;
  }

  float usualLength = 0, sums[4] = {};
  for (int step = 1; step <= steps; step++) {
    const Clip* batch[BATCH];
    for (auto& clip : batch) clip = clips + random() % clipCount;
    for (Optimiser& optimiser : optimisers) optimiser.publish(step > (1 - ROUNDED_SHARE) * steps);
    runForward(batch);
    loss.load(batch);
    sums[0] += total(loss.judge(frames));
    sums[1] += total(loss.waveform), sums[2] += total(loss.loudness), sums[3] += total(loss.correlation);
    const float length = runBackward();
    const float allowed = step == 1 ? length : std::min(length, 1.5f * usualLength);
    usualLength += (step == 1 ? 1 : 0.05f) * (allowed - usualLength);
    const float rate = peakRate * std::min(1.0f * step / WARM_UP_STEPS, 1.005f - 1.0f * step / steps);
    for (Optimiser& optimiser : optimisers) optimiser.step(rate, allowed / length);
    if (step % REPORT_STEPS != 0) continue;
    for (float& sum : sums) sum /= REPORT_STEPS * BATCH;
    std::fprintf(stderr, "step %d: loss %.2f, waveform %.2f dB, loudness %.2f dB, envelopes %.4f\n", step, sums[0],
                 sums[1], sums[2], sums[3]);
    std::fill_n(sums, 4, 0);
    save(optimisers, arguments[4]);
  }
  save(optimisers, arguments[4]);
}
