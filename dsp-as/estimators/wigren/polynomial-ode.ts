// The right-hand side of y″ = Σ θ_lm·y^l·y′^m, for l and m from 0 to the degree. θ_lm is at l·(degree + 1) + m.
// Wigren, Abd-Elrady and Söderström, "Harmonic Signal Analysis with Kalman Filters Using Periodic Orbits of
// Nonlinear ODEs", equations 8, 11 and 12.

import { Doubles, doubles } from '../../math/complex';

export class PolynomialOde {
  /** After `evaluate`: y^l·y′^m, which is the derivative by θ_lm, and the derivatives by y and by y′. */
  readonly terms: Doubles;
  byPosition: f64 = 0;
  byVelocity: f64 = 0;

  constructor(readonly degree: i32) {
    this.terms = doubles((degree + 1) * (degree + 1));
  }

  /** Returns y″. */
  evaluate(coefficients: Doubles, position: f64, velocity: f64): f64 {
    const terms = this.terms;
    const width = this.degree + 1;
    let acceleration: f64 = 0;
    let byPosition: f64 = 0;
    let byVelocity: f64 = 0;
    for (let l = 0, at = 0; l < width; l++) {
      for (let m = 0; m < width; m++, at++) {
        terms[at] = m > 0 ? terms[at - 1] * velocity : l > 0 ? terms[at - width] * position : 1;
        acceleration += coefficients[at] * terms[at];
        if (l > 0) byPosition += coefficients[at] * l * terms[at - width];
        if (m > 0) byVelocity += coefficients[at] * m * terms[at - 1];
      }
    }
    this.byPosition = byPosition;
    this.byVelocity = byVelocity;
    return acceleration;
  }
}
