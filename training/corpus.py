"""The recordings that scenes are made from, split by file into training and validation."""

import json
import os
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy.signal import resample_poly

Signal = NDArray[np.float32]
Random = np.random.Generator

RATE = 48000
NARROW_RATE = 16000
VALIDATION_ONE_IN = 10

# A kind that holds one of these words belongs to that category.
NOISE_CATEGORIES = {
    "cries": ("baby", "dog", "animals", "rooster"),
    "alarms": ("siren", "alarm"),
    "birds": ("bird", "owl", "gull", "forest", "jungle", "meadow", "park"),
    "clatter": ("typing", "click", "dishes", "door", "knock", "steps", "paper", "impacts", "household", "blacksmith"),
    "machines": ("fan", "motor", "machine", "engine", "fridge", "hum", "vacuum", "chainsaw", "conditioning"),
    "places": ("cafe", "babble", "bus", "city", "street", "metro", "train", "crowd", "room", "library", "indoor"),
}
SOLO_KINDS = ("cello", "flute", "saxophone", "winds")


@dataclass(frozen=True)
class Recording:
    path: Path
    cache: Path
    seconds: float
    bandwidth_hz: float
    kind: str
    # Of a single note: its first partial.
    hz: float

    @cached_property
    def samples(self) -> NDArray[np.float16]:
        """At 48 kHz with an RMS of 1."""
        return self.decoded(RATE)

    @cached_property
    def compact(self) -> tuple[NDArray[np.float16], int]:
        """The same at the lowest rate that holds it, and that rate."""
        rate = NARROW_RATE if self.bandwidth_hz <= NARROW_RATE / 2 else RATE
        return self.decoded(rate), rate

    def decoded(self, wanted_rate: int) -> NDArray[np.float16]:
        """It is decoded once, and then mapped from the cache."""
        cache = self.cache.with_suffix(f".{wanted_rate}.npy")
        if not cache.exists():
            sound, rate = soundfile.read(self.path, dtype="float32", always_2d=True)
            mono = resample_poly(sound[:, 0], wanted_rate, rate)
            save(cache, (mono / np.sqrt(np.mean(mono**2))).astype(np.float16))
        mapped: NDArray[np.float16] = np.load(cache, mmap_mode="r")
        return mapped


def save(path: Path, array: NDArray[np.generic]) -> None:
    """Writes the file whole or not at all, since another process may be waiting for it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{os.getpid()}.npy")
    np.save(partial, array)
    partial.replace(path)


def category_of(section: str, entry: dict[str, str]) -> str:
    kind = entry.get("kind", "")
    if section == "speech":
        return "singing" if entry.get("style") == "singing" else "talk"
    if section == "music":
        return "solos" if any(word in kind for word in SOLO_KINDS) else "music"
    if section == "noise":
        return next(
            (name for name, words in NOISE_CATEGORIES.items() if any(word in kind for word in words)), "ambience"
        )
    return entry["style"] if section == "notes" else section


class Corpus:
    """One split of the folders' recordings, sorted into categories by what they hold."""

    def __init__(self, folders: list[Path], cache: Path, validation: bool) -> None:
        self.categories: dict[str, list[Recording]] = {}
        self.others: dict[str, list[Recording]] = {}
        for folder in folders:
            for section, entries in json.loads((folder / "manifest.json").read_text()).items():
                for entry in entries:
                    owner = entry.get("speaker") or entry.get("room") or entry["file"]
                    held_out = zlib.crc32(owner.encode()) % VALIDATION_ONE_IN == 0
                    recording = Recording(
                        folder / entry["file"],
                        cache / folder.name / f"{entry['file']}.npy",
                        entry["seconds"],
                        entry.get("bandwidthHz", RATE / 2),
                        entry.get("kind", ""),
                        entry.get("hz", 0),
                    )
                    side = self.categories if held_out == validation else self.others
                    side.setdefault(category_of(section, entry), []).append(recording)

    def has(self, category: str) -> bool:
        return category in self.categories or category in self.others

    def category(self, name: str) -> list[Recording]:
        """A category too small to split is shared."""
        return self.categories.get(name) or self.others[name]

    def pick(self, category: str, random: Random) -> Recording:
        """Longer files come up more often, but less than in proportion."""
        recordings = self.category(category)
        weights = np.sqrt([recording.seconds for recording in recordings])
        return recordings[random.choice(len(recordings), p=weights / weights.sum())]
