/** Tracking goes on this long after the last listener, so that one who takes a reading now and then does not break it. */
const HOLD_SECONDS: f64 = 1;
/** Once it is started again, the tracker has found a sounding note within this time. */
const SETTLING_SECONDS: f64 = 0.25;

/** Switches the pitch tracker off while nothing needs its result. */
export class PitchGate {
  hasListener: bool = true;
  private idleSeconds: f64 = 0;
  private unsettledSeconds: f64 = 0;

  constructor(private readonly hopSeconds: f64) {}

  /** Whether the pitch is as good as if the tracker had never stopped. */
  get isSettled(): bool {
    return this.unsettledSeconds <= 0;
  }

  /** Returns whether the tracker must run in this hop. `isNeeded` says that the sound depends on it. */
  advance(isNeeded: bool): bool {
    this.idleSeconds = this.hasListener || isNeeded ? 0 : this.idleSeconds + this.hopSeconds;
    const isOpen = this.idleSeconds < HOLD_SECONDS;
    this.unsettledSeconds = isOpen ? max(this.unsettledSeconds - this.hopSeconds, 0) : SETTLING_SECONDS;
    return isOpen;
  }
}
