"""The paper's two data figures, which the manual draws when it is built."""

from pathlib import Path

from matplotlib import pyplot
from matplotlib.figure import Figure

from sympy_qpf import QuasiPolynomial, plot_waves


def differences() -> Figure:
    q = QuasiPolynomial.from_parts((3, 3, 3, 4, 4, 4))
    periodic, points = q - q.waves[1], range(150)
    labels = ["$d(t)$", "$d(t) - d(t - 12)$", "$d(t) - 2d(t - 12) + d(t - 24)$"]
    figure, panels = pyplot.subplots(3, sharex=True, figsize=(7, 6), layout="constrained")
    for axes, label in zip(panels, labels, strict=True):
        axes.plot(points, [float(periodic(t)) for t in points], linewidth=0.8)
        axes.set_title(f"Periodic part of {label}", fontsize="medium")
        periodic -= periodic.shift(-12)
    panels[-1].set_xlabel("$t$")
    return figure


def save(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    plot_waves((3, 11, 11), range(100)).savefig(folder / "waves.png")
    differences().savefig(folder / "differences.png")
