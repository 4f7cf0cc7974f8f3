/** The results for seeds 0, 1, 2 …, run one after another. */
export async function overSeeds<Result>(count: number, run: (seed: number) => Promise<Result>) {
  const results: Result[] = [];
  for (let seed = 0; seed < count; seed++) results.push(await run(seed));
  return results;
}
