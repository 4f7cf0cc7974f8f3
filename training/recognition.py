"""Word error rates of two recognisers on noisy LibriSpeech, as it is and after the built `kalmonic denoise`."""

import argparse
import hashlib
import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

import jiwer
import numpy as np
import soundfile
import torch
import transformers
from numpy.typing import NDArray
from scipy.signal import resample_poly

Samples = NDArray[np.float32]

CLI = Path(__file__).parent.parent / "dist/cli.js"
RATE = 16000
# The readers of test-clean that are kept out of training.
READERS = ("7127", "7176", "7729", "8224", "8230", "8455", "8463", "8555")
# Whisper takes 30 s whatever it is given, so long utterances cost it the least.
UTTERANCE_SECONDS = (10, 28)
SNRS_DB = (0, 5, 10)
SPEECH_RMS = 0.03
# The denoiser hears each noise for this long before the speech. The recognisers do not.
LEAD_SECONDS = 1
WHISPER = "openai/whisper-tiny"
WAV2VEC2 = "facebook/wav2vec2-base-960h"
# Stops Whisper's endless repetitions. No reader in the set is this fast.
MAX_TOKENS_PER_SECOND = 6
BATCH = 13
BOOTSTRAP_DRAWS = 2000


@dataclass(frozen=True)
class Utterance:
    path: Path
    text: str


def utterances_of(reader: Path) -> Iterator[Utterance]:
    for transcript in sorted(reader.glob("*/*.trans.txt")):
        for line in transcript.read_text().splitlines():
            name, text = line.split(" ", 1)
            path = transcript.with_name(f"{name}.flac")
            if UTTERANCE_SECONDS[0] <= soundfile.info(path).duration <= UTTERANCE_SECONDS[1]:
                yield Utterance(path, text)


def choose(folder: Path, words: int) -> list[Utterance]:
    """Takes the readers in turn until there are enough words."""
    chosen: list[Utterance] = []
    for utterance in filter(None, chain(*zip_longest(*(utterances_of(folder / reader) for reader in READERS)))):
        chosen.append(utterance)
        if sum(len(each.text.split()) for each in chosen) >= words:
            return chosen
    raise SystemExit(f"{folder} has fewer than {words} words by the readers {', '.join(READERS)}")


def read(path: Path, rms: float) -> Samples:
    samples, rate = soundfile.read(path)
    converted = resample_poly(samples, RATE, rate)
    return np.asarray(converted * rms / converted.std(), np.float32)


def mix(utterances: list[Utterance], noises: list[Path]) -> tuple[Samples, list[slice]]:
    """One recording of them all, with the noises and the SNRs in rotation, and where each utterance lies in it."""
    parts: list[Samples] = []
    places, at, lead = [], 0, LEAD_SECONDS * RATE
    for index, utterance in enumerate(utterances):
        speech = np.pad(read(utterance.path, SPEECH_RMS), (lead, 0))
        noise = read(noises[index % len(noises)], SPEECH_RMS * 10 ** (-SNRS_DB[index % len(SNRS_DB)] / 20))
        parts.append(speech + np.resize(noise, len(speech)))
        places.append(slice(at + lead, at + len(speech)))
        at += len(speech)
    return np.concatenate(parts), places


def denoise(noisy: Samples, reduction_db: float, work: Path) -> Samples:
    source, target = work / "noisy.wav", work / "denoised.wav"
    soundfile.write(source, noisy, RATE, "FLOAT")
    flags = ["--no-singing", "--latency=studio", f"--reduction={reduction_db}", "--yes", "--quiet"]
    subprocess.run(["node", CLI, "denoise", source, target, *flags], check=True)
    return np.asarray(soundfile.read(target, dtype="float32")[0])


@cache
def load(kind: str, name: str) -> Any:
    return getattr(transformers, kind).from_pretrained(name)


def whisper(clips: list[Samples]) -> list[str]:
    processor, model = load("AutoProcessor", WHISPER), load("AutoModelForSpeechSeq2Seq", WHISPER)
    features = processor(clips, sampling_rate=RATE, return_tensors="pt").input_features
    limit = MAX_TOKENS_PER_SECOND * max(map(len, clips)) // RATE
    tokens = model.generate(features, language="en", task="transcribe", max_new_tokens=limit)
    return list(processor.batch_decode(tokens, skip_special_tokens=True))


