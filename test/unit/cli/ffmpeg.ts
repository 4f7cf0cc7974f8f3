// ffmpeg as the maker of test files, and as the independent judge of what the command writes.
import { spawnSync } from 'node:child_process';

export const HAS_FFMPEG = !spawnSync('ffmpeg', ['-version']).error;
if (process.env.CI && !HAS_FFMPEG) throw new Error('CI needs ffmpeg');

/** An input with a second of small moving picture. */
export const PICTURE = '-f lavfi -i testsrc=size=64x48:rate=25:duration=1';

interface Probed {
  streams: {
    codec_name: string;
    codec_tag_string: string;
    channels: number;
    start_time: string;
    tags?: Record<string, string>;
    disposition: Record<string, number>;
  }[];
  format: { tags?: Record<string, string> };
  chapters: { start_time: string; tags: { title: string } }[];
}

/** Runs the tools in `folder`. Arguments are given as one string, split at spaces. */
export function tools(folder: string) {
  function call(program: string, args: string) {
    const result = spawnSync(program, ['-v', 'error', ...args.split(' ')], { cwd: folder, maxBuffer: 1 << 28 });
    if (result.status !== 0) throw new Error(`${program} ${args}: ${result.stderr}`);
    return result;
  }
  const output = (args: string) => call('ffmpeg', args).stdout;
  const probe = (name: string): Probed =>
    JSON.parse(call('ffprobe', `-of json -show_streams -show_format -show_chapters ${name}`).stdout.toString());
  return {
    output,
    probe,
    ffmpeg: (...commands: string[]) => commands.forEach((args) => call('ffmpeg', `-y ${args}`)),
    decoded(name: string, channels = 1, flags = '-map 0:a:0') {
      const samples = new Float32Array(new Uint8Array(output(`-i ${name} ${flags} -f f32le -`)).buffer);
      return Array.from({ length: channels }, (_, channel) => {
        const own = new Float32Array(Math.ceil((samples.length - channel) / channels));
        for (let i = 0; i < own.length; i++) own[i] = samples[i * channels + channel];
        return own;
      });
    },
    loudness(name: string) {
      const log = call('ffmpeg', `-v info -nostats -i ${name} -af ebur128=peak=true -f null -`).stderr.toString();
      const [lufs, peak] = [/I: +(\S+) LUFS/, /Peak: +(\S+) dBFS/].map((pattern) =>
        Number(pattern.exec(log.split('Summary')[1])![1]),
      );
      return { lufs, peak };
    },
  };
}

/** Has ffmpeg put each sample where the file's timestamps say. */
export const ON_CLOCK = '-copyts -ac 1 -af aresample=async=1:min_hard_comp=0.019:first_pts=0';
