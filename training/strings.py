"""Lists training recordings as a corpus for the benchmark's `strings` suite, to validate the strum reader on."""

import argparse
import json
from pathlib import Path
from typing import Any

GUITARS = ("classical-guitar", "gm-clean-guitar", "gm-steel-guitar", "gm-jazz-guitar", "gm-nylon-guitar")
BASSES = ("bass-guitar-pick", "bass-guitar-finger", "double-bass-plucked", "gm-fingered-bass", "gm-picked-bass")
FAMILIES = dict.fromkeys(GUITARS, "guitar") | dict.fromkeys(BASSES, "bass")
HIGHEST_HZ = 500
ROOM_SOUNDS = (
    "room tone",
    "ac room",
    "indoor ambience",
    "library quiet",
    "city soft",
    "cafe murmur",
    "air conditioning",
    "rain window",
    "computer fan",
)
LONGEST_RT60_SECONDS = 0.9


def section(folder: Path, name: str) -> list[dict[str, Any]]:
    entries = json.loads((folder / "manifest.json").read_text())[name]
    return [entry | {"file": str(folder.resolve() / entry["file"])} for entry in entries]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.strings", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the training corpus")
    parser.add_argument("notes", type=Path, help="the corpus of single notes")
    parser.add_argument("out", type=Path, help="the folder to give the benchmark as --corpus")
    args = parser.parse_args()
    manifest = {
        "seed": "validation",
        "rooms": [room | {"tonal": False} for room in section(args.corpus, "noise") if room["kind"] in ROOM_SOUNDS],
        "responses": [room for room in section(args.corpus, "rooms") if room["rt60"] < LONGEST_RT60_SECONDS][::4],
        "notes": [
            note | {"instrument": note["kind"], "family": FAMILIES[note["kind"]]}
            for note in section(args.notes, "notes")
            if note["kind"] in FAMILIES and note["hz"] < HIGHEST_HZ
        ],
    }
    (args.out / "rooms").mkdir(parents=True, exist_ok=True)
    (args.out / "rooms/manifest.json").write_text(json.dumps(manifest, indent=1))


if __name__ == "__main__":
    main()
