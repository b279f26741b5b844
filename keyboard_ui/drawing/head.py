"""The sensors on a head, seen from above with the nose up."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pygame

from keyboard_ui.drawing import style
from keyboard_ui.drawing.lettering import lettering
from stimulations.protocol.figures import ResponseMap, SensorResponse
from stimulations.protocol.messages import SensorMap

COLOURS = {"good": style.CHOSEN, "noisy": style.CAUTION, "flat": style.SOFT_INK, "railed": style.ALERT}
WEAKEST, STRONGEST = (30, 66, 120), (130, 220, 255)  # of a response


class _Dot(NamedTuple):
    name: str
    place: tuple[float, ...]
    colour: style.Colour
    filled: bool  # a disc and not a ring, for those who cannot tell the colours apart


def draw_contacts(surface: pygame.Surface, area: pygame.Rect, sensors: SensorMap) -> None:
    """A good sensor is a green disc."""
    dots = [
        _Dot(each.name, each.place, COLOURS.get(each.state, style.SOFT_INK), each.state == "good")
        for each in sensors.contacts
    ]
    _draw_head(surface, area, dots)


def draw_response(surface: pygame.Surface, area: pygame.Rect, response: ResponseMap) -> None:
    """A sensor that shows the response is a blue disc, and the lighter the more clearly it does."""
    _draw_head(surface, area, [_response_dot(each) for each in response.sensors])


def _response_dot(sensor: SensorResponse) -> _Dot:
    if not sensor.strength:
        return _Dot(sensor.name, sensor.place, style.DIMMED_INK if sensor.strength is None else style.SOFT_INK, False)
    blue = pygame.Color(WEAKEST).lerp(STRONGEST, min(max(sensor.strength, 0), 1))
    return _Dot(sensor.name, sensor.place, (blue.r, blue.g, blue.b), True)


def _draw_head(surface: pygame.Surface, area: pygame.Rect, dots: Sequence[_Dot]) -> None:
    """Sensors with no known place stand in rows, in place of a head if no sensor has one."""
    centre, radius = pygame.Vector2(area.center), 0.44 * min(area.size)
    known = {each.name: each.place for each in dots if len(each.place) == 2}
    places = {name: centre + radius * pygame.Vector2(x, -y) for name, (x, y) in known.items()}
    others = [each.name for each in dots if each.name not in places]
    if places or not others:
        nose = [centre + radius * pygame.Vector2(x, y) for x, y in ((-0.1, -0.99), (0, -1.12), (0.1, -0.99))]
        line = max(round(radius / 60), 2)
        pygame.draw.lines(surface, style.DIMMED_INK, False, nose, line)
        pygame.draw.circle(surface, style.DIMMED_INK, centre, radius, line)
    columns = math.ceil(math.sqrt(len(others)))
    pitch = (0.9 if places else 2) * radius / max(columns, 3)
    for number, name in enumerate(others):
        row, column = divmod(number, columns)
        places[name] = centre + pitch * pygame.Vector2(column - (columns - 1) / 2, row - (columns - 1) / 2)
    apart = [one.distance_to(other) for one in places.values() for other in places.values() if one is not other]
    size = max(min([0.26 * radius, *apart]) / 2, 0.06 * radius)
    for name, _, colour, filled in dots:
        pygame.draw.circle(surface, colour, places[name], size)
        if not filled:
            pygame.draw.circle(surface, style.BACKGROUND, places[name], 0.84 * size)
        on_disc = style.BLACK if sum(colour) > 400 else style.WHITE
        name_shown = lettering(name, round(0.8 * size), on_disc if filled else colour, round(1.6 * size))
        surface.blit(name_shown, name_shown.get_rect(center=places[name]))
