"""The wanted sound of a scene: talk, whispers and song, recorded or synthetic. Each sounds at an RMS near 1."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.signal import istft, stft

from .augmenter import Augmenter, add_at, float32, gain, unit_rms
from .corpus import Signal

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
LEAD_SECONDS = (0.15, 2.5)
LOWEST_SUNG_HZ = 60
HIGHEST_SUNG_HZ = 1400
REGISTERS = ((LOWEST_SUNG_HZ, 95), (95, 330), (330, 650), (480, 1250), (95, 330), (750, 1250))


def from_first_syllable(augmenter: Augmenter, sound: Signal) -> Signal:
    return sound[int(np.argmax(uniform_filter1d(sound**2, augmenter.samples(0.01)) > 0.1)) :]


def between_pauses(augmenter: Augmenter, sound: Signal) -> Signal:
    """From the quietest moment of the first third to that of the last, so that it keeps its breaths and whole words."""
    powers = uniform_filter1d(sound**2, augmenter.samples(0.08))
    third = len(sound) // 3
    return sound[np.argmin(powers[:third]) : len(sound) - np.argmin(powers[::-1][:third])]


def breath(augmenter: Augmenter) -> Signal:
    """An in-breath, and the short gap between it and the first word."""
    centre = augmenter.log_uniform(1200, 2500)
    hiss = augmenter.white_noise(augmenter.samples(augmenter.uniform(0.15, 0.45)))
    shaped = augmenter.filtered(hiss, lambda f: augmenter.colour(4)(f) / (1 + np.log2(f / centre) ** 2))
    sound = gain(augmenter.uniform(-40, -24)) * augmenter.faded(
        unit_rms(shaped), augmenter.log_uniform(0.02, 0.2), 0.06
    )
    return np.pad(sound, (0, augmenter.samples(augmenter.uniform(0.03, 0.15))))


def phrase(augmenter: Augmenter, sound: Signal, is_talk: bool) -> Signal:
    """Cuts an excerpt to where a speaker would start and stop, or leaves it to open in the middle of a word."""
    if is_talk and augmenter.chance(0.75):
        sound = between_pauses(augmenter, sound)
    elif augmenter.chance(0.6):
        sound = from_first_syllable(augmenter, sound)
    sound = augmenter.faded(sound, 0.015, 0.05)
    if is_talk and augmenter.chance(0.3):
        return np.concatenate([augmenter.choice((fricative, breath))(augmenter), from_first_syllable(augmenter, sound)])
    return sound


def phrases(augmenter: Augmenter, length: int, category: str, speeds: tuple[float, float], longest: float) -> Signal:
    """Stretches of recordings with pauses between them. Now and then another voice takes over, at another level."""
    track = np.zeros(length, np.float32)
    at = augmenter.samples(augmenter.log_uniform(*LEAD_SECONDS))
    first = True
    while at < length - augmenter.samples(0.3):
        if first or augmenter.chance(0.3):
            recording = augmenter.corpus.pick(category, augmenter.random)
            speed = augmenter.log_uniform(*speeds)
            level = 0 if first else augmenter.uniform(-30, 6) if augmenter.chance(0.3) else augmenter.uniform(-6, 6)
        size = min(augmenter.samples(augmenter.uniform(2, longest)), length - at + augmenter.samples(0.8))
        sound = phrase(augmenter, augmenter.excerpt(recording, size, speed), category == "talk")
        add_at(track, gain(level) * sound, at)
        at += len(sound) + augmenter.samples(augmenter.log_uniform(0.2, 2))
        first = False
    return track


def talk(augmenter: Augmenter, length: int) -> Signal:
    return phrases(augmenter, length, "talk", (0.87, 1.13) if augmenter.chance(0.85) else (0.7, 1.4), 6)


def ending(
    maker: Callable[[Augmenter, int], Signal], fractions: tuple[float, float]
) -> Callable[[Augmenter, int], Signal]:
    """A voice that stops at a fraction of the scene between these two, and does not go on."""

    def make(augmenter: Augmenter, length: int) -> Signal:
        sound = maker(augmenter, int(length * augmenter.uniform(*fractions)))
        return np.pad(augmenter.faded(sound, 0.001, 0.05), (0, length - len(sound)))

    return make


def whisper(augmenter: Augmenter, length: int) -> Signal:
    """Noise under the smoothed spectrum of talk, less the bass that only voicing gives."""
    size = 2 * augmenter.samples(0.008)
    hz, _, spoken = stft(talk(augmenter, length), augmenter.rate, nperseg=size)
    envelope = np.sqrt(np.abs(uniform_filter1d(np.abs(spoken) ** 2, 5, axis=0))) * (hz**2 / (hz**2 + 700**2))[:, None]
    return unit_rms(
        float32(istft(envelope * stft(augmenter.white_noise(length), nperseg=size)[2], nperseg=size)[1][:length])
    )


def recorded_song(augmenter: Augmenter, length: int) -> Signal:
    return phrases(augmenter, length, "singing", augmenter.choice(((0.9, 1.12), (0.45, 0.9), (1.12, 2.3))), 12)


def solo(augmenter: Augmenter, length: int) -> Signal:
    """One bowed or blown note at a time, which is too like singing to be taken for noise."""
    return phrases(augmenter, length, "solos", (0.6, 1.2), 10)


def spoken_vowel(augmenter: Augmenter, tract: float) -> Callable[[Signal], ArrayLike]:
    """The smoothed spectrum of the loudest moment in a second of talk."""
    sound = augmenter.excerpt(augmenter.corpus.pick("talk", augmenter.random), augmenter.rate, tract)
    hz, _, spoken = stft(sound, augmenter.rate, nperseg=augmenter.samples(0.05))
    powers = np.abs(spoken) ** 2
    envelope = np.sqrt(gaussian_filter1d(powers[:, np.argmax(powers[hz < 1500].sum(0))], 4) + 1e-14)
    return lambda f: float32(np.interp(f, hz, envelope))


def vowel(augmenter: Augmenter, hz: Signal, tract: float, slope: float, aspiration: float) -> Signal:
    formants = np.array([*augmenter.choice(VOWELS), 3400, 4300]) * tract * np.exp(augmenter.random.normal(0, 0.06, 5))
    # A singer opens the jaw to keep the first formant at or over the pitch.
    formants[0] = max(formants[0], float(np.median(hz)) * augmenter.uniform(0.95, 1.3))
    widths = augmenter.log_uniform(0.7, 1.8) * (50 + 0.04 * formants)

    def tract_response(f: Signal) -> ArrayLike:
        response = (np.hypot(f, 150) / 150).astype(np.complex64) ** np.float32(-slope) * f / np.hypot(f, 40)
        for centre, width in zip(formants.tolist(), widths.tolist(), strict=True):
            response /= 1 - (f / centre) ** 2 + 1j * f * width / centre**2
        return np.asarray(response * (1 + (f / (5000 * tract)) ** 2) ** 4)

    source = unit_rms(augmenter.pulses(hz))
    # Breath comes in puffs, while the folds are open.
    source += (
        aspiration
        * augmenter.white_noise(len(hz))
        * (1 + np.cos(2 * np.pi * np.cumsum(hz / augmenter.rate, dtype=float)))
    )
    is_spoken = len(hz) > augmenter.rate / 2 and augmenter.chance(0.3)
    return unit_rms(augmenter.filtered(source, spoken_vowel(augmenter, tract) if is_spoken else tract_response))


def fricative(augmenter: Augmenter) -> Signal:
    centre, octaves = augmenter.log_uniform(2500, 8000), augmenter.log_uniform(0.4, 2.5)
    hiss = augmenter.white_noise(augmenter.samples(augmenter.uniform(0.05, 0.16)))
    shaped = augmenter.filtered(hiss, lambda f: 1 / (1 + (np.log2(f / centre) / octaves) ** 2))
    return gain(augmenter.uniform(-16, -4)) * augmenter.faded(unit_rms(shaped), 0.02, 0.02)


def sung_pitch(augmenter: Augmenter, length: int, hz: float, from_hz: float, jitter: float, vibrato: float) -> Signal:
    times = augmenter.times(length)
    octaves = np.log2(from_hz / hz) * np.exp(-times / augmenter.log_uniform(0.015, 0.15))
    octaves += jitter * (augmenter.smooth_noise(length, 1.5) + 0.6 * augmenter.smooth_noise(length, 9))
    octaves += augmenter.log_uniform(0.2, 2) * jitter * augmenter.smooth_noise(length, 50)
    cycles = augmenter.uniform(4.3, 7) * times + 0.15 * augmenter.smooth_noise(length, 1)
    octaves += vibrato * np.minimum(1, times / augmenter.log_uniform(0.05, 0.8)) * np.sin(2 * np.pi * cycles)
    return float32(hz * np.exp2(octaves))


def plain_vowel(augmenter: Augmenter, hz: Signal, slope: float, count: int) -> Signal:
    """The first few harmonics with no formants, as in a hum or a synthesiser's voice."""
    first = float(np.median(hz))
    return unit_rms(
        augmenter.filtered(
            augmenter.pulses(hz), lambda f: np.maximum(f / first, 1) ** -slope * (count + 0.8 - f / first).clip(0, 1)
        )
    )


