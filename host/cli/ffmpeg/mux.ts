// The ffmpeg command that joins the cleaned sound to the rest of the input.
import { frameBytes, type Tags } from '../../audio/format.js';
import { concat } from '../../audio/riff.js';
import { wavHeader } from '../../audio/wav-header.js';
import { spool } from '../cleanup.js';
import { freshTags } from '../tags.js';
import type { Encoding } from './codecs.js';
import type { Container } from './containers.js';
import { metadataFile } from './metadata.js';
import { describeStream, firstSampleSeconds, isKnown, readPictures, type Media, type Stream } from './probe.js';
import { fileUrl, inputArguments, outputOf } from './run.js';

/** The inputs. Subtitles and the like have their own, or ffmpeg would read the picture ahead as far as the next one. */
const [SOUND, METADATA, DENSE, SPARSE] = [0, 1, 2, 3];
const TRIAL_SECONDS = 0.25;
/** Far enough from zero that no muxer moves the sound, and off the half milliseconds where rounding could go either way. */
const [TRIAL_START_SECONDS, NUDGE_SECONDS] = [10, 0.0001];
/** The tags that MP4 has fields for. Any other takes QuickTime's free form, which not every player reads. */
const MP4_TAGS =
  /^(title|artist|album_artist|album|composer|date|comment|genre|copyright|grouping|lyrics|description|synopsis|show|episode_id|network|keywords|track|disc|compilation|creation_time|location(-\w+)?)$/i;

/** A stream that goes into the output, and the codec that takes it there. */
type Carried = [stream: Stream, codec: string];

interface Plan {
  media: Media;
  container: Container;
  encoding: Encoding;
  carried: Carried[];
  /** When the sound starts, on the input's clock. */
  startSeconds: number;
  /** The file that holds the tags, and the arguments that attach pictures. */
  metadata: string;
  attachments: string[];
}

const isDense = ({ codec_type, disposition }: Stream): boolean =>
  codec_type === 'audio' || (codec_type === 'video' && !disposition?.attached_pic);

/** Of a codec that ffmpeg does not know, it copies the packets but not the description that a player needs. */
export const isCopiedWhole = (stream: Stream): boolean =>
  isKnown(stream) || stream.codec_type === 'attachment' || stream.codec_tag_string === 'tmcd';

/** Where the cleaned sound goes among the streams that are carried. */
const placeOf = ({ media, carried }: Plan): number =>
  carried.filter(([stream]) => isDense(stream) && stream.index < (media.audio?.index ?? 0)).length;

function soundArguments({ encoding, media: { audio }, container }: Plan, place: number): string[] {
  const flags = Object.entries(audio?.disposition ?? {}).flatMap(([flag, isSet]) => (isSet ? [flag] : []));
  const labels = Object.entries(audio?.tags ?? {}).filter(([name]) => /^(language|title|handler_name)$/i.test(name));
  return [
    ...['-map', `${SOUND}:0`],
    ...Object.entries(encoding.options).flatMap(([option, value]) => [`-${option}:${place}`, String(value)]),
    ...(flags.length > 0 ? [`-disposition:${place}`, flags.join('+')] : []),
    ...(container.hasComments ? [] : labels.flatMap(([name, value]) => [`-metadata:s:${place}`, `${name}=${value}`])),
  ];
}

function mp4Arguments({ container, encoding, media, carried }: Plan): string[] {
  if (!['mp4', 'mov', 'ipod'].includes(container.muxer)) return [];
  const hasOwnTags = [...freshTags(media.text).keys()].some((name) => !MP4_TAGS.test(name));
  // The free form has no place for cover art.
  const isFree = hasOwnTags && container.holdsStreams && !carried.some(([stream]) => media.covers.includes(stream));
  // On a clock of milliseconds, the sound's start and length would be rounded.
  const clock = ['-movie_timescale', String(encoding.options.ar ?? encoding.format.sampleRate)];
  return [...clock, '-movflags', isFree ? '+faststart+use_metadata_tags' : '+faststart'];
}

/** All but the output's name. The sound comes as WAV on standard input. */
function command(plan: Plan): string[] {
  const { media, container, carried, metadata, attachments } = plan;
  // A broadcast's clock starts anywhere. Any other is kept, so that the picture's timestamps do not change.
  // Given the very start, ffmpeg would put in its place that of the streams which it copies.
  const shift = media.container.startsWith('mpeg') ? NUDGE_SECONDS - media.startSeconds : 0;
  const source = ['-fflags', '+genpts', '-itsoffset', shift.toFixed(6), ...inputArguments(media.path)];
  const place = placeOf(plan);
  const streams = carried.map(([stream, codec], at) => [
    ...['-map', `${isDense(stream) ? DENSE : SPARSE}:${stream.index}`],
    ...[`-c:${at < place ? at : at + 1}`, codec],
  ]);
  const isTimed = carried.some(([stream]) => !media.covers.includes(stream));
  return [
    ...['-copyts', '-copy_unknown', '-itsoffset', (isTimed ? plan.startSeconds + shift : plan.startSeconds).toFixed(6)],
    ...['-f', 'wav', '-ignore_length', '1', '-i', 'pipe:0', '-f', 'ffmetadata', '-i', fileUrl(metadata)],
    ...(carried.length > 0 ? [...source, ...source] : []),
    ...streams.toSpliced(place, 0, soundArguments(plan, place)).flat(),
    ...['-map_metadata', String(METADATA), '-map_chapters', String(METADATA), ...attachments],
    ...[...mp4Arguments(plan), ...(container.options ?? []), '-f', container.muxer, '-y'],
  ];
}

