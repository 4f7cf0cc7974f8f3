// What the gains are judged by, all from band powers:
//   the waveform's error, in dB;
//   the error in loudness (the fourth root of power), in dB, which weighs quiet sounds and pauses as an ear does;
//   how well the envelopes of the speech bands follow the wanted ones, which is what intelligibility rests on.
#pragma once
#include "network.h"

constexpr float LOUDNESS_WEIGHT = 0.5, ENVELOPE_WEIGHT = 30;
// Taking away wanted sound counts this many times as much as leaving noise in.
constexpr float HARM = 2;
// Errors below these shares of the input no longer matter.
constexpr float WAVEFORM_FLOOR = 4e-4, LOUDNESS_FLOOR = 3e-3;
// The input's share that the default `reduction` leaves in.
constexpr float LEFT_IN = 0.0316;
constexpr float DB_PER_NEPER = 4.343;
// Envelopes are taken over about a third of an octave and 16 ms, and compared over 0.4 s.
constexpr int ENVELOPE_EDGES[] = {3, 4, 5, 6, 8, 10, 12, 15, 19, 23, 26, 30, 33, 36, 38, 40};
constexpr int ENVELOPES = std::size(ENVELOPE_EDGES) - 1, BLOCK = 3, BLOCKS = FRAMES / BLOCK, SEGMENT = 24,
              SEGMENT_STEP = 8;

struct Loss {
  // The powers of the wanted sound (s), the comb (c) and the rest (r), and their cross terms.
  struct Band {
    Vec ss, cc, rr, cr, sc, sr;
  } bands[FRAMES][BANDS];
  Vec inputPower, inputLoudness, waveform, loudness, correlation;
  Vec wanted[ENVELOPES][BLOCKS], heard[ENVELOPES][BLOCKS], dHeard[ENVELOPES][BLOCKS];

  void load(const Clip* const* clips) {
    inputPower = inputLoudness = ZERO;
    for (int t = 0; t < FRAMES; t++)
      for (int b = 0; b < BANDS; b++) {
        Vec x, s, c, r, cs, rs;
        for (int lane = 0; lane < BATCH; lane++) {
          const Record& record = (*clips[lane])[t];
          x[lane] = record.input[b], s[lane] = record.wanted[b], c[lane] = record.comb[b], r[lane] = record.rest[b];
          cs[lane] = record.combError[b], rs[lane] = record.restError[b];
        }
        bands[t][b] = {s, c, r, (x - c - r) / 2, (s + c - cs) / 2, (s + r - rs) / 2};
        inputPower += x;
        inputLoudness += root(x);
      }
  }

  // Returns each clip's loss, and sets every frame's dGains.
  Vec judge(Frame* frames) {
    const Vec quiet = inputPower * (1e-7f / (FRAMES * BANDS));
    waveform = WAVEFORM_FLOOR * inputPower;
    loudness = LOUDNESS_FLOOR * inputLoudness;
    std::fill_n(*wanted, ENVELOPES * BLOCKS, quiet);
    std::fill_n(*heard, ENVELOPES * BLOCKS, quiet);
    each(frames, [&](int t, int envelope, const Band& p, Vec c, Vec r, Vec power, Vec*) {
      waveform += power - 2 * (c * p.sc + r * p.sr) + p.ss;
      Vec excess = root(root(power + quiet)) - root(root(p.ss + quiet));
      loudness += excess * excess * (excess < 0 ? HARM : 1);
      if (envelope >= 0) wanted[envelope][t / BLOCK] += p.ss, heard[envelope][t / BLOCK] += power;
    });
    const Vec weight = compareEnvelopes();
    const Vec dWaveform = weight * DB_PER_NEPER / waveform,
              dLoudness = weight * LOUDNESS_WEIGHT * DB_PER_NEPER / loudness;
    each(frames, [&](int t, int envelope, const Band& p, Vec c, Vec r, Vec power, Vec* dGain) {
      Vec loud = root(root(power + quiet)), excess = loud - root(root(p.ss + quiet));
      Vec dPower = dWaveform + dLoudness * excess * (excess < 0 ? HARM : 1) * loud / (2 * (power + quiet));
      if (envelope >= 0) dPower += dHeard[envelope][t / BLOCK];
      dGain[0] = 2 * (1 - LEFT_IN) * (dPower * (c * p.cc + r * p.cr) - dWaveform * p.sc);
      dGain[GROUP_BANDS] = 2 * (1 - LEFT_IN) * (dPower * (r * p.rr + c * p.cr) - dWaveform * p.sr);
    });
    waveform = decibels(waveform / inputPower);
    loudness = decibels(loudness / inputLoudness);
    return weight * (waveform + LOUDNESS_WEIGHT * loudness) - ENVELOPE_WEIGHT * correlation;
  }