def synthetic(augmenter: Augmenter, length: int, sings: bool, is_steady: bool = False) -> Signal:
    """A source and a filter. Song holds its notes, for up to 12 s. Talk glides through short ones."""
    track = np.zeros(length, np.float32)
    middle = augmenter.log_uniform(*augmenter.choice(REGISTERS)) if sings else augmenter.log_uniform(85, 260)
    plain_harmonics = int(augmenter.log_uniform(3, 25)) * (sings and not is_steady and augmenter.chance(0.3))
    tract = float(np.clip((middle / 120) ** 0.12, 0.92, 1.25))
    slope, aspiration = augmenter.uniform(0.5, 1.7 if middle < 280 else 3.5), gain(augmenter.uniform(-50, -10))
    jitter = 0 if is_steady else augmenter.log_uniform(0.0015, 0.012)
    vibrato = augmenter.log_uniform(0.006, 0.08) if sings and not is_steady and augmenter.chance(0.65) else 0
    jitter *= not (vibrato and augmenter.chance(0.35))
    longest = 30 if is_steady else augmenter.choice((0.8, 3, 30, 30)) if sings else 0.35
    at = augmenter.samples(augmenter.log_uniform(*LEAD_SECONDS))
    last_hz = middle
    while at < length - augmenter.samples(0.1):
        if augmenter.chance(0.25):
            consonant = fricative(augmenter)
            add_at(track, consonant, at)
            at += len(consonant)
        size = min(
            augmenter.samples(augmenter.log_uniform(longest / 4, longest)),
            max(length - at, 0) + augmenter.samples(0.15),
        )
        spread = augmenter.random.normal(0, 0.25 if sings and jitter else 0.15)
        hz = float(np.clip(middle * 2**spread, LOWEST_SUNG_HZ, HIGHEST_SUNG_HZ))
        pitch = sung_pitch(augmenter, size, hz, last_hz if augmenter.chance(0.6) else hz, jitter, vibrato)
        if not sings:
            pitch *= np.exp2(augmenter.uniform(-1.3, 1) * augmenter.times(size))
        swell = np.exp(jitter**0.5 * (2.5 * augmenter.smooth_noise(size, 1) + 0.5 * augmenter.smooth_noise(size, 25)))
        if plain_harmonics:
            note = swell * plain_vowel(augmenter, pitch, augmenter.uniform(0.3, 2), plain_harmonics)
        else:
            note = swell * vowel(augmenter, pitch, tract, slope, aspiration)
        note *= gain(augmenter.uniform(-4, 4))
        add_at(
            track,
            augmenter.faded(float32(note), augmenter.log_uniform(0.01, 0.08), augmenter.log_uniform(0.02, 0.1)),
            at,
        )
        at += size + (
            augmenter.samples(augmenter.log_uniform(0.05, 1.2)) if augmenter.chance(0.3) else -augmenter.samples(0.02)
        )
        last_hz = hz
    return track


