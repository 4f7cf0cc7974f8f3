// What a file holds, as ffprobe sees it.
import type { Tags } from '../../audio/format.js';
import { chooseTrack } from '../../audio/read/tracks.js';
import { inputArguments, outputOf } from './run.js';

type Dictionary = Record<string, string>;

export interface Stream {
  index: number;
  codec_type?: string;
  codec_name?: string;
  codec_tag_string?: string;
  sample_rate?: string;
  sample_fmt?: string;
  channels?: number;
  bits_per_sample?: number;
  bits_per_raw_sample?: string;
  bit_rate?: string;
  duration?: string;
  nb_frames?: string;
  disposition?: Record<string, number>;
  side_data_list?: { rotation?: number }[];
  tags?: Dictionary;
}

export interface Media {
  readonly path: string;
  /** The first of ffmpeg's names for the container: `mov` for any MP4, `matroska` for WebM too. */
  readonly container: string;
  readonly startSeconds: number;
  readonly seconds?: number;
  /** The chosen sound, and its number among the sound tracks. */
  readonly audio?: Stream;
  readonly track?: number;
  readonly covers: Stream[];
  /** Everything else: the picture, other sound, subtitles, data. */
  readonly others: Stream[];
  readonly text: Map<string, string>;
  readonly chapters: Tags['chapters'];
}

interface Report {
  format: { format_name: string; start_time?: string; duration?: string; tags?: Dictionary };
  streams: Stream[];
  chapters: { start_time: string; end_time: string; tags?: Dictionary }[];
}

/** Sound that has no decoder has no sample format. */
export const isKnown = ({ codec_name, codec_type, sample_fmt }: Stream): boolean =>
  Boolean(codec_name && (codec_type !== 'audio' || sample_fmt));

/** `wanted` is the number of a sound track, as for `chooseTrack`. */
export async function probe(path: string, wanted?: number): Promise<Media> {
  const args = ['-of', 'json', '-show_format', '-show_streams', '-show_chapters', ...inputArguments(path)];
  const printed = (await outputOf('ffprobe', args)).toString();
  if (!printed.includes('"format"')) throw new Error('ffprobe failed: it printed no report');
  const { format, streams, chapters }: Report = JSON.parse(printed);
  const [container] = format.format_name.split(',');
  const sounds = streams.filter(({ codec_type }) => codec_type === 'audio');
  const tracks = sounds.map((sound) => ({ isKnown: isKnown(sound), isDefault: Boolean(sound.disposition?.default) }));
  const track = chooseTrack(tracks, wanted);
  const audio = sounds[track - 1];
  const covers = streams.filter(({ disposition }) => disposition?.attached_pic);
  // MP4 keeps its chapters in a track of text.
  const holdsChapters = ({ codec_name }: Stream): boolean => codec_name === 'bin_data' && chapters.length > 0;
  const isChapterTrack = (stream: Stream): boolean => holdsChapters(stream) && stream.codec_tag_string === 'text';
  return {
    path,
    container,
    startSeconds: Number(format.start_time ?? 0),
    seconds: Number(audio.duration ?? format.duration) || undefined,
    audio,
    track,
    covers,
    others: streams.filter((stream) => stream !== audio && !covers.includes(stream) && !isChapterTrack(stream)),
    text: new Map(Object.entries({ ...format.tags, ...(container === 'ogg' && audio.tags) })),
    chapters: chapters.map(({ start_time, end_time, tags }) => ({
      startSeconds: Math.max(0, Number(start_time)),
      endSeconds: Number(end_time),
      title: tags?.title ?? tags?.TITLE ?? '',
    })),
  };
}

export const UNPROBED = 'unknown';

/** Stands for a file that ffprobe cannot open. */
export const unprobed = (path: string): Media => ({
  path,
  container: UNPROBED,
  startSeconds: 0,
  covers: [],
  others: [],
  text: new Map(),
  chapters: [],
});

export const isLossless = ({ codec_name = '' }: Stream): boolean =>
  /^(pcm_[suf]\d|alac|flac|wavpack|ape|tta|tak|mlp|truehd|wmalossless)/.test(codec_name);

export const hasPicture = ({ others }: Media): boolean => others.some(({ codec_type }) => codec_type === 'video');

export const describeStream = ({ index, codec_type = 'data', codec_name, codec_tag_string }: Stream): string =>
  `stream ${index} (${codec_name ?? codec_tag_string} ${codec_type})`;

export async function readPictures({ path, covers }: Media): Promise<Tags['pictures']> {
  const pictures: Tags['pictures'] = [];
  for (const { index, codec_name, tags } of covers) {
    const args = [
      ...inputArguments(path),
      '-map',
      `0:${index}`,
      '-c',
      'copy',
      '-frames',
      '1',
      '-f',
      'image2pipe',
      'pipe:1',
    ];
    const mimeType = `image/${codec_name === 'mjpeg' ? 'jpeg' : codec_name}`;
    // One that cannot be read is missed, and reported, with whatever else the output lacks.
    const data = await outputOf('ffmpeg', args).catch(() => undefined);
    if (data?.length) pictures.push({ data, mimeType, description: tags?.title });
  }
  return pictures;
}

export async function readTags(media: Media): Promise<Tags> {
  const { text, chapters, covers, others } = media;
  const pictures = await readPictures(media);
  const unread = [...(pictures.length < covers.length ? ['cover art'] : []), ...others.map(describeStream)];
  return { text, chapters, pictures, unread };
}

/** When the first sample that a stream decodes to is heard, on the file's own clock. */
export async function firstSampleSeconds(path: string, index: number): Promise<number> {
  const first = ['-map', `0:${index}`, '-frames:a', '1', '-avoid_negative_ts', 'disabled', '-f', 'framecrc', 'pipe:1'];
  const report = (await outputOf('ffmpeg', ['-copyts', ...inputArguments(path), ...first])).toString();
  const [, tick, rate, count] = /^#tb 0: (\d+)\/(\d+)$.*^0, *-?\d+, *(-?\d+),/ms.exec(report) ?? [];
  return (Number(count) * Number(tick)) / Number(rate) || 0;
}
