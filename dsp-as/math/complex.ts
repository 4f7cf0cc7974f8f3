// A complex double is one SIMD value, so arithmetic on it allocates nothing.

export type Complex = v128;
export type Complexes = StaticArray<v128>;
export type Doubles = StaticArray<f64>;

export const ZERO: Complex = f64x2(0, 0);
export const ONE: Complex = f64x2(1, 0);

export function complexes(length: i32): Complexes {
  return new StaticArray<v128>(length);
}

export function doubles(length: i32): Doubles {
  return new StaticArray<f64>(length);
}

export function complex(real: f64, imaginary: f64 = 0): Complex {
  return f64x2.replace_lane(f64x2.splat(real), 1, imaginary);
}

export function re(z: Complex): f64 {
  return f64x2.extract_lane(z, 0);
}

export function im(z: Complex): f64 {
  return f64x2.extract_lane(z, 1);
}

export function plus(a: Complex, b: Complex): Complex {
  return f64x2.add(a, b);
}

export function minus(a: Complex, b: Complex): Complex {
  return f64x2.sub(a, b);
}

export function scaled(z: Complex, factor: f64): Complex {
  return f64x2.mul(z, f64x2.splat(factor));
}

export function conj(z: Complex): Complex {
  return f64x2.mul(z, f64x2(1, -1));
}

export function timesJ(z: Complex): Complex {
  return f64x2.mul(v128.shuffle<f64>(z, z, 1, 0), f64x2(-1, 1));
}

export function times(a: Complex, b: Complex): Complex {
  return plus(scaled(b, re(a)), scaled(timesJ(b), im(a)));
}

/** |z|² */
export function norm(z: Complex): f64 {
  return re(z) * re(z) + im(z) * im(z);
}

export function magnitude(z: Complex): f64 {
  return Math.hypot(re(z), im(z));
}

export function divided(a: Complex, b: Complex): Complex {
  return scaled(times(a, conj(b)), 1 / norm(b));
}

/** e^(j·radians) */
export function phasor(radians: f64): Complex {
  return complex(Math.cos(radians), Math.sin(radians));
}

export function exponential(z: Complex): Complex {
  return scaled(phasor(im(z)), Math.exp(re(z)));
}

/** The dot product of two complex numbers taken as plane vectors: Re(a·b*). */
export function realDot(a: Complex, b: Complex): f64 {
  const product = f64x2.mul(a, b);
  return re(product) + im(product);
}

export function angle(z: Complex): f64 {
  return Math.atan2(im(z), re(z));
}

/** z to a whole power, zero or more. */
export function raised(z: Complex, exponent: i32): Complex {
  let result = ONE;
  for (; exponent > 0; exponent >>= 1, z = times(z, z)) if (exponent & 1) result = times(result, z);
  return result;
}

export function scaleAll(values: Complexes, factor: f64): Complexes {
  for (let i = 0; i < values.length; i++) values[i] = scaled(values[i], factor);
  return values;
}

export function copyInto<T>(to: StaticArray<T>, from: StaticArray<T>): void {
  memory.copy(changetype<usize>(to), changetype<usize>(from), <usize>from.length * sizeof<T>());
}

export function fromReal(samples: Doubles): Complexes {
  const values = complexes(samples.length);
  for (let i = 0; i < samples.length; i++) values[i] = complex(samples[i]);
  return values;
}
