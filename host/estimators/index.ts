/**
 * The estimators of four papers, on whole arrays in double precision, for browsers, Workers and Node.
 * Each runs on the calling thread. Bad arguments reject with a TypeError or RangeError that names them.
 */
export * from './gouraud.js';
export * from './nishi.js';
export * from './nishiyama.js';
export * from './signals.js';
export * from './strings.js';
export * from './wigren.js';
