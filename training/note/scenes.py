"""Plays notes or a voice in a room that has sounds of its own."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import parselmouth
from scipy.ndimage import uniform_filter1d
from scipy.signal import butter, fftconvolve, sosfilt

from .. import noises, voices
from ..augmenter import Augmenter, add_at, float32, gain, unit_rms
from ..corpus import Signal
from .instruments import (
    HELD,
    STRUCK,
    Instrument,
    Note,
    drums,
    overblown,
    sawtooth,
    singer,
    strings,
    thin_strings,
    winds,
)

# The Hilbert stage gives the same rate from 12 kHz as from 48, and from 11.025 kHz as from 44.1.
RATES = {12000: 62, 11025: 20, 16000: 12, 8000: 6}
SPEECH, INSTRUMENT, TUNER = range(3)
LONGEST_ECHO_SECONDS = 1.2
# Praat's reading of a voice is taken as sure from this correlation up.
CLEAR_VOICING = 0.6
PLAIN_LOSS_WEIGHT = 3
# Semitones over the root: open chords and barres on a guitar, its open strings, power chords and triads.
CHORDS = (
    (0, 7, 12, 15, 19, 24),
    (0, 7, 12, 16, 19, 24),
    (0, 7, 12, 15, 19),
    (0, 7, 12, 16, 19),
    (0, 4, 7, 12, 16),
    (0, 4, 7, 12, 16, 24),
    (0, 7, 12, 16),
    (0, 5, 10, 15, 19, 24),
    (0, 7, 12),
    (0, 4, 7),
    (0, 3, 7),
)


@dataclass
class Event:
    """One note, or all that one voice says. `hz` has a value for each sample that is played, and is 0 if unpitched."""

    start: int
    sound: Signal
    hz: Signal
    # Where naming its pitch is right, and so is naming none.
    is_doubtful: bool | np.ndarray = False
    is_voice: bool = False


class Settings(NamedTuple):
    """The engine's parameters, with their defaults."""

    mode: int
    cancels_hum: bool = True
    sensitivity: float = 0.5
    harmonics: int = 12


class Scene(NamedTuple):
    name: str
    events: list[Event]
    noise: Signal
    rate: int
    settings: Settings
    # How many times worse than usual a mistake is. There is no excuse for one on a plain tone.
    loss_weight: float

    def mixture(self) -> Signal:
        track = self.noise.copy()
        for event in self.events:
            add_at(track, event.sound, event.start)
        return track


def event_of(augmenter: Augmenter, note: Note, start: int, release: float, spread_db: float) -> Event:
    sound = augmenter.faded(note.sound, 1e-4, release)
    attack = np.sqrt(uniform_filter1d(sound**2, augmenter.samples(0.05)).max()) + 1e-12
    level = gain(augmenter.uniform(-spread_db, spread_db)) / attack
    return Event(start, float32(level * sound), float32(np.broadcast_to(note.hz, len(sound))))


def any_pitch(augmenter: Augmenter) -> float:
    return augmenter.log_uniform(
        *augmenter.weighted({(26, 4600): 6, (60, 1400): 4, (24.5, 65): 1.3, (1800, 4600): 1.7})
    )


def single_notes(augmenter: Augmenter, length: int) -> list[Event]:
    events = []
    at = 0
    while at < length - augmenter.samples(0.3):
        instrument = augmenter.weighted(STRUCK | HELD)(augmenter)
        note = instrument(any_pitch(augmenter), min(augmenter.samples(augmenter.log_uniform(0.5, 10)), length - at))
        events.append(event_of(augmenter, note, at, augmenter.log_uniform(0.002, 0.15), 6))
        at += len(note.sound) + augmenter.samples(augmenter.log_uniform(0.05, 2))
    return events


def overblown_note(augmenter: Augmenter, length: int) -> list[Event]:
    return [event_of(augmenter, overblown(augmenter)(augmenter.log_uniform(330, 2600), length), 0, 0.05, 0)]


def plucks(augmenter: Augmenter, length: int) -> list[Event]:
    """Strings that ring on under the next, as while an instrument is tuned. Now and then two are struck together."""
    instrument, lowest = augmenter.weighted(STRUCK)(augmenter), augmenter.log_uniform(35, 500)
    events = []
    at, step = 0, 0
    while at < length - augmenter.samples(0.3):
        hz = lowest * 2 ** ((step + augmenter.random.normal(0, 0.1)) / 12)
        note = instrument(hz, min(augmenter.samples(augmenter.uniform(1.5, 4)), length - at))
        events.append(event_of(augmenter, note, at, 0.1, 3))
        at += 0 if augmenter.chance(0.07) else augmenter.samples(augmenter.uniform(0.4, 2))
        leap = augmenter.choice((0, 2, 3, 4, 5, 5, 7, 7, 9, 12, 12, 19))
        step += leap if augmenter.chance(0.8 - step / 25) else -min(leap, step + 5)
    return events


