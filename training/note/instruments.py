"""Single notes, recorded or synthetic. Each maker takes the pitch that is wanted and the longest that it may last."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.ndimage import uniform_filter1d

from ..corpus import RATE, Signal
from ..noises import strike
from ..studio import Studio, add_at, gain, levelled, resampled, single

Numbers = NDArray[np.float64]

TOP_HZ = 5800
MOST_PARTIALS = 44
# The modes of a free bar, a tuned one, a clamped tine and a kettledrum, over the one that is heard as the pitch.
BAR_MODES = ((1, 2.76, 5.4, 8.93), (1, 4, 9.9), (1, 3, 6.2), (1, 6.27, 17.5), (1, 5.3, 14))
DRUM_MODES = ((0.62, 1, 1.5, 1.69, 1.98, 2.45, 2.9, 3.3), (1, 1.5, 1.98, 2.45, 2.9))


class Note(NamedTuple):
    sound: Signal
    # The first partial, for the whole note or sample by sample.
    hz: float | Signal


Instrument = Callable[[float, int], Note]


def stiffest(hz: float) -> float:
    """As in dsp-as/pitch/stiff-string.ts."""
    return float(2e-3 * max(1, hz / 27.5) ** 0.68)


def summed(studio: Studio, hz: Signal, ratios: Numbers, envelope: Callable[[int], Signal | float]) -> Signal:
    turns = np.cumsum(hz / studio.rate, dtype=float)
    sound = np.zeros(len(hz), np.float32)
    for k, ratio in enumerate(ratios[ratios * hz.max() < 0.49 * studio.rate]):
        if k == 0 or ratio * hz[0] < TOP_HZ:
            phase = ratio * turns + studio.random.random()
            sound += envelope(k) * np.sin(np.float32(2 * np.pi) * single(phase - np.rint(phase)))
    return sound


def timbre(studio: Studio) -> Numbers:
    """The partials' levels, from nearly pure to bright, and with the gaps that mislead about the octave."""
    numbers = np.arange(1, MOST_PARTIALS + 1)
    db = -20 * studio.between(0.3, 2.2) * np.log10(numbers)
    db += studio.one_of((0, 2, 4, 6)) * studio.random.standard_normal(MOST_PARTIALS)
    if studio.chance(0.15):
        db[0] -= studio.between(5, 35)
    if studio.chance(0.2):
        db[studio.one_of((0, 1)) :: 2] -= studio.between(6, 22)
    if studio.chance(0.4):
        db[studio.one_of((1, 1, 1, 2, 3, 4, 6, 8, 8, 12, 16)) :] -= studio.one_of((30, 200))
    return np.asarray(10 ** (db / 20))


def with_thump(studio: Studio, sound: Signal, hz: float) -> Signal:
    """The knock of a hammer or a finger, and the ring of the body that it strikes. It may drown a high note."""
    treble = min(hz / 3000, 1)
    knock = strike(
        studio,
        studio.around(60, 500) * np.exp2(studio.random.uniform(0, 2.5, 5)),
        studio.around(0.01, 0.1 + 0.4 * treble),
    )
    knock = studio.filtered(knock, studio.colour(4, studio.between(-9, 0)))
    add_at(
        sound, single(gain(studio.between(-30, 0) + 20 * treble) * np.abs(sound).max() / np.abs(knock).max() * knock), 0
    )
    return sound


def strings(studio: Studio) -> Instrument:
    numbers = np.linspace(1, MOST_PARTIALS, MOST_PARTIALS)
    levels = timbre(studio) * (np.abs(np.sin(np.pi * numbers * studio.between(0.07, 0.3))) if studio.chance(0.6) else 1)
    stiffness = studio.one_of((studio.around(0.003, 0.1), studio.around(0.03, 0.7)))
    damping, body_hz, thumps = studio.around(0.4, 3), studio.around(15, 160), studio.chance(0.5)

    def pluck(hz: float, length: int) -> Note:
        stretch = stiffness * stiffest(hz)
        ratios = numbers * np.sqrt((1 + stretch * numbers**2) / (1 + stretch))
        sizes = levels * 10 ** (studio.random.normal(0, 0.1, MOST_PARTIALS)) / np.hypot(1, (body_hz / hz / ratios) ** 2)
        decays = damping * (hz / 200) ** studio.between(0, 0.8) * numbers ** studio.between(-0.2, 0.8)
        # An overtone may outlast the rest, and the note is still the same.
        decays *= np.exp(studio.one_of((0, 0.4, 0.8)) * studio.random.standard_normal(MOST_PARTIALS))
        if studio.chance(0.2):
            decays[studio.one_of((1, 1, 2, 3)) :: studio.one_of((2, 30))] *= studio.between(0.15, 0.5)
        times = studio.times(length)
        pitch = single(hz * (1 + studio.chance(0.3) * studio.around(0.001, 0.015) * np.exp(-5 * times)))
        tone = summed(studio, pitch, ratios, lambda k: float(sizes[k]) * np.exp(-float(decays[k]) * times))
        if studio.chance(0.25):
            twin = single(pitch * 2 ** (studio.around(0.3, 5) / 1200))
            tone += summed(studio, twin, ratios, lambda k: float(sizes[k]) * np.exp(-1.2 * float(decays[k]) * times))
        tone = studio.faded(tone, studio.around(0.0003, 0.006), 1e-4)
        return Note(with_thump(studio, tone, hz) if thumps else tone, hz)

    return pluck


