// JSON that also carries a Float32Array, bit for bit, as base64. Both Node and the page use it.

/** Few enough bytes to be the arguments of one call. */
const CHUNK_BYTES = 8192;

function toBase64(samples) {
  const bytes = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
  let text = '';
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    text += String.fromCharCode.apply(null, bytes.subarray(at, at + CHUNK_BYTES));
  }
  return btoa(text);
}

function fromBase64(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

export const encode = (value) =>
  JSON.stringify({ value }, (_, item) => (item instanceof Float32Array ? { float32: toBase64(item) } : item));

export const decode = (text) =>
  JSON.parse(text, (_, item) => (typeof item?.float32 === 'string' ? fromBase64(item.float32) : item)).value;
