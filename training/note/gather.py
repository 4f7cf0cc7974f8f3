"""Builds the corpus of single notes in data/notes.tsv. It needs git, and FluidSynth with the FluidR3 GM SoundFont."""

import argparse
import csv
import ctypes
import ctypes.util
import io
import json
import subprocess
from pathlib import Path

import numpy as np
import soundfile
from scipy import fft
from scipy.signal import resample_poly

from ..augmenter import float32
from ..corpus import NARROW_RATE, Signal

LIST = Path(__file__).parent.parent / "data/notes.tsv"
SOUNDFONT = Path("/usr/share/sounds/sf2/FluidR3_GM.sf2")
SYNTHESIS_RATE = 32000
LONGEST_SECONDS = {"held": 3, "drum": 3, "struck": 5, "piano": 8}
# A note starts when it is within this share of its peak amplitude, and ends when it has fallen to this one.
ONSET_SHARE = 0.03
END_SHARE = 0.002
SHORTEST_SECONDS = 0.3
# A label is checked on this many partials, each sought within this share of the pitch.
PARTIALS = 8
PARTIAL_WIDTH = 0.2
# The pitch may be this far from its key's, in octaves.
MAX_DETUNING = 60 / 1200
# Of the power up to the last of those partials: the least on them, and the least of that on the odd ones.
MIN_HARMONIC_SHARE = 0.8
MIN_ODD_SHARE = 0.02
# A note with more than this share of power halfway between its partials may really be an octave lower.
MAX_SUBHARMONIC_SHARE = 0.02


class Synthesiser:
    """Plays General MIDI programs through libfluidsynth, without effects."""

    def __init__(self, soundfont: Path) -> None:
        self.library = library = ctypes.CDLL(ctypes.util.find_library("fluidsynth"))
        library.new_fluid_settings.restype = library.new_fluid_synth.restype = ctypes.c_void_p
        settings = ctypes.c_void_p(library.new_fluid_settings())
        library.fluid_settings_setnum(settings, b"synth.sample-rate", ctypes.c_double(SYNTHESIS_RATE))
        for effect in (b"synth.reverb.active", b"synth.chorus.active"):
            library.fluid_settings_setint(settings, effect, 0)
        self.synth = ctypes.c_void_p(library.new_fluid_synth(settings))
        if library.fluid_synth_sfload(self.synth, bytes(soundfont), 1) < 0:
            raise FileNotFoundError(soundfont)

    def play(self, program: int, key: int, seconds: float) -> Signal:
        channels = np.zeros((2, int(seconds * SYNTHESIS_RATE)), np.float32)
        left, right = (ctypes.c_void_p(channel.ctypes.data) for channel in channels)
        self.library.fluid_synth_all_sounds_off(self.synth, 0)
        self.library.fluid_synth_program_change(self.synth, 0, program)
        # The velocity changes from key to key, so that soft and loud layers are both heard.
        self.library.fluid_synth_noteon(self.synth, 0, key, 55 + 37 * key % 70)
        self.library.fluid_synth_write_float(self.synth, channels.shape[1], left, 0, 1, right, 0, 1)
        return float32(channels[np.argmax(channels.std(1))])


def read_blob(clones: Path, repository: str, blob: str, seconds: float) -> tuple[Signal, int]:
    """Reads the file by its blob's hash, so it is the listed one or an error."""
    name = repository.replace("/", "+")
    clone = next(path for path in (clones / name / "repo", clones / name) if path.exists())
    data = subprocess.run(["git", "-C", clone, "cat-file", "blob", blob], capture_output=True, check=True).stdout
    with soundfile.SoundFile(io.BytesIO(data)) as file:
        return file.read(int(seconds * file.samplerate), "float32", always_2d=True)[:, 0], file.samplerate


def trimmed(sound: Signal) -> Signal:
    size = np.abs(sound) / (np.abs(sound).max() + 1e-20)
    start = max(int(np.argmax(size > ONSET_SHARE)) - NARROW_RATE // 1000, 0)
    return sound[start : len(sound) - int(np.argmax(size[::-1] > END_SHARE))]


def checked_pitch(sound: Signal, key: int, is_harmonic: bool) -> float:
    """The first partial in Hz, from the spectrum of the first 2 s; 0 if the spectrum does not bear the key out."""
    part = sound[: 2 * NARROW_RATE]
    power = np.abs(fft.rfft(part * np.hanning(len(part)) ** 0.5, 4 * NARROW_RATE)) ** 2
    nominal = 440 * 2 ** ((key - 69) / 12)
    multiples = fft.rfftfreq(4 * NARROW_RATE, 1 / NARROW_RATE) / nominal
    numbers = np.maximum(np.rint(multiples), 1)
    is_near = (np.abs(np.log2(multiples / numbers + 1e-9)) < MAX_DETUNING) & (numbers <= (3 if is_harmonic else 1))
    ratio = float(np.average((multiples / numbers)[is_near], weights=(power[is_near] / power.max()) ** 2 + 1e-30))
    multiples /= ratio
    numbers = np.rint(multiples)
    offsets = np.abs(multiples - numbers)
    in_band = power * ((multiples > 0.4) & (multiples < (PARTIALS if is_harmonic else 1) + 0.4))
    on_partials = in_band * (offsets < PARTIAL_WIDTH)
    is_right = (
        on_partials.sum() > MIN_HARMONIC_SHARE * in_band.sum()
        and on_partials[numbers % 2 == 1].sum() > MIN_ODD_SHARE * power.sum()
        and (not is_harmonic or in_band[offsets > 0.45].sum() < MAX_SUBHARMONIC_SHARE * in_band.sum())
        and power[multiples < 0.4].sum() < power.sum() * (0.9 if nominal > 1000 else 0.2)
    )
    return nominal * ratio if is_right else 0


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.note.gather", description=__doc__)
    parser.add_argument("clones", type=Path, help="a folder that holds each repository as OWNER+NAME")
    parser.add_argument("out", type=Path)
    parser.add_argument("--soundfont", type=Path, default=SOUNDFONT)
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    synthesiser = Synthesiser(args.soundfont)
    with LIST.open() as listed:
        rows = list(csv.DictReader(listed, delimiter="\t"))
    notes = []
    for row in rows:
        seconds = LONGEST_SECONDS[row["style"]]
        for key in map(int, row["keys"].split()):
            if row["blob"]:
                sound, rate = read_blob(args.clones, row["source"], row["blob"], seconds)
            else:
                sound, rate = synthesiser.play(int(row["path"]), key, seconds), SYNTHESIS_RATE
            sound = trimmed(resample_poly(sound, NARROW_RATE, rate))
            is_usable = len(sound) > SHORTEST_SECONDS * NARROW_RATE and sound.any()
            if not (is_usable and (hz := checked_pitch(sound, key, row["style"] != "drum"))):
                continue
            file = f"{row['instrument']}-{key}.wav"
            soundfile.write(args.out / file, 0.99 * sound / np.abs(sound).max(), NARROW_RATE)
            entry = {"file": file, "seconds": round(len(sound) / NARROW_RATE, 2), "bandwidthHz": NARROW_RATE // 2}
            notes.append(entry | {"hz": round(hz, 3), "kind": row["instrument"], "style": row["style"]})
    (args.out / "manifest.json").write_text(json.dumps({"notes": notes}, indent=1))
    print(f"{len(notes)} of {sum(len(row['keys'].split()) for row in rows)} notes passed the check")


if __name__ == "__main__":
    main()
