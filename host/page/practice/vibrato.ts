/** A held note's vibrato: the sinusoid that best fits each short window of its pitch, so that its rate may wander. */

export interface Point {
  readonly time: number;
  readonly cents: number;
}

export interface Vibrato {
  readonly rateHz: number;
  /** From the centre to a peak. */
  readonly widthCents: number;
}

const RATES_HZ = Array.from({ length: 141 }, (_, step) => 3 + 0.05 * step);
/** Three cycles of a slow vibrato, and the least that tells one from a wobble. */
const WINDOW_SECONDS = 0.75;
const MIN_SECONDS = 0.45;
/** A window has vibrato if a sinusoid explains this share of its variance, and is wide enough to hear. */
const MIN_SHARE = 0.6;
const MIN_CENTS = 4;

const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** The residual of `values` after projecting out these orthogonal basis vectors. */
const residual = (values: readonly number[], ...basis: (readonly number[])[]): readonly number[] =>
  basis.reduce((rest, vector) => {
    const amount = dot(rest, vector) / dot(vector, vector);
    return rest.map((value, i) => value - amount * vector[i]);
  }, values);

/** Least squares on a level, a drift and a sinusoid, at each rate in turn. */
function fit(points: readonly Point[]): Vibrato | undefined {
  const level = points.map(() => 1);
  const times = residual(
    points.map(({ time }) => time),
    level,
  );
  const motion = residual(
    points.map(({ cents }) => cents),
    level,
    times,
  );
  let best = { explained: 0, rateHz: 0, widthCents: 0 };
  for (const rateHz of RATES_HZ) {
    const [c, s] = [Math.cos, Math.sin].map((wave) =>
      residual(
        times.map((t) => wave(2 * Math.PI * rateHz * t)),
        level,
        times,
      ),
    );
    const [cc, cs, ss, cm, sm] = [dot(c, c), dot(c, s), dot(s, s), dot(c, motion), dot(s, motion)];
    const [a, b] = [cm * ss - sm * cs, sm * cc - cm * cs].map((value) => value / (cc * ss - cs * cs));
    const explained = a * cm + b * sm;
    if (explained > best.explained) best = { explained, rateHz, widthCents: Math.hypot(a, b) };
  }
  const isClear = best.explained > MIN_SHARE * dot(motion, motion) && best.widthCents >= MIN_CENTS;
  return isClear && best.rateHz > RATES_HZ[0] ? best : undefined;
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];

/** Undefined unless at least half of the note has vibrato. */
export function vibratoOf(points: readonly Point[]): Vibrato | undefined {
  const start = points[0].time;
  const seconds = points[points.length - 1].time - start;
  if (seconds < MIN_SECONDS) return undefined;
  const count = Math.max(1, Math.round(seconds / WINDOW_SECONDS));
  const windows = Array.from({ length: count }, (_, index) =>
    points.filter(({ time }) => Math.floor((count * (time - start)) / seconds) === index),
  );
  const found = windows.flatMap((segment) => fit(segment) ?? []);
  if (found.length < count / 2) return undefined;
  return {
    rateHz: median(found.map(({ rateHz }) => rateHz)),
    widthCents: median(found.map(({ widthCents }) => widthCents)),
  };
}
