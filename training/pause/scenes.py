"""Music with rests and large changes of level, in steady noise or in none."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..augmenter import Augmenter, float32, gain, unit_rms
from ..corpus import Signal

Maker = Callable[[Augmenter, int], Signal]

TABLE_SIZE = 4096
CHORDS = ((0,), (0,), (0,), (0, 7), (0, 12), (0, 4, 7), (0, 3, 7), (0, 7, 12, 16), (0, 4, 7, 10, 14))


class Scene(NamedTuple):
    music: Signal
    noise: Signal
    # The RMS of the passage that each sample belongs to, or 0 in a rest.
    level: Signal


def oscillator(augmenter: Augmenter, hz: Signal, partials: int, slope: float) -> Signal:
    """Harmonics of a moving pitch that fall as the power `slope` of their number."""
    numbers = np.arange(1, max(1, min(partials, int(0.45 * augmenter.rate / hz.max()))) + 1)
    sizes = numbers**-slope * 10 ** (augmenter.choice((0, 0.2)) * augmenter.random.standard_normal(len(numbers)))
    spectrum = np.append(0, sizes * np.exp(2j * np.pi * augmenter.random.random(len(numbers))))
    table = unit_rms(float32(np.fft.irfft(spectrum, TABLE_SIZE)))
    return float32(
        np.interp(
            np.cumsum(hz / augmenter.rate, dtype=float) % 1,
            np.linspace(0, 1, TABLE_SIZE + 1),
            np.append(table, table[0]),
        )
    )


def coloured(augmenter: Augmenter, length: int) -> Signal:
    return unit_rms(
        augmenter.filtered(
            augmenter.white_noise(length), augmenter.colour(augmenter.uniform(0, 6), augmenter.uniform(-8, 1))
        )
    )


def held(augmenter: Augmenter, length: int) -> Signal:
    """A test tone, an organ, a synthesiser's pad or a wind: one note or chord that never ends."""
    root, partials, slope = (
        augmenter.log_uniform(40, 1200),
        augmenter.choice((1, 3, 6, 12, 60)),
        augmenter.uniform(0.5, 2),
    )
    octaves = np.zeros(length, np.float32)
    if augmenter.chance(0.3):
        octaves += augmenter.log_uniform(0.002, 0.03) * np.sin(
            2 * np.pi * augmenter.uniform(4, 7) * augmenter.times(length)
        )
    detunings = (0, augmenter.log_uniform(0.02, 0.2)) if augmenter.chance(0.2) else (0,)
    sound = np.zeros(length, np.float32)
    for semitones in np.add.outer(augmenter.choice(CHORDS), detunings).flat:
        sound += oscillator(augmenter, float32(root * np.exp2(octaves + semitones / 12)), partials, slope)
    if augmenter.chance(0.2):
        sound = unit_rms(sound) + gain(augmenter.uniform(-40, -18)) * coloured(augmenter, length)
    if augmenter.chance(0.25):
        sound *= np.exp(augmenter.uniform(0.02, 0.2) * augmenter.smooth_noise(length, augmenter.log_uniform(0.3, 3)))
    return sound


