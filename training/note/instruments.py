"""Single notes, recorded or synthetic. Each maker takes the pitch that is wanted and the longest that it may last."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.ndimage import uniform_filter1d

from ..augmenter import Augmenter, add_at, float32, gain, resampled, unit_rms
from ..corpus import Signal
from ..noises import strike
from ..voices import sung_pitch, vowel

Numbers = NDArray[np.float64]

TOP_HZ = 5800
MAX_PARTIALS = 44
# The modes of a free bar, a tuned one, a clamped tine and a kettledrum, over the one that is heard as the pitch.
BAR_MODES = ((1, 2.76, 5.4, 8.93), (1, 4, 9.9), (1, 3, 6.2), (1, 6.27, 17.5), (1, 5.3, 14))
DRUM_MODES = ((0.62, 1, 1.5, 1.69, 1.98, 2.45, 2.9, 3.3), (1, 1.5, 1.98, 2.45, 2.9), (1, 1.49, 1.96, 2.42))


class Note(NamedTuple):
    sound: Signal
    # The first partial, for the whole note or sample by sample.
    hz: float | Signal


Instrument = Callable[[float, int], Note]


def max_inharmonicity(hz: float) -> float:
    """As in dsp-as/note/stiff-string.ts."""
    return float(2e-3 * max(1, hz / 27.5) ** 0.68)


def summed(augmenter: Augmenter, hz: Signal, ratios: Numbers, envelope: Callable[[int], Signal | float]) -> Signal:
    turns = np.cumsum(hz / augmenter.rate, dtype=float)
    sound = np.zeros(len(hz), np.float32)
    for k, ratio in enumerate(ratios[ratios * hz.max() < 0.49 * augmenter.rate]):
        if k == 0 or ratio * hz[0] < TOP_HZ:
            phase = ratio * turns + augmenter.random.random()
            sound += envelope(k) * np.sin(np.float32(2 * np.pi) * float32(phase - np.rint(phase)))
    return sound


def timbre(augmenter: Augmenter) -> Numbers:
    """The partials' levels, from nearly pure to bright, and with the gaps that mislead about the octave."""
    numbers = np.arange(1, MAX_PARTIALS + 1)
    db = -20 * augmenter.uniform(0.3, 2.2) * np.log10(numbers)
    db += augmenter.choice((0, 2, 4, 6)) * augmenter.random.standard_normal(MAX_PARTIALS)
    if augmenter.chance(0.15):
        db[0] -= augmenter.uniform(5, 35)
    if augmenter.chance(0.2):
        db[augmenter.choice((0, 1)) :: 2] -= augmenter.uniform(6, 22)
    if augmenter.chance(0.4):
        db[augmenter.choice((1, 1, 1, 2, 3, 4, 6, 8, 8, 12, 16)) :] -= augmenter.choice((30, 200))
    return np.asarray(10 ** (db / 20))


def with_thump(augmenter: Augmenter, sound: Signal, hz: float) -> Signal:
    """The knock of a hammer or a finger, and the ring of the body that it strikes. It may drown a high note."""
    treble = min(hz / 3000, 1)
    knock = strike(
        augmenter,
        augmenter.log_uniform(60, 500) * np.exp2(augmenter.random.uniform(0, 2.5, 5)),
        augmenter.log_uniform(0.01, 0.1 + 0.4 * treble),
    )
    knock = augmenter.filtered(knock, augmenter.colour(4, augmenter.uniform(-9, 0)))
    add_at(
        sound,
        float32(gain(augmenter.uniform(-30, 0) + 20 * treble) * np.abs(sound).max() / np.abs(knock).max() * knock),
        0,
    )
    return sound


def strings(augmenter: Augmenter) -> Instrument:
    numbers = np.linspace(1, MAX_PARTIALS, MAX_PARTIALS)
    levels = timbre(augmenter) * (
        np.abs(np.sin(np.pi * numbers * augmenter.uniform(0.07, 0.3))) if augmenter.chance(0.6) else 1
    )
    stiffness = augmenter.choice((augmenter.log_uniform(0.003, 0.1), augmenter.log_uniform(0.03, 0.7)))
    damping, body_hz, thumps = augmenter.log_uniform(0.4, 3), augmenter.log_uniform(15, 160), augmenter.chance(0.5)

    def pluck(hz: float, length: int) -> Note:
        inharmonicity = stiffness * max_inharmonicity(hz)
        ratios = numbers * np.sqrt((1 + inharmonicity * numbers**2) / (1 + inharmonicity))
        sizes = (
            levels * 10 ** (augmenter.random.normal(0, 0.1, MAX_PARTIALS)) / np.hypot(1, (body_hz / hz / ratios) ** 2)
        )
        decays = damping * (hz / 200) ** augmenter.uniform(0, 0.8) * numbers ** augmenter.uniform(-0.2, 0.8)
        # An overtone may outlast the rest, and the note is still the same.
        decays *= np.exp(augmenter.choice((0, 0.4, 0.8)) * augmenter.random.standard_normal(MAX_PARTIALS))
        if augmenter.chance(0.2):
            decays[augmenter.choice((1, 1, 2, 3)) :: augmenter.choice((2, 30))] *= augmenter.uniform(0.15, 0.5)
        times = augmenter.times(length)
        pitch = float32(hz * (1 + augmenter.chance(0.3) * augmenter.log_uniform(0.001, 0.015) * np.exp(-5 * times)))
        tone = summed(augmenter, pitch, ratios, lambda k: float(sizes[k]) * np.exp(-float(decays[k]) * times))
        if augmenter.chance(0.25):
            twin = float32(pitch * 2 ** (augmenter.log_uniform(0.3, 5) / 1200))
            tone += summed(augmenter, twin, ratios, lambda k: float(sizes[k]) * np.exp(-1.2 * float(decays[k]) * times))
        tone = augmenter.faded(tone, augmenter.log_uniform(0.0003, 0.006), 1e-4)
        return Note(with_thump(augmenter, tone, hz) if thumps else tone, hz)

    return pluck


