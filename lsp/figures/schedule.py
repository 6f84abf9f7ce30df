"""A schedule with its stock curves."""

import math

import matplotlib as mpl
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..model import Instance, Phase, Schedule, TooLarge, reading
from ..model.display import text
from ..model.instance import rates_hint
from ..model.labels import Names
from ..model.schedule import require_same_products
from .lettering import Lettering
from .style import COLOURS, DASHES, STYLE, Drawing

MAX_PHASES = 5_000
_MAX_SHARING_AXES = 4
# As shares of the cycle: the narrowest bar that gets a label, and the width of a letter there.
_NARROWEST_LABELLED = 0.025
_LETTER = 0.015
_LEGEND_LETTERS = 44  # as many as fit in a row


def draw(instance: Instance, schedule: Schedule, title: str = "") -> Figure:
    """One cycle: what the machine makes and how fast, above each product's stock."""
    reading.require(instance, Instance, "instance")
    reading.require(schedule, Schedule, "schedule")
    require_same_products(instance, schedule)
    if schedule.phase_count > MAX_PHASES:
        raise TooLarge(
            f"the cycle has {text(schedule.phase_count)} phases; at most {MAX_PHASES:,} are drawn"
            + rates_hint(instance)
        )
    for phase in schedule.phases:
        if phase.product is not None and phase.product >= instance.size:
            raise ValueError(f"{phase} makes a product that the instance does not have")
    rows = 1 if instance.size <= _MAX_SHARING_AXES else instance.size
    heights = [0.7] + ([1.9] if rows == 1 else [0.42] * rows)
    with mpl.rc_context(STYLE):
        names = instance.names or schedule.names
        lettering = Lettering(names) if names else None
        figure = Drawing(_description(schedule, names), height=sum(heights) + 0.7)
        figure.lacks_glyphs = bool(lettering and lettering.lacks_glyphs)
        machine, *stocks = figure.subplots(1 + rows, sharex=True, height_ratios=heights)
        _draw_machine(machine, instance, schedule, lettering)
        for product in range(instance.size):
            _draw_stock(stocks[product % rows], instance, schedule, product)
        _label_stocks(stocks, instance.size, lettering)
        stocks[-1].set(xlabel="time", xlim=(0, _float(schedule.length)))
        if all(phase.end.is_Integer for phase in schedule.phases):
            stocks[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
        machine.set_title(title, parse_math=False)
    return figure


def _draw_machine(
    axes: Axes, instance: Instance, schedule: Schedule, lettering: Lettering | None
) -> None:
    for phase in schedule.phases:
        if phase.product is None:
            continue
        start, width = _float(phase.start), _float(phase.duration)
        height = _float(phase.rate / instance.production[phase.product])
        colour = COLOURS[phase.product % len(COLOURS)]
        axes.bar(start, height, width, align="edge", color=colour, edgecolor="white", linewidth=0.4)
        room = _LETTER * lettering.widths[phase.product] if lettering else 0
        if width > max(room, _NARROWEST_LABELLED) * _float(schedule.length):
            place = start + width / 2, height + 0.05
            label = axes.text(*place, str(phase.product + 1), ha="center", va="bottom", size=9)
            if lettering:
                lettering.write(label, phase.product)
    axes.set(ylabel="rate", ylim=(0, 1.45))
    axes.set_yticks([0, 1], ["0", "$p$"])


def _draw_stock(axes: Axes, instance: Instance, schedule: Schedule, product: int) -> None:
    corners = schedule.stock_curve(instance, product)
    times, levels = ([_float(corner[axis]) for corner in corners] for axis in (0, 1))
    colour, dashes = COLOURS[product % len(COLOURS)], DASHES[product % len(DASHES)]
    axes.plot(times, levels, color=colour, linestyle=dashes, label=f"product {product + 1}")
    axes.fill_between(times, levels, color=colour, alpha=0.15, linewidth=0)


def _label_stocks(stocks: list[Axes], products: int, lettering: Lettering | None) -> None:
    if len(stocks) == 1:
        stocks[0].set_ylabel("stock")
        stocks[0].margins(y=0.03)
        columns = 2 if lettering and sum(lettering.widths) > _LEGEND_LETTERS else products
        legend = stocks[0].legend(
            loc="lower center", bbox_to_anchor=(0.5, 0.97), ncols=columns, columnspacing=1
        )
        if lettering:  # only now, since a legend leaves out a label that starts with "_"
            for product, label in enumerate(legend.get_texts()):
                lettering.write(label, product)
        return
    for product, axes in enumerate(stocks):
        axes.set_ylabel(f"$q_{{{product + 1}}}$", rotation=0, ha="right", va="center")
        if lettering:
            lettering.write(axes.yaxis.label, product)
            axes.yaxis.label.set_fontsize(9)
        axes.yaxis.set_major_locator(MaxNLocator(2, prune="lower"))
        axes.tick_params(axis="y", labelsize=8)


def _description(schedule: Schedule, names: Names) -> str:
    runs: list[str] = []
    for phase in schedule.phases:
        name = _name(phase, names)
        if runs[-1:] != [name]:
            runs.append(name)
    order = f"runs in the order {', '.join(runs)}" if len(runs) <= 12 else f"{len(runs)} runs"
    return (
        f"Production and stock over a cycle of length {_float(schedule.length):.4g}, with {order}."
    )


def _name(phase: Phase, names: Names) -> str:
    if phase.product is None:
        return "idle"
    return " ".join(names[phase.product].split()) if names else str(phase.product + 1)


def _float(number: sp.Expr) -> float:
    if not math.isfinite(value := float(number)):
        raise TooLarge(f"{text(number)} is too large to draw: the limit is that of a float")
    return value
