/**
 * Calls `commit` when the user has finished with a text field: on its `change` event, and also when the page is
 * reloaded, closed or hidden with the cursor still in the field, for which browsers send none.
 */
export function onCommit(input: HTMLInputElement, commit: () => void): void {
  const watch = (method: 'addEventListener' | 'removeEventListener'): void => {
    document[method]('visibilitychange', finish);
    window[method]('pagehide', finish);
  };
  function finish(): void {
    watch('removeEventListener');
    commit();
  }
  input.addEventListener('input', () => watch('addEventListener'));
  input.addEventListener('change', finish);
}
