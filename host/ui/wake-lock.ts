/** Keeps the screen awake, where the browser allows it. The browser drops the lock whenever the page is hidden. */
export class ScreenWakeLock {
  private wanted = false;
  private lock?: Promise<WakeLockSentinel | undefined>;

  hold(wanted: boolean): void {
    if (wanted === this.wanted) return;
    this.wanted = wanted;
    if (wanted) document.addEventListener('visibilitychange', this.renew);
    else document.removeEventListener('visibilitychange', this.renew);
    this.renew();
  }

  private readonly renew = (): void => {
    void this.lock?.then((sentinel) => sentinel?.release());
    // A low battery or an embedding page may refuse, and the tuner works all the same.
    this.lock =
      this.wanted && !document.hidden ? navigator.wakeLock?.request('screen').catch(() => undefined) : undefined;
  };
}
