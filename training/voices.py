"""The wanted sound of a scene: talk, whispers and song, recorded or synthetic. Each sounds at an RMS near 1."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.signal import istft, stft

from .corpus import Signal
from .studio import Studio, add_at, gain, levelled, single

# The first three formants of eight vowels, for a man, in Hz.
VOWELS = (
    (280, 2250, 2950),
    (400, 1980, 2550),
    (550, 1800, 2500),
    (690, 1650, 2450),
    (710, 1120, 2550),
    (560, 880, 2500),
    (430, 980, 2300),
    (310, 820, 2250),
)
Registers = tuple[tuple[float, float], ...]
LEAD_SECONDS = (0.15, 2.5)
LOWEST_SUNG_HZ = 60
HIGHEST_SUNG_HZ = 1400
REGISTERS = ((LOWEST_SUNG_HZ, 95), (95, 330), (330, 650), (480, 1250), (95, 330), (750, 1250))


def from_first_syllable(studio: Studio, sound: Signal) -> Signal:
    return sound[int(np.argmax(uniform_filter1d(sound**2, studio.samples(0.01)) > 0.1)) :]


def phrases(studio: Studio, length: int, shelf: str, speeds: tuple[float, float], longest: float) -> Signal:
    """Stretches of recordings with pauses between them. Now and then another voice takes over, at another level."""
    track = np.zeros(length, np.float32)
    at = studio.samples(studio.around(*LEAD_SECONDS))
    first = True
    while at < length - studio.samples(0.3):
        if first or studio.chance(0.3):
            recording = studio.corpus.pick(shelf, studio.random)
            speed = studio.around(*speeds)
            level = 0 if first else studio.between(-30, 6) if studio.chance(0.3) else studio.between(-6, 6)
        size = min(studio.samples(studio.between(1.5, longest)), length - at + studio.samples(0.05))
        sound = studio.excerpt(recording, size, speed)
        sound = studio.faded(from_first_syllable(studio, sound) if studio.chance(0.6) else sound, 0.015, 0.05)
        if shelf == "talk" and studio.chance(0.15):
            sound = np.concatenate([fricative(studio), from_first_syllable(studio, sound)])
        add_at(track, gain(level) * sound, at)
        at += len(sound) + studio.samples(studio.around(0.2, 2))
        first = False
    return track


def talk(studio: Studio, length: int) -> Signal:
    return phrases(studio, length, "talk", (0.87, 1.13) if studio.chance(0.85) else (0.7, 1.4), 6)


def ending(maker: Callable[[Studio, int], Signal], shares: tuple[float, float]) -> Callable[[Studio, int], Signal]:
    """A voice that stops at a share of the scene between these two, and does not go on."""

    def make(studio: Studio, length: int) -> Signal:
        sound = maker(studio, int(length * studio.between(*shares)))
        return np.pad(studio.faded(sound, 0.001, 0.05), (0, length - len(sound)))

    return make


def whisper(studio: Studio, length: int) -> Signal:
    """Noise under the smoothed spectrum of talk, less the bass that only voicing gives."""
    size = 2 * studio.samples(0.008)
    hz, _, spoken = stft(talk(studio, length), studio.rate, nperseg=size)
    envelope = np.sqrt(np.abs(uniform_filter1d(np.abs(spoken) ** 2, 5, axis=0))) * (hz**2 / (hz**2 + 700**2))[:, None]
    return levelled(single(istft(envelope * stft(studio.hiss(length), nperseg=size)[2], nperseg=size)[1][:length]))


def recorded_song(studio: Studio, length: int) -> Signal:
    return phrases(studio, length, "singing", studio.one_of(((0.9, 1.12), (0.45, 0.9), (1.12, 2.3))), 12)


def solo(studio: Studio, length: int) -> Signal:
    """One bowed or blown note at a time, which is too like singing to be taken for noise."""
    return phrases(studio, length, "solos", (0.6, 1.2), 10)


def spoken_vowel(studio: Studio, tract: float) -> Callable[[Signal], ArrayLike]:
    """The smoothed spectrum of the loudest moment in a second of talk."""
    sound = studio.excerpt(studio.corpus.pick("talk", studio.random), studio.rate, tract)
    hz, _, spoken = stft(sound, studio.rate, nperseg=studio.samples(0.05))
    powers = np.abs(spoken) ** 2
    envelope = np.sqrt(gaussian_filter1d(powers[:, np.argmax(powers[hz < 1500].sum(0))], 4) + 1e-14)
    return lambda f: single(np.interp(f, hz, envelope))


def vowel(studio: Studio, hz: Signal, tract: float, slope: float, breath: float) -> Signal:
    formants = np.array([*studio.one_of(VOWELS), 3400, 4300]) * tract * np.exp(studio.random.normal(0, 0.06, 5))
    # A singer opens the jaw to keep the first formant at or over the pitch.
    formants[0] = max(formants[0], float(np.median(hz)) * studio.between(0.95, 1.3))
    widths = studio.around(0.7, 1.8) * (50 + 0.04 * formants)

    def tract_response(f: Signal) -> ArrayLike:
        response = (np.hypot(f, 150) / 150).astype(np.complex64) ** np.float32(-slope) * f / np.hypot(f, 40)
        for centre, width in zip(formants.tolist(), widths.tolist(), strict=True):
            response /= 1 - (f / centre) ** 2 + 1j * f * width / centre**2
        return np.asarray(response * (1 + (f / (5000 * tract)) ** 2) ** 4)

    source = levelled(studio.pulses(hz))
    # Breath comes in puffs, while the folds are open.
    source += breath * studio.hiss(len(hz)) * (1 + np.cos(2 * np.pi * np.cumsum(hz / studio.rate, dtype=float)))
    is_spoken = len(hz) > studio.rate / 2 and studio.chance(0.3)
    return levelled(studio.filtered(source, spoken_vowel(studio, tract) if is_spoken else tract_response))


def fricative(studio: Studio) -> Signal:
    centre, octaves = studio.around(2500, 8000), studio.around(0.4, 2.5)
    hiss = studio.hiss(studio.samples(studio.between(0.05, 0.16)))
    shaped = studio.filtered(hiss, lambda f: 1 / (1 + (np.log2(f / centre) / octaves) ** 2))
    return gain(studio.between(-16, -4)) * studio.faded(levelled(shaped), 0.02, 0.02)


def sung_pitch(studio: Studio, length: int, hz: float, from_hz: float, steadiness: float, vibrato: float) -> Signal:
    times = studio.times(length)
    octaves = np.log2(from_hz / hz) * np.exp(-times / studio.around(0.015, 0.15))
    octaves += steadiness * (studio.wander(length, 1.5) + 0.6 * studio.wander(length, 9))
    octaves += studio.around(0.2, 2) * steadiness * studio.wander(length, 50)
    turns = studio.between(4.3, 7) * times + 0.15 * studio.wander(length, 1)
    octaves += vibrato * np.minimum(1, times / studio.around(0.05, 0.8)) * np.sin(2 * np.pi * turns)
    return single(hz * np.exp2(octaves))


def plain_vowel(studio: Studio, hz: Signal, slope: float, count: int) -> Signal:
    """The first few harmonics with no formants, as in a hum or a synthesiser's voice."""
    first = float(np.median(hz))
    return levelled(
        studio.filtered(
            studio.pulses(hz), lambda f: np.maximum(f / first, 1) ** -slope * (count + 0.8 - f / first).clip(0, 1)
        )
    )


