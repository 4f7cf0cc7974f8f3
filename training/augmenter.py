"""Random signal generators and augmentations, at one sample rate and from one random stream."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.signal import fftconvolve

from .corpus import RATE, Corpus, Random, Recording, Signal

T = TypeVar("T")

# Reflections that come this soon after the direct sound are heard as part of it.
EARLY_SECONDS = 0.05


def float32(values: ArrayLike) -> Signal:
    return np.asarray(values, dtype=np.float32)


def gain(db: float) -> float:
    return float(10 ** (db / 20))


def rms(sound: Signal) -> float:
    return float(np.sqrt(np.dot(sound, sound) / max(len(sound), 1)))


def unit_rms(sound: Signal) -> Signal:
    return sound / np.float32(rms(sound) + 1e-20)


def resampled(sound: Signal, length: int) -> Signal:
    return float32(fft.irfft(fft.rfft(sound), length) * (length / len(sound)))


def add_at(track: Signal, sound: Signal, at: int) -> None:
    part = track[at : at + len(sound)]
    part += sound[: len(part)]


@dataclass
class Augmenter:
    corpus: Corpus
    random: Random
    rate: int

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def uniform(self, low: float, high: float) -> float:
        return self.random.uniform(low, high)

    def log_uniform(self, low: float, high: float) -> float:
        """Log-uniform."""
        return float(low * (high / low) ** self.random.random())

    def choice(self, options: Sequence[T]) -> T:
        return options[int(self.random.integers(len(options)))]

    def weighted(self, options: Mapping[T, float]) -> T:
        weights = np.array(list(options.values()))
        return list(options)[self.random.choice(len(weights), p=weights / weights.sum())]

    def samples(self, seconds: float) -> int:
        return max(1, round(seconds * self.rate))

    def times(self, length: int) -> Signal:
        return np.arange(length, dtype=np.float32) / np.float32(self.rate)

    def white_noise(self, length: int) -> Signal:
        return self.random.standard_normal(length, dtype=np.float32)

    def smooth_noise(self, length: int, hz: float) -> Signal:
        """Piecewise-linear noise of about unit variance, with `hz` breakpoints a second."""
        knots = self.random.standard_normal(int(length * hz / self.rate) + 3)
        return float32(np.interp(self.times(length) * hz + self.random.random(), np.arange(len(knots)), knots))

    def faded(self, sound: Signal, attack: float, release: float) -> Signal:
        times = self.times(len(sound))
        return float32(sound * np.minimum(1, np.minimum(times / attack, times[::-1] / release)))

    def filtered(self, sound: Signal, response: Callable[[Signal], ArrayLike]) -> Signal:
        """`response` gives the gain at frequencies in Hz."""
        size = fft.next_fast_len(len(sound) + self.samples(0.03), real=True)
        hz = float32(np.maximum(fft.rfftfreq(size, 1 / self.rate), 1))
        return float32(fft.irfft(fft.rfft(sound, size) * np.asarray(response(hz)), size)[: len(sound)])

    def colour(self, spread_db: float, tilt_db_per_octave: float = 0) -> Callable[[Signal], Signal]:
        """A smooth random frequency response."""
        octaves = np.linspace(-5, 5, self.random.integers(5, 14))
        db = spread_db * self.random.standard_normal(len(octaves)) + tilt_db_per_octave * np.maximum(octaves, -4)
        return lambda hz: np.exp(float32(np.interp(np.log2(hz / 1000), octaves, db * np.log(10) / 20)))

    def excerpt(self, recording: Recording, length: int, speed: float) -> Signal:
        """From a random place, played at `speed`. A short recording repeats."""
        size = fft.next_fast_len(length + 64, real=True)
        source, rate = recording.compact
        needed = fft.next_fast_len(round(size * speed * rate / self.rate), real=True)
        if len(source) <= needed:
            source = np.tile(np.concatenate([source, source[::-1]]), needed // (2 * len(source)) + 2)
        start = self.random.integers(len(source) - needed)
        return resampled(float32(source[start : start + needed]), size)[32 : 32 + length]

    def room_response(self) -> Signal:
        """A measured room impulse response, with random time stretch and direct-to-reverberant ratio."""
        measured = float32(self.corpus.pick("rooms", self.random).samples)
        padded = np.pad(measured, (0, fft.next_fast_len(len(measured)) - len(measured)))
        response = resampled(padded, fft.next_fast_len(int(len(padded) * self.uniform(0.8, 1.2) * self.rate / RATE)))
        response /= np.linalg.norm(response)
        if self.chance(0.5):
            response[self.samples(0.001)] += gain(self.uniform(-5, 15))
        return response

    def synthetic_room_response(self, direct_db: tuple[float, float] = (-10, 10)) -> Signal:
        """A direct sound, and noise that dies away, sooner in the treble than in the bass."""
        rt60 = self.log_uniform(0.2, 1.1)
        times = self.times(self.samples(rt60))
        hiss = self.white_noise(len(times)) * np.minimum(1, times / self.log_uniform(0.003, 0.02))
        corner = self.log_uniform(500, 4000)
        bass = self.filtered(float32(hiss), lambda f: 1 / (1 + (f / corner) ** 2))
        tail = bass * 1000 ** (-times / rt60) + (hiss - bass) * 1000 ** (-times / (rt60 * self.uniform(0.4, 1)))
        tail /= np.linalg.norm(tail)
        tail[0] += gain(self.uniform(*direct_db))
        return float32(tail)

    def in_room(self, sound: Signal, response: Signal | None = None) -> tuple[Signal, Signal]:
        """The sound's direct and early part, and its late part."""
        response = self.room_response() if response is None else response
        split = self.samples(EARLY_SECONDS)
        late = np.pad(fftconvolve(sound, response[split:]), (split, 0))
        return float32(fftconvolve(sound, response[:split])[: len(sound)]), float32(late[: len(sound)])

    def pulses(self, hz: Signal) -> Signal:
        """A band-limited impulse train at a time-varying pitch."""
        count = max(1, int(0.48 * self.rate / hz.max()))
        half_angle = np.pi * (np.cumsum(hz / self.rate, dtype=np.float64) % 1) + 1e-9
        return float32(np.sin((2 * count + 1) * half_angle) / np.sin(half_angle) - 1)
