/** What the plugin adds to the SDK's messages. Besides these, its processor posts a greeting and packed readings. */
import version from '#built/version';

/** It carries the version, so that a DAW can hold two releases of the plugin at once. */
export const PROCESSOR_NAME = `kalmonic-${version}-wam`;

/** A request, in the SDK's form, to let go of the engine of a context that has finished. */
export const RELEASE = 'release/engine';

/** The state as it crosses between the threads. */
export interface Snapshot {
  /** The value of each row of the table. */
  values: Float64Array;
  /** What Freeze holds, from `Core.saveNoise`. */
  noise?: Float32Array;
}

export interface WamOptions extends Snapshot {
  wasm: Uint8Array<ArrayBuffer>;
}

/** Posted after any parameter has changed. */
export interface ValuesNotice {
  values: Float64Array;
}
