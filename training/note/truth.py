"""Which answers are right in each frame. Where a listener could not tell, several are."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.ndimage import maximum_filter1d

from ..augmenter import float32
from ..corpus import Signal
from .scenes import Event, Scene

Flags = NDArray[np.bool_]

WINDOW_FRAMES = 4
TOP_HZ = 5100
# A candidate this near to a pitch is that pitch. The NHE closes the gap. A voice glides ahead of its windows.
NEAR_OCTAVES = 65 / 1200
NEAR_VOICE_OCTAVES = 160 / 1200
# A note must be named when a partial is this far over the noise in the longest window, and may be from this far.
PLAIN_DB = 9
FAINT_DB = -4
# A pitch is asked for this long after it is played, and a moving one may be given for this many frames more.
DELAY_SECONDS = 0.012
LATE_FRAMES = 8
LATE_VOICE_FRAMES = 4
# A note's echo may be named until it has fallen this far.
ECHO_DB = 25
# The note that was struck last counts as this much louder, and any note that is this near to the loudest may be named.
NEWEST_DB = 8
RIVAL_DB = 6
TOGETHER_FRAMES = 4
# A note this near to the mains frequency may be taken for hum for this long, and whenever the canceller takes it.
MAINS_HZ = 0.6
MAINS_SECONDS = 0.45


class EventLabels(NamedTuple):
    """An event, frame by frame."""

    first: int
    level_db: Signal
    must: Flags
    may: Flags
    # For each candidate, whether it is this event's pitch.
    is_named: Flags


def powers(sound: Signal, step: int, frames: int) -> Signal:
    """Spectra whose windows are centred on the ends of the frames."""
    size = WINDOW_FRAMES * step
    padded = np.pad(sound, (size // 2 - step, size + step * frames - min(len(sound), step * frames)))
    windows = np.lib.stride_tricks.sliding_window_view(padded, size)[::step][:frames]
    return float32(np.abs(fft.rfft(windows * float32(np.hanning(size)))) ** 2)


def label_event(
    event: Event, noise: Signal, candidates: Signal, hum_hz: Signal, step: int, scene: Scene
) -> EventLabels:
    rate = scene.rate
    frames = len(hum_hz)
    first = min(event.start // step, frames - 1)
    count = min(len(event.sound) // step + 2, frames - first)
    bin_hz = rate / (WINDOW_FRAMES * step)
    band = slice(int(0.6 * np.median(event.hz) / bin_hz), max(int(TOP_HZ / bin_hz), int(event.hz.max() / bin_hz) + 2))
    spectra = powers(np.pad(event.sound, (event.start % step, 0)), step, count)[:, band]
    level_db, snr_db = np.full((2, frames), -300, np.float32)
    level_db[first : first + count] = 10 * np.log10(spectra.sum(1) + 1e-30)
    snr_db[first : first + count] = 10 * np.log10(WINDOW_FRAMES * (spectra / noise[band]).max(1) + 1e-30)

    played = (np.arange(frames) + 1) * step - event.start - int(DELAY_SECONDS * rate)
    inside = np.clip(played, 0, len(event.hz) - 1)
    is_playing = (played == inside) & (event.hz[inside] > 0)
    last_db = level_db[max(int(np.searchsorted(played, len(event.hz))) - WINDOW_FRAMES, 0)]
    echoes = (played > inside) & (level_db > last_db - ECHO_DB)
    near = NEAR_VOICE_OCTAVES if event.is_voice else NEAR_OCTAVES
    is_near = np.zeros(candidates.shape, bool)
    for late in range(-1, LATE_VOICE_FRAMES if event.is_voice else LATE_FRAMES):
        hz = event.hz[np.clip(played - late * step, 0, len(event.hz) - 1)]
        is_near |= np.abs(np.log2(hz[:, None] / candidates + 1e-9)) < near
    must = is_playing & (snr_db > PLAIN_DB) & ~np.broadcast_to(event.is_doubtful, len(event.hz))[inside]
    if scene.settings.cancels_hum:
        is_at_mains = np.abs(np.abs(event.hz[inside] - 55) - 5) < MAINS_HZ
        must &= ~(is_at_mains & ((played < MAINS_SECONDS * rate) | (hum_hz > 0)))
    may = (maximum_filter1d(is_playing, 3) | echoes) & (maximum_filter1d(snr_db, 5) > FAINT_DB)
    return EventLabels(first, maximum_filter1d(level_db, 5, origin=2), must, may, is_near)


def right_answers(scene: Scene, candidates: Signal, hum_hz: Signal, step: int) -> Flags:
    """For each frame: whether each of the candidates' pitches is right, and last whether no note is."""
    frames, count = candidates.shape
    right = np.zeros((frames, count + 1), bool)
    if scene.events:
        # Sound 50 dB under the loudest counts as lost.
        floor = 1e-5 * max(float(np.abs(event.sound).max()) for event in scene.events) ** 2 * step**2 + 1e-20
        noise = powers(scene.noise, step, frames).mean(0) + floor
        events = [label_event(event, noise, candidates, hum_hz, step, scene) for event in scene.events]
        firsts, levels, musts, mays, names = (np.array(column) for column in zip(*events, strict=True))
        is_newest = musts & (firsts[:, None] + TOGETHER_FRAMES > (musts * firsts[:, None]).max(0))
        claims = np.where(mays, levels + NEWEST_DB * is_newest, -np.inf)
        leads = mays & (claims > claims.max(0) - RIVAL_DB)
        right[:, :-1] = (names & leads[..., None]).any(0)
        # Notes that were struck together have no one pitch.
        is_due = (musts & leads & names.any(2)).any(0) & ((leads & is_newest).sum(0) < 2)
        right[:, -1] = ~is_due
    else:
        right[:, -1] = True
    return right
