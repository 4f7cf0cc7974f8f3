// What the writers share about metadata.
import type { Tags } from '../audio/format.js';

/** Tags that describe the old file's encoding or level, and would be false of the new one. */
const STALE =
  /^(encoder|encoder_options|major_brand|minor_version|compatible_brands|vendor_id|handler_name|itunsmpb|itunnorm|encoding params|replaygain_.*|r128_.*|mp3gain_.*|waveformatextensible_channel_mask|duration|tlen)$/i;

export const freshTags = (text: Tags['text']): Tags['text'] =>
  new Map([...text].filter(([name, value]) => value !== '' && !STALE.test(name)));

/** A chapter that states no end runs to the next, or to the end of the recording. */
export const timedChapters = (
  chapters: Tags['chapters'],
  seconds = 0,
): { startMs: number; endMs: number; title: string }[] =>
  chapters.map(({ startSeconds, endSeconds = 0, title }, index) => {
    const end = endSeconds > startSeconds ? endSeconds : (chapters[index + 1]?.startSeconds ?? seconds);
    return { startMs: Math.round(1000 * startSeconds), endMs: Math.round(1000 * Math.max(startSeconds, end)), title };
  });