def bars(augmenter: Augmenter, modes: tuple[tuple[float, ...], ...] = BAR_MODES) -> Instrument:
    ratios = np.array(augmenter.choice(modes))
    ratios = np.where(ratios == 1, 1, ratios * np.exp(augmenter.random.normal(0, 0.008, len(ratios))))

    def hit(hz: float, length: int) -> Note:
        times = augmenter.times(length)
        sizes = np.where(ratios == 1, 1, 10 ** augmenter.random.uniform(-1, 0.1, len(ratios)))
        decays = augmenter.log_uniform(0.8, 8) * np.maximum(ratios, ratios**-5) ** augmenter.uniform(0.3, 1.5)
        pitch = np.full(length, hz, np.float32)
        tone = summed(augmenter, pitch, ratios, lambda k: float(sizes[k]) * np.exp(-float(decays[k]) * times))
        return Note(with_thump(augmenter, tone, hz) if augmenter.chance(0.8) else tone, hz)

    return hit


def drums(augmenter: Augmenter) -> Instrument:
    return (
        recorded("drum")(augmenter)
        if augmenter.chance(0.4) and augmenter.corpus.has("drum")
        else bars(augmenter, DRUM_MODES)
    )


def winds(augmenter: Augmenter, is_steady: bool = False) -> Instrument:
    """Blown, bowed or electronic. Its partials speak one after another, over breath."""
    levels = timbre(augmenter)
    is_steady = is_steady or augmenter.chance(0.35)
    vibrato = augmenter.log_uniform(0.004, 0.06) * augmenter.chance(0.4)
    attack = augmenter.log_uniform(0.0003, 0.03) if is_steady else augmenter.log_uniform(0.01, 0.15)
    breath = 0 if is_steady else gain(augmenter.uniform(-45, -12))

    def blow(hz: float, length: int) -> Note:
        times = augmenter.times(length)
        octaves = vibrato * np.sin(2 * np.pi * (augmenter.uniform(4, 7) * times + augmenter.random.random()))
        if augmenter.chance(0.12):
            slide = augmenter.choice((-1, 1)) * augmenter.log_uniform(0.03, 1.5)
            octaves += slide * np.clip(times - augmenter.uniform(-0.3, 1), 0, augmenter.log_uniform(0.2, 2))
        if not is_steady:
            octaves += augmenter.log_uniform(0.0005, 0.006) * augmenter.smooth_noise(length, 4)
            octaves += augmenter.random.normal(0, 0.02) * np.exp(-times / attack)
        pitch = float32(np.clip(hz * np.exp2(octaves), 24.5, max(hz, 4500)))
        delays = attack * np.exp((not is_steady) * augmenter.random.normal(0, 0.6, MAX_PARTIALS))
        numbers = np.arange(1.0, MAX_PARTIALS + 1)
        tone = summed(augmenter, pitch, numbers, lambda k: float(levels[k]) * np.minimum(times / float(delays[k]), 1))
        if augmenter.chance(0.08):
            is_dipped = (times / augmenter.uniform(0.3, 1)) % 1 > augmenter.uniform(0.88, 0.97)
            tone *= float32(np.where(is_dipped, gain(augmenter.uniform(-22, -6)), 1))
        if is_steady:
            return Note(tone, pitch)
        air = unit_rms(augmenter.filtered(augmenter.white_noise(length), augmenter.colour(6, augmenter.uniform(-4, 1))))
        air *= breath * (1 + augmenter.uniform(0, 4) * np.exp(-times / attack))
        return Note(float32((unit_rms(tone) + air) * np.exp(0.2 * augmenter.smooth_noise(length, 2))), pitch)

    return blow


