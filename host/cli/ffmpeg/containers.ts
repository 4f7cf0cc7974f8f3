// The formats that are written through ffmpeg, by the extension that asks for each.
export type Codec = 'pcm-le' | 'pcm-be' | 'flac' | 'alac' | 'aac' | 'mp3' | 'opus' | 'vorbis';

export interface Container {
  readonly muxer: string;
  /** The first is the default. Input in one of the others keeps its codec. */
  readonly codecs: readonly Codec[];
  /** Whether it takes a picture, subtitles and further sound. */
  readonly holdsStreams?: boolean;
  /** The codec for subtitles that it cannot hold as they are. */
  readonly subtitles?: string;
  readonly covers?: 'stream' | 'comment' | 'attachment';
  /** Its tags are Vorbis comments, chapters among them. */
  readonly hasComments?: boolean;
  readonly options?: readonly string[];
}

const M4A: Container = { muxer: 'ipod', codecs: ['aac', 'alac'], covers: 'stream' };
// Dolby Vision's description is only copied under `unofficial`.
const MP4: Container = {
  ...M4A,
  muxer: 'mp4',
  holdsStreams: true,
  subtitles: 'mov_text',
  options: ['-strict', 'unofficial'],
};
const OGG: Container = { muxer: 'ogg', codecs: ['vorbis', 'opus'], covers: 'comment', hasComments: true };
// Not AAC: before ffmpeg 6, Matroska's header does not give its delay, and the sound would be late.
const MKA: Container = { muxer: 'matroska', codecs: ['flac', 'opus', 'vorbis'], covers: 'attachment' };
const AIFF: Container = { muxer: 'aiff', codecs: ['pcm-be'], covers: 'stream', options: ['-write_id3v2', '1'] };

export const CONTAINERS = new Map<string, Container>(
  Object.entries({
    flac: { muxer: 'flac', codecs: ['flac'], covers: 'stream', hasComments: true },
    mp3: { muxer: 'mp3', codecs: ['mp3'], covers: 'stream' },
    ogg: OGG,
    oga: OGG,
    opus: { ...OGG, codecs: ['opus'] },
    m4a: M4A,
    m4b: M4A,
    aac: { muxer: 'adts', codecs: ['aac'], options: ['-write_id3v2', '1'] },
    aiff: AIFF,
    aif: AIFF,
    aifc: AIFF,
    caf: { muxer: 'caf', codecs: ['pcm-le', 'alac'] },
    w64: { muxer: 'w64', codecs: ['pcm-le'] },
    mka: MKA,
    mp4: MP4,
    m4v: MP4,
    mov: { ...MP4, muxer: 'mov', codecs: ['aac', 'alac', 'pcm-le'], covers: undefined },
    mkv: { ...MKA, holdsStreams: true, subtitles: 'srt' },
    webm: { muxer: 'webm', codecs: ['opus', 'vorbis'], holdsStreams: true, subtitles: 'webvtt' },
  } satisfies Record<string, Container>),
);

export const WRITTEN_FORMATS = ['wav', ...CONTAINERS.keys()];

/** Extensions that cannot be written, each with the one that `--out-dir` uses instead. */
export const FALLBACK_EXTENSIONS = new Map([
  ...'ac3 amr ape au dsf dts eac3 mp2 mpc spx tak tta wma wv'.split(' ').map((name) => [name, 'wav'] as const),
  ...'3g2 3gp asf avi flv m2ts mpeg mpg mts mxf ogv ts vob wmv'.split(' ').map((name) => [name, 'mkv'] as const),
]);