def melody(augmenter: Augmenter, length: int) -> Signal:
    beat = augmenter.samples(augmenter.log_uniform(0.1, 1.5))
    semitones = np.repeat(augmenter.random.integers(0, 15, length // beat + 1), beat)[:length]
    hz = augmenter.log_uniform(60, 600) * np.exp2(semitones / 12)
    partials, slope = augmenter.choice((1, 6, 12, 60)), augmenter.uniform(0.5, 2)
    voices = [
        oscillator(augmenter, float32(hz * 2 ** (step / 12)), partials, slope) for step in augmenter.choice(CHORDS)
    ]
    return float32(np.sum(voices, axis=0) * np.exp(-augmenter.uniform(0, 3) * (np.arange(length) % beat) / beat))


def ringing(augmenter: Augmenter, length: int) -> Signal:
    """A chord or a cymbal that is left to die away."""
    maker, slowest = (held, 0.2) if augmenter.chance(0.75) else (coloured, 0.6)
    return float32(maker(augmenter, length) * np.exp(-augmenter.log_uniform(slowest, 3) * augmenter.times(length)))


def recorded(augmenter: Augmenter, length: int) -> Signal:
    recording = augmenter.corpus.pick(augmenter.weighted({"music": 3, "solos": 1}), augmenter.random)
    return augmenter.excerpt(recording, length, augmenter.log_uniform(0.8, 1.25))


def over_drone(augmenter: Augmenter, length: int) -> Signal:
    """A pedal note that is heard alone before the tune, after it, or both."""
    tune = unit_rms(augmenter.choice((melody, recorded))(augmenter, length))
    share = np.arange(length) / length
    plays = (share > augmenter.choice((0, 0.3))) & (share < augmenter.choice((0.6, 1)))
    return float32(unit_rms(held(augmenter, length)) + gain(augmenter.uniform(-3, 20)) * tune * plays)


def dynamics(augmenter: Augmenter, length: int) -> Signal:
    """The gain of a passage that drops, suddenly or not, and stays there. It may have begun as softly."""
    times, ramp_seconds = augmenter.times(length), augmenter.log_uniform(0.002, 1)
    drop = augmenter.log_uniform(0.2, 0.6 * length / augmenter.rate)
    softness = ((times - drop) / ramp_seconds).clip(0, 1)
    if augmenter.chance(0.3):
        softness += ((0.6 * drop - times) / ramp_seconds).clip(0, 1)
    return float32(10 ** (augmenter.uniform(-40, -6) * softness / 20))


PASSAGES: dict[Maker, float] = {recorded: 9, held: 5, melody: 3, ringing: 1.5, over_drone: 1}


def fan(augmenter: Augmenter, length: int) -> Signal:
    """The tones of a motor and its blades, in a rush of air."""
    drift = augmenter.choice((0, augmenter.log_uniform(1e-4, 2e-3))) * augmenter.smooth_noise(
        length, augmenter.log_uniform(0.1, 0.7)
    )
    hz = float32(augmenter.log_uniform(35, 400) * np.exp2(drift))
    tones = oscillator(augmenter, hz, augmenter.choice((1, 3, 6, 20)), augmenter.uniform(0.3, 2))
    return float32(tones + gain(augmenter.uniform(-14, 6)) * coloured(augmenter, length))


def background(augmenter: Augmenter, length: int) -> Signal:
    recording = augmenter.corpus.pick(augmenter.weighted({"machines": 3, "ambience": 2, "places": 1}), augmenter.random)
    return augmenter.excerpt(recording, length, augmenter.log_uniform(0.8, 1.25))


NOISES: dict[Maker, float] = {Augmenter.white_noise: 1.5, coloured: 2, fan: 2.5, background: 5}


def long_tone(augmenter: Augmenter, length: int) -> Scene:
    """One note or chord in a noisy room, as in tuning or practice. It sounds before the room is heard alone."""
    noise = gain(-augmenter.uniform(0, 20)) * unit_rms(augmenter.weighted(NOISES)(augmenter, length))
    return Scene(unit_rms(held(augmenter, length)), float32(noise), np.ones(length, np.float32))


def piece(augmenter: Augmenter, length: int) -> Scene:
    music, level = np.zeros((2, length), np.float32)
    at = augmenter.samples(augmenter.log_uniform(0.5, 4)) if augmenter.chance(0.45) else 0
    while length - at > augmenter.rate:
        size = min(augmenter.samples(augmenter.log_uniform(1.5, 10)), length - at)
        maker = augmenter.weighted(PASSAGES)
        gains = np.full(size, gain(augmenter.uniform(-30, 0)) if at and augmenter.chance(0.4) else 1, np.float32)
        if augmenter.chance(0.35 if maker is held else 0.1):
            gains *= dynamics(augmenter, size)
        passage = augmenter.faded(
            maker(augmenter, size), augmenter.log_uniform(0.002, 0.2), augmenter.log_uniform(0.005, 0.5)
        )
        music[at : at + size], level[at : at + size] = gains * unit_rms(passage), gains
        at += size + augmenter.chance(0.45) * augmenter.samples(augmenter.log_uniform(0.3, 4))
    noise = np.zeros(length, np.float32)
    if augmenter.chance(0.75):
        snr_db = augmenter.uniform(3, 30) if augmenter.chance(0.75) else augmenter.uniform(30, 70)
        noise = gain(-snr_db) * unit_rms(augmenter.weighted(NOISES)(augmenter, length))
        if augmenter.chance(0.1):
            noise[augmenter.random.integers(length) :] *= gain(augmenter.uniform(-15, 10))
    return Scene(music, float32(noise), level)


def ensemble(augmenter: Augmenter, length: int) -> Scene:
    """Many parts in a hall, with no noise. They can be so dense that a lull has no tones."""
    sound = np.zeros(length, np.float32)
    for _ in range(2):
        part = unit_rms(recorded(augmenter, length))
        for _ in range(augmenter.random.integers(1, 5)):
            sound += np.roll(part, augmenter.random.integers(length))
    swell = np.exp(augmenter.uniform(0, 0.7) * augmenter.smooth_noise(length, augmenter.log_uniform(0.3, 2)))
    music = unit_rms(float32(np.add(*augmenter.in_room(float32(sound * swell)))))
    return Scene(music, np.zeros(length, np.float32), np.ones(length, np.float32))


def performance(augmenter: Augmenter, length: int) -> Scene:
    return (long_tone if augmenter.chance(0.1) else piece)(augmenter, length)


# How many of each are trained on.
SCENES: dict[Callable[[Augmenter, int], Scene], int] = {performance: 1500, ensemble: 400}