/** Tries `plan` on a short silence, since what a container accepts depends on ffmpeg's version. */
async function dryRun(plan: Plan, limit: string[] = ['-t', String(TRIAL_SECONDS)]): Promise<string> {
  const { format } = plan.encoding;
  const frames = Math.round(TRIAL_SECONDS * format.sampleRate);
  const silence = concat([wavHeader(format, [], frames)(frames), new Uint8Array(frames * frameBytes(format))]);
  const { path } = await spool([]);
  await outputOf('ffmpeg', [...command(plan), ...limit, fileUrl(path)], silence);
  return path;
}

const works = (plan: Plan): Promise<boolean> =>
  dryRun(plan).then(
    () => true,
    () => false,
  );

/** Those of `wanted` that the container takes. A picture that it does not take is an error. */
async function whatFits(plan: Plan, wanted: Stream[]): Promise<Carried[]> {
  const copies = wanted.map((stream): Carried => [stream, 'copy']);
  if (wanted.length === 0 || (await works({ ...plan, carried: copies }))) return copies;
  // A fault that is not a stream's is thrown here.
  await dryRun(plan);
  const carried: Carried[] = [];
  for (const stream of wanted) {
    const { subtitles } = plan.container;
    const codecs = ['copy', ...(stream.codec_type === 'subtitle' && subtitles ? [subtitles] : [])];
    const count = carried.length;
    for (const codec of codecs) {
      if (carried.length > count) break;
      if (await works({ ...plan, carried: [...carried, [stream, codec]] })) carried.push([stream, codec]);
    }
    if (carried.length === count && isDense(stream) && stream.codec_type === 'video') {
      const advice = plan.container.muxer === 'matroska' ? '' : '; name it .mkv, or as the input is named';
      throw new Error(`this format cannot take the picture, ${describeStream(stream)}, as it is${advice}`);
    }
  }
  return carried;
}

/** When to start the sound so that it is heard when the old one was. Some versions put Opus in Matroska 6 ms early. */
async function startOf(plan: Plan): Promise<number> {
  const { media, container, encoding } = plan;
  const wanted = await firstSampleSeconds(media.path, media.audio?.index ?? 0);
  if (encoding.codec !== 'opus' || !['matroska', 'webm'].includes(container.muxer)) return wanted;
  const trial = await dryRun({ ...plan, carried: [], startSeconds: TRIAL_START_SECONDS + NUDGE_SECONDS }, []);
  return wanted + NUDGE_SECONDS + TRIAL_START_SECONDS - (await firstSampleSeconds(trial, 0));
}

async function attach(pictures: Tags['pictures'], carried: Carried[]): Promise<string[]> {
  const first = carried.filter(([{ codec_type }]) => codec_type === 'attachment').length;
  const args: string[] = [];
  for (const [index, { data, mimeType }] of pictures.entries()) {
    const label = `-metadata:s:t:${first + index}`;
    const name = `cover${index || ''}.${mimeType.replace('image/', '').replace('jpeg', 'jpg')}`;
    args.push('-attach', fileUrl((await spool([data])).path), label, `mimetype=${mimeType}`, label, `filename=${name}`);
  }
  return args;
}

/** Resolves to ffmpeg's arguments, less the output's name, the streams that they leave out, and the sound's new track. */
export async function planMux(
  media: Media,
  container: Container,
  encoding: Encoding,
): Promise<{ args: string[]; leftOut: Stream[]; track: number }> {
  const { covers, holdsStreams } = container;
  const pictures = covers && covers !== 'stream' ? await readPictures(media) : [];
  const { path: metadata } = await spool([metadataFile(media, container, pictures)]);
  const plan: Plan = { media, container, encoding, carried: [], startSeconds: 0, metadata, attachments: [] };
  const unknown = media.others.find((stream) => stream.codec_type === 'video' && !isCopiedWhole(stream));
  if (holdsStreams && unknown) throw new Error(`ffmpeg does not know the picture, ${describeStream(unknown)}`);
  const wanted = [
    ...(holdsStreams ? media.others.filter(isCopiedWhole) : []),
    ...(covers === 'stream' ? media.covers : []),
  ];
  plan.carried = await whatFits(plan, [...wanted.filter(isDense), ...wanted.filter((stream) => !isDense(stream))]);
  const leftOut = media.others.filter((other) => !plan.carried.some(([stream]) => stream === other));
  if (leftOut.length < media.others.length) plan.startSeconds = await startOf(plan);
  if (covers === 'attachment') plan.attachments = await attach(pictures, plan.carried);
  const earlier = plan.carried.slice(0, placeOf(plan)).filter(([{ codec_type }]) => codec_type === 'audio');
  return { args: command(plan), leftOut, track: earlier.length + 1 };
}
