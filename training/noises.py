"""The unwanted sound of a scene. Each maker gives one source, at any level."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import zoom
from scipy.signal import istft, stft

from .corpus import Signal
from .studio import Studio, add_at, gain, levelled, single

Maker = Callable[[Studio, int], Signal]


def recorded(shelf: str, most_speed: float) -> Maker:
    def make(studio: Studio, length: int) -> Signal:
        recording = studio.corpus.pick(shelf, studio.random)
        sound = studio.excerpt(recording, length, studio.around(1 / most_speed, most_speed))
        return studio.filtered(sound, studio.colour(studio.between(0, 6), studio.between(-3, 1.5)))

    return make


def white(studio: Studio, length: int) -> Signal:
    return studio.hiss(length)


def coloured(studio: Studio, length: int) -> Signal:
    """Steady, or swelling like traffic and wind, or beating like a rotor."""
    sound = studio.filtered(studio.hiss(length), studio.colour(studio.between(0, 8), studio.between(-8, 1)))
    if studio.chance(0.25):
        sound *= np.exp(studio.between(0.1, 0.7) * studio.wander(length, studio.around(0.3, 6)))
    if studio.chance(0.15):
        beat = 0.5 + 0.5 * np.sin(2 * np.pi * studio.around(4, 40) * studio.times(length))
        sound *= studio.between(0.1, 0.7) + beat ** studio.around(1, 6)
    return sound


def rumble(studio: Studio, length: int) -> Signal:
    """A car's cabin, wind or a building: bass, over a skirt of any steepness."""
    corner, order = studio.around(40, 250), studio.one_of((1, 1, 2, 2, 4))
    sound = studio.filtered(studio.hiss(length), lambda f: (1 + (f / corner) ** (2 * order)) ** -0.5 * f / (f + 10))
    return single(sound * np.exp(studio.one_of((0, 0.2, 0.6)) * studio.wander(length, studio.around(0.3, 4))))


def texture(studio: Studio, length: int) -> Signal:
    """Noise under a random landscape in time and frequency: scrapes, gusts, rustling and running water."""
    size = studio.samples(0.016)
    bins = stft(coloured(studio, length), nperseg=size)[2]
    knots = studio.random.standard_normal(
        (int(studio.around(2, 40)), int(studio.around(2, 40) * length / studio.rate) + 2)
    )
    depth = studio.between(0.4, 1.6) * zoom(knots, np.divide(bins.shape, knots.shape), order=1)
    return single(istft(bins * np.exp(single(depth)), nperseg=size)[1][:length])


def crackle(studio: Studio, length: int) -> Signal:
    """Many brief sounds at random times: rain, fire, frying and bubbles."""
    track = np.zeros(length, np.float32)
    middle, seconds, density = studio.around(400, 5000), studio.around(0.0005, 0.012), studio.around(3, 150)
    times = studio.times(studio.samples(5 * seconds))
    for _ in range(6):
        hz = min(middle * studio.around(0.4, 2.5), 0.3 * studio.rate) * (1 + studio.between(0, 0.05) * times / seconds)
        drop = np.sin(2 * np.pi * hz * times) + studio.around(0.03, 3) * studio.hiss(len(times))
        drop = single(drop * np.exp(-times / seconds))
        for at in studio.random.integers(length, size=1 + int(density * length / studio.rate / 6)):
            add_at(track, gain(studio.between(-20, 0)) * drop, at)
    return levelled(track) + gain(studio.between(-30, 3)) * levelled(coloured(studio, length))


