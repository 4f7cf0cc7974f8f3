/** A build product as text: a WASM binary, gzipped and in base64, or a bundled script. */
declare const text: string;
export default text;