def synthetic_song(augmenter: Augmenter, length: int) -> Signal:
    return synthetic(augmenter, length, sings=True)


def plain_song(augmenter: Augmenter, length: int) -> Signal:
    """One held note of a few harmonics with an even vibrato, more often low, where it is most like hum."""
    lead = augmenter.samples(augmenter.log_uniform(*LEAD_SECONDS))
    hz = augmenter.log_uniform(LOWEST_SUNG_HZ, augmenter.choice((130, HIGHEST_SUNG_HZ)))
    cycles = augmenter.uniform(4.3, 7) * augmenter.times(length - lead) + augmenter.random.random()
    pitch = float32(hz * np.exp2(augmenter.log_uniform(0.008, 0.05) * np.sin(2 * np.pi * cycles)))
    note = plain_vowel(augmenter, pitch, augmenter.uniform(0.3, 2), int(augmenter.log_uniform(3, 25)))
    return np.pad(augmenter.faded(note, augmenter.log_uniform(0.003, 0.08), 0.05), (lead, 0))


def steady_vowel(augmenter: Augmenter, length: int) -> Signal:
    """A vowel with a pitch as steady as a motor's."""
    return synthetic(augmenter, length, sings=True, is_steady=True)


def bass_vowel(augmenter: Augmenter, length: int) -> Signal:
    """A held vowel at or near the pitch of a rectifier's buzz, where the hum canceller may track it."""
    lead = augmenter.samples(augmenter.log_uniform(*LEAD_SECONDS))
    size = max(length - lead, augmenter.samples(0.5))
    hz = augmenter.choice((100, 120, augmenter.log_uniform(85, 135))) * augmenter.uniform(0.995, 1.005)
    jitter = augmenter.log_uniform(0.001, 0.008) * augmenter.chance(0.85)
    pitch = sung_pitch(augmenter, size, hz, hz, jitter, augmenter.log_uniform(0.003, 0.04) * augmenter.chance(0.3))
    note = vowel(augmenter, pitch, 1, augmenter.uniform(0.5, 1.7), gain(augmenter.uniform(-50, -10)))
    return np.pad(augmenter.faded(note, augmenter.log_uniform(0.01, 0.08), 0.05), (lead, 0))[:length]


def synthetic_talk(augmenter: Augmenter, length: int) -> Signal:
    return synthetic(augmenter, length, sings=False)


def nobody(_: Augmenter, length: int) -> Signal:
    return np.zeros(length, np.float32)
