// How values cross into and out of the WASM. Results are copied out, because its memory is collected after each call.
import { converters, type Converter, type Instance } from 'as-bind/dist/as-bind.cjs.js';
import type { Complex } from './signals.js';

const DOUBLES = '~lib/staticarray/StaticArray<f64>';
const COMPLEXES = '~lib/staticarray/StaticArray<v128>';
const OUR_CLASSES = /^dsp-as\//;
/** An object's size in bytes is stored this far before it. */
const SIZE_OFFSET = 4;

function contents({ exports: { memory } }: Instance, address: number): Float64Array {
  const bytes = new DataView(memory.buffer).getUint32(address - SIZE_OFFSET, true);
  return new Float64Array(memory.buffer, address, bytes / Float64Array.BYTES_PER_ELEMENT);
}

const allocate = (instance: Instance, type: string, doubles: number): number =>
  instance.exports.__new(doubles * Float64Array.BYTES_PER_ELEMENT, instance.getTypeId(type));

const doubles: Converter<Float64Array> = {
  ascToJs: (instance, address) => contents(instance, address).slice(),
  jsToAsc(instance, values, type) {
    const address = allocate(instance, type, values.length);
    contents(instance, address).set(values);
    return address;
  },
};

/** Real values go in with zeros for their imaginary parts. */
const complexes: Converter<Complex | Float64Array> = {
  ascToJs(instance, address): Complex {
    const pairs = contents(instance, address);
    const [re, im] = [new Float64Array(pairs.length / 2), new Float64Array(pairs.length / 2)];
    for (let n = 0; n < re.length; n++) {
      re[n] = pairs[2 * n];
      im[n] = pairs[2 * n + 1];
    }
    return { re, im };
  },
  jsToAsc(instance, values, type) {
    const { re, im } = values instanceof Float64Array ? { re: values, im: undefined } : values;
    const address = allocate(instance, type, 2 * re.length);
    const pairs = contents(instance, address);
    for (let n = 0; n < re.length; n++) {
      pairs[2 * n] = re[n];
      pairs[2 * n + 1] = im ? im[n] : 0;
    }
    return address;
  },
};

/** A class whose fields are numbers and arrays becomes a plain object. */
const record: Converter = {
  ascToJs(instance, address, type) {
    const memory = new DataView(instance.exports.memory.buffer);
    const read = (at: number, kind: string): unknown =>
      kind === 'f64'
        ? memory.getFloat64(at, true)
        : (kind === DOUBLES ? doubles : complexes).ascToJs(instance, memory.getUint32(at, true), kind);
    const { fields } = instance.typeDescriptor.typeIds[type];
    return Object.fromEntries(fields.map((field) => [field.name, read(address + field.offset, field.type)]));
  },
};

export function registerConverters(): void {
  converters.set(DOUBLES, doubles).set(COMPLEXES, complexes).set(OUR_CLASSES, record);
}
