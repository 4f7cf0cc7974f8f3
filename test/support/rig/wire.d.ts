export function encode(value: unknown): string;
export function decode<Value>(text: unknown): Value;
