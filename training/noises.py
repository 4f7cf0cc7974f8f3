"""Noise sources for the scenes. Each maker gives one, at any level."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import zoom
from scipy.signal import istft, stft

from .augmenter import Augmenter, add_at, float32, gain, unit_rms
from .corpus import Signal

Maker = Callable[[Augmenter, int], Signal]


def recorded(category: str, max_speed: float) -> Maker:
    def make(augmenter: Augmenter, length: int) -> Signal:
        recording = augmenter.corpus.pick(category, augmenter.random)
        sound = augmenter.excerpt(recording, length, augmenter.log_uniform(1 / max_speed, max_speed))
        return augmenter.filtered(sound, augmenter.colour(augmenter.uniform(0, 6), augmenter.uniform(-3, 1.5)))

    return make


def white(augmenter: Augmenter, length: int) -> Signal:
    return augmenter.white_noise(length)


def coloured(augmenter: Augmenter, length: int) -> Signal:
    """Steady, or swelling like traffic and wind, or beating like a rotor."""
    sound = augmenter.filtered(
        augmenter.white_noise(length), augmenter.colour(augmenter.uniform(0, 8), augmenter.uniform(-8, 1))
    )
    if augmenter.chance(0.25):
        sound *= np.exp(augmenter.uniform(0.1, 0.7) * augmenter.smooth_noise(length, augmenter.log_uniform(0.3, 6)))
    if augmenter.chance(0.15):
        beat = 0.5 + 0.5 * np.sin(2 * np.pi * augmenter.log_uniform(4, 40) * augmenter.times(length))
        sound *= augmenter.uniform(0.1, 0.7) + beat ** augmenter.log_uniform(1, 6)
    return sound


def rumble(augmenter: Augmenter, length: int) -> Signal:
    """A car's cabin, wind or a building: low-pass noise, of a random corner and order."""
    corner, order = augmenter.log_uniform(40, 250), augmenter.choice((1, 1, 2, 2, 4))
    sound = augmenter.filtered(
        augmenter.white_noise(length), lambda f: (1 + (f / corner) ** (2 * order)) ** -0.5 * f / (f + 10)
    )
    return float32(
        sound * np.exp(augmenter.choice((0, 0.2, 0.6)) * augmenter.smooth_noise(length, augmenter.log_uniform(0.3, 4)))
    )


def texture(augmenter: Augmenter, length: int) -> Signal:
    """Noise with a random time-frequency envelope: scrapes, gusts, rustling and running water."""
    size = augmenter.samples(0.016)
    bins = stft(coloured(augmenter, length), nperseg=size)[2]
    knots = augmenter.random.standard_normal(
        (int(augmenter.log_uniform(2, 40)), int(augmenter.log_uniform(2, 40) * length / augmenter.rate) + 2)
    )
    depth = augmenter.uniform(0.4, 1.6) * zoom(knots, np.divide(bins.shape, knots.shape), order=1)
    return float32(istft(bins * np.exp(float32(depth)), nperseg=size)[1][:length])


def crackle(augmenter: Augmenter, length: int) -> Signal:
    """Many brief sounds at random times: rain, fire, frying and bubbles."""
    track = np.zeros(length, np.float32)
    middle, seconds, density = (
        augmenter.log_uniform(400, 5000),
        augmenter.log_uniform(0.0005, 0.012),
        augmenter.log_uniform(3, 150),
    )
    times = augmenter.times(augmenter.samples(5 * seconds))
    for _ in range(6):
        hz = min(middle * augmenter.log_uniform(0.4, 2.5), 0.3 * augmenter.rate) * (
            1 + augmenter.uniform(0, 0.05) * times / seconds
        )
        drop = np.sin(2 * np.pi * hz * times) + augmenter.log_uniform(0.03, 3) * augmenter.white_noise(len(times))
        drop = float32(drop * np.exp(-times / seconds))
        for at in augmenter.random.integers(length, size=1 + int(density * length / augmenter.rate / 6)):
            add_at(track, gain(augmenter.uniform(-20, 0)) * drop, at)
    return unit_rms(track) + gain(augmenter.uniform(-30, 3)) * unit_rms(coloured(augmenter, length))