def thin_strings(augmenter: Augmenter) -> Instrument:
    """A string on a body that is too small for it: little of the first partial, and a resonance on an overtone."""
    numbers = np.arange(1.0, augmenter.log_uniform(6, 20))
    db = -20 * augmenter.uniform(0.2, 1.2) * np.log10(numbers) + augmenter.random.normal(0, 3, len(numbers))
    db[0] -= augmenter.uniform(10, 40)
    db[augmenter.choice((1, 2, 3, 4))] += augmenter.uniform(6, 20)
    decays = augmenter.log_uniform(0.5, 3) * numbers ** augmenter.uniform(0, 0.6)

    def pluck(hz: float, length: int) -> Note:
        times, pitch = augmenter.times(length), np.full(length, hz, np.float32)
        return Note(summed(augmenter, pitch, numbers, lambda k: gain(db[k]) * np.exp(-float(decays[k]) * times)), hz)

    return pluck


def sawtooth(augmenter: Augmenter) -> Instrument:
    """A synthesiser's tone: partials that fall evenly, and no attack."""
    numbers, slope = np.arange(1.0, augmenter.log_uniform(5, MAX_PARTIALS)), augmenter.uniform(0.7, 1.4)

    def play(hz: float, length: int) -> Note:
        return Note(summed(augmenter, np.full(length, hz, np.float32), numbers, lambda k: (k + 1) ** -slope), hz)

    return play


def singer(augmenter: Augmenter) -> Instrument:
    tract, slope = augmenter.uniform(0.92, 1.25), augmenter.uniform(0.5, 2)
    steadiness, vibrato = augmenter.log_uniform(0.0015, 0.008), augmenter.log_uniform(0.004, 0.04)

    def sing(hz: float, length: int) -> Note:
        pitch = sung_pitch(augmenter, length, hz, hz, steadiness, vibrato)
        sound = vowel(augmenter, pitch, tract, slope, gain(augmenter.uniform(-45, -20)))
        return Note(augmenter.faded(sound, 0.04, 1e-4), pitch)

    return sing


def overblown(augmenter: Augmenter) -> Instrument:
    """A pipe in an upper register. The breath still sounds the lower one faintly, most of all as the note speaks."""
    pipe = augmenter.choice((winds, recorded("held")))(augmenter)
    register = augmenter.choice((2, 2, 2, 3))

    def blow(hz: float, length: int) -> Note:
        sound, pitch = pipe(hz, length)
        numbers = np.array([number for number in range(1, 9) if number % register], float)
        modes = numbers / register * np.exp(augmenter.random.normal(0, augmenter.choice((0, 0.01)), len(numbers)))
        sizes = 10 ** (augmenter.random.normal(0, 0.2, len(modes))) / numbers ** augmenter.uniform(0, 1)
        flutter_hz = augmenter.log_uniform(3, 60)
        course = float32(np.broadcast_to(pitch, len(sound)))
        ghost = summed(
            augmenter, course, modes, lambda k: float(sizes[k]) * (1 + augmenter.smooth_noise(len(sound), flutter_hz))
        )
        size = gain(augmenter.uniform(-48, -24)) + gain(augmenter.uniform(-35, -12)) * np.exp(
            -augmenter.times(len(sound)) / 0.08
        )
        loudness = np.sqrt(np.abs(uniform_filter1d(sound**2, augmenter.samples(0.08))))
        return Note(float32(sound + size * loudness * unit_rms(ghost)), pitch)

    return blow


def recorded(category: str) -> Callable[[Augmenter], Instrument]:
    """Plays the nearest recordings of one instrument, as a sampler would. Without any, a synthetic one stands in."""

    def choose(augmenter: Augmenter) -> Instrument:
        if not augmenter.corpus.has(category):
            return winds(augmenter) if category == "held" else strings(augmenter)
        kind = augmenter.corpus.pick(category, augmenter.random).kind
        recordings = [recording for recording in augmenter.corpus.category(category) if recording.kind == kind]
        octaves = np.log2([recording.hz for recording in recordings])

        def play(hz: float, length: int) -> Note:
            hz *= 2.0 ** np.ceil(max(0, octaves.min() - 0.3 - np.log2(hz)))
            hz /= 2.0 ** np.ceil(max(0, np.log2(hz) - octaves.max() - 0.3))
            misses = np.abs(octaves - np.log2(hz)) + augmenter.random.uniform(0, 0.25, len(octaves))
            recording = recordings[int(np.argmin(misses))]
            samples, rate = recording.compact
            step = hz / recording.hz * rate / augmenter.rate
            source = float32(samples[: int(length * step)])
            size = fft.next_fast_len(len(source) + 512, real=True)
            played = fft.next_fast_len(round(size / step), real=True)
            sound = resampled(np.pad(source, (0, size - len(source))), played)[: len(source) * played // size]
            return Note(sound[:length], recording.hz * size / played * augmenter.rate / rate)

        return play

    return choose


STRUCK = {strings: 9, recorded("struck"): 9, recorded("piano"): 8, bars: 1}
HELD = {winds: 5, recorded("held"): 6}
