/** The readers' warnings and faults, which are clauses, as the page's sentences. */
import { faultDetail } from '../../audio/read/faults.js';

export const sentence = (clause: string): string =>
  clause.charAt(0).toUpperCase() + clause.slice(1) + (clause.endsWith('.') ? '' : '.');

const VERDICTS: Record<string, string> = {
  damaged: 'is damaged',
  truncated: 'is cut short',
  unsupported: 'is not audio that the page can read',
  empty: 'has nothing to clean',
};

/** What follows a file's name. Undefined if the error is not one of the readers'. */
export function verdictOf(error: unknown): string | undefined {
  const fault = faultDetail(error);
  return fault && `${VERDICTS[fault.kind]}: ${fault.detail}.`;
}
