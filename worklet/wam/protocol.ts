/** What the plugin adds to the SDK's messages. Besides these, its processor posts a greeting and packed readings. */
import version from '#built/version';

/** It carries the version, so that a DAW can hold two releases of the plugin at once. */
export const PROCESSOR_NAME = `kalmonic-${version}-wam`;

/** A request, in the SDK's form, to let go of the engine of a context that has finished. */
export const RELEASE = 'release/engine';

export interface WamOptions {
  wasm: Uint8Array<ArrayBuffer>;
  /** The value of each row of the table. State crosses between the threads in this form too. */
  values: Float64Array;
}

/** Posted after any parameter has changed. */
export interface ValuesNotice {
  values: Float64Array;
}
