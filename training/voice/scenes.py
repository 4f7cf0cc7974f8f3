"""Mixes a voice with noise, through a room, a microphone and its faults."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import noises, voices
from ..augmenter import Augmenter, float32, gain, unit_rms
from ..corpus import Signal

# At these rates a long frame's bins are exactly 31.25 Hz apart. At all others they are within a few per cent of that.
RATES = {18000: 69, 48000: 15, 24000: 3, 15000: 5, 12000: 2, 9000: 4, 6000: 2}
# What the microphone's chain passes, in Hz.
BANDWIDTHS = {3600: 6, 5500: 2, 7700: 45, 11000: 5, 16000: 10, 24000: 32}

# The lengths of scenes, in chunks of 1.5 s. Short ones teach the cold start.
SHORT = (2, 2, 3, 3, 4, 6)
LONG = (2, 3, 4, 7)


class Kind(NamedTuple):
    voice: noises.Maker
    lengths: tuple[int, ...] = SHORT
    # The chance that `singing` is on, and that the voice is there from the first sample.
    singing: float = 0.7
    opens: float = 0.2
    # A noise that the scene always has, and the range of its SNR in dB.
    noise: noises.Maker | None = None
    snr_db: tuple[float, float] = (-3, 15)


KINDS = {
    Kind(voices.talk): 125,
    Kind(voices.talk, (1, 2), opens=1): 10,
    Kind(voices.talk, noise=noises.rumble, snr_db=(-22, -8)): 4,
    Kind(voices.whisper): 2,
    Kind(voices.synthetic_talk): 6,
    Kind(voices.synthetic_talk, (1,), opens=1): 2,
    Kind(voices.recorded_song, LONG, singing=1): 9,
    Kind(voices.solo, LONG, singing=1): 2,
    Kind(voices.synthetic_song, LONG, singing=1): 8,
    Kind(voices.synthetic_song, (1, 2), singing=1, opens=1): 6,
    Kind(voices.plain_song, (2, 3), singing=1): 4,
    Kind(voices.steady_vowel, LONG, singing=1): 2.5,
    Kind(voices.bass_vowel, (1, 1, 2, 4), singing=1, opens=0.8): 12,
    Kind(voices.nobody, singing=0.4): 4,
    Kind(voices.nobody, (7,)): 1,
    # Noise must be cut again when a voice has stopped, however long it has sounded.
    Kind(voices.ending(voices.talk, (0.3, 0.55)), (3, 4)): 14,
    Kind(voices.ending(voices.synthetic_talk, (0.3, 0.55)), (3, 4)): 2,
    Kind(voices.ending(voices.synthetic_song, (0.5, 0.7)), (4, 7), singing=1, opens=0.7): 3,
    Kind(voices.ending(voices.steady_vowel, (0.5, 0.7)), (4, 7), singing=1, opens=0.7): 2,
    # A machine's tone must be told from a held note, and talk must be kept over one that has been running for long.
    Kind(voices.ending(voices.talk, (0.1, 0.5)), noise=noises.whistle): 2,
    Kind(voices.talk, (2,), noise=noises.rectifier_buzz): 5,
    Kind(voices.nobody, (2,), singing=1, noise=noises.rectifier_buzz): 4,
    Kind(voices.synthetic_talk, LONG, singing=1, noise=noises.drone): 3,
    Kind(voices.talk, LONG, singing=0, noise=noises.drone): 2,
    Kind(voices.synthetic_talk, LONG, singing=0, noise=noises.drone): 2,
}
ROOM_PROBABILITY = 0.38
# The probability of dereverberation, for scenes in a room and out of one.
DEREVERB_PROBABILITIES = {True: 0.75, False: 0.3}
# With `singing` off, this fraction of scenes has a pitched noise, which is sometimes a song.
PITCHED_PROBABILITY = 0.5
SONG_PROBABILITY = 0.12
RUMBLE_PROBABILITY = 0.1
# With `singing` on a drone may be a held note, so this fraction of it is left in.
DRONE_TARGET_GAIN = 0.5
# A slammed door, a bumped microphone or an overload: its level over the voice, its length, and the gap that follows it.
BANG_PROBABILITY = 0.06
BANG_DB = (10, 55)
BANG_FRAMES = (2, 60)
BANG_GAP_FRAMES = 12
BANG_GAP_DB = -60


@dataclass
class Scene:
    """The voice has an RMS of 1 where it sounds. `other` is a second, unrelated channel."""

    mixture: Signal
    wanted: Signal
    other: Signal | None
    keeps_singing: bool
    dereverb: float


def active_rms(sound: Signal, block: int) -> float:
    """The RMS of the blocks that are within 30 dB of the mean."""
    powers = np.mean(sound[: len(sound) // block * block].reshape(-1, block) ** 2, axis=1)
    return float(np.sqrt(np.mean(powers[powers >= 1e-3 * powers.mean()])))


def pick_snr_db(augmenter: Augmenter, is_mostly_quiet: bool) -> float:
    low, high = augmenter.weighted(
        {(-4, 20): 30 if is_mostly_quiet else 80, (20, 40): 22 if is_mostly_quiet else 11, (200, 200): 8}
    )
    return augmenter.uniform(low, high)


def background(
    augmenter: Augmenter, length: int, snr_db: float, keeps_singing: bool, lead: noises.Maker | None
) -> Signal:
    """At its level beside a voice with an RMS of 1. Rumble can be far louder than the voice."""
    if snr_db > 100:
        return np.zeros(length, np.float32)
    if not lead and not keeps_singing and augmenter.chance(PITCHED_PROBABILITY):
        lead = voices.recorded_song if augmenter.chance(SONG_PROBABILITY) else augmenter.weighted(noises.PITCHED)
    sound = gain(-snr_db) * noises.noise(augmenter, length, lead)
    if lead not in (noises.drone, noises.rumble) and augmenter.chance(RUMBLE_PROBABILITY):
        sound += gain(augmenter.uniform(-15, 22)) * unit_rms(noises.rumble(augmenter, length))
    return sound


def dry_voice(augmenter: Augmenter, kind: Kind, length: int, opens: bool) -> Signal:
    """After a pause, or at the very first sample, where it may be in the middle of a word."""
    if not opens:
        return kind.voice(augmenter, length)
    longer = kind.voice(augmenter, length + augmenter.samples(voices.LEAD_SECONDS[1]))
    start = int(np.argmax(np.abs(longer) > 0.3)) + augmenter.samples(augmenter.choice((0, augmenter.uniform(0, 0.3))))
    return longer[min(start, len(longer) - length) :][:length]


def reverberant_voice(augmenter: Augmenter, dry: Signal, in_room: bool, tail_gain: float) -> tuple[Signal, Signal]:
    """The voice as it reaches the microphone, and the part of it that is wanted."""
    if augmenter.chance(0.7):
        dry = augmenter.filtered(dry, augmenter.colour(augmenter.uniform(0, 4), augmenter.uniform(-1.5, 1.5)))
    if not in_room:
        return dry, dry
    early, late = augmenter.in_room(dry, augmenter.synthetic_room_response() if augmenter.chance(0.3) else None)
    return early + late, early + tail_gain * late


def band_limited(augmenter: Augmenter, voice: Signal, wanted: Signal, noise: Signal) -> tuple[Signal, Signal, Signal]:
    top = augmenter.weighted(BANDWIDTHS) * augmenter.uniform(0.97, 1.05)
    bottom = augmenter.log_uniform(60, 350) if top < 4000 or augmenter.chance(0.1) else 0
    if top > augmenter.rate / 2 and not bottom:
        return voice, wanted, noise

    def limit(sound: Signal) -> Signal:
        return augmenter.filtered(sound, lambda f: np.clip((top - f) / 200, 0, 1) * f**2 / (f**2 + bottom**2))

    passed = limit(voice)
    return passed, passed if wanted is voice else limit(wanted), limit(noise) if augmenter.chance(0.85) else noise


def mutes(augmenter: Augmenter, length: int) -> Signal:
    """1 while the microphone is open. The network pauses in digital silence, so only brief mutes are needed."""
    is_open = np.ones(length, np.float32)
    for _ in range(augmenter.choice((1, 1, 4))):
        start = 0 if augmenter.chance(0.4) else augmenter.random.integers(length)
        is_open[start : start + augmenter.samples(augmenter.choice((0.085, augmenter.log_uniform(0.004, 0.09))))] = 0
    return is_open


def make_bang(augmenter: Augmenter, frame: int) -> Signal:
    """Whole frames of a far louder sound, or none. It comes before a scene, so the features' levels start too high."""
    if not augmenter.chance(BANG_PROBABILITY):
        return np.zeros(0, np.float32)
    burst = augmenter.white_noise(frame * int(augmenter.log_uniform(*BANG_FRAMES))) * gain(augmenter.uniform(*BANG_DB))
    bang = np.pad(burst, (0, BANG_GAP_FRAMES * frame))
    return float32(bang + gain(BANG_GAP_DB) * augmenter.white_noise(len(bang)))


