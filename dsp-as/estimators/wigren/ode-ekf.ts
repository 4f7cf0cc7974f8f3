// The extended Kalman filter for a signal that follows a polynomial second-order ODE.
// State [θ, y, y′], advanced by Euler's method as printed or by the midpoint rule, with z = y + e.
// Wigren, Abd-Elrady and Söderström, "Harmonic Signal Analysis with Kalman Filters Using Periodic Orbits of
// Nonlinear ODEs", equations 9 and 17 to 19.

import { Complex, Complexes, ONE, ZERO, complex, complexes, im, plus, re, scaled } from '../../math/complex';
import { Kalman } from '../shared/kalman';
import { PolynomialOde } from './polynomial-ode';

/** A point (y, y′), and its derivatives by each state at the last sample. */
class Trajectory {
  point: Complex = ZERO;
  readonly slopes: Complexes;

  constructor(states: i32) {
    this.slopes = complexes(states);
  }
}

export class OdeEkf extends Kalman {
  /** The indices of y and y′. The first is also the number of coefficients. */
  readonly position: i32;
  readonly velocity: i32;
  protected readonly ode: PolynomialOde;
  /** The (y, y′) at which the ODE is evaluated next. */
  protected point: Complex = ZERO;
  /** The trajectory through one sample, and to the middle of one of its steps. */
  private readonly trajectory: Trajectory;
  private readonly middle: Trajectory;

  constructor(
    degree: i32,
    /** The time between samples, and the midpoint steps that it is cut into: 0 for one of Euler's. */
    private readonly interval: f64,
    private readonly substeps: i32,
  ) {
    super((degree + 1) * (degree + 1) + 2);
    const count = (degree + 1) * (degree + 1);
    this.position = count;
    this.velocity = count + 1;
    this.ode = new PolynomialOde(degree);
    this.trajectory = new Trajectory(count + 2);
    this.middle = new Trajectory(count + 2);
    this.setRow(count, ONE);
  }

  /** Returns the point (y, y′) of the phase plane. */
  step(sample: Complex, n: i32): Complex {
    super.step(sample, n);
    return complex(this.stateRe[this.position], this.stateRe[this.velocity]);
  }

  advance(): void {
    const trajectory = this.trajectory;
    const position = this.position;
    const velocity = this.velocity;
    trajectory.point = complex(this.stateRe[position], this.stateRe[velocity]);
    for (let i = 0; i < this.size; i++) trajectory.slopes[i] = complex(<f64>(i == position), <f64>(i == velocity));
    if (this.substeps == 0) this.move(trajectory, trajectory, this.interval);
    for (let substep = 0; substep < this.substeps; substep++) {
      this.move(this.middle, trajectory, (0.5 * this.interval) / this.substeps);
      this.move(trajectory, this.middle, this.interval / this.substeps);
    }
    this.stateRe[position] = re(trajectory.point);
    this.stateRe[velocity] = im(trajectory.point);
    for (let i = 0; i < position; i++) this.jacobian.add(i, i, ONE);
    for (let i = 0; i < this.size; i++) this.jacobian.add(position, i, complex(re(trajectory.slopes[i])));
    for (let i = 0; i < this.size; i++) this.jacobian.add(velocity, i, complex(im(trajectory.slopes[i])));
  }

  /** Returns y″ at `point`, and leaves its derivatives in `ode`. */
  protected accelerate(): f64 {
    return this.ode.evaluate(this.stateRe, re(this.point), im(this.point));
  }

  /** Sets `to` to `trajectory`, moved on for `time` as the ODE flows at `by`. */
  private move(to: Trajectory, by: Trajectory, time: f64): void {
    const ode = this.ode;
    const from = this.trajectory;
    this.point = by.point;
    const flow = complex(im(by.point), this.accelerate());
    for (let i = 0; i < this.size; i++) {
      const slope = by.slopes[i];
      const change = (i < this.position ? ode.terms[i] : 0) + ode.byPosition * re(slope) + ode.byVelocity * im(slope);
      to.slopes[i] = plus(from.slopes[i], scaled(complex(im(slope), change), time));
    }
    to.point = plus(from.point, scaled(flow, time));
  }
}
