import { readFileSync } from 'node:fs';

/** The fenced code blocks of a Markdown page that are in one language, in order, so that a test can run them. */
export function codeBlocks(page: string, language: string) {
  const blocks = [...readFileSync(page, 'utf8').matchAll(/^```(\w*)\r?\n(.*?)^```/gms)]
    .filter(([, tag]) => tag === language)
    .map(([, , code]) => code);
  if (blocks.length === 0) throw new Error(`${page} has no ${language} block`);
  return blocks;
}
