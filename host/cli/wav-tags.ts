// Puts another format's tags into a WAV file: the common ones in LIST INFO, and if there is more, all in an ID3 chunk.
import type { Chunk, Tags } from '../audio/format.js';
import { ascii, concat, packChunks } from '../audio/riff.js';
import { freshTags, timedChapters } from './tags.js';

/** By a tag's name: its ID3 frame, and its INFO field if it has one. */
const FIELDS = new Map<string, [id3: string, info?: string]>([
  ['title', ['TIT2', 'INAM']],
  ['artist', ['TPE1', 'IART']],
  ['album', ['TALB', 'IPRD']],
  ['date', ['TDRC', 'ICRD']],
  ['genre', ['TCON', 'IGNR']],
  ['track', ['TRCK', 'IPRT']],
  ['comment', ['COMM', 'ICMT']],
  ['copyright', ['TCOP', 'ICOP']],
  ['album_artist', ['TPE2']],
  ['composer', ['TCOM']],
  ['disc', ['TPOS']],
  ['publisher', ['TPUB']],
]);
const fieldsOf = (name: string): (string | undefined)[] => FIELDS.get(name.toLowerCase()) ?? [];

async function id3Tag({ text, pictures: [picture], chapters }: Tags, seconds?: number): Promise<Uint8Array> {
  const frames: Record<string, unknown> = {};
  const userDefinedText = [];
  for (const [name, value] of text) {
    const [frame] = fieldsOf(name);
    if (frame) frames[frame] = frame === 'COMM' ? { language: 'und', text: value } : value;
    else userDefinedText.push({ description: name, value });
  }
  const chapter = timedChapters(chapters, seconds).map(({ startMs, endMs, title }, index) => ({
    elementID: `ch${index}`,
    startTimeMs: startMs,
    endTimeMs: endMs,
    tags: { title },
  }));
  const elements = chapter.map(({ elementID }) => elementID);
  const { data, mimeType: mime, description = '' } = picture ?? {};
  return (await import('node-id3')).default.create({
    ...frames,
    ...(userDefinedText.length > 0 && { userDefinedText }),
    ...(chapter.length > 0 && { chapter, tableOfContents: [{ elementID: 'toc', isOrdered: true, elements }] }),
    ...(picture && { image: { mime, description, type: { id: 3 }, imageBuffer: Buffer.from(data) } }),
  });
}

export interface WavTags {
  chunks: Chunk[];
  /** What was left out, in words. */
  missing: string[];
  /** The tags that INFO has no field for. */
  inId3Alone: string[];
}

export async function wavTags(tags: Tags, seconds?: number): Promise<WavTags> {
  const text = freshTags(tags.text);
  const fields = [...text].flatMap(([name, value]) => {
    const id = fieldsOf(name)[1];
    return id ? [{ id, body: Buffer.from(`${value}\0`) }] : [];
  });
  const chunks: Chunk[] = fields.length > 0 ? [{ id: 'LIST', body: concat([ascii('INFO'), packChunks(fields)]) }] : [];
  const others = [...text.keys()].filter((name) => !fieldsOf(name)[1]);
  if (others.length + tags.pictures.length + tags.chapters.length > 0) {
    chunks.push({ id: 'id3 ', body: await id3Tag({ ...tags, text }, seconds) });
  }
  const missing = [...tags.unread, ...(tags.pictures.length > 1 ? ['every picture but the first'] : [])];
  return { chunks, missing, inId3Alone: fields.length > 0 ? others : [] };
}
