"""Plays notes or a voice in a room that has sounds of its own."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import parselmouth
from scipy.ndimage import uniform_filter1d
from scipy.signal import butter, fftconvolve, sosfilt

from .. import noises, voices
from ..corpus import Signal
from ..studio import Studio, add_at, gain, levelled, single
from .instruments import HELD, STRUCK, Instrument, Note, drums, overblown, strings, winds

# The Hilbert stage gives the same rate from 12 kHz as from 48, and from 11.025 kHz as from 44.1.
RATES = {12000: 62, 11025: 20, 16000: 12, 8000: 6}
SPEECH, INSTRUMENT, TUNER = range(3)
LONGEST_ECHO_SECONDS = 1.2
# Praat's reading of a voice is taken as sure from this correlation up.
CLEAR_VOICING = 0.6
PLAIN_CARE = 3


@dataclass
class Event:
    """One note, or all that one voice says. `hz` has a value for each sample that is played, and is 0 if unpitched."""

    start: int
    sound: Signal
    hz: Signal
    # Where naming its pitch is right, and so is naming none.
    is_doubtful: bool | np.ndarray = False
    is_voice: bool = False


class Scene(NamedTuple):
    events: list[Event]
    noise: Signal
    mode: int
    # How many times worse than usual a mistake is. There is no excuse for one on a plain tone.
    care: float

    def mixture(self) -> Signal:
        track = self.noise.copy()
        for event in self.events:
            add_at(track, event.sound, event.start)
        return track


def event_of(studio: Studio, note: Note, start: int, release: float, spread_db: float) -> Event:
    sound = studio.faded(note.sound, 1e-4, release)
    attack = np.sqrt(uniform_filter1d(sound**2, studio.samples(0.05)).max()) + 1e-12
    level = gain(studio.between(-spread_db, spread_db)) / attack
    return Event(start, single(level * sound), single(np.broadcast_to(note.hz, len(sound))))


def any_pitch(studio: Studio) -> float:
    return studio.around(*studio.weighted({(26, 4600): 6, (60, 1400): 4, (24.5, 65): 1.3, (1800, 4600): 1.7}))


def single_notes(studio: Studio, length: int) -> list[Event]:
    events = []
    at = 0
    while at < length - studio.samples(0.3):
        instrument = studio.weighted(STRUCK | HELD)(studio)
        note = instrument(any_pitch(studio), min(studio.samples(studio.around(0.5, 10)), length - at))
        events.append(event_of(studio, note, at, studio.around(0.002, 0.15), 6))
        at += len(note.sound) + studio.samples(studio.around(0.05, 2))
    return events


def overblown_note(studio: Studio, length: int) -> list[Event]:
    return [event_of(studio, overblown(studio)(studio.around(330, 2600), length), 0, 0.05, 0)]


def plucks(studio: Studio, length: int) -> list[Event]:
    """Strings that ring on under the next, as while an instrument is tuned. Now and then two are struck together."""
    instrument, lowest = studio.weighted(STRUCK)(studio), studio.around(35, 500)
    events = []
    at, step = 0, 0
    while at < length - studio.samples(0.3):
        hz = lowest * 2 ** ((step + studio.random.normal(0, 0.1)) / 12)
        note = instrument(hz, min(studio.samples(studio.between(1.5, 4)), length - at))
        events.append(event_of(studio, note, at, 0.1, 3))
        at += 0 if studio.chance(0.07) else studio.samples(studio.between(0.4, 2))
        leap = studio.one_of((0, 2, 3, 4, 5, 5, 7, 7, 9, 12, 12, 19))
        step += leap if studio.chance(0.8 - step / 25) else -min(leap, step + 5)
    return events


def phrase(studio: Studio, length: int, instrument: Instrument | None = None, lowest: float = 0) -> list[Event]:
    """Joined notes, or detached ones. A joined note that is blown or bowed has no attack of its own."""
    is_held = instrument is not None or studio.chance(0.45)
    instrument = instrument or studio.weighted(HELD if is_held else STRUCK)(studio)
    lowest, beat, is_detached = lowest or studio.around(45, 1200), studio.around(0.1, 0.7), studio.chance(0.3)
    leaps = studio.one_of(((1, 2, 2), (0, 1, 2, 3, 4, 5, 7, 12), (4, 5, 7, 9, 12, 12), (0, 0, 2)))
    skipped = studio.samples(0.25) if is_held and not is_detached and studio.chance(0.6) else 0
    release = studio.around(0.001, 0.04)
    events = []
    at, step = 0, 0
    while at < length - studio.samples(0.2):
        size = studio.samples(beat * studio.one_of((1, 1, 1, 2)))
        hz = lowest * 2 ** ((step + studio.random.normal(0, 0.08)) / 12)
        sound, pitch = instrument(hz, skipped + size + studio.samples(release))
        cut = min(skipped, len(sound) // 2)
        note = Note(studio.faded(sound[cut:], release / 3, 1e-4), np.broadcast_to(pitch, len(sound))[cut:])
        events.append(event_of(studio, note, at, release, 3))
        at += size + is_detached * studio.samples(studio.around(0.04, 0.25))
        step += studio.one_of(leaps) * (1 if studio.chance(0.95 - step / 13) else -1)
    return events


def plain_phrase(studio: Studio, length: int) -> list[Event]:
    return phrase(studio, length, winds(studio), studio.around(55, 700))


def drone(studio: Studio, length: int) -> list[Event]:
    return [event_of(studio, winds(studio, studio.chance(0.7))(studio.around(55, 1400), length), 0, 0.05, 0)]


def test_tone(studio: Studio, length: int) -> list[Event]:
    """What a signal generator or a synthesiser gives, over all that can be heard."""
    hz = any_pitch(studio) if studio.chance(0.92) else studio.between(3600, 0.485 * studio.rate)
    instrument = winds(studio, is_steady=True) if studio.chance(0.6) else strings(studio)
    return [event_of(studio, instrument(hz, length), 0, 0.002, 0)]


def bass_tone(studio: Studio, length: int) -> list[Event]:
    """A sine or a string from the lowest octave, where a note is most like rumble."""
    hz = studio.around(24.5, 55)
    sine = Note(single(np.sin(2 * np.pi * hz * studio.times(length) + studio.between(0, 7))), hz)
    return [event_of(studio, sine if studio.chance(0.5) else strings(studio)(hz, length), 0, 0.002, 0)]


def drumming(studio: Studio, length: int) -> list[Event]:
    drum, gap = drums(studio), studio.samples(studio.between(1, 3))
    events = [event_of(studio, drum(studio.around(65, 250), gap), at, 0.1, 3) for at in range(0, length, gap)]
    return [Event(event.start, event.sound, event.hz, is_doubtful=True) for event in events]


def spoken(voice: noises.Maker) -> Callable[[Studio, int], list[Event]]:
    """The truth is what Praat reads from the voice alone, with the whole of it in view."""

    def speak(studio: Studio, length: int) -> list[Event]:
        sound = np.trim_zeros(voice(studio, length + studio.samples(voices.LEAD_SECONDS[1])), "f")[:length]
        ceiling = 700 if voice is voices.talk else 1500
        track = parselmouth.Sound(sound, studio.rate).to_pitch_ac(
            0.01, 58, silence_threshold=0.02, pitch_ceiling=ceiling
        )
        frames = np.clip(np.rint((studio.times(len(sound)) - track.x1) / track.dx), 0, track.nx - 1).astype(int)
        chosen = track.selected_array[frames]
        return [Event(0, sound, single(chosen["frequency"]), chosen["strength"] < CLEAR_VOICING, is_voice=True)]

    return speak


def nothing(_: Studio, __: int) -> list[Event]:
    return []


class Kind(NamedTuple):
    play: Callable[[Studio, int], list[Event]]
    is_voice: bool = False
    seconds: tuple[int, ...] = (3, 4, 6, 8)
    is_synthetic: bool = False


KINDS = {
    Kind(single_notes, seconds=(3, 4, 6, 9)): 42,
    Kind(plucks, seconds=(6, 8)): 11,
    Kind(phrase, seconds=(4, 5)): 14,
    Kind(plain_phrase, seconds=(4,), is_synthetic=True): 3,
    Kind(overblown_note, seconds=(3,)): 7,
    Kind(drone, seconds=(4, 18)): 2,
    Kind(test_tone, seconds=(2, 2, 3, 4), is_synthetic=True): 34,
    Kind(bass_tone, seconds=(3, 4), is_synthetic=True): 14,
    Kind(drumming, seconds=(3,), is_synthetic=True): 4,
    Kind(nothing): 15,
    Kind(spoken(voices.recorded_song)): 1.5,
    Kind(spoken(voices.synthetic_song)): 1,
    Kind(spoken(voices.talk), True): 14,
    Kind(spoken(voices.recorded_song), True): 3,
    Kind(spoken(voices.synthetic_song), True): 2.5,
    Kind(spoken(voices.synthetic_talk), True): 1,
    Kind(plain_phrase, True, (4,), True): 2,
    Kind(drone, True, (2, 3, 3, 10), True): 2,
    Kind(nothing, True): 2,
}


def machine(studio: Studio, length: int) -> Signal:
    """A motor's tones, which hold no more than most of the room's sound."""
    bed = studio.one_of((noises.coloured, noises.recorded("machines", 1.6)))(studio, length)
    return levelled(noises.motor(studio, length)) + gain(studio.between(-11, 6)) * levelled(bed)


def distant_talk(studio: Studio, length: int) -> Signal:
    talk = studio.one_of((voices.talk, voices.talk, voices.synthetic_talk))(studio, length)
    return levelled(single(np.add(*studio.in_room(talk)))) + gain(studio.between(-30, 0)) * studio.hiss(length)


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


def room_sound(studio: Studio, length: int, mode: int) -> Signal:
    sources = ROOM_SOUNDS | {distant_talk: 0 if mode == SPEECH else 12}
    sound = levelled(studio.weighted(sources)(studio, length))
    if studio.chance(0.3):
        sound += gain(studio.between(-15, 0)) * levelled(studio.weighted(sources)(studio, length))
    return single(sound + gain(studio.between(-50, -20)) * levelled(noises.coloured(studio, length)))


def levels_db(studio: Studio, is_plain: bool, opens: bool) -> tuple[float, float]:
    """Of a note's attack, and of the room. Only a loud note or a clear one can be told from a room that has it too."""
    if is_plain:
        snr_db = studio.weighted(
            {studio.between(0, 15): 4, studio.between(15, 28): 3, studio.between(28, 70): 3, np.inf: 4}
        )
        note_db = studio.between(-28, -8) if snr_db < 15 or studio.chance(0.5) else studio.between(-85, -28)
        return note_db, note_db - snr_db
    room_db = studio.between(-70, -33) if studio.chance(0.9) else studio.between(-85, -24)
    note_db = min(room_db + studio.one_of((studio.between(6, 30), studio.between(12, 50))), -6)
    return max(note_db, studio.between(-28, -15)) if opens else note_db, room_db


