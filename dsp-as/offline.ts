// Entry for whole arrays, called through as-bind. The host has checked every argument, and the arrays are copies that
// may be overwritten.

export { amplitudeBound } from './estimators/gouraud/ar-bound';
export { arBatch, arEkf, arRls } from './estimators/gouraud/estimates';
export { comb, combResponse, kalmanBucy } from './estimators/nishi/estimates';
export {
  adaptiveComb,
  companionNhe,
  companionNmse,
  modalNhe,
  modalNmse,
  quality,
  svdStart,
} from './estimators/nishiyama/estimates';
export { analyticSignal } from './estimators/shared/analytic-signal';
export { fitOde, odeOrbit } from './estimators/wigren/estimates';
