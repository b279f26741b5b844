"""The two keys of a rest: one ends it, and one calls for help."""

from dataclasses import replace

from stimulations.layouts.keys import Key, Layout


def can_rest(layout: Layout) -> bool:
    """True if it has a pause key, or speaks. A pad that steers has to answer at once, however long it was left."""
    return any(key.speak or key.action in ("pause", "speak", "say", "phrase") for key in layout.keys)


def at_rest(layout: Layout) -> Layout:
    """The main page with a pause key and a call key.

    A key that the page lacks takes over another's place, and so its code or frequency. The pause key takes the last
    place, because the first is often "yes", and the gaze may linger when the rest has ended.
    """
    keys = list(layout.keys)
    free = [number for number, key in enumerate(keys) if key.action not in ("pause", "call")]
    for action, end in (("pause", -1), ("call", 0)):
        if free and not layout.find(action):
            place = free.pop(end)
            keys[place] = Key(action, action=action, width=keys[place].width, region=keys[place].region)
    in_order = iter(keys)
    return replace(layout, rows=tuple(tuple(next(in_order) for _ in row) for row in layout.rows), pages=())
