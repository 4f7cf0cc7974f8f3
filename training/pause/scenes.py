"""Music with rests and large changes of level, in steady noise or in none."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..corpus import Signal
from ..studio import Studio, gain, levelled, single

Maker = Callable[[Studio, int], Signal]

TABLE_SIZE = 4096
CHORDS = ((0,), (0,), (0,), (0, 7), (0, 12), (0, 4, 7), (0, 3, 7), (0, 7, 12, 16), (0, 4, 7, 10, 14))


class Scene(NamedTuple):
    music: Signal
    noise: Signal
    # The RMS of the passage that each sample belongs to, or 0 in a rest.
    level: Signal


def oscillator(studio: Studio, hz: Signal, partials: int, slope: float) -> Signal:
    """Harmonics of a moving pitch that fall as the power `slope` of their number."""
    numbers = np.arange(1, max(1, min(partials, int(0.45 * studio.rate / hz.max()))) + 1)
    sizes = numbers**-slope * 10 ** (studio.one_of((0, 0.2)) * studio.random.standard_normal(len(numbers)))
    spectrum = np.append(0, sizes * np.exp(2j * np.pi * studio.random.random(len(numbers))))
    table = levelled(single(np.fft.irfft(spectrum, TABLE_SIZE)))
    return single(
        np.interp(
            np.cumsum(hz / studio.rate, dtype=float) % 1, np.linspace(0, 1, TABLE_SIZE + 1), np.append(table, table[0])
        )
    )


def coloured(studio: Studio, length: int) -> Signal:
    return levelled(studio.filtered(studio.hiss(length), studio.colour(studio.between(0, 6), studio.between(-8, 1))))


def held(studio: Studio, length: int) -> Signal:
    """A test tone, an organ, a synthesiser's pad or a wind: one note or chord that never ends."""
    root, partials, slope = studio.around(40, 1200), studio.one_of((1, 3, 6, 12, 60)), studio.between(0.5, 2)
    octaves = np.zeros(length, np.float32)
    if studio.chance(0.3):
        octaves += studio.around(0.002, 0.03) * np.sin(2 * np.pi * studio.between(4, 7) * studio.times(length))
    detunings = (0, studio.around(0.02, 0.2)) if studio.chance(0.2) else (0,)
    sound = np.zeros(length, np.float32)
    for semitones in np.add.outer(studio.one_of(CHORDS), detunings).flat:
        sound += oscillator(studio, single(root * np.exp2(octaves + semitones / 12)), partials, slope)
    if studio.chance(0.2):
        sound = levelled(sound) + gain(studio.between(-40, -18)) * coloured(studio, length)
    if studio.chance(0.25):
        sound *= np.exp(studio.between(0.02, 0.2) * studio.wander(length, studio.around(0.3, 3)))
    return sound