  // Visits every band of every frame with its two gains and the output's power.
  template <class Visit>
  void each(Frame* frames, Visit visit) {
    for (int t = 0; t < FRAMES; t++)
      for (int b = 0, edge = 0; b < BANDS; b++) {
        if (edge <= ENVELOPES && b == ENVELOPE_EDGES[edge]) edge++;
        const Band& p = bands[t][b];
        const Vec* gain = &frames[t].gains[b / GROUP_BANDS][b % GROUP_BANDS];
        Vec c = LEFT_IN + (1 - LEFT_IN) * gain[0], r = LEFT_IN + (1 - LEFT_IN) * gain[GROUP_BANDS];
        Vec power = larger(c * c * p.cc + r * r * p.rr + 2 * c * r * p.cr, ZERO);
        visit(t, edge > ENVELOPES ? -1 : edge - 1, p, c, r, power, &frames[t].dGains[b / GROUP_BANDS][b % GROUP_BANDS]);
      }
  }

  // Sets the mean correlation over the blocks within 40 dB of the loudest, and its gradient by the heard powers.
  // Returns a weight for each clip, which is lower for those with nothing wanted in them.
  Vec compareEnvelopes() {
    Vec level[BLOCKS] = {}, active[BLOCKS], loudest = inputPower * 1e-6f, count = ZERO;
    for (int e = 0; e < ENVELOPES; e++)
      for (int j = 0; j < BLOCKS; j++) {
        loudest = larger(loudest, level[j] += wanted[e][j]);
        wanted[e][j] = root(wanted[e][j]), heard[e][j] = root(heard[e][j]), dHeard[e][j] = ZERO;
      }
    for (int j = 0; j < BLOCKS; j++) count += active[j] = level[j] > 1e-4f * loudest ? ZERO + 1 : ZERO;
    const Vec tiny = inputPower * 1e-10f;
    correlation = ZERO;
    for (int from = 0; from + SEGMENT <= BLOCKS; from += SEGMENT_STEP)
      for (int e = 0; e < ENVELOPES; e++) {
        const Vec *x = wanted[e] + from, *y = heard[e] + from, *on = active + from;
        Vec n = ZERO, xMean = ZERO, yMean = ZERO, xx = tiny, yy = tiny, xy = ZERO;
        for (int j = 0; j < SEGMENT; j++) n += on[j], xMean += on[j] * x[j], yMean += on[j] * y[j];
        xMean /= n + 1e-6f, yMean /= n + 1e-6f;
        for (int j = 0; j < SEGMENT; j++) {
          Vec a = on[j] * (x[j] - xMean), b = on[j] * (y[j] - yMean);
          xx += a * a, yy += b * b, xy += a * b;
        }
        // A steady note has no envelope to follow.
        Vec counts = (n > SEGMENT / 3) & (xx > 0.05f * n * xMean * xMean) ? n : ZERO;
        Vec scale = counts * SEGMENT_STEP / ((count + 1) * (SEGMENT * ENVELOPES) * root(xx) * root(yy));
        correlation += scale * xy;
        for (int j = 0; j < SEGMENT; j++)
          dHeard[e][from + j] -=
              ENVELOPE_WEIGHT * scale * on[j] * (x[j] - xMean - xy / yy * (y[j] - yMean)) / (2 * y[j]);
      }
    return count > 0 ? ZERO + 1 : ZERO + 0.3f;
  }
};
