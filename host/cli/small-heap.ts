// Audio passes through in short-lived blocks. V8 would answer that by growing its young generation, and with it the
// garbage that waits there, by some 50 MB over a long file.
import { setFlagsFromString } from 'node:v8';

setFlagsFromString('--semi-space-growth-factor=1');
