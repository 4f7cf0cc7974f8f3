import { runStudy } from './studies/index.js';
import type { Job, Reply } from './study.js';

onmessage = ({ data }: MessageEvent<Job>) =>
  runStudy(data).then(
    (outcome) => postMessage({ outcome } satisfies Reply),
    (error: Error) => postMessage({ failure: error.message } satisfies Reply),
  );