def make_scene(augmenter: Augmenter, chunk: int) -> Scene:
    """`chunk` is in samples."""
    kind = augmenter.weighted(KINDS)
    length = chunk * augmenter.choice(kind.lengths)
    keeps_singing, in_room = augmenter.chance(kind.singing), augmenter.chance(ROOM_PROBABILITY)
    dereverb = float(augmenter.chance(DEREVERB_PROBABILITIES[in_room]))
    snr_db = pick_snr_db(augmenter, in_room and dereverb > 0 or kind.singing == 1)
    snr_db = augmenter.uniform(*kind.snr_db) if kind.noise or kind.voice is voices.nobody else snr_db
    # Without dereverberation a clean voice is left as it is, room and all. In noise, part of its tail goes too.
    tail_gain = (1 - dereverb) * float(np.interp(snr_db, (12, 30), (0.6, 1)))
    dry = dry_voice(augmenter, kind, length, augmenter.chance(kind.opens))
    voice, wanted = reverberant_voice(augmenter, dry, in_room, tail_gain)
    voice, wanted, noise = band_limited(
        augmenter, voice, wanted, background(augmenter, length, snr_db, keeps_singing, kind.noise)
    )

    scale = 1 / max(active_rms(voice, augmenter.samples(0.2)), 1e-3)
    mixture, wanted = scale * voice + noise, scale * wanted
    if keeps_singing and kind.noise is noises.drone:
        wanted = float32(wanted + DRONE_TARGET_GAIN * noise)
    if augmenter.chance(0.03):
        ceiling = augmenter.uniform(0.25, 0.8) * float(np.abs(mixture).max())
        clipping_gain = ceiling / np.maximum(np.abs(mixture), ceiling + 1e-9)
        mixture, wanted = float32(clipping_gain * mixture), float32(clipping_gain * wanted)
    if augmenter.chance(0.02):
        mixture = float32(mixture + augmenter.uniform(-3, 3))
    if augmenter.chance(0.08):
        is_open = mutes(augmenter, length)
        mixture, wanted = is_open * mixture, is_open * wanted
    other = gain(augmenter.uniform(0, 25)) * noises.noise(augmenter, length) if augmenter.chance(0.05) else None
    return Scene(float32(mixture), float32(wanted), other, keeps_singing, dereverb)
