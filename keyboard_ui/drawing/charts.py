"""The figures on a card."""

from typing import TYPE_CHECKING, NamedTuple

import pygame

from keyboard_ui.drawing import head, style
from stimulations.protocol.figures import TRACE_SECONDS, ResponseMap, Traces
from stimulations.protocol.messages import SensorMap

if TYPE_CHECKING:
    from keyboard_ui.drawing.canvas import Canvas

ROW_MICROVOLTS = 100
SWEEP_GAP = 0.04  # the share of a trace's width that is blank ahead of its newest sample
FEWEST_BARS = 6  # for which there is room, so that a first bar does not fill the chart


class Bar(NamedTuple):
    """A value, with the lines that stand under it."""

    value: float
    labels: tuple[str, ...]
    hollow: bool = False


class Bars(NamedTuple):
    """A bar chart."""

    title: str
    bars: tuple[Bar, ...]


Figure = SensorMap | Traces | ResponseMap | Bars
WIDTHS = {SensorMap: 0.8, Traces: 1.1, ResponseMap: 0.55, Bars: 2.0}  # against that of the card's text


def draw_figure(canvas: "Canvas", area: pygame.Rect, figure: Figure) -> None:
    """Fill the area with it."""
    match figure:
        case SensorMap():
            head.draw_contacts(canvas.surface, area, figure)
        case Traces():
            _draw_traces(canvas, area, figure)
        case ResponseMap():
            _draw_response(canvas, area, figure)
        case Bars():
            _draw_bars(canvas, area, figure)


def _draw_traces(canvas: "Canvas", area: pygame.Rect, traces: Traces) -> None:
    """New samples replace the oldest from left to right, because traces that scrolled in steps would flicker."""
    foot = area.move_to(h=canvas.pixels(1.3), bottom=area.bottom)
    plot = area.move_to(w=area.w - canvas.pixels(2.4), h=area.h - foot.h, right=area.right)
    canvas.surface.fill(style.BACKGROUND, plot)
    scale = f"{TRACE_SECONDS} seconds, and {ROW_MICROVOLTS} µV from line to line"
    canvas.write(scale, foot.move_to(x=plot.x, w=plot.w), 0.75, style.SOFT_INK, at="center")
    length, pitch = TRACE_SECONDS * traces.rate, plot.h / (len(traces.rows) + 1)
    for number, (name, row) in enumerate(zip(traces.names, traces.rows, strict=True), 1):
        middle, shown = plot.y + number * pitch, row[-round((1 - SWEEP_GAP) * length) :]
        canvas.write(name, area.move_to(w=canvas.pixels(2.2), centery=round(middle)), 0.7, style.SOFT_INK)
        sweeps: dict[int, list[tuple[float, float]]] = {}
        for sample, microvolts in enumerate(shown, traces.end - len(shown)):
            sweep, place = divmod(sample, length)
            point = plot.x + plot.w * place / length, middle - pitch * microvolts / ROW_MICROVOLTS
            sweeps.setdefault(sweep, []).append(point)
        for points in sweeps.values():
            if len(points) > 1:
                pygame.draw.lines(canvas.surface, style.WORD_INK, False, points, max(canvas.pixels(0.05), 1))


def _draw_response(canvas: "Canvas", area: pygame.Rect, response: ResponseMap) -> None:
    above, below = canvas.pixels(1.5), canvas.pixels(2.6)
    side = min(area.w, area.h - above - below)
    title = area.move_to(y=area.centery - (above + side + below) // 2, h=above)
    canvas.write(response.title, title, 1.1, style.INK, at="center", bold=True)
    head.draw_response(canvas.surface, area.move_to(y=title.bottom, h=side), response)
    canvas.write_lines(response.caption, area.move_to(y=title.bottom + side, h=below), 0.8, style.SOFT_INK, "center")


def _draw_bars(canvas: "Canvas", area: pygame.Rect, chart: Bars) -> None:
    line = max(canvas.pixels(1.1), 16)
    canvas.write(chart.title, area.move_to(h=2 * line), 0.95, style.SOFT_INK)
    floor = area.bottom - line * max(len(bar.labels) for bar in chart.bars) - line // 2
    tallest, highest = floor - area.y - 3.3 * line, max(bar.value for bar in chart.bars) or 1.0
    pitch = area.w // max(len(chart.bars), FEWEST_BARS)
    canvas.surface.fill(style.DIMMED_INK, area.move_to(y=floor, h=max(canvas.pixels(0.05), 1)))
    for number, (value, labels, hollow) in enumerate(chart.bars):
        column = pygame.Rect(area.x + number * pitch, floor, pitch, line).inflate(-pitch // 12, 0)
        bar = column.inflate(-pitch // 4, 0).move_to(h=max(round(tallest * value / highest), 1), bottom=floor)
        pygame.draw.rect(canvas.surface, style.MARK, bar, max(canvas.pixels(0.1), 1) if hollow else 0)
        canvas.write(f"{value:.1f}", column.move_to(bottom=bar.top - line // 5), 0.85, style.INK, at="center")
        for row, label in enumerate(labels):
            canvas.write(label, column.move(0, row * line + line // 5), 0.7, style.SOFT_INK, at="center")
