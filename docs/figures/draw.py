"""Recomputes the paper's four figures into a folder, and prints the numbers behind them."""

import math
import sys
from pathlib import Path
from typing import Any

import numpy as np
import paper
from matplotlib import colors, pyplot
from matplotlib.figure import Figure
from PIL import Image

import stokeslet
import stokeslet.plot

NODE_COUNTS = (250, 1000, 4000)
BETAS = np.linspace(*paper.BETA_RANGE, 10)
ROW_SIZE = np.array([14.0, 3.5])
STARTS = 5


def save(figure: Figure, path: Path) -> None:
    """With a palette, which makes the file a third of the size."""
    figure.savefig(path, dpi=80)
    pyplot.close(figure)
    Image.open(path).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
        path, optimize=True
    )


def draw_body(axes: Any, body: stokeslet.Mobility, label: str) -> None:
    assert body.mesh is not None
    x, y, z = ((body.mesh.vertices - body.info.origin) * body.info.scale).T
    light = colors.LightSource(azdeg=200, altdeg=50)
    axes.plot_trisurf(
        x, y, z, triangles=body.mesh.faces, color="#8fb8e8", lightsource=light, antialiased=False
    )
    axes.set(xlim=(-1, 1), ylim=(-1, 1), zlim=(-1, 1), title=label)
    axes.set_box_aspect((1, 1, 1), zoom=1.6)
    axes.set_axis_off()


def duration_for(body: stokeslet.Mobility, analysis: stokeslet.Analysis) -> float:
    """A dozen turns, or long enough to settle and to show a helix."""
    points = paper.stable_points(analysis)
    settling = [5 * point.convergence_time for point in points]
    helices = [6 * math.pi / abs(point.spin) for point in points if point.helix_radius > 0]
    return max([12 * paper.turn_time(body), *settling, *helices])


def describe(label: str, body: stokeslet.Mobility, analysis: stokeslet.Analysis) -> None:
    print(f"{label}: error {body.error_estimate:.1e}, B {paper.asymmetry(body):.2%} antisymmetric")
    print(f"    {analysis.summary}")
    for point in paper.stable_points(analysis):
        print(
            f"    {point.share:.0%} of starts: spin {point.spin:.2g}, helix radius "
            f"{point.helix_radius:.2g}, drift {math.degrees(point.drift_angle):.2g} degrees, "
            f"settling over a fall of {point.convergence_time * point.settling_speed:.0f} radii"
        )


def motion_figure(bodies: dict[str, stokeslet.Mobility]) -> Figure:
    figure = pyplot.figure(figsize=ROW_SIZE * [1, len(bodies)], layout="constrained")
    parts = figure.subfigures(len(bodies), 2, width_ratios=[1, 4], squeeze=False)
    for (left, right), (label, body) in zip(parts, bodies.items(), strict=True):
        analysis = body.analyze()
        describe(label, body, analysis)
        draw_body(left.add_subplot(projection="3d"), body, label)
        stokeslet.plot.panels(body, None, STARTS, duration_for(body, analysis), figure=right)
    return figure


def draw_errors(axes: Any, shape: str, meshes: list[stokeslet.Mesh]) -> None:
    for nodes in meshes:
        count = len(nodes.vertices)
        beta, least = paper.best_beta(nodes, shape)
        betas = np.sort(np.append(BETAS, beta))
        errors = [paper.frobenius_error(paper.point_tensor(nodes, b), shape) for b in betas]
        axes.semilogy(betas, errors, ".-", label=f"N = {count}")
        usual = paper.frobenius_error(paper.point_tensor(nodes), shape)
        print(f"{shape}, N = {count}: error {usual:.2%} at 0.25; least {least:.3%} at {beta:.3f}")
    panel = stokeslet.mobility(stokeslet.shape(shape))
    error = paper.frobenius_error(panel.matrix, shape)
    print(f"{shape}, {panel.info.points} panels: error {error:.3%}")
    axes.axvline(0.25, color="gray", linestyle=":")
    axes.set(title=shape, xlabel=r"$\beta$", ylabel=r"error $\varepsilon_F$")
    axes.legend()


def draw_drift(whole: Any, peak: Any, meshes: list[stokeslet.Mesh]) -> None:
    tensors = {f"N = {len(nodes.vertices)}": paper.point_tensor(nodes) for nodes in meshes}
    tensors["panels"] = stokeslet.mobility(stokeslet.shape("disk")).matrix
    tensors["exact"] = paper.EXACT["disk"]
    for label, matrix in tensors.items():
        top = paper.largest_drift(matrix)
        print(f"disk, {label}: largest drift {top.ratio:.4f} at {top.tilt:.2f} degrees")
        style = {"color": "black", "linestyle": ":"} if label == "exact" else {}
        for axes, tilts in [(whole, np.linspace(0, 90, 91)), (peak, np.linspace(33, 46, 53))]:
            (line,) = axes.plot(tilts, paper.drift_ratio(matrix, tilts), label=label, **style)
            axes.set(xlabel=r"tilt $\alpha$, degrees", ylabel=r"drift $\rho$")
        peak.plot(top.tilt, top.ratio, "o", color=line.get_color(), markersize=4)
    whole.set_title(r"disk, $\beta$ = 0.25")
    peak.set_title("near the largest drift")
    whole.legend()


def validation_figure() -> Figure:
    figure, axes = pyplot.subplots(2, 2, figsize=(10, 7), layout="constrained")
    meshes = {shape: [paper.nodes_on(shape, n) for n in NODE_COUNTS] for shape in paper.EXACT}
    for panel, shape in zip(axes[0], meshes, strict=True):
        draw_errors(panel, shape, meshes[shape])
    draw_drift(axes[1, 0], axes[1, 1], meshes["disk"])
    return figure


def solve_both_ways(name: str, tolerance: float = 1e-3) -> stokeslet.Mobility:
    """Returns the panels' tensor, and prints how the paper's method compares."""
    body = paper.solve(name, tolerance)
    points = stokeslet.mobility(paper.BODIES[name](), method="oseen", points=2000, normalize=True)
    gap = abs(np.linalg.eigvals(body.resistance @ points.matrix) - 1).max()
    print(
        f"{name}, {points.info.points} point stokeslets: {gap:.1%} from the panels, "
        f"B {paper.asymmetry(points):.1%} antisymmetric, {points.analyze().verdict}"
    )
    return body


def bodies_figure(*names: str) -> Figure:
    return motion_figure({name: solve_both_ways(name) for name in names})


def shift_figure() -> Figure:
    paddle = solve_both_ways("double paddle", paper.PADDLE_TOLERANCE)
    return motion_figure(
        {
            "no shift": paddle,
            "2% along the axis": paddle.shift(paper.ALONG_AXIS),
            "0.2% off the axes": paddle.shift(paper.OFF_AXES),
        }
    )


FIGURES = {
    "1": lambda: bodies_figure("helicoid", "snowflake", "mirrored grain", "grain"),
    "2": validation_figure,
    "3": lambda: bodies_figure("short ribbon", "long ribbon", "U-shaped disk"),
    "4": shift_figure,
}


def main(folder: str, *numbers: str) -> None:
    pyplot.switch_backend("agg")
    Path(folder).mkdir(parents=True, exist_ok=True)
    for number in numbers or FIGURES:
        print(f"Figure {number}", flush=True)
        save(FIGURES[number](), Path(folder) / f"figure{number}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