def babble(studio: Studio, length: int) -> Signal:
    """Too many talkers, too far off, for any one of them to be the wanted one."""
    crowd = np.zeros(length, np.float32)
    for _ in range(studio.random.integers(3, 6)):
        talker = studio.excerpt(studio.corpus.pick("talk", studio.random), length, studio.around(0.85, 1.15))
        crowd += levelled(talker) + levelled(np.roll(talker, studio.random.integers(length // 5, 4 * length // 5)))
    return single(np.add(*studio.in_room(crowd))) if studio.chance(0.6) else crowd


def buzz(studio: Studio, hz: Signal, slope: float, roughness_db: float) -> Signal:
    """Harmonics that fall as the power `slope` of their number, each off that line by a random amount."""
    first = float(np.median(hz))
    levels = np.arange(1, 401) ** -slope * 10 ** (roughness_db * studio.random.standard_normal(400) / 20)
    if studio.chance(0.25):
        levels[1::2] *= gain(studio.between(-40, -10))
    if studio.chance(0.3):
        levels[studio.random.integers(1, 12) :] = 0
    return levelled(studio.filtered(studio.pulses(hz), lambda f: single(np.interp(f / first - 1, range(400), levels))))


def motor(studio: Studio, length: int) -> Signal:
    """Tones that hold their pitch as no singer does, with or without a rush of air."""
    sound = np.zeros(length, np.float32)
    for part in range(studio.one_of((1, 1, 2, 3))):
        hz = studio.one_of((50, 60, 100, 120)) if studio.chance(0.15) else studio.around(35, 700)
        if studio.chance(0.5 if part else 0.2):
            hz = studio.around(600, 0.4 * studio.rate)
        drift = studio.one_of((0, studio.around(1e-4, 1.5e-3))) * studio.wander(length, studio.around(0.1, 0.7))
        tone = buzz(studio, single(hz * np.exp2(drift)), studio.between(0.3, 2), studio.one_of((0, 4, 8)))
        sound += gain(studio.between(-15, 0)) * tone
    return levelled(sound) + studio.chance(0.65) * gain(studio.between(-25, 6)) * levelled(coloured(studio, length))


def fan(studio: Studio, length: int) -> Signal:
    """A motor in a rush of air, which no singer resembles."""
    return levelled(motor(studio, length)) + gain(studio.between(-6, 9)) * levelled(coloured(studio, length))


def mains(studio: Studio, length: int) -> Signal:
    hz = studio.one_of((50, 60, 100, 120)) * (1 + 0.0005 * studio.wander(length, 0.2))
    return buzz(studio, single(hz), studio.between(0.1, 1.5), studio.one_of((0, 4, 8)))


def buzz_of_rectifier(studio: Studio, length: int) -> Signal:
    """At twice the mains frequency, which the hum canceller leaves until it has heard talk."""
    hz = studio.one_of((100, 120)) * (1 + 0.001 * studio.wander(length, 0.2))
    return buzz(studio, single(hz), studio.between(0.5, 1.5), studio.one_of((0, 0, 3)))


def whistle(studio: Studio, length: int) -> Signal:
    """A tone above any singer's range, steady or wavering."""
    octaves = studio.around(1e-4, 0.02) * studio.wander(length, studio.around(0.3, 10))
    hz = studio.around(1900, 0.45 * studio.rate) * np.exp2(octaves)
    return single(np.sin(2 * np.pi * np.cumsum(hz, dtype=float) / studio.rate))


def drone(studio: Studio, length: int) -> Signal:
    """The motor that is most like a singer: one clear tone in a voice's range."""
    drift = studio.one_of((0, studio.around(1e-4, 1.5e-3))) * studio.wander(length, studio.around(0.1, 0.5))
    tone = buzz(
        studio,
        single(studio.around(120, studio.one_of((300, 1300, 1300))) * np.exp2(drift)),
        studio.between(0.6, 2),
        studio.one_of((0, 2, 5)),
    )
    return tone + studio.chance(0.5) * gain(studio.between(-40, -10)) * levelled(coloured(studio, length))


def siren(studio: Studio, length: int) -> Signal:
    """A wail, a yelp or two tones in turn, with the echoes of a street."""
    turns = studio.around(0.12, 5) * studio.times(length) + studio.random.random()
    ramp = np.abs(2 * (turns % 1) - 1)
    shape = studio.one_of((ramp, np.sqrt(ramp), np.sin(np.pi * ramp / 2) ** 2, turns % 1, np.round(ramp)))
    hz = studio.around(420, 1000) * studio.between(1.3, 2.6) ** shape
    sound = buzz(studio, single(np.minimum(hz, 0.45 * studio.rate)), studio.between(0.5, 3), 5)
    sound += studio.between(0, 0.8) * np.roll(sound, studio.samples(studio.around(0.02, 0.4)))
    return single(sound * np.exp(studio.between(0, 0.5) * studio.wander(length, studio.around(0.5, 8))))


def beeps(studio: Studio, length: int) -> Signal:
    hz = np.full(length, studio.around(300, min(5000, 0.4 * studio.rate)), np.float32)
    times = studio.times(length)
    on = (studio.around(0.6, 10) * times + studio.random.random()) % 1 < studio.between(0.25, 0.8)
    return single(buzz(studio, hz, studio.between(0.3, 3), 5) * on)


def strike(studio: Studio, modes: np.ndarray, seconds: float) -> Signal:
    times = studio.times(studio.samples(4 * seconds))
    ring = sum(studio.between(0.1, 1) * np.sin(2 * np.pi * hz * times) for hz in modes.tolist())
    click = studio.around(0.1, 4) * studio.hiss(len(times)) * np.exp(-times / studio.around(0.001, 0.015))
    return single(ring * np.exp(-times / seconds) + click)


def knocks(studio: Studio, length: int) -> Signal:
    """Struck things, from a dull tap to a ringing bell."""
    track = np.zeros(length, np.float32)
    lowest, seconds, gap = studio.around(45, 3000), studio.around(0.004, 0.2), studio.around(0.06, 1.3)
    things = [lowest * np.exp2(studio.random.uniform(0, 2.5, 4)) for _ in range(studio.one_of((1, 3, 8)))]
    sounds = [strike(studio, modes[modes < studio.rate / 2], seconds) for modes in things]
    at = studio.samples(studio.between(0, gap))
    while at < length:
        add_at(track, gain(studio.between(-12, 0)) * studio.one_of(sounds), at)
        at += studio.samples(gap * studio.around(0.4, 2))
    return studio.filtered(track, studio.colour(5, studio.between(-6, 0)))


def bumps(studio: Studio, length: int) -> Signal:
    """Single recorded knocks, often deepened to thuds, with nothing between them: steps, doors, a bumped desk."""
    speed = studio.around(0.35, 1.2)
    sound = studio.excerpt(studio.corpus.pick("clatter", studio.random), length, speed)
    track = np.zeros(length, np.float32)
    span, gap = studio.samples(0.7), studio.around(0.3, 1.5)
    at = studio.samples(studio.between(0, gap))
    while at < length:
        first = studio.random.integers(length - 2 * span)
        start = max(0, first + int(np.argmax(np.abs(sound[first : first + span]))) - studio.samples(0.012))
        decay = np.exp(-studio.times(span) / studio.around(0.03, 0.3))
        add_at(
            track, gain(studio.between(-8, 0)) * levelled(studio.faded(sound[start:][:span] * decay, 0.004, 0.1)), at
        )
        at += studio.samples(gap * studio.around(0.6, 1.6))
    return studio.filtered(track, studio.colour(4, studio.between(-11, 0)))


def chirps(studio: Studio, length: int) -> Signal:
    """Birds and squeaks."""
    pace = studio.around(3, 20)
    hz = np.minimum(studio.around(1900, 6000) * np.exp2(0.2 * studio.wander(length, 1.5 * pace)), 0.45 * studio.rate)
    loudness = (studio.wander(length, pace) - studio.between(0, 0.8)).clip(0)
    return single(np.sin(2 * np.pi * np.cumsum(hz, dtype=float) / studio.rate) * loudness)


def chiptune(studio: Studio, length: int) -> Signal:
    """Synthesiser parts on one beat."""
    track = np.zeros(length, np.float32)
    beat, key = studio.samples(studio.around(0.1, 0.4)), studio.around(55, 110)
    for octave in range(studio.random.integers(2, 5)):
        size = beat * studio.one_of((1, 1, 2, 4))
        steps = studio.random.choice((0, 2, 4, 5, 7, 9, 11, 12), length // size + 1)
        hz = single(np.repeat(key * 2 ** (octave + steps / 12), size)[:length])
        decay = np.exp(-studio.between(0, 4) * single(np.arange(length) % size) / size)
        track += levelled(studio.filtered(studio.pulses(hz), studio.colour(2, studio.between(-12, -5)))) * decay
    return track


SOURCES: dict[Maker, float] = {
    recorded("ambience", 1.4): 14,
    recorded("birds", 1.4): 3,
    recorded("places", 1.3): 20,
    recorded("machines", 1.6): 9,
    recorded("clatter", 1.5): 12,
    recorded("music", 1.3): 5,
    recorded("cries", 1.2): 4,
    recorded("alarms", 1.4): 1.5,
    white: 4,
    coloured: 9,
    rumble: 2,
    texture: 4,
    crackle: 3,
    babble: 8,
    fan: 3,
    mains: 3.5,
    whistle: 1.5,
    siren: 1.5,
    beeps: 1,
    knocks: 3,
    bumps: 4,
    chirps: 1.3,
    chiptune: 1,
}

# With `singing` off, much that has a pitch is noise too.
PITCHED: dict[Maker, float] = {
    recorded("music", 1.4): 10,
    recorded("solos", 1.5): 2,
    recorded("cries", 1.3): 5,
    recorded("alarms", 1.5): 2,
    motor: 6,
    drone: 10,
    siren: 5,
    beeps: 1,
    chiptune: 2,
}


def changed(studio: Studio, sound: Signal) -> Signal:
    """Switched on or off, or turned up or down, part of the way through."""
    when = studio.between(0.03, 0.5) * len(sound) / studio.rate
    share = np.clip((studio.times(len(sound)) - when) / studio.around(0.003, 0.6), 0, 1)
    least = studio.one_of((0, 0, gain(studio.between(-25, -6))))
    return single(sound * (least + (1 - least) * (share if studio.chance(0.8) else 1 - share)))


def noise(studio: Studio, length: int, lead: Maker | None = None) -> Signal:
    """One to three sources with an RMS of 1 in all, often over a faint steady floor."""
    total = np.zeros(length, np.float32)
    for part in range(1 if lead in (drone, buzz_of_rectifier) else studio.weighted({1: 6, 2: 3, 3: 1})):
        source = (lead if lead and part == 0 else studio.weighted(SOURCES))(studio, length)
        if studio.chance(0.15):
            source = single(np.add(*studio.in_room(source)))
        source = levelled(source) * gain(studio.between(-15, 0) if part else 0)
        total += changed(studio, source) if studio.chance(0.5 if lead and part == 0 else 0.12) else source
    if studio.chance(0.6 if lead else 0.3):
        total += gain(studio.between(-45, -12)) * levelled(studio.one_of((white, coloured, coloured))(studio, length))
    return levelled(total)
