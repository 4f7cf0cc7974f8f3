"""PESQ, STOI, SI-SDR and DNSMOS P.835 at 16 kHz, for the folders that `npm run bench -- --write DIR` leaves."""

import argparse
from functools import cache
from importlib.resources import files
from pathlib import Path

import numpy as np
import onnxruntime
import soundfile
from numpy.typing import NDArray
from pesq import pesq
from pystoi import stoi
from scipy.signal import resample_poly

Samples = NDArray[np.float64]
Scores = dict[str, float]

RATE = 16000
DNSMOS_SAMPLES = 144160
# The published polynomials that map the model's three outputs to opinion scores.
DNSMOS_FITS = {
    "SIG": (-0.08397278, 1.22083953, 0.0052439),
    "BAK": (-0.13166888, 1.60915514, -0.39604546),
    "OVRL": (-0.06766283, 1.11546468, 0.04602535),
}
DIGITS = {"STOI": 3, "SI-SDR": 1}


def read(path: Path) -> Samples:
    samples, rate = soundfile.read(path)
    return np.asarray(resample_poly(samples, RATE, rate))


def si_sdr(clean: Samples, output: Samples) -> float:
    target = clean * (clean @ output) / (clean @ clean)
    return float(10 * np.log10(np.sum(target**2) / (np.sum((output - target) ** 2) + 1e-12)))


@cache
def dnsmos_model() -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    return onnxruntime.InferenceSession(str(files("speechmos") / "dnsmos_models/sig_bak_ovr.onnx"), options)


def dnsmos(output: Samples) -> Scores:
    """The mean over 9 s windows, end to end. A short file is repeated to fill one."""
    windows = np.resize(output, (max(1, round(len(output) / DNSMOS_SAMPLES)), 1, DNSMOS_SAMPLES)).astype(np.float32)
    raw = np.array([dnsmos_model().run(None, {"input_1": window})[0][0] for window in windows])
    fits = zip(DNSMOS_FITS.items(), raw.T, strict=True)
    return {name: float(np.polyval(fit, column).mean()) for (name, fit), column in fits}


def score(clean: Samples, output: Samples, quick: bool) -> Scores:
    scores = {
        "PESQ": pesq(RATE, clean, output, "wb"),
        "STOI": stoi(clean, output, RATE),
        "SI-SDR": si_sdr(clean, output),
    }
    return scores if quick else scores | dnsmos(output)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.perceptual", description=__doc__)
    parser.add_argument("clean", type=Path, help="folder of clean WAV files")
    parser.add_argument(
        "folders", type=Path, nargs="+", help="outputs, aligned with the clean files and named like them"
    )
    parser.add_argument("--quick", action="store_true", help="leave out DNSMOS, the slow part")
    args = parser.parse_args()
    cleans = {path.name: read(path) for path in sorted(args.clean.glob("*.wav"))}
    if not cleans:
        parser.error(f"{args.clean} holds no WAV file")

    columns = ["PESQ", "STOI", "SI-SDR", *([] if args.quick else DNSMOS_FITS)]
    print("| System |", " | ".join(columns), "|\n" + "| --- " * (len(columns) + 1) + "|")
    for folder in args.folders:
        rows = [score(clean, read(folder / name), args.quick) for name, clean in cleans.items()]
        means = [f"{np.mean([row[key] for row in rows]):.{DIGITS.get(key, 2)}f}" for key in columns]
        print(f"| {folder.name} |", " | ".join(means), "|", flush=True)


if __name__ == "__main__":
    main()
