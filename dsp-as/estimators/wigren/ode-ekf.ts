// The extended Kalman filter for a signal that follows a polynomial second-order ODE.
// State [θ, y, y′], advanced by Euler's method, with z = y + e.
// Wigren, Abd-Elrady and Söderström, "Harmonic Signal Analysis with Kalman Filters Using Periodic Orbits of
// Nonlinear ODEs", equations 9 and 17 to 19.

import { Complex, Doubles, ONE, complex, doubles } from '../../math/complex';
import { Kalman } from '../shared/kalman';
import { PolynomialOde } from './polynomial-ode';

export class OdeEkf extends Kalman {
  /** The indices of y and y′. The first is also the number of coefficients. */
  readonly position: i32;
  readonly velocity: i32;
  protected readonly ode: PolynomialOde;
  /** The Jacobian's rows for y and y′, carried through the Euler steps of one sample. */
  private readonly positionRow: Doubles;
  private readonly velocityRow: Doubles;

  constructor(
    degree: i32,
    /** The time between samples, and the Euler steps that it is cut into. */
    private readonly interval: f64,
    private readonly substeps: i32,
  ) {
    super((degree + 1) * (degree + 1) + 2);
    const count = (degree + 1) * (degree + 1);
    this.position = count;
    this.velocity = count + 1;
    this.ode = new PolynomialOde(degree);
    this.positionRow = doubles(count + 2);
    this.velocityRow = doubles(count + 2);
    this.setRow(count, ONE);
  }

  /** Returns the point (y, y′) of the phase plane. */
  step(sample: Complex, n: i32): Complex {
    super.step(sample, n);
    return complex(this.stateRe[this.position], this.stateRe[this.velocity]);
  }

  advance(): void {
    const state = this.stateRe;
    const ode = this.ode;
    const positionRow = this.positionRow.fill(0);
    const velocityRow = this.velocityRow.fill(0);
    const position = this.position;
    const velocity = this.velocity;
    const time = this.interval / this.substeps;
    positionRow[position] = 1;
    velocityRow[velocity] = 1;
    for (let substep = 0; substep < this.substeps; substep++) {
      const acceleration = this.accelerate();
      for (let i = 0; i < this.size; i++) {
        const direct = i < position ? ode.terms[i] : 0;
        const change = direct + ode.byPosition * positionRow[i] + ode.byVelocity * velocityRow[i];
        positionRow[i] += time * velocityRow[i];
        velocityRow[i] += time * change;
      }
      state[position] += time * state[velocity];
      state[velocity] += time * acceleration;
    }
    for (let i = 0; i < position; i++) this.jacobian.add(i, i, ONE);
    for (let i = 0; i < this.size; i++) this.jacobian.add(position, i, complex(positionRow[i]));
    for (let i = 0; i < this.size; i++) this.jacobian.add(velocity, i, complex(velocityRow[i]));
  }

  /** Returns y″, and leaves its derivatives in `ode`. */
  protected accelerate(): f64 {
    return this.ode.evaluate(this.stateRe, this.stateRe[this.position], this.stateRe[this.velocity]);
  }
}
