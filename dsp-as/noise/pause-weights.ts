// Written by training/pause, in the order of `PauseFeature` in pause.ts.
export const PAUSE_WEIGHTS: StaticArray<f32> = [-16.5, 13.4, 1.38, -16.1, 34.6, 4.41];
