// The enums follow the order of the choices in the parameter table, which also holds every default.

export enum Mode {
  Speech,
  Instrument,
  Tuner,
}

export enum Listen {
  Output,
  Harmonics,
  Removed,
}

export enum HumChoice {
  Off,
  Auto,
  Fifty,
  Sixty,
}

export enum CombType {
  Adaptive,
  ConstantBandwidth,
  ConstantQ,
  Composite,
}

export enum Latency {
  Low,
  Studio,
}

export enum Input {
  Both,
  Left,
  Right,
}

/** The parameters in force. Only dsp-as/chain reads them, and gives each unit its values. */
export class Settings {
  mode: Mode = Mode.Speech;
  reductionDb: f32 = 0;
  mix: f32 = 0;
  bypass: bool = false;
  listen: Listen = Listen.Output;
  hum: HumChoice = HumChoice.Off;
  freeze: bool = false;
  comb: CombType = CombType.Adaptive;
  bandwidthHz: f32 = 0;
  harmonics: i32 = 0;
  minPitchHz: f32 = 0;
  maxPitchHz: f32 = 0;
  sensitivity: f32 = 0;
  latency: Latency = Latency.Low;
  dereverb: f32 = 0;
  singing: bool = false;
  input: Input = Input.Both;
}