def bars(studio: Studio, modes: tuple[tuple[float, ...], ...] = BAR_MODES) -> Instrument:
    ratios = np.array(studio.one_of(modes))
    ratios = np.where(ratios == 1, 1, ratios * np.exp(studio.random.normal(0, 0.008, len(ratios))))

    def hit(hz: float, length: int) -> Note:
        times = studio.times(length)
        sizes = np.where(ratios == 1, 1, 10 ** studio.random.uniform(-1, 0.1, len(ratios)))
        decays = studio.around(0.8, 8) * np.maximum(ratios, ratios**-5) ** studio.between(0.3, 1.5)
        pitch = np.full(length, hz, np.float32)
        tone = summed(studio, pitch, ratios, lambda k: float(sizes[k]) * np.exp(-float(decays[k]) * times))
        return Note(with_thump(studio, tone, hz), hz)

    return hit


def drums(studio: Studio) -> Instrument:
    return recorded("drum")(studio) if studio.chance(0.4) and studio.corpus.has("drum") else bars(studio, DRUM_MODES)


def winds(studio: Studio, is_steady: bool = False) -> Instrument:
    """Blown, bowed or electronic. Its partials speak one after another, over breath."""
    levels = timbre(studio)
    is_steady = is_steady or studio.chance(0.35)
    vibrato = studio.around(0.004, 0.06) * studio.chance(0.4)
    attack = studio.around(0.0003, 0.03) if is_steady else studio.around(0.01, 0.15)
    breath = 0 if is_steady else gain(studio.between(-45, -12))

    def blow(hz: float, length: int) -> Note:
        times = studio.times(length)
        octaves = vibrato * np.sin(2 * np.pi * (studio.between(4, 7) * times + studio.random.random()))
        if studio.chance(0.12):
            slide = studio.one_of((-1, 1)) * studio.around(0.03, 1.5)
            octaves += slide * np.clip(times - studio.between(-0.3, 1), 0, studio.around(0.2, 2))
        if not is_steady:
            octaves += studio.around(0.0005, 0.006) * studio.wander(length, 4)
            octaves += studio.random.normal(0, 0.02) * np.exp(-times / attack)
        pitch = single(np.clip(hz * np.exp2(octaves), 24.5, max(hz, 4500)))
        delays = attack * np.exp((not is_steady) * studio.random.normal(0, 0.6, MOST_PARTIALS))
        numbers = np.arange(1.0, MOST_PARTIALS + 1)
        tone = summed(studio, pitch, numbers, lambda k: float(levels[k]) * np.minimum(times / float(delays[k]), 1))
        if studio.chance(0.08):
            is_dipped = (times / studio.between(0.3, 1)) % 1 > studio.between(0.88, 0.97)
            tone *= single(np.where(is_dipped, gain(studio.between(-22, -6)), 1))
        if is_steady:
            return Note(tone, pitch)
        air = levelled(studio.filtered(studio.hiss(length), studio.colour(6, studio.between(-4, 1))))
        air *= breath * (1 + studio.between(0, 4) * np.exp(-times / attack))
        return Note(single((levelled(tone) + air) * np.exp(0.2 * studio.wander(length, 2))), pitch)

    return blow


def overblown(studio: Studio) -> Instrument:
    """A pipe in an upper register. The breath still sounds the lower one faintly, most of all as the note speaks."""
    pipe = studio.one_of((winds, recorded("held")))(studio)
    register = studio.one_of((2, 2, 2, 3))

    def blow(hz: float, length: int) -> Note:
        sound, pitch = pipe(hz, length)
        numbers = np.array([number for number in range(1, 9) if number % register], float)
        modes = numbers / register * np.exp(studio.random.normal(0, studio.one_of((0, 0.01)), len(numbers)))
        sizes = 10 ** (studio.random.normal(0, 0.2, len(modes))) / numbers ** studio.between(0, 1)
        flutter_hz = studio.around(3, 60)
        course = single(np.broadcast_to(pitch, len(sound)))
        ghost = summed(studio, course, modes, lambda k: float(sizes[k]) * (1 + studio.wander(len(sound), flutter_hz)))
        size = gain(studio.between(-48, -24)) + gain(studio.between(-35, -12)) * np.exp(
            -studio.times(len(sound)) / 0.08
        )
        loudness = np.sqrt(np.abs(uniform_filter1d(sound**2, studio.samples(0.08))))
        return Note(single(sound + size * loudness * levelled(ghost)), pitch)

    return blow


def recorded(shelf: str) -> Callable[[Studio], Instrument]:
    """Plays the nearest recordings of one instrument, as a sampler would. Without any, a synthetic one stands in."""

    def choose(studio: Studio) -> Instrument:
        if not studio.corpus.has(shelf):
            return winds(studio) if shelf == "held" else strings(studio)
        kind = studio.corpus.pick(shelf, studio.random).kind
        recordings = [recording for recording in studio.corpus.shelf(shelf) if recording.kind == kind]
        octaves = np.log2([recording.hz for recording in recordings])

        def play(hz: float, length: int) -> Note:
            hz *= 2.0 ** np.ceil(max(0, octaves.min() - 0.3 - np.log2(hz)))
            hz /= 2.0 ** np.ceil(max(0, np.log2(hz) - octaves.max() - 0.3))
            misses = np.abs(octaves - np.log2(hz)) + studio.random.uniform(0, 0.25, len(octaves))
            recording = recordings[int(np.argmin(misses))]
            step = hz / recording.hz * RATE / studio.rate
            source = single(recording.samples[: int(length * step)])
            size = fft.next_fast_len(len(source) + 512, real=True)
            played = fft.next_fast_len(round(size / step), real=True)
            sound = resampled(np.pad(source, (0, size - len(source))), played)[: len(source) * played // size]
            return Note(sound[:length], recording.hz * size / played * studio.rate / RATE)

        return play

    return choose


STRUCK = {strings: 9, recorded("struck"): 9, recorded("piano"): 8, bars: 1}
HELD = {winds: 5, recorded("held"): 6}
