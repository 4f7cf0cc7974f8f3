/**
 * Makes an offline context wait for `settle` before it starts or resumes. Such a context renders without reading its
 * messages, and the WAM API gives a host nothing to await after `scheduleEvents`, so an export would otherwise lose
 * automation at random. A live context is left alone.
 */
export function settleBeforeRendering(context: BaseAudioContext, settle: () => Promise<unknown>): void {
  if (!('startRendering' in context)) return;
  const methods = context as unknown as Record<string, (() => Promise<unknown>) | undefined>;
  for (const name of ['startRendering', 'resume']) {
    const proceed = methods[name]?.bind(context);
    if (proceed) methods[name] = () => settle().then(proceed, proceed);
  }
}
