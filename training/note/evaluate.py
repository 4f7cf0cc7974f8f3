"""Scores the engine's readings on the validation scenes, with the shipped weights in the loop."""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np

from ..augmenter import Augmenter
from ..recorder import ROOT, hop_at
from .examples import FRAME_HOPS, NoteExamples, draw_scene, trace
from .scenes import Settings
from .truth import right_answers


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.note.evaluate", description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+", help="folders that hold a manifest.json and its recordings")
    parser.add_argument("--scenes", type=int, default=1000)
    parser.add_argument("--work", type=Path, default=ROOT / "build/training")
    args = parser.parse_args()
    examples = NoteExamples(args.corpora, args.work, "note", validation=True)
    scores = defaultdict(list)
    for number in range(args.scenes):
        augmenter = Augmenter(examples.corpus, np.random.default_rng([1, number]), 0)
        scene = draw_scene(augmenter)
        traced = trace(examples.recorder, scene.mixture(), scene.rate, Settings(*scene.settings[:2]))
        step, is_read = FRAME_HOPS * hop_at(scene.rate), traced.reading_hz > 0
        is_right = right_answers(scene, np.maximum(traced.reading_hz, 1)[:, None], traced.hum_hz, step)[:, 0]
        is_due = ~right_answers(scene, traced.candidates_hz, traced.hum_hz, step)[:, -1]
        for name in (scene.name, "all"):
            scores[name].append((np.mean(is_due & ~is_read), np.mean(is_read & ~is_right)))
    print(f"{'% of frames':32}scenes  missed   wrong")
    for name, rows in sorted(scores.items()):
        missed, wrong = 100 * np.mean(rows, 0)
        print(f"{name:32}{len(rows):6}{missed:8.2f}{wrong:8.2f}")


if __name__ == "__main__":
    main()
