"""Makes the scenes, fits the pause model to them, and writes its weights."""

import argparse
from pathlib import Path

from ..corpus import Corpus
from ..recorder import ROOT, Recorder
from .examples import Examples, make_examples
from .fit import fit, report

WEIGHTS = ROOT / "dsp-as/noise/pause-weights.ts"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.pause", description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+", help="folders that hold a manifest.json and its recordings")
    parser.add_argument("--work", type=Path, default=ROOT / "build/training", help="holds the decoded sound")
    parser.add_argument("--trial", action="store_true", help="leave the shipped weights as they are")
    args = parser.parse_args()
    for folder in args.corpora:
        if not (folder / "manifest.json").is_file():
            parser.error(f"{folder} has no manifest.json")

    recorder = Recorder("training/pause/recorder.ts", args.work)

    def examples(validation: bool) -> Examples:
        return make_examples(recorder, Corpus(args.corpora, args.work / "sound", validation), validation)

    training = examples(validation=False)
    weights = fit(training)
    listed = ", ".join(f"{weight:.3g}" for weight in weights)
    print(f"weights: {listed}")
    print(f"training: {report(training, weights)}")
    print(f"validation: {report(examples(validation=True), weights)}")
    if not args.trial:
        WEIGHTS.write_text(
            "// Written by training/pause, in the order of `PauseFeature` in pause.ts.\n"
            f"export const PAUSE_WEIGHTS: StaticArray<f32> = [{listed}];\n"
        )


if __name__ == "__main__":
    main()
