// Ways to spoil a file, for the tests of the command and of the page.

export const cutShort = (file: Buffer, share = 0.6) => file.subarray(0, share * file.length);

/** A copy with `count` bytes overwritten in its middle. */
export function overwritten(file: Buffer, count = 64) {
  const copy = Buffer.from(file);
  const middle = copy.length >> 1;
  for (let i = 0; i < count; i++) copy[middle + i] = (37 * i + 11) % 251;
  return copy;
}

/** ffmpeg's filter that makes the timestamps jump by `seconds`, half a second in. */
export const jump = (seconds: number) => `-af asetpts=PTS+gte(T\\,0.5)*${seconds}/TB`;

/** A copy of a MOV file in which boxes have other names, from the last track that holds the first of them. */
export function renamed(file: Buffer, names: Record<string, string>) {
  const text = file.toString('latin1');
  const track = text.lastIndexOf('trak', text.lastIndexOf(Object.keys(names)[0]));
  const rest = Object.entries(names).reduce((part, [from, to]) => part.replaceAll(from, to), text.slice(track));
  return Buffer.from(text.slice(0, track) + rest, 'latin1');
}