def make_scene(studio: Studio, chunk: int) -> Scene:
    """`chunk` is about a second, in samples."""
    kind = studio.weighted(KINDS)
    length = chunk * studio.one_of(kind.seconds)
    mode = SPEECH if kind.is_voice else INSTRUMENT if studio.chance(0.15) else TUNER
    is_plain, opens = (
        studio.chance(0.7 if kind.is_synthetic else 0.3),
        studio.chance(0.55 if kind.is_synthetic else 0.12),
    )
    lead = 0 if opens else studio.samples(studio.around(0.12, min(2.5, length / studio.rate / 2)))
    note_db, room_db = levels_db(studio, is_plain, opens)

    is_echoing = studio.chance(0.15 if is_plain else 0.25 if kind.is_voice else 0.7)
    response = studio.room_response()[: studio.samples(LONGEST_ECHO_SECONDS)] if is_echoing else single([1])
    corner_hz = studio.weighted({3: 12 if is_plain else 5, studio.around(20, 320): 5})
    microphone = butter(studio.one_of((1, 2, 2, 3)), corner_hz, "highpass", fs=studio.rate, output="sos")
    events = kind.play(studio, length - lead)
    for event in events:
        heard = sosfilt(microphone, fftconvolve(event.sound, response))
        event.sound = single(heard * gain(note_db) * np.linalg.norm(event.sound) / (np.linalg.norm(heard) + 1e-12))
        event.start += lead

    noise = studio.hiss(length) if is_plain else single(sosfilt(microphone, room_sound(studio, length, mode)))
    noise = levelled(noise) * gain(room_db)
    care = PLAIN_CARE if is_plain and not is_echoing and kind.is_synthetic else 1
    return Scene(events, noises.changed(studio, noise) if studio.chance(0.04) and not opens else noise, mode, care)
