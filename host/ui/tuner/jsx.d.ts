// `<kalmonic-tuner>` in React's JSX. The declarations import nothing from React, so a project without it compiles too.
import type { KalmonicTuner } from './element.js';
import type { TunerSettings } from '../tuning/settings.js';

type Named = Pick<TunerSettings, 'instrument' | 'temperament' | 'root' | 'names' | 'accidentals' | 'strobe'>;

interface Attributes extends Named {
  a4: number | `${number}`;
  transposition: number | `${number}`;
  tolerance: TunerSettings['tolerance'] | `${TunerSettings['tolerance']}`;
  sensitivity: number | `${number}`;
  steer: boolean | '';
  persist: boolean | string;
  external: boolean | '';
  'worklet-url': string;
  /** React 19 sets this as a property. With React 18, set it through a ref. */
  node: KalmonicTuner['node'];
}

export type TunerProps = { [Name in keyof Attributes]?: Attributes[Name] | undefined };

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars */
declare module 'react' {
  // These merge with React's own, and stand in for them where React is not installed.
  interface HTMLAttributes<T> {}
  interface RefAttributes<T> {}

  namespace JSX {
    interface IntrinsicElements {
      'kalmonic-tuner': HTMLAttributes<KalmonicTuner> & RefAttributes<KalmonicTuner> & TunerProps;
    }
  }
}
