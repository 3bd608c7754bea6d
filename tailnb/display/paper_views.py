"""What each paper's explorer shows. A function prepares a sample once, and returns its view."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from tailnb.display import marks as draw
from tailnb.display.marks import Panel, View, hline, line, points, vline
from tailnb.display.output import collected_warnings
from tailnb.display.sample_panels import SamplePanels
from tailnb.methods import regions
from tailnb.methods.classical import hill_index, moment_level, pot_level, weissman_level
from tailnb.methods.oracle.stagewise import Excesses, Rule, choose
from tailnb.methods.prepivot import invert_root, resampled_quantile, resampled_roots
from tailnb.methods.unified import unified_level, unified_tail
from tailnb.methods.unified_family import log_mu
from tailnb.methods.weibull import weibull_fit, weibull_level, weighted_spacings
from tailnb.results import Floats, three_numbers
from tailnb.sample import Tail

ViewAt = Callable[[int, float], View]
_LEVEL, _ENDS, _DEEPEST = 0.9, np.array([0.05, 0.95]), 10_000
_INTERVALS = {"normal": "normal", "bootstrap": "tail bootstrap", "prepivot": "prepivoted"}


class PaperView(NamedTuple):
    """By default k runs up to a `share` of the sample. `shapes` are those that the method suits."""

    prepare: Callable[[SamplePanels], ViewAt]
    alt: str
    shapes: tuple[float, float] | None
    share: float = 0.25
    #: The slider starts near this multiple of √n.
    usual_k: float = 2
    smallest_k: int = 10
    largest_k: Callable[[Tail], int] = lambda tail: _DEEPEST
    k_name: str = "k"


def _oracle(on: SamplePanels) -> ViewAt:
    excesses, window_of = Excesses.of(on.tail), Rule().cuts
    largest = [excesses.statistic(m, window_of(m))[0] for m in on.ks]
    every_k = np.unique(np.linspace(5, on.ks[-1], 130).astype(int))

    def view(m: int, p: float) -> View:
        parts = excesses.likelihood_ratios, excesses.upper_parts
        both, upper = (np.nan_to_num(part(m, window_of(m))[0]) for part in parts)
        cuts = np.array(window_of(m))
        back = cuts[upper.argmax()] - 1
        few = np.unique([*range(0, cuts.size, 1 + m // 120), both.argmax(), upper.argmax()])
        kept, stepped = (weissman_level(on.tail, k, p) for k in (m - 1, back))
        tests = [
            draw.shade(cuts[0], cuts[-1], "faint", "window"),
            line(on.ks, largest, "data", "largest ratio at each m"),
            hline(10),
            line(cuts[few], both[few], 0, "both parts"),
            line(cuts[few], upper[few], "hill", "upper part, and its peak"),
            points(m, both.max(), "events", "at rank m"),
            points(back + 1, upper.max(), "hill", ""),
        ]
        levels = [
            line(every_k, weissman_level(on.tail, every_k, p), "data", ""),
            points(m - 1, kept, "events", "at rank m"),
            points(back, stepped, "hill", ""),
        ]
        axes: Any = {"x_range": (0, 1.03 * on.ks[-1]), "y_range": (0, 20)}
        first = Panel("rank (m, or the cut j)", "log-likelihood ratio", tests, **axes)
        readout = {
            "Test": f"{both.max():.1f}, {'rejects' if both.max() > 10 else 'accepts'}",
            "Keeping all": f"{on.written(kept)} (k = {m - 1})",
            "Stepping back": f"{on.written(stepped)} (k = {back})",
        }
        return View([first, on.against_k(m - 1, levels)], readout)

    return view


def _regions(on: SamplePanels) -> ViewAt:
    ks, critical = np.array(on.ks), ndtri(_ENDS[1]) ** 2

    ends_at = partial(regions.interval_ends, on.tail, level=_LEVEL)

    @cache
    def over_k(p: float) -> dict[str, Any]:
        return {method: ends_at(ks, p, method) for method in regions.METHODS}

    def view(k: int, p: float) -> View:
        estimate = weissman_level(on.tail, k, p)
        error = hill_index(on.tail, k) * np.hypot(1, np.log(k / (on.tail.n * p))) / np.sqrt(k)
        candidates = estimate * np.exp(error * np.linspace(-3.5, 3.5, 41))
        paths = [line(ks, weissman_level(on.tail, ks, p), "hill", "estimate")]
        valleys, readout = [hline(critical)], {"Estimate": on.written(estimate)}
        for method, ends in over_k(p).items():
            paths += [line(ks, end, method) for end in ends]
            statistic = regions.statistic(on.tail, np.array(k), p, candidates, method)
            valleys.append(line(candidates, np.minimum(statistic, 99), method))
            own = np.array(ends)[:, on.ks.index(k)] if k in on.ks else ends_at(k, p, method)
            readout[f"90% {method}"] = on.written(*own)
        second = Panel(on.titled("candidate q"), "statistic W(q)", valleys, log="x", y_range=(0, 8))
        return View([on.against_k(k, paths), second], readout)

    return view


def _prepivot(on: SamplePanels) -> ViewAt:
    axis = np.linspace(-4, 4, 81)

    @cache
    def resampled(k: int) -> tuple[Floats, Floats, Floats]:
        excesses = on.tail.logs[:k] - on.tail.logs[k]
        roots, shares = resampled_roots(excesses, np.random.default_rng(0), 5000, 1000)
        asked = resampled_quantile(shares, _ENDS)
        critical = [ndtri(_ENDS), *resampled_quantile(roots, np.array([_ENDS, asked]))]
        return roots, asked, np.array(critical)

    def view(k: int, p: float) -> View:
        (roots, asked, critical), hill = resampled(k), hill_index(on.tail, k)
        indices = np.transpose(invert_root(hill, k, critical))
        ends = [
            *on.tail.threshold(k) * (k / (on.tail.n * p)) ** indices,
            regions.interval_ends(on.tail, k, p, "likelihood", _LEVEL),
        ]
        shape = [
            draw.histogram(roots, np.linspace(-4, 4, 33), "bootstrap", ""),
            line(axis, np.exp(-(axis**2) / 2) / np.sqrt(2 * np.pi), "normal"),
            *(vline(t, m) for m, pair in zip(_INTERVALS, critical, strict=True) for t in pair),
        ]
        names = (*_INTERVALS, "likelihood")
        bars = [vline(weissman_level(on.tail, k, p).item(), "hill", "estimate")]
        bars += [draw.bars(i, ends[i][0], ends[i][1], name) for i, name in enumerate(names)]
        readout = {"Hill": f"{hill:.3f}"}
        for name, (low, high) in zip(_INTERVALS.values(), indices, strict=True):
            readout[f"γ, {name}"] = f"{low:.3f} to {high:.3f}"
        readout["Prepivoted levels"] = "{:.1%} and {:.1%}".format(*asked)
        readout["Level, prepivoted"] = on.written(*ends[2])
        readout["Level, likelihood ratio"] = on.written(*ends[3])
        panels = [
            Panel("resampled root T*", "density", shape, x_range=(-3.5, 3.5), y_range=(0, 0.5)),
            Panel(on.titled("90% interval for the level"), "", bars, y_names=names),
        ]
        return View(panels, readout)

    return view


def _weibull(on: SamplePanels) -> ViewAt:
    spacings = weighted_spacings(on.tail)
    highest = 3.5 * spacings[: on.ks[len(on.ks) // 8]].mean()

    def groups(values: Floats) -> list[float]:
        edges = np.unique(np.ceil(np.linspace(0, 1, 13)[1:-1] ** 2 * values.size)).astype(int)
        return [group.mean() for group in np.split(values, edges) if group.size]

    def view(k: int, p: float) -> View:
        (theta, b), mean = weibull_fit(on.tail, k, "least_squares"), spacings[:k].mean()
        v = np.log(on.tail.n / k) / np.log(on.tail.n / np.arange(1, k + 1))
        regression = [
            points(groups(v), groups(spacings[:k]), "data", ""),
            line([0, 1], mean, "spacings"),
            line([0, 1], [theta, theta + b], "least_squares"),
        ]
        curves: Any = {
            "spacings": partial(weibull_level, on.tail, k, method="likelihood"),
            "least_squares": partial(weibull_level, on.tail, k),
            "hill": partial(weissman_level, on.tail, k),
        }
        by_mean, by_line, by_hill = (on.written(level(p)) for level in curves.values())
        readout = {
            "Threshold": on.written(on.tail.threshold(k)),
            "Mean spacing": f"{by_mean} (θ = {mean:.2f})",
            "Least squares": f"{by_line} (θ = {theta:.2f}, b = {b:.2f})",
            "Hill and Weissman": by_hill,
        }
        axes: Any = {"x_range": (0, 1), "y_range": (0, highest)}
        first = Panel("v", "weighted log-spacing W", regression, **axes)
        return View([first, on.against_period(k, p, curves)], readout)

    return view


def _unified(on: SamplePanels) -> ViewAt:
    j = np.unique(np.geomspace(2, on.ks[-1], 300).round().astype(int))
    hazards, hills = np.log(on.tail.n / j), hill_index(on.tail, j - 1)
    across = np.linspace(hazards[-1], hazards[0], 40)
    kernels = {"unified": unified_level, "moment": moment_level, "pot": pot_level}

    def view(k: int, p: float) -> View:
        with collected_warnings():  # `sliders` gives these for every method
            fit = unified_tail(on.x, k)
        read_at = np.log(on.tail.n / np.array([fit.inner_k, k]))
        readings = fit.theta * np.exp(log_mu(fit.tau, read_at))
        plot = [
            points(hazards, hills, "data", ""),
            line(across, fit.theta * np.exp(log_mu(fit.tau, across)), "unified"),
            draw.spans(read_at, 0, readings, "events", "the two readings"),
        ]
        curves: Any = {name: partial(level, on.tail, k) for name, level in kernels.items()}
        readout = {"m": str(fit.inner_k), "τ": f"{fit.tau:.2f}", "θ": f"{fit.theta:.2f}"}
        for name, level in zip(("Unified", "Moment", "POT"), curves.values(), strict=True):
            readout[name] = on.written(level(p))
        limits = 0, 1.6 * hills.max()
        first = Panel("hazard of the threshold", "Hill's estimate", plot, y_range=limits)
        return View([first, on.against_period(k, p, curves)], readout)

    return view


def own_view(function: Callable[..., Any]) -> PaperView:
    """The explorer of a reader's f(x, k, p). A k at which it raises an error is left blank."""

    def prepare(on: SamplePanels) -> ViewAt:
        def answer(k: int, p: float) -> Floats:
            return three_numbers(function(on.x.copy(), k, float(p)))

        @cache
        def if_any(k: int, p: float) -> Floats:
            try:
                return answer(k, p)
            except (ValueError, IndexError, ArithmeticError):
                return np.full(3, np.nan)

        def view(k: int, p: float) -> View:
            here = answer(k, p)
            estimate, low, high = np.transpose([if_any(one, p) for one in on.ks])
            marks = [draw.band(on.ks, low, high, 0), line(on.ks, estimate, 0, "your method")]
            fit = on.against_period(k, p, {0: lambda along: [if_any(k, q)[0] for q in along]})
            shown = here[:1] if np.isnan(here[1]) else here
            return View([fit, on.against_k(k, marks)], {"Estimate": on.written(*shown)})

        return view

    return PaperView(prepare, "The estimated level against its rarity, and against k.", None)


_HEAVY = 0.1, np.inf
VIEWS = {
    "oracle": PaperView(
        _oracle,
        "The likelihood ratios in the window of rank m, and the estimated level against k.",
        _HEAVY,
        share=0.9,
        # The rule steps back to a quarter at most, so this reaches past the first rejection.
        largest_k=lambda tail: min(5 * int(choose(Tail(tail.top[:_DEEPEST], tail.n)).k), _DEEPEST),
        smallest_k=20,
        k_name="rank m",
    ),
    "regions": PaperView(
        _regions, "Three intervals for a high quantile against k, and their statistics.", _HEAVY
    ),
    "prepivot": PaperView(
        _prepivot,
        "The resampled root, and the intervals that it gives.",
        _HEAVY,
        largest_k=lambda tail: 200,
    ),
    "weibull": PaperView(
        _weibull,
        "The regression of the weighted log-spacings, and three curves of return levels.",
        (-0.3, 0.3),
        usual_k=4,
    ),
    "unified": PaperView(
        _unified,
        "The Hill plot with the fitted curve, and three curves of return levels.",
        (-0.3, np.inf),
        share=0.5,
        usual_k=8,
        smallest_k=20,
    ),
}
