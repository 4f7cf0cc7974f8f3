// Hands tags and chapters to ffmpeg in a file, where any text of any length stays text, and checks what arrived.
import type { Tags } from '../../audio/format.js';
import { concat, uint } from '../../audio/riff.js';
import { freshTags, timedChapters } from '../tags.js';
import type { Container } from './containers.js';
import { hasPicture, type Media } from './probe.js';

const FRONT_COVER = 3;

const escaped = (text: string): string => text.replace(/[=;#[\\\n\r]/g, '\\$&');
/** Older versions take a line that ends in an escaped backslash to go on, unless a NUL ends it first. */
const line = (name: string, value: string): string => `${escaped(name)}=${escaped(value).replace(/\\$/, '$&\0')}`;

/** FLAC's picture block, which Ogg holds in base 64. Its four fields for size and colours may be left at 0. */
function pictureComment({ data, mimeType, description = '' }: Tags['pictures'][number]): string {
  const number = (value: number): number[] => uint(4, value).reverse();
  const counted = (bytes: Uint8Array): Uint8Array => concat([number(bytes.length), bytes]);
  const [type, title] = [mimeType, description].map((text) => counted(Buffer.from(text)));
  return Buffer.from(concat([number(FRONT_COVER), type, title, new Uint8Array(16), counted(data)])).toString('base64');
}

/** Written here because ffmpeg gives FLAC no chapters, and before version 6 puts Ogg's up to a second late. */
const chapterComments = (chapters: Tags['chapters']): [string, string][] =>
  chapters.flatMap(({ startSeconds, title }, index): [string, string][] => {
    const name = `CHAPTER${String(index + 1).padStart(3, '0')}`;
    const ms = Math.round(1000 * startSeconds);
    const hours = String(Math.floor(ms / 3_600_000)).padStart(2, '0');
    return [
      [name, hours + new Date(ms).toISOString().slice(13, -1)],
      [`${name}NAME`, title],
    ];
  });

/** The contents of a file in ffmpeg's `ffmetadata` format. */
export function metadataFile(media: Media, container: Container, pictures: Tags['pictures']): string {
  const text = [...freshTags(media.text)];
  if (container.hasComments) text.push(...chapterComments(media.chapters));
  if (container.covers === 'comment' && pictures[0]) text.push(['METADATA_BLOCK_PICTURE', pictureComment(pictures[0])]);
  const chapters = timedChapters(container.hasComments ? [] : media.chapters, media.seconds).map(
    ({ startMs, endMs, title }) =>
      `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${startMs}\nEND=${endMs}\n${line('title', title)}`,
  );
  const lines = text.map(([name, value]) => line(name, value));
  return [';FFMETADATA1', ...lines, ...chapters, ''].join('\n');
}

const isRotated = ({ others }: Media): boolean =>
  others.some((stream) => stream.side_data_list?.some(({ rotation }) => rotation));

/** What the input has and the output lacks, in words. A format may give a tag another name, or another form. */
export function missingFrom(output: Media, input: Media): string[] {
  const written = [...output.text, ...Object.entries(output.audio?.tags ?? {})];
  const [names, values] = [0, 1].map((side) => new Set(written.map((entry) => entry[side].trim().toLowerCase())));
  const tags = [...freshTags(input.text)]
    .filter(([name, value]) => !names.has(name.toLowerCase()) && !values.has(value.trim().toLowerCase()))
    .map(([name]) => `the tag "${name}"`);
  const pictures = output.covers.length > 0 ? 'some of the cover art' : 'the cover art';
  return [
    ...tags,
    ...(output.covers.length < input.covers.length ? [pictures] : []),
    ...(isRotated(input) && hasPicture(output) && !isRotated(output) ? ["the picture's rotation"] : []),
    ...(output.chapters.length < input.chapters.length ? ['the chapters'] : []),
  ];
}