def phrase(augmenter: Augmenter, length: int, instrument: Instrument | None = None, lowest: float = 0) -> list[Event]:
    """Joined notes, or detached ones. A joined note that is blown or bowed has no attack of its own."""
    is_held = instrument is not None or augmenter.chance(0.45)
    instrument = instrument or augmenter.weighted(HELD if is_held else STRUCK)(augmenter)
    lowest, beat, is_detached = (
        lowest or augmenter.log_uniform(45, 1200),
        augmenter.log_uniform(0.1, 0.7),
        augmenter.chance(0.3),
    )
    leaps = augmenter.choice(((1, 2, 2), (0, 1, 2, 3, 4, 5, 7, 12), (4, 5, 7, 9, 12, 12), (0, 0, 2)))
    skipped = augmenter.samples(0.25) if is_held and not is_detached and augmenter.chance(0.6) else 0
    release = augmenter.log_uniform(0.001, 0.04)
    events = []
    at, step = 0, 0
    while at < length - augmenter.samples(0.2):
        size = augmenter.samples(beat * augmenter.choice((1, 1, 1, 2)))
        hz = lowest * 2 ** ((step + augmenter.random.normal(0, 0.08)) / 12)
        sound, pitch = instrument(hz, skipped + size + augmenter.samples(release))
        cut = min(skipped, len(sound) // 2)
        note = Note(augmenter.faded(sound[cut:], release / 3, 1e-4), np.broadcast_to(pitch, len(sound))[cut:])
        events.append(event_of(augmenter, note, at, release, 3))
        at += size + is_detached * augmenter.samples(augmenter.log_uniform(0.04, 0.25))
        step += augmenter.choice(leaps) * (1 if augmenter.chance(0.95 - step / 13) else -1)
    return events


def plain_phrase(augmenter: Augmenter, length: int) -> list[Event]:
    return phrase(augmenter, length, winds(augmenter), augmenter.log_uniform(55, 700))


def drone(augmenter: Augmenter, length: int) -> list[Event]:
    return [
        event_of(
            augmenter, winds(augmenter, augmenter.chance(0.7))(augmenter.log_uniform(55, 1400), length), 0, 0.05, 0
        )
    ]


def test_tone(augmenter: Augmenter, length: int) -> list[Event]:
    """What a signal generator or a synthesiser gives, over all that can be heard."""
    hz = any_pitch(augmenter) if augmenter.chance(0.92) else augmenter.uniform(3600, 0.485 * augmenter.rate)
    steady: Callable[[Augmenter], Instrument] = partial(winds, is_steady=True)
    instrument = augmenter.weighted({steady: 5, sawtooth: 2, strings: 3})(augmenter)
    return [event_of(augmenter, instrument(hz, length), 0, 0.002, 0)]


def bass_tone(augmenter: Augmenter, length: int) -> list[Event]:
    """A sine, a string or a synthesiser in the lowest octave, where a note is most like rumble."""
    hz = augmenter.log_uniform(24.5, 55)
    if augmenter.chance(0.35):
        note = Note(float32(np.sin(2 * np.pi * hz * augmenter.times(length) + augmenter.uniform(0, 7))), hz)
    else:
        note = augmenter.choice((strings, sawtooth))(augmenter)(hz, length)
    return [event_of(augmenter, note, 0, 0.002, 0)]


def thin_note(augmenter: Augmenter, length: int) -> list[Event]:
    return [event_of(augmenter, thin_strings(augmenter)(augmenter.log_uniform(38, 220), length), 0, 0.002, 0)]


def drumming(augmenter: Augmenter, length: int) -> list[Event]:
    drum, gap = drums(augmenter), augmenter.samples(augmenter.uniform(1, 3))
    hz = augmenter.log_uniform(65, 250)
    return [event_of(augmenter, drum(hz, gap), at, 0.1, 3) for at in range(0, length, gap)]


def interval(augmenter: Augmenter, length: int) -> list[Event]:
    """Two notes at once, mostly a fifth apart. Either is right and so is none, but their common root is not."""
    maker = augmenter.weighted(HELD | {sawtooth: 4, singer: 3, strings: 2})
    instrument, hz = maker(augmenter), augmenter.log_uniform(100 if maker is singer else 62, 520)
    ratio = augmenter.weighted({3 / 2: 12, 4 / 3: 3, 5 / 4: 1, 5 / 3: 1, 6 / 5: 1})
    ratio *= 2 ** (augmenter.random.normal(0, augmenter.choice((2, 6, 15))) / 1200)
    delay = augmenter.samples(
        augmenter.log_uniform(0.001, 0.05) if augmenter.chance(0.7) else augmenter.uniform(0.3, 1)
    )
    lower = instrument(hz, length)
    # A recorded instrument may have played another octave.
    upper = instrument(float(np.median(lower.hz)) * ratio, length)
    first, second = (lower, upper) if augmenter.chance(0.6) else (upper, lower)
    events = [event_of(augmenter, first, 0, 0.05, 2), event_of(augmenter, second, delay, 0.05, 3)]
    is_overlaid = np.arange(len(first.sound)) > delay - augmenter.samples(0.05)
    return [replace(events[0], is_doubtful=is_overlaid), replace(events[1], is_doubtful=True)]


def chord(augmenter: Augmenter, length: int) -> list[Event]:
    """A strum. Any of its louder notes is right, and so is none."""
    instrument, root = augmenter.weighted(STRUCK)(augmenter), augmenter.log_uniform(65, 200)
    gap = augmenter.samples(augmenter.log_uniform(0.002, 0.04))
    steps = augmenter.choice(CHORDS)[:: augmenter.choice((1, 1, -1))]
    notes = [instrument(root * 2 ** ((step + augmenter.random.normal(0, 0.04)) / 12), length) for step in steps]
    return [replace(event_of(augmenter, note, i * gap, 0.1, 2), is_doubtful=True) for i, note in enumerate(notes)]


def unison(augmenter: Augmenter, length: int) -> list[Event]:
    """Two reeds or strings a few cents apart, which beat. They are one note."""
    instrument, hz = augmenter.choice((sawtooth, sawtooth, strings))(augmenter), augmenter.log_uniform(80, 1200)
    first, second = (
        instrument(hz * 2 ** (side * augmenter.log_uniform(1, 10) / 1200), length).sound for side in (-1, 1)
    )
    return [event_of(augmenter, Note(first + np.float32(augmenter.uniform(0.6, 1)) * second, hz), 0, 0.05, 0)]


def repeated_notes(augmenter: Augmenter, length: int) -> list[Event]:
    """Detached notes of one pitch. Each gap must be read as a gap."""
    instrument, hz = augmenter.weighted(HELD | {sawtooth: 6, strings: 2})(augmenter), augmenter.log_uniform(80, 1200)
    size, gap = (
        augmenter.samples(augmenter.log_uniform(0.12, 0.6)),
        augmenter.samples(augmenter.log_uniform(0.06, 0.25)),
    )
    release = augmenter.log_uniform(0.001, 0.02)
    return [event_of(augmenter, instrument(hz, size), at, release, 2) for at in range(0, length - size, size + gap)]


def near_mains(augmenter: Augmenter, length: int) -> list[Event]:
    """A bass note that hum could be taken for."""
    hz = augmenter.choice((49, 49, 51.9, 58.3, 61.7, augmenter.uniform(46, 65))) * 2 ** augmenter.random.normal(
        0, 0.006
    )
    return [event_of(augmenter, augmenter.weighted(STRUCK | HELD | {sawtooth: 8})(augmenter)(hz, length), 0, 0.05, 0)]


def spoken(voice: noises.Maker) -> Callable[[Augmenter, int], list[Event]]:
    """The truth is what Praat reads from the voice alone, with the whole of it in view."""

    def speak(augmenter: Augmenter, length: int) -> list[Event]:
        sound = np.trim_zeros(voice(augmenter, length + augmenter.samples(voices.LEAD_SECONDS[1])), "f")[:length]
        ceiling = 700 if voice is voices.talk else 1500
        track = parselmouth.Sound(sound, augmenter.rate).to_pitch_ac(
            0.01, 58, silence_threshold=0.02, pitch_ceiling=ceiling
        )
        frames = np.clip(np.rint((augmenter.times(len(sound)) - track.x1) / track.dx), 0, track.nx - 1).astype(int)
        chosen = track.selected_array[frames]
        return [Event(0, sound, float32(chosen["frequency"]), chosen["strength"] < CLEAR_VOICING, is_voice=True)]

    return speak


def nothing(_: Augmenter, __: int) -> list[Event]:
    return []


class Kind(NamedTuple):
    play: Callable[[Augmenter, int], list[Event]]
    is_voice: bool = False
    seconds: tuple[int, ...] = (3, 4, 6, 8)
    is_synthetic: bool = False
    # The share of its scenes that have mains hum.
    hum_share: float = 0.06


KINDS = {
    Kind(single_notes, seconds=(3, 4, 6, 9)): 52,
    Kind(plucks, seconds=(4, 6, 8)): 26,
    Kind(phrase, seconds=(4, 5)): 14,
    Kind(plain_phrase, seconds=(4,), is_synthetic=True): 3,
    Kind(overblown_note, seconds=(3,)): 7,
    Kind(drone, seconds=(4, 18)): 2,
    Kind(test_tone, seconds=(2, 2, 3, 4), is_synthetic=True): 38,
    Kind(bass_tone, seconds=(3, 4), is_synthetic=True): 14,
    Kind(thin_note, seconds=(2,), is_synthetic=True): 12,
    Kind(drumming, seconds=(3, 4), is_synthetic=True): 12,
    Kind(interval, seconds=(3,)): 11,
    Kind(chord, seconds=(2, 3)): 14,
    Kind(unison, seconds=(4,), is_synthetic=True): 2,
    Kind(repeated_notes, seconds=(3,), is_synthetic=True): 3,
    Kind(near_mains, seconds=(3,), is_synthetic=True, hum_share=0.3): 5,
    Kind(nothing, seconds=(2, 3), is_synthetic=True, hum_share=1): 7,
    Kind(nothing, True, (2, 3), True, hum_share=1): 3,
    Kind(nothing): 26,
    Kind(nothing, seconds=(2,), is_synthetic=True): 7,
    Kind(spoken(voices.recorded_song)): 1.5,
    Kind(spoken(voices.synthetic_song)): 1,
    Kind(spoken(voices.talk), True): 22,
    Kind(spoken(voices.recorded_song), True): 3,
    Kind(spoken(voices.synthetic_song), True): 2.5,
    Kind(spoken(voices.synthetic_talk), True): 1,
    Kind(plain_phrase, True, (4,), True): 2,
    Kind(drone, True, (2, 3, 3, 10), True): 2,
    Kind(nothing, True): 2,
    Kind(nothing, True, (3, 4), True): 2,
}


def machine(augmenter: Augmenter, length: int) -> Signal:
    """A motor's tones, which hold no more than most of the room's sound."""
    bed = augmenter.choice((noises.coloured, noises.recorded("machines", 1.6)))(augmenter, length)
    return unit_rms(noises.motor(augmenter, length)) + gain(augmenter.uniform(-11, 6)) * unit_rms(bed)


def distant_talk(augmenter: Augmenter, length: int) -> Signal:
    talk = augmenter.choice((voices.talk, voices.talk, voices.synthetic_talk))(augmenter, length)
    return unit_rms(float32(np.add(*augmenter.in_room(talk)))) + gain(
        augmenter.uniform(-30, 0)
    ) * augmenter.white_noise(length)


ROOM_SOUNDS: dict[noises.Maker, float] = {
    noises.recorded("ambience", 1.4): 13,
    noises.recorded("birds", 1.7): 9,
    noises.recorded("places", 1.3): 22,
    noises.recorded("machines", 1.8): 20,
    noises.recorded("clatter", 1.5): 7,
    noises.white: 5,
    noises.coloured: 10,
    noises.babble: 5,
    noises.knocks: 1,
    noises.bumps: 2,
    noises.chirps: 2,
    machine: 14,
}


def room_sound(augmenter: Augmenter, length: int, mode: int) -> Signal:
    sources = ROOM_SOUNDS | {distant_talk: 0 if mode == SPEECH else 12}
    sound = unit_rms(augmenter.weighted(sources)(augmenter, length))
    if augmenter.chance(0.3):
        sound += gain(augmenter.uniform(-15, 0)) * unit_rms(augmenter.weighted(sources)(augmenter, length))
    return float32(sound + gain(augmenter.uniform(-50, -20)) * unit_rms(noises.coloured(augmenter, length)))


def mains_hum(augmenter: Augmenter, length: int) -> Signal:
    """It is there from the start, or is switched on."""
    hz = augmenter.choice((50, 60)) + float(np.clip(augmenter.random.normal(0, 0.06), -0.2, 0.2))
    pitch = float32(hz * (1 + augmenter.choice((0, 0.0003)) * augmenter.smooth_noise(length, 0.2)))
    hum = noises.buzz(augmenter, pitch, augmenter.uniform(0.4, 1.6), augmenter.choice((0, 2, 4)))
    hum[: augmenter.chance(0.5) * augmenter.samples(augmenter.uniform(0.1, 1))] = 0
    return hum


def draw_settings(augmenter: Augmenter, mode: int, has_hum: bool) -> Settings:
    """Other sensitivities start the NHE on notes that are not there, and keep it from some that are."""
    return Settings(
        mode,
        has_hum or augmenter.chance(0.9),
        0.5 if augmenter.chance(0.7) else augmenter.uniform(0, 1),
        12 if augmenter.chance(0.9) else int(augmenter.log_uniform(1, 25)),
    )


def levels_db(augmenter: Augmenter, is_plain: bool, opens: bool) -> tuple[float, float]:
    """Of a note's attack, and of the room. Only a loud note or a clear one can be told from a room that has it too."""
    if is_plain:
        snr_db = augmenter.weighted(
            {augmenter.uniform(-2, 15): 5, augmenter.uniform(15, 28): 3, augmenter.uniform(28, 70): 3, np.inf: 4}
        )
        note_db = augmenter.uniform(-28, -8) if snr_db < 15 or augmenter.chance(0.5) else augmenter.uniform(-85, -28)
        return note_db, note_db - snr_db
    room_db = augmenter.uniform(-70, -33) if augmenter.chance(0.9) else augmenter.uniform(-85, -24)
    note_db = min(room_db + augmenter.choice((augmenter.uniform(6, 30), augmenter.uniform(12, 50))), -6)
    return max(note_db, augmenter.uniform(-28, -15)) if opens else note_db, room_db


def make_scene(augmenter: Augmenter, chunk: int) -> Scene:
    """`chunk` is about a second, in samples."""
    kind = augmenter.weighted(KINDS)
    length = chunk * augmenter.choice(kind.seconds)
    mode = SPEECH if kind.is_voice else INSTRUMENT if augmenter.chance(0.15) else TUNER
    is_plain, opens = (
        augmenter.chance(0.7 if kind.is_synthetic else 0.3),
        augmenter.chance(0.55 if kind.is_synthetic else 0.12),
    )
    lead = 0 if opens else augmenter.samples(augmenter.log_uniform(0.12, min(2.5, length / augmenter.rate / 2)))
    note_db, room_db = levels_db(augmenter, is_plain, opens)

    is_echoing = augmenter.chance(0.15 if is_plain else 0.25 if kind.is_voice else 0.7)
    response = augmenter.room_response()[: augmenter.samples(LONGEST_ECHO_SECONDS)] if is_echoing else float32([1])
    corner_hz = augmenter.weighted({3: 12 if is_plain else 5, augmenter.log_uniform(20, 320): 5})
    microphone = butter(augmenter.choice((1, 2, 2, 3)), corner_hz, "highpass", fs=augmenter.rate, output="sos")
    events = kind.play(augmenter, length - lead)
    for event in events:
        heard = sosfilt(microphone, fftconvolve(event.sound, response))
        event.sound = float32(heard * gain(note_db) * np.linalg.norm(event.sound) / (np.linalg.norm(heard) + 1e-12))
        event.start += lead

    if is_plain:
        noise = augmenter.weighted({Augmenter.white_noise: 3, noises.coloured: 1 if events else 6})(augmenter, length)
    else:
        noise = float32(sosfilt(microphone, room_sound(augmenter, length, mode)))
    noise = unit_rms(noise) * gain(room_db)
    loss_weight = PLAIN_LOSS_WEIGHT if is_plain and not is_echoing and kind.is_synthetic else 1
    if augmenter.chance(0.04) and not opens:
        noise = noises.changed(augmenter, noise)
    has_hum = augmenter.chance(kind.hum_share)
    if has_hum:
        hum_db = note_db - augmenter.uniform(6, 30) if events else augmenter.uniform(-60, -18)
        noise = float32(noise + gain(hum_db) * mains_hum(augmenter, length))
    name = f"{'speech' if kind.is_voice else 'tuner'}: {'hum' if kind.hum_share == 1 else kind.play.__name__}"
    return Scene(name, events, noise, augmenter.rate, draw_settings(augmenter, mode, has_hum), loss_weight)
