/** Loaded on first use, since it brings the reader's WASM. */
import script from '#built/strum-worker';
import encoded from '#built/strings-wasm';
import { wasmLoader } from '../../../worklet/wasm-loading.js';
import { StringReader, type StringReading } from '../../estimators/string-reader.js';
import type { Request } from './strum.worker.js';

const loadWasm = wasmLoader(encoded);

function startWorker(module: WebAssembly.Module): Worker | undefined {
  const url = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  try {
    const worker = new Worker(url);
    worker.postMessage(module);
    return worker;
  } catch {
    return undefined;
  } finally {
    URL.revokeObjectURL(url);
  }
}

/** Reads strings in a Worker or, where a CSP forbids one, on this thread. It takes one request at a time. */
export class BackgroundReader {
  private local?: StringReader;

  private constructor(
    private readonly module: WebAssembly.Module,
    private worker?: Worker,
  ) {}

  static async start(mayUseBlobs: boolean): Promise<BackgroundReader> {
    const { module } = await loadWasm();
    const reader = new BackgroundReader(module, mayUseBlobs ? startWorker(module) : undefined);
    reader.worker?.addEventListener('error', () => reader.stop());
    return reader;
  }

  async read(...request: Request): Promise<StringReading[]> {
    const { worker } = this;
    const answer =
      worker &&
      (await new Promise<StringReading[] | undefined>((resolve) => {
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = () => resolve(undefined);
        worker.postMessage(request);
      }));
    return answer ?? (this.local ??= new StringReader(await WebAssembly.instantiate(this.module))).read(...request);
  }

  stop(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }
}
