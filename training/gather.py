"""Builds the second corpus from clones of the repositories in data/more-sound.tsv. It needs git and ffmpeg."""

import argparse
import csv
import io
import itertools
import json
import subprocess
from pathlib import Path

import numpy as np
import soundfile

from .corpus import Signal

LIST = Path(__file__).parent / "data/more-sound.tsv"
RAW_FORMAT = ("-f", "s16le", "-ar", "48000")


def decode(clones: Path, row: dict[str, str]) -> Signal:
    """Reads the file by its blob's hash, so it is the listed one or an error."""
    name = row["repository"].replace("/", "+")
    clone = next(path for path in (clones / name / "repo", clones / name) if path.exists())
    data = subprocess.run(["git", "-C", clone, "cat-file", "blob", row["blob"]], capture_output=True, check=True).stdout
    if row["path"].endswith((".flac", ".ogg")):
        sound, rate = soundfile.read(io.BytesIO(data), dtype="float32")
        if rate == int(row["rate"]) and sound.ndim == 1:
            return np.asarray(sound, np.float32)
    source = RAW_FORMAT if row["path"].endswith(".raw") else ()
    command = ["ffmpeg", "-v", "error", *source, "-read_ahead_limit", "-1", "-i", "cache:pipe:0"]
    command += ["-ac", "1", "-ar", row["rate"], "-f", "f32le", "-"]
    return np.frombuffer(subprocess.run(command, input=data, capture_output=True, check=True).stdout, np.float32)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.gather", description=__doc__)
    parser.add_argument("clones", type=Path, help="a folder that holds each repository as OWNER+NAME")
    parser.add_argument("out", type=Path)
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    manifest: dict[str, list[dict[str, object]]] = {}
    with LIST.open() as listed:
        for group, grouped in itertools.groupby(csv.DictReader(listed, delimiter="\t"), lambda row: row["group"]):
            rows = list(grouped)
            clips = [
                clip[np.flatnonzero(clip)[0] : np.flatnonzero(clip)[-1]]
                for clip in (decode(args.clones, row) for row in rows)
            ]
            sound = np.concatenate([(clip - clip.mean()) / clip.std() for clip in clips])
            rate, section, kind = int(rows[0]["rate"]), rows[0]["section"], rows[0]["kind"]
            soundfile.write(args.out / f"{group}.wav", 0.99 * sound / np.abs(sound).max(), rate)
            entry = {"file": f"{group}.wav", "seconds": round(len(sound) / rate, 2), "bandwidthHz": rate // 2}
            manifest.setdefault(section, []).append(entry | {"style" if section == "speech" else "kind": kind})
    (args.out / "manifest.json").write_text(json.dumps(manifest, indent=1))


if __name__ == "__main__":
    main()