def babble(augmenter: Augmenter, length: int) -> Signal:
    """Too many talkers, too far off, for any one of them to be the wanted one."""
    crowd = np.zeros(length, np.float32)
    for _ in range(augmenter.random.integers(3, 6)):
        talker = augmenter.excerpt(
            augmenter.corpus.pick("talk", augmenter.random), length, augmenter.log_uniform(0.85, 1.15)
        )
        crowd += unit_rms(talker) + unit_rms(np.roll(talker, augmenter.random.integers(length // 5, 4 * length // 5)))
    return float32(np.add(*augmenter.in_room(crowd))) if augmenter.chance(0.6) else crowd


def far_talkers(augmenter: Augmenter, length: int, count: int, spread_db: float) -> Signal:
    """Each at a level of its own, and all far enough off that the room's tail outweighs their direct sound."""
    voices = np.zeros(length, np.float32)
    for _ in range(count):
        recording = augmenter.corpus.pick("talk", augmenter.random)
        talker = augmenter.excerpt(recording, length, augmenter.log_uniform(0.85, 1.3))
        voices += gain(augmenter.uniform(-spread_db, 0)) * talker * np.exp(0.5 * augmenter.smooth_noise(length, 1))
    response = augmenter.synthetic_room_response(direct_db=(-18, -3)) if augmenter.chance(0.7) else None
    return unit_rms(float32(np.add(*augmenter.in_room(voices, response))))


def cafe(augmenter: Augmenter, length: int) -> Signal:
    """A busy room or square: a murmur, nearer talkers who stand out of it now and then, dishes, and ventilation."""
    murmur = far_talkers(augmenter, length, 3, 3)
    murmur = unit_rms(float32(sum(np.roll(murmur, at) for at in augmenter.random.integers(length, size=5))))
    nearer = far_talkers(augmenter, length, int(augmenter.random.integers(1, 5)), 10)
    sound = murmur + gain(augmenter.uniform(-10, 3)) * nearer
    if augmenter.chance(0.6):
        dishes = augmenter.excerpt(
            augmenter.corpus.pick("clatter", augmenter.random), length, augmenter.log_uniform(0.8, 1.2)
        )
        sound += gain(augmenter.uniform(-18, -2)) * unit_rms(float32(np.add(*augmenter.in_room(dishes))))
    sound += gain(augmenter.uniform(-15, 5)) * unit_rms(augmenter.choice((coloured, rumble))(augmenter, length))
    return augmenter.filtered(sound, augmenter.colour(augmenter.uniform(0, 4), augmenter.uniform(-3, 1.5)))


def buzz(augmenter: Augmenter, hz: Signal, slope: float, roughness_db: float) -> Signal:
    """Harmonics that fall as the power `slope` of their number, each off that line by a random amount."""
    first = float(np.median(hz))
    levels = np.arange(1, 401) ** -slope * 10 ** (roughness_db * augmenter.random.standard_normal(400) / 20)
    if augmenter.chance(0.25):
        levels[1::2] *= gain(augmenter.uniform(-40, -10))
    if augmenter.chance(0.3):
        levels[augmenter.random.integers(1, 12) :] = 0
    return unit_rms(
        augmenter.filtered(augmenter.pulses(hz), lambda f: float32(np.interp(f / first - 1, range(400), levels)))
    )


def motor(augmenter: Augmenter, length: int) -> Signal:
    """Tones that hold their pitch as no singer does, with or without a rush of air."""
    sound = np.zeros(length, np.float32)
    for part in range(augmenter.choice((1, 1, 2, 3))):
        hz = augmenter.choice((50, 60, 100, 120)) if augmenter.chance(0.15) else augmenter.log_uniform(35, 700)
        if augmenter.chance(0.5 if part else 0.2):
            hz = augmenter.log_uniform(600, 0.4 * augmenter.rate)
        drift = augmenter.choice((0, augmenter.log_uniform(1e-4, 1.5e-3))) * augmenter.smooth_noise(
            length, augmenter.log_uniform(0.1, 0.7)
        )
        tone = buzz(augmenter, float32(hz * np.exp2(drift)), augmenter.uniform(0.3, 2), augmenter.choice((0, 4, 8)))
        sound += gain(augmenter.uniform(-15, 0)) * tone
    return unit_rms(sound) + augmenter.chance(0.65) * gain(augmenter.uniform(-25, 6)) * unit_rms(
        coloured(augmenter, length)
    )


def fan(augmenter: Augmenter, length: int) -> Signal:
    """A motor in a rush of air, which no singer resembles."""
    return unit_rms(motor(augmenter, length)) + gain(augmenter.uniform(-6, 9)) * unit_rms(coloured(augmenter, length))


def mains(augmenter: Augmenter, length: int) -> Signal:
    hz = augmenter.choice((50, 60, 100, 120)) * (1 + 0.0005 * augmenter.smooth_noise(length, 0.2))
    return buzz(augmenter, float32(hz), augmenter.uniform(0.1, 1.5), augmenter.choice((0, 4, 8)))


def rectifier_buzz(augmenter: Augmenter, length: int) -> Signal:
    """At twice the mains frequency, which the hum canceller leaves until it detects speech."""
    hz = augmenter.choice((100, 120)) * (1 + 0.001 * augmenter.smooth_noise(length, 0.2))
    return buzz(augmenter, float32(hz), augmenter.uniform(0.5, 1.5), augmenter.choice((0, 0, 3)))


def whistle(augmenter: Augmenter, length: int) -> Signal:
    """A tone above any singer's range, steady or wavering."""
    octaves = augmenter.log_uniform(1e-4, 0.02) * augmenter.smooth_noise(length, augmenter.log_uniform(0.3, 10))
    hz = augmenter.log_uniform(1900, 0.45 * augmenter.rate) * np.exp2(octaves)
    return float32(np.sin(2 * np.pi * np.cumsum(hz, dtype=float) / augmenter.rate))


def drone(augmenter: Augmenter, length: int) -> Signal:
    """The motor that is most like a singer: one clear tone in a voice's range."""
    drift = augmenter.choice((0, augmenter.log_uniform(1e-4, 1.5e-3))) * augmenter.smooth_noise(
        length, augmenter.log_uniform(0.1, 0.5)
    )
    tone = buzz(
        augmenter,
        float32(augmenter.log_uniform(120, augmenter.choice((300, 1300, 1300))) * np.exp2(drift)),
        augmenter.uniform(0.6, 2),
        augmenter.choice((0, 2, 5)),
    )
    return tone + augmenter.chance(0.5) * gain(augmenter.uniform(-40, -10)) * unit_rms(coloured(augmenter, length))


def siren(augmenter: Augmenter, length: int) -> Signal:
    """A wail, a yelp or two tones in turn, with the echoes of a street."""
    turns = augmenter.log_uniform(0.12, 5) * augmenter.times(length) + augmenter.random.random()
    ramp = np.abs(2 * (turns % 1) - 1)
    shape = augmenter.choice((ramp, np.sqrt(ramp), np.sin(np.pi * ramp / 2) ** 2, turns % 1, np.round(ramp)))
    hz = augmenter.log_uniform(420, 1000) * augmenter.uniform(1.3, 2.6) ** shape
    sound = buzz(augmenter, float32(np.minimum(hz, 0.45 * augmenter.rate)), augmenter.uniform(0.5, 3), 5)
    sound += augmenter.uniform(0, 0.8) * np.roll(sound, augmenter.samples(augmenter.log_uniform(0.02, 0.4)))
    return float32(
        sound * np.exp(augmenter.uniform(0, 0.5) * augmenter.smooth_noise(length, augmenter.log_uniform(0.5, 8)))
    )


def beeps(augmenter: Augmenter, length: int) -> Signal:
    hz = np.full(length, augmenter.log_uniform(300, min(5000, 0.4 * augmenter.rate)), np.float32)
    times = augmenter.times(length)
    on = (augmenter.log_uniform(0.6, 10) * times + augmenter.random.random()) % 1 < augmenter.uniform(0.25, 0.8)
    return float32(buzz(augmenter, hz, augmenter.uniform(0.3, 3), 5) * on)


def strike(augmenter: Augmenter, modes: np.ndarray, seconds: float) -> Signal:
    times = augmenter.times(augmenter.samples(4 * seconds))
    ring = sum(augmenter.uniform(0.1, 1) * np.sin(2 * np.pi * hz * times) for hz in modes.tolist())
    click = (
        augmenter.log_uniform(0.1, 4)
        * augmenter.white_noise(len(times))
        * np.exp(-times / augmenter.log_uniform(0.001, 0.015))
    )
    return float32(ring * np.exp(-times / seconds) + click)


def knocks(augmenter: Augmenter, length: int) -> Signal:
    """Struck things, from a dull tap to a ringing bell."""
    track = np.zeros(length, np.float32)
    lowest, seconds, gap = (
        augmenter.log_uniform(45, 3000),
        augmenter.log_uniform(0.004, 0.2),
        augmenter.log_uniform(0.06, 1.3),
    )
    objects = [lowest * np.exp2(augmenter.random.uniform(0, 2.5, 4)) for _ in range(augmenter.choice((1, 3, 8)))]
    sounds = [strike(augmenter, modes[modes < augmenter.rate / 2], seconds) for modes in objects]
    at = augmenter.samples(augmenter.uniform(0, gap))
    while at < length:
        add_at(track, gain(augmenter.uniform(-12, 0)) * augmenter.choice(sounds), at)
        at += augmenter.samples(gap * augmenter.log_uniform(0.4, 2))
    return augmenter.filtered(track, augmenter.colour(5, augmenter.uniform(-6, 0)))


def bumps(augmenter: Augmenter, length: int) -> Signal:
    """Single recorded knocks, often deepened to thuds, with nothing between them: steps, doors, a bumped desk."""
    speed = augmenter.log_uniform(0.35, 1.2)
    sound = augmenter.excerpt(augmenter.corpus.pick("clatter", augmenter.random), length, speed)
    track = np.zeros(length, np.float32)
    span, gap = augmenter.samples(0.7), augmenter.log_uniform(0.3, 1.5)
    at = augmenter.samples(augmenter.uniform(0, gap))
    while at < length:
        first = augmenter.random.integers(length - 2 * span)
        start = max(0, first + int(np.argmax(np.abs(sound[first : first + span]))) - augmenter.samples(0.012))
        decay = np.exp(-augmenter.times(span) / augmenter.log_uniform(0.03, 0.3))
        add_at(
            track,
            gain(augmenter.uniform(-8, 0)) * unit_rms(augmenter.faded(sound[start:][:span] * decay, 0.004, 0.1)),
            at,
        )
        at += augmenter.samples(gap * augmenter.log_uniform(0.6, 1.6))
    return augmenter.filtered(track, augmenter.colour(4, augmenter.uniform(-11, 0)))


def chirps(augmenter: Augmenter, length: int) -> Signal:
    """Birds and squeaks."""
    pace = augmenter.log_uniform(3, 20)
    hz = np.minimum(
        augmenter.log_uniform(1900, 6000) * np.exp2(0.2 * augmenter.smooth_noise(length, 1.5 * pace)),
        0.45 * augmenter.rate,
    )
    loudness = (augmenter.smooth_noise(length, pace) - augmenter.uniform(0, 0.8)).clip(0)
    return float32(np.sin(2 * np.pi * np.cumsum(hz, dtype=float) / augmenter.rate) * loudness)


def chiptune(augmenter: Augmenter, length: int) -> Signal:
    """Synthesiser parts on one beat."""
    track = np.zeros(length, np.float32)
    beat, key = augmenter.samples(augmenter.log_uniform(0.1, 0.4)), augmenter.log_uniform(55, 110)
    for octave in range(augmenter.random.integers(2, 5)):
        size = beat * augmenter.choice((1, 1, 2, 4))
        steps = augmenter.random.choice((0, 2, 4, 5, 7, 9, 11, 12), length // size + 1)
        hz = float32(np.repeat(key * 2 ** (octave + steps / 12), size)[:length])
        decay = np.exp(-augmenter.uniform(0, 4) * float32(np.arange(length) % size) / size)
        track += (
            unit_rms(augmenter.filtered(augmenter.pulses(hz), augmenter.colour(2, augmenter.uniform(-12, -5)))) * decay
        )
    return track


SOURCES: dict[Maker, float] = {
    recorded("ambience", 1.4): 14,
    recorded("birds", 1.4): 3,
    recorded("places", 1.3): 15,
    recorded("machines", 1.6): 9,
    recorded("clatter", 1.5): 16,
    recorded("music", 1.3): 5,
    recorded("cries", 1.2): 2.5,
    recorded("alarms", 1.4): 1.5,
    white: 6,
    coloured: 9,
    rumble: 2,
    texture: 4,
    crackle: 3,
    babble: 4,
    cafe: 17,
    fan: 3,
    mains: 3.5,
    whistle: 1.5,
    siren: 1.5,
    beeps: 1,
    knocks: 3,
    bumps: 6,
    chirps: 1.3,
    chiptune: 1,
}

# With `singing` off, much that has a pitch is noise too.
PITCHED: dict[Maker, float] = {
    recorded("music", 1.4): 10,
    recorded("solos", 1.5): 2,
    recorded("cries", 1.3): 8,
    recorded("alarms", 1.5): 2,
    motor: 6,
    drone: 10,
    siren: 5,
    beeps: 1,
    chiptune: 2,
}


def changed(augmenter: Augmenter, sound: Signal) -> Signal:
    """Switched on or off, or turned up or down, part of the way through."""
    when = augmenter.uniform(0.03, 0.5) * len(sound) / augmenter.rate
    ramp = np.clip((augmenter.times(len(sound)) - when) / augmenter.log_uniform(0.003, 0.6), 0, 1)
    low_gain = augmenter.choice((0, 0, gain(augmenter.uniform(-25, -6))))
    return float32(sound * (low_gain + (1 - low_gain) * (ramp if augmenter.chance(0.8) else 1 - ramp)))


def noise(augmenter: Augmenter, length: int, lead: Maker | None = None) -> Signal:
    """One to three sources with an RMS of 1 in all, often over a faint steady floor."""
    total = np.zeros(length, np.float32)
    for part in range(1 if lead in (drone, rectifier_buzz, rumble) else augmenter.weighted({1: 6, 2: 3, 3: 1})):
        source = (lead if lead and part == 0 else augmenter.weighted(SOURCES))(augmenter, length)
        if augmenter.chance(0.15):
            source = float32(np.add(*augmenter.in_room(source)))
        source = unit_rms(source) * gain(augmenter.uniform(-15, 0) if part else 0)
        total += changed(augmenter, source) if augmenter.chance(0.5 if lead and part == 0 else 0.12) else source
    if augmenter.chance(0.6 if lead else 0.3):
        total += gain(augmenter.uniform(-45, -12)) * unit_rms(
            augmenter.choice((white, coloured, coloured))(augmenter, length)
        )
    return unit_rms(total)
