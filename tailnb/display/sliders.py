"""Shows an explorer in the form that suits where the notebook runs."""

from collections.abc import Callable, Sequence

from tailnb.display.explorer import Explorer
from tailnb.display.marks import View
from tailnb.display.output import building_site, emit
from tailnb.display.static import static_html
from tailnb.extras import needs


def explore(
    view: Callable[[int, float], View],
    *,
    k: range,
    p: Sequence[float],
    start: tuple[int, float],
    alt: str,
    per_year: float | None = None,
    k_name: str = "k",
) -> None:
    """Show `view(k, p)` under sliders for k and p, beginning at `start`.

    In Jupyter each move calls `view`. For the site it is called on the whole grid, and must
    give the same panels and styles everywhere. With `per_year` events in a year, p reads as a
    return period.
    """
    explorer = Explorer(view, k, [float(value) for value in p], start, alt, per_year, k_name)
    if building_site():
        emit({"text/html": static_html(explorer)})
    else:
        with needs("notebooks"):
            from IPython.display import display

            from tailnb.display.live import live_widget
        display(live_widget(explorer))
