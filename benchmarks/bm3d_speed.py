"""BM3D denoising at 512², σ = 25, against the `bm3d` package: processor time on one thread each, and PSNR."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from skimage import data, io
from skimage.metrics import peak_signal_noise_ratio as psnr

from benchmarks.measuring import image_folder, least_seconds, run_peer
from restore.arrays import Array
from restore.bm3d.denoising import denoise

SIGMA = 25 / 255


def pictures(folder: Path | None) -> dict[str, Array]:
    """Three standard photographs from the folder, or three of scikit-image's."""
    if folder is None:
        return {name: getattr(data, name)() / 255 for name in ("camera", "brick", "gravel")}
    return {name: io.imread(folder / f"{name}512.png") / 255 for name in ("lena", "barbara", "boat")}


def ours(noisy: Array) -> tuple[Array, float]:
    """The denoised image, and the seconds that it takes once compiled."""
    return denoise(noisy, SIGMA), least_seconds(lambda: denoise(noisy, SIGMA), 3)


def peer(noisy: Array) -> tuple[Array, float]:
    """The same from the `bm3d` package."""
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "noisy.npy"), Path(folder, "denoised.npz")
        np.save(source, noisy)
        run_peer("bm3d_peer.py", source, SIGMA, target)
        with np.load(target) as result:
            return result["image"], float(result["seconds"])


def main() -> None:
    folder = image_folder(__doc__)
    print("| image | ours, s | peer, s | speed-up | ours, dB | peer, dB | difference |")
    print("|---|---|---|---|---|---|---|")
    for name, clean in pictures(folder).items():
        noisy = clean + SIGMA * np.random.default_rng(0).standard_normal(clean.shape)
        (image, seconds), (peer_image, peer_seconds) = ours(noisy), peer(noisy)
        score, peer_score = psnr(clean, image), psnr(clean, peer_image)
        if np.std(image - peer_image) > 0.5 * np.std(peer_image - clean):
            sys.exit(f"{name}: the two results differ by over half of the peer's own error")
        ratio, gain = peer_seconds / seconds, score - peer_score
        print(
            f"| {name} | {seconds:.2f} | {peer_seconds:.2f} | {ratio:.1f} "
            f"| {score:.2f} | {peer_score:.2f} | {gain:+.2f} |"
        )


if __name__ == "__main__":
    main()
