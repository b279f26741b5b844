"""The sensors on a head, seen from above with the nose up."""

import math

import pygame

from keyboard_ui.drawing import style
from keyboard_ui.drawing.lettering import lettering
from stimulations.protocol.messages import SensorMap

# A sensor that is not good is also a ring and not a disc, for those who cannot tell the colours apart.
COLOURS = {"good": style.CHOSEN, "noisy": style.CAUTION, "flat": style.SOFT_INK, "railed": style.ALERT}


def draw_head(surface: pygame.Surface, area: pygame.Rect, sensors: SensorMap) -> None:
    """Sensors with no known place stand in rows, in place of a head if no sensor has one."""
    centre, radius = pygame.Vector2(area.center), 0.44 * area.h
    known = {each.name: each.place for each in sensors.contacts if len(each.place) == 2}
    places = {name: centre + radius * pygame.Vector2(x, -y) for name, (x, y) in known.items()}
    others = [each.name for each in sensors.contacts if each.name not in places]
    if places or not others:
        nose = [centre + radius * pygame.Vector2(x, y) for x, y in ((-0.1, -0.99), (0, -1.12), (0.1, -0.99))]
        pygame.draw.lines(surface, style.DIMMED_INK, False, nose, 3)
        pygame.draw.circle(surface, style.DIMMED_INK, centre, radius, 3)
    columns = math.ceil(math.sqrt(len(others)))
    pitch = (0.9 if places else 2) * radius / max(columns, 3)
    for number, name in enumerate(others):
        row, column = divmod(number, columns)
        places[name] = centre + pitch * pygame.Vector2(column - (columns - 1) / 2, row - (columns - 1) / 2)
    apart = [one.distance_to(other) for one in places.values() for other in places.values() if one is not other]
    size = max(min([0.26 * radius, *apart]) / 2, 0.06 * radius)
    for contact in sensors.contacts:
        place, colour = places[contact.name], COLOURS.get(contact.state, style.SOFT_INK)
        pygame.draw.circle(surface, colour, place, size)
        if contact.state != "good":
            pygame.draw.circle(surface, style.BACKGROUND, place, 0.84 * size)
        ink = style.WHITE if contact.state == "good" else colour
        name_shown = lettering(contact.name, round(0.8 * size), ink, round(1.6 * size))
        surface.blit(name_shown, name_shown.get_rect(center=place))
