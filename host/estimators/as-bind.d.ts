// as-bind's own declarations are empty. These cover what is used of it, and the class layouts that our transform adds.
declare module 'as-bind/dist/as-bind.cjs.js' {
  export interface Instance {
    readonly exports: Record<string, (...values: unknown[]) => unknown> & {
      memory: WebAssembly.Memory;
      __new(bytes: number, id: number): number;
      __collect(): void;
    };
    readonly typeDescriptor: { typeIds: Record<string, { fields: { name: string; offset: number; type: string }[] }> };
    getTypeId(type: string): number;
  }
  export interface Converter<T = never> {
    ascToJs(instance: Instance, address: number, type: string): unknown;
    jsToAsc?(instance: Instance, value: T, type: string): number;
  }
  export const converters: Map<string | RegExp, Converter>;
  export function instantiate(bytes: BufferSource, imports: WebAssembly.Imports): Promise<Instance>;
}