def synthetic(
    studio: Studio, length: int, sings: bool, is_steady: bool = False, registers: Registers = REGISTERS
) -> Signal:
    """A source and a filter. Song holds its notes, for up to 12 s. Talk glides through short ones."""
    track = np.zeros(length, np.float32)
    middle = studio.around(*studio.one_of(registers)) if sings else studio.around(85, 260)
    plain_harmonics = int(studio.around(3, 25)) * (sings and not is_steady and studio.chance(0.3))
    tract = float(np.clip((middle / 120) ** 0.12, 0.92, 1.25))
    slope, breath = studio.between(0.5, 1.7 if middle < 280 else 3.5), gain(studio.between(-50, -10))
    steadiness = 0 if is_steady else studio.around(0.0015, 0.012)
    vibrato = studio.around(0.006, 0.08) if sings and not is_steady and studio.chance(0.65) else 0
    steadiness *= not (vibrato and studio.chance(0.35))
    longest = 30 if is_steady else studio.one_of((0.8, 3, 30, 30)) if sings else 0.35
    at = studio.samples(studio.around(*LEAD_SECONDS))
    last_hz = middle
    while at < length - studio.samples(0.1):
        if studio.chance(0.25):
            consonant = fricative(studio)
            add_at(track, consonant, at)
            at += len(consonant)
        size = min(studio.samples(studio.around(longest / 4, longest)), max(length - at, 0) + studio.samples(0.15))
        spread = studio.random.normal(0, 0.25 if sings and steadiness else 0.15)
        hz = float(np.clip(middle * 2**spread, LOWEST_SUNG_HZ, HIGHEST_SUNG_HZ))
        pitch = sung_pitch(studio, size, hz, last_hz if studio.chance(0.6) else hz, steadiness, vibrato)
        if not sings:
            pitch *= np.exp2(studio.between(-1.3, 1) * studio.times(size))
        swell = np.exp(steadiness**0.5 * (2.5 * studio.wander(size, 1) + 0.5 * studio.wander(size, 25)))
        if plain_harmonics:
            note = swell * plain_vowel(studio, pitch, studio.between(0.3, 2), plain_harmonics)
        else:
            note = swell * vowel(studio, pitch, tract, slope, breath)
        note *= gain(studio.between(-4, 4))
        add_at(track, studio.faded(single(note), studio.around(0.01, 0.08), studio.around(0.02, 0.1)), at)
        at += size + (studio.samples(studio.around(0.05, 1.2)) if studio.chance(0.3) else -studio.samples(0.02))
        last_hz = hz
    return track


def synthetic_song(studio: Studio, length: int) -> Signal:
    return synthetic(studio, length, sings=True)


def steady_vowel(studio: Studio, length: int) -> Signal:
    """A vowel that does not waver at all, as a motor does not."""
    return synthetic(studio, length, sings=True, is_steady=True)


def bass_vowel(studio: Studio, length: int) -> Signal:
    """A held vowel at about the pitch of a rectifier's buzz."""
    return synthetic(studio, length, sings=True, is_steady=studio.chance(0.5), registers=((95, 130),))


def synthetic_talk(studio: Studio, length: int) -> Signal:
    return synthetic(studio, length, sings=False)


def nobody(_: Studio, length: int) -> Signal:
    return np.zeros(length, np.float32)