def wav2vec2(clips: list[Samples]) -> list[str]:
    """One at a time, since this model was not trained to ignore padding."""
    processor, model = load("AutoProcessor", WAV2VEC2), load("AutoModelForCTC", WAV2VEC2)
    inputs = (processor(clip, sampling_rate=RATE, return_tensors="pt").input_values for clip in clips)
    return [processor.batch_decode(model(values).logits.argmax(-1))[0] for values in inputs]


RECOGNISERS = {"whisper": whisper, "wav2vec2": wav2vec2}


def transcribe(name: str, clips: list[Samples], work: Path) -> list[str]:
    """Transcripts are kept by the sound's checksum, so a second run repeats only what has changed."""
    paths = [work / f"{name}-{hashlib.sha256(clip.tobytes()).hexdigest()[:16]}.txt" for clip in clips]
    missing = sorted((i for i, path in enumerate(paths) if not path.exists()), key=lambda i: len(clips[i]))
    for at in range(0, len(missing), BATCH):
        batch = missing[at : at + BATCH]
        with torch.inference_mode():
            for i, text in zip(batch, RECOGNISERS[name]([clips[i] for i in batch]), strict=True):
                paths[i].write_text(text)
    return [path.read_text() for path in paths]


def normalised(text: str) -> str:
    """Whisper's English normaliser, which evens out case, punctuation, numbers and spelling."""
    return str(load("AutoProcessor", WHISPER).tokenizer.normalize(text))


def count_errors(reference: str, hypothesis: str) -> int:
    found = jiwer.process_words(reference, normalised(hypothesis))
    return int(found.substitutions + found.deletions + found.insertions)


def describe(errors: NDArray[np.int64], baseline: NDArray[np.int64], words: NDArray[np.int64]) -> str:
    """The rate, and a 95 % interval for its change from the baseline, by a paired bootstrap over utterances."""
    rate = f"{100 * errors.sum() / words.sum():.1f}"
    if errors is baseline:
        return rate
    draws = np.random.default_rng(0).integers(len(words), size=(BOOTSTRAP_DRAWS, len(words)))
    low, high = np.percentile(100 * (errors - baseline)[draws].sum(1) / words[draws].sum(1), [2.5, 97.5])
    return f"{rate} ({low:+.1f} to {high:+.1f})"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.recognition", description=__doc__)
    parser.add_argument("librispeech", type=Path, help="the folder test-clean")
    parser.add_argument("corpus", type=Path, help="the benchmark's corpus, for the noises of its speech suite")
    parser.add_argument("work", type=Path, help="a folder for the sound and the transcripts")
    parser.add_argument("--reduction", type=float, nargs="+", default=[6, 12, 30], help="the strengths to try, in dB")
    parser.add_argument("--recogniser", choices=RECOGNISERS, nargs="+", default=list(RECOGNISERS))
    parser.add_argument("--words", type=int, default=2000, help="the least number of words")
    args = parser.parse_args()
    manifest = args.corpus / "speech/manifest.json"
    for needed in (CLI, manifest):
        if not needed.exists():
            parser.error(f"{needed} is missing")
    args.work.mkdir(parents=True, exist_ok=True)
    torch.set_num_threads(1)
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()

    utterances = choose(args.librispeech, args.words)
    noises = [manifest.parent / entry["file"] for entry in json.loads(manifest.read_text())["noise"]]
    noisy, places = mix(utterances, noises)
    # All are made first, so that they come from one build.
    conditions = {"Not denoised": noisy} | {f"{db:g} dB": denoise(noisy, db, args.work) for db in args.reduction}
    references = [normalised(utterance.text) for utterance in utterances]
    words = np.array([len(reference.split()) for reference in references])

    print(f"Word errors in %, on {words.sum()} words in {len(words)} utterances\n")
    print("| Recogniser |", " | ".join(conditions), "|\n" + "| --- " * (len(conditions) + 1) + "|")
    for name in args.recogniser:
        hypothesis = [transcribe(name, [sound[place] for place in places], args.work) for sound in conditions.values()]
        errors = [np.array(list(map(count_errors, references, texts))) for texts in hypothesis]
        print(f"| {name} |", " | ".join(describe(each, errors[0], words) for each in errors), "|", flush=True)


if __name__ == "__main__":
    main()