def melody(studio: Studio, length: int) -> Signal:
    beat = studio.samples(studio.around(0.1, 1.5))
    semitones = np.repeat(studio.random.integers(0, 15, length // beat + 1), beat)[:length]
    hz = studio.around(60, 600) * np.exp2(semitones / 12)
    partials, slope = studio.one_of((1, 6, 12, 60)), studio.between(0.5, 2)
    voices = [oscillator(studio, single(hz * 2 ** (step / 12)), partials, slope) for step in studio.one_of(CHORDS)]
    return single(np.sum(voices, axis=0) * np.exp(-studio.between(0, 3) * (np.arange(length) % beat) / beat))


def ringing(studio: Studio, length: int) -> Signal:
    """A chord or a cymbal that is left to die away."""
    maker, slowest = (held, 0.2) if studio.chance(0.75) else (coloured, 0.6)
    return single(maker(studio, length) * np.exp(-studio.around(slowest, 3) * studio.times(length)))


def recorded(studio: Studio, length: int) -> Signal:
    recording = studio.corpus.pick(studio.weighted({"music": 3, "solos": 1}), studio.random)
    return studio.excerpt(recording, length, studio.around(0.8, 1.25))


def over_drone(studio: Studio, length: int) -> Signal:
    """A pedal note that is heard alone before the tune, after it, or both."""
    tune = levelled(studio.one_of((melody, recorded))(studio, length))
    share = np.arange(length) / length
    plays = (share > studio.one_of((0, 0.3))) & (share < studio.one_of((0.6, 1)))
    return single(levelled(held(studio, length)) + gain(studio.between(-3, 20)) * tune * plays)


def dynamics(studio: Studio, length: int) -> Signal:
    """The gain of a passage that drops, suddenly or not, and stays there. It may have begun as softly."""
    times, ramp_seconds = studio.times(length), studio.around(0.002, 1)
    drop = studio.around(0.2, 0.6 * length / studio.rate)
    softness = ((times - drop) / ramp_seconds).clip(0, 1)
    if studio.chance(0.3):
        softness += ((0.6 * drop - times) / ramp_seconds).clip(0, 1)
    return single(10 ** (studio.between(-40, -6) * softness / 20))


PASSAGES: dict[Maker, float] = {recorded: 9, held: 5, melody: 3, ringing: 1.5, over_drone: 1}


def fan(studio: Studio, length: int) -> Signal:
    """The tones of a motor and its blades, in a rush of air."""
    drift = studio.one_of((0, studio.around(1e-4, 2e-3))) * studio.wander(length, studio.around(0.1, 0.7))
    hz = single(studio.around(35, 400) * np.exp2(drift))
    tones = oscillator(studio, hz, studio.one_of((1, 3, 6, 20)), studio.between(0.3, 2))
    return single(tones + gain(studio.between(-14, 6)) * coloured(studio, length))


def background(studio: Studio, length: int) -> Signal:
    recording = studio.corpus.pick(studio.weighted({"machines": 3, "ambience": 2, "places": 1}), studio.random)
    return studio.excerpt(recording, length, studio.around(0.8, 1.25))


NOISES: dict[Maker, float] = {Studio.hiss: 1.5, coloured: 2, fan: 2.5, background: 5}


def long_tone(studio: Studio, length: int) -> Scene:
    """One note or chord in a noisy room, as in tuning or practice. It sounds before the room is heard alone."""
    noise = gain(-studio.between(0, 20)) * levelled(studio.weighted(NOISES)(studio, length))
    return Scene(levelled(held(studio, length)), single(noise), np.ones(length, np.float32))


def piece(studio: Studio, length: int) -> Scene:
    music, level = np.zeros((2, length), np.float32)
    at = studio.samples(studio.around(0.5, 4)) if studio.chance(0.45) else 0
    while length - at > studio.rate:
        size = min(studio.samples(studio.around(1.5, 10)), length - at)
        maker = studio.weighted(PASSAGES)
        gains = np.full(size, gain(studio.between(-30, 0)) if at and studio.chance(0.4) else 1, np.float32)
        if studio.chance(0.35 if maker is held else 0.1):
            gains *= dynamics(studio, size)
        passage = studio.faded(maker(studio, size), studio.around(0.002, 0.2), studio.around(0.005, 0.5))
        music[at : at + size], level[at : at + size] = gains * levelled(passage), gains
        at += size + studio.chance(0.45) * studio.samples(studio.around(0.3, 4))
    noise = np.zeros(length, np.float32)
    if studio.chance(0.75):
        snr_db = studio.between(3, 30) if studio.chance(0.75) else studio.between(30, 70)
        noise = gain(-snr_db) * levelled(studio.weighted(NOISES)(studio, length))
        if studio.chance(0.1):
            noise[studio.random.integers(length) :] *= gain(studio.between(-15, 10))
    return Scene(music, single(noise), level)


def ensemble(studio: Studio, length: int) -> Scene:
    """Many parts in a hall, with no noise. They can be so dense that a lull has no tones."""
    sound = np.zeros(length, np.float32)
    for _ in range(2):
        part = levelled(recorded(studio, length))
        for _ in range(studio.random.integers(1, 5)):
            sound += np.roll(part, studio.random.integers(length))
    swell = np.exp(studio.between(0, 0.7) * studio.wander(length, studio.around(0.3, 2)))
    music = levelled(single(np.add(*studio.in_room(single(sound * swell)))))
    return Scene(music, np.zeros(length, np.float32), np.ones(length, np.float32))


def performance(studio: Studio, length: int) -> Scene:
    return (long_tone if studio.chance(0.1) else piece)(studio, length)


# How many of each are trained on.
SCENES: dict[Callable[[Studio, int], Scene], int] = {performance: 1500, ensemble: 400}
