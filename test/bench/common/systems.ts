import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseVariant, type Variant } from './kalmonic.js';

/** The systems that a suite can score. */
export interface Catalogue<System> {
  kalmonic(variant: Variant): System;
  peers: Record<string, System>;
}

/** What every suite is told. */
export interface SuiteOptions {
  /** The suite's own folder of the corpus. */
  corpus: string;
  systems: string[];
  quick?: boolean;
}

export const knows = <System>({ peers }: Catalogue<System>, name: string) =>
  Object.hasOwn(peers, name) || parseVariant(name) !== undefined || existsSync(name);

/** Finds a system by name: the engine, a peer, or the default export of the module at that path. */
export async function loadSystem<System>(catalogue: Catalogue<System>, name: string): Promise<System> {
  if (!knows(catalogue, name)) throw new Error(`"${name}" is neither a built-in system nor a file`);
  if (Object.hasOwn(catalogue.peers, name)) return catalogue.peers[name];
  const variant = parseVariant(name);
  if (variant) return catalogue.kalmonic(variant);
  const { default: system } = await import(pathToFileURL(resolve(name)).href);
  if (typeof system !== 'function') throw new Error(`${name}: the default export must be a function`);
  return system;
}
