"""Mixes a voice with noise, through a room, a microphone and its faults."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import noises, voices
from ..corpus import Signal
from ..studio import Studio, gain, rms, single

RATES = {48000: 36, 16000: 42, 44100: 6, 8000: 5, 22050: 3, 32000: 3, 24000: 2, 11025: 2, 96000: 1}
# What the microphone's chain passes, in Hz.
BANDWIDTHS = {3400: 3, 5500: 2, 7600: 40, 11000: 5, 16000: 10, 24000: 40}

# The lengths of scenes, in chunks of 2 s. Short ones teach the cold start.
SHORT = (2, 2, 2, 2, 3, 5)
LONG = (2, 3, 4, 6)


class Kind(NamedTuple):
    voice: noises.Maker
    lengths: tuple[int, ...] = SHORT
    # How many times worse than usual it is to lose some of this voice. Where a singer may be a siren, the singer stays.
    care: float = 1
    noise: noises.Maker | None = None
    # The chance that the voice is there from the first sample.
    opens: float = 0.2


KINDS = {
    Kind(voices.talk): 100,
    Kind(voices.talk, (1,), opens=1): 14,
    Kind(voices.synthetic_talk, (1,), care=4, opens=1): 6,
    Kind(voices.synthetic_song, (1, 2), care=16, opens=1): 9,
    Kind(voices.steady_bass, LONG, care=16): 4,
    Kind(voices.whisper): 1,
    Kind(voices.synthetic_talk, care=4): 5,
    Kind(voices.recorded_song, LONG, care=8): 6.5,
    Kind(voices.synthetic_song, LONG, care=10): 9,
    Kind(voices.solo, LONG): 0.5,
    Kind(voices.nobody): 4,
    # A motor must be told from a held note, which takes long scenes of both.
    Kind(voices.nobody, LONG, noise=noises.motor): 2,
    Kind(voices.nobody, LONG, noise=noises.drone): 12,
    Kind(voices.talk, LONG, noise=noises.motor): 1.5,
    Kind(voices.talk, LONG, noise=noises.drone): 1,
    Kind(voices.synthetic_talk, LONG, care=4, noise=noises.drone): 1.3,
}
# A distant voice is easily taken for babble.
CARE_IN_A_ROOM = 3
# There is no excuse for harming a voice that has next to no noise.
CARE_WHEN_CLEAR = 8
CLEAR_DB = 25
# A first word must outweigh all the pitched noise that is there from the start.
CARE_AT_FIRST = 10
FIRST_SECONDS = 0.35


@dataclass
class Scene:
    """The wanted sound has an RMS of 1 where it sounds. `other` is a second, unrelated channel."""

    mixture: Signal
    wanted: Signal
    other: Signal | None
    # For each sample.
    care: Signal


def sounding_rms(sound: Signal, block: int) -> float:
    """The RMS of the blocks that are within 30 dB of the mean."""
    powers = np.mean(sound[: len(sound) // block * block].reshape(-1, block) ** 2, axis=1)
    return float(np.sqrt(np.mean(powers[powers >= 1e-3 * powers.mean()])))


def pick_snr_db(studio: Studio) -> float:
    low, high = studio.weighted({(-4, 20): 80, (20, 38): 11, (200, 200): 10})
    return studio.between(low, high)


def dry_voice(studio: Studio, kind: Kind, length: int, opens: bool) -> Signal:
    """After a pause, or at the very first sample, where it may be in the middle of a word."""
    if not opens:
        return kind.voice(studio, length)
    longer = kind.voice(studio, length + studio.samples(voices.LEAD_SECONDS[1]))
    start = int(np.argmax(np.abs(longer) > 0.3)) + studio.samples(studio.one_of((0, studio.between(0, 0.3))))
    return longer[min(start, len(longer) - length) :][:length]


def heard_voice(studio: Studio, dry: Signal, snr_db: float, in_room: bool) -> tuple[Signal, Signal]:
    """The voice as it reaches the microphone, and the part of it that is wanted."""
    if studio.chance(0.7):
        dry = studio.filtered(dry, studio.colour(studio.between(0, 4), studio.between(-1.5, 1.5)))
    if not in_room:
        return dry, dry
    early, late = studio.in_room(dry)
    # A clean voice is left as it is, room and all. In noise, part of the room's tail goes with the noise.
    return early + late, early + float(np.interp(snr_db, (12, 30), (0.6, 1))) * late


def band_limited(studio: Studio, voice: Signal, wanted: Signal, noise: Signal) -> tuple[Signal, Signal, Signal]:
    top = studio.weighted(BANDWIDTHS) * studio.between(0.97, 1.05)
    bottom = studio.around(60, 350) if top < 4000 or studio.chance(0.1) else 0
    if top > studio.rate / 2 and not bottom:
        return voice, wanted, noise

    def limit(sound: Signal) -> Signal:
        return studio.filtered(sound, lambda f: np.clip((top - f) / 200, 0, 1) * f**2 / (f**2 + bottom**2))

    passed = limit(voice)
    return passed, passed if wanted is voice else limit(wanted), limit(noise) if studio.chance(0.85) else noise


def mutes(studio: Studio, length: int) -> Signal:
    """1 while the microphone is open. The network stands still in digital silence, so to it every mute is brief."""
    is_open = np.ones(length, np.float32)
    for _ in range(studio.one_of((1, 1, 4))):
        start = 0 if studio.chance(0.4) else studio.random.integers(length)
        is_open[start : start + studio.samples(studio.around(0.004, 0.03))] = 0
    return is_open


def make_scene(studio: Studio, chunk: int) -> Scene:
    """`chunk` is in samples."""
    kind = studio.weighted(KINDS)
    length = chunk * studio.one_of(kind.lengths)
    snr_db = studio.between(-3, 10) if kind.noise or kind.voice is voices.nobody else pick_snr_db(studio)
    noise = noises.noise(studio, length, kind.noise) if snr_db < 100 else np.zeros(length, np.float32)
    in_room, opens = studio.chance(0.22), studio.chance(kind.opens)
    heard = heard_voice(studio, dry_voice(studio, kind, length, opens), snr_db, in_room)
    voice, wanted, noise = band_limited(studio, *heard, noise)

    scale = 1 / max(sounding_rms(voice, studio.samples(0.2)), 1e-3)
    wanted = scale * wanted
    mixture = scale * voice + gain(-snr_db) / (rms(noise) + 1e-9) * noise
    if studio.chance(0.03):
        ceiling = studio.between(0.25, 0.8) * float(np.abs(mixture).max())
        squeeze = ceiling / np.maximum(np.abs(mixture), ceiling + 1e-9)
        mixture, wanted = single(squeeze * mixture), single(squeeze * wanted)
    if studio.chance(0.03):
        mixture = single(mixture + studio.between(-3, 3))
    if studio.chance(0.06):
        is_open = mutes(studio, length)
        mixture, wanted = is_open * mixture, is_open * wanted
    other = gain(studio.between(0, 15)) * noises.noise(studio, length) if studio.chance(0.06) else None
    care = max(kind.care, CARE_IN_A_ROOM * (in_room or other is not None), CARE_WHEN_CLEAR * (snr_db > CLEAR_DB))
    first_care = CARE_AT_FIRST * opens * (studio.times(length) < FIRST_SECONDS)
    return Scene(single(mixture), single(wanted), other, single(np.maximum(care, first_care)))
