/** The Worker's script. It is sent the compiled reader once, and then answers each request in turn. */
import { StringReader } from '../../estimators/string-reader.js';

export type Request = Parameters<StringReader['read']>;

let reader: StringReader;

onmessage = ({ data }: MessageEvent<WebAssembly.Module | Request>) => {
  if (Array.isArray(data)) postMessage(reader.read(...(data as Request)));
  else reader = new StringReader(new WebAssembly.Instance(data));
};
