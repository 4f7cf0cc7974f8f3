/** `kalmonic/speech`: denoised sound, cut into turns for a recogniser. */
export { detectSpeech, type DetectSpeechOptions, type SpeechDetector } from './detector.js';
export type { SpeechChunk, SpeechStart, SpeechTurn } from './events.js';
export { createSpeechSegmenter, type SpeechSegmenter, type SpeechSegmenterOptions } from './segmenter.js';
