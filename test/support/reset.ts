// Lets test files share a process, and so the packages that it has loaded, but not stubs or our modules' state.
import { afterAll, vi } from 'vitest';

afterAll(() => {
  vi.unstubAllGlobals();
  vi.resetModules();
});
