import { NEGLIGIBLE, flushDenormal, smoothing } from '../math/scalar';
import { Channels, Floats, copy, dot } from '../math/vector';
import { Input } from '../settings';

/** Slow enough that the turning weights add no pitch of their own. */
const BALANCE_SECONDS: f64 = 0.2;

/**
 * Mixes stereo to the one signal that the pitch is read from. Unless one channel is chosen, it follows the principal
 * axis of the two, so a dead channel adds no noise and opposite phases do not cancel.
 */
export class Downmix {
  private readonly rate: f32;
  private leftPower: f32 = 0;
  private rightPower: f32 = 0;
  private crossPower: f32 = 0;
  private leftWeight: f32 = 0.5;
  private rightWeight: f32 = 0.5;

  constructor(
    sampleRate: f64,
    private readonly hop: i32,
  ) {
    this.rate = smoothing(BALANCE_SECONDS, hop / sampleRate);
  }

  process(input: Channels, channels: i32, choice: Input, mono: Floats): void {
    const hop = this.hop;
    if (channels == 1) {
      copy(mono, 0, input[0], 0, hop);
      return;
    }
    const left = input[0];
    const right = input[1];
    const fromLeft = this.leftWeight;
    const fromRight = this.rightWeight;
    this.leftPower = flushDenormal(this.leftPower + this.rate * (dot(left, left, hop) - this.leftPower));
    this.rightPower = flushDenormal(this.rightPower + this.rate * (dot(right, right, hop) - this.rightPower));
    this.crossPower = flushDenormal(this.crossPower + this.rate * (dot(left, right, hop) - this.crossPower));
    if (choice == Input.Both) this.turn();
    else {
      this.leftWeight = <f32>(choice == Input.Left);
      this.rightWeight = <f32>(choice == Input.Right);
    }
    const leftStep = (this.leftWeight - fromLeft) / <f32>hop;
    const rightStep = (this.rightWeight - fromRight) / <f32>hop;
    for (let i = 0; i < hop; i++) {
      mono[i] = (fromLeft + leftStep * <f32>i) * left[i] + (fromRight + rightStep * <f32>i) * right[i];
    }
  }

  /** Points the weights along the principal axis, keeping their sign, and scales them so that none adds gain. */
  private turn(): void {
    const cross = <f64>this.crossPower;
    const half = 0.5 * (<f64>this.leftPower - <f64>this.rightPower);
    const radius = Math.sqrt(half * half + cross * cross);
    if (radius < NEGLIGIBLE) return;
    const left = half >= 0 ? half + radius : cross;
    const right = half >= 0 ? cross : radius - half;
    const scale = copysign(1 / (abs(left) + abs(right)), left * this.leftWeight + right * this.rightWeight);
    this.leftWeight = flushDenormal(<f32>(left * scale));
    this.rightWeight = flushDenormal(<f32>(right * scale));
  }
}
