// The companding laws of telephony (ITU-T G.711): a sign, three bits of exponent and four of mantissa.

const FULL_SCALE = 32768;
const MU_LAW_BIAS = 132;

function expandALaw(code: number): number {
  const bits = code ^ 0x55;
  const exponent = (bits >> 4) & 7;
  const mantissa = ((bits & 15) << 4) + 8;
  return (bits & 0x80 ? 1 : -1) * (exponent === 0 ? mantissa : (mantissa + 256) << (exponent - 1));
}

function expandMuLaw(code: number): number {
  const bits = ~code;
  return (bits & 0x80 ? -1 : 1) * (((((bits & 15) << 3) + MU_LAW_BIAS) << ((bits >> 4) & 7)) - MU_LAW_BIAS);
}

/** The level of each code, and a search for the code that is nearest to a level. */
export function companding(law: 'a-law' | 'mu-law'): { levels: number[]; nearest(level: number): number } {
  const expand = law === 'a-law' ? expandALaw : expandMuLaw;
  const levels = Array.from({ length: 256 }, (_, code) => expand(code) / FULL_SCALE);
  const rising = [...levels.keys()].sort((a, b) => levels[a] - levels[b]);
  return {
    levels,
    nearest(level) {
      let at = 0;
      for (let step = 128; step > 0; step >>= 1) {
        if (2 * level >= levels[rising[at + step - 1]] + levels[rising[at + step]]) at += step;
      }
      return rising[at];
    },
  };
}
