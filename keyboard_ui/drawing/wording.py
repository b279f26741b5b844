"""What the screen says in each state."""

from keyboard_ui.keyboard import NO_MARKERS, Keyboard, Phase
from stimulations.layouts.editing import typed_by
from stimulations.protocol.showing import Showing

WARNING = (
    "Seizure warning",
    "This keyboard flickers. Flickering light can trigger a seizure, even in people who have never had one. "
    "Do not go on if you, or anyone who can see this screen, has epilepsy or is sensitive to light.\n\n"
    "Escape stops the flicker at once. Stop if you feel dizzy or sick, or notice twitching or blurred vision. "
    "The option --contrast 0.5 makes the flicker weaker, but no setting makes it safe.",
    "Enter: I understand, go on        Escape: quit",
)
RED_WARNING = (
    "Seizure warning: red flicker",
    "This session flickers between green and saturated red, which provokes seizures more readily than black and "
    "white, and was no more accurate in the study that tried it.\n\n" + WARNING[1],
    WARNING[2],
)
STOPPED = ("Paused", "The flicker has stopped. Nothing that you typed is lost.", "Space: go on        Escape: quit")
HINT = "Escape or Space stops the flicker"


def card(keyboard: Keyboard) -> tuple[str, str, str] | None:
    """Title, text and key hints of the panel that stands in for the keys, if one does."""
    if keyboard.phase is Phase.WARNING:
        return RED_WARNING if keyboard.red else WARNING
    if keyboard.phase is Phase.STOPPED:
        return STOPPED
    if keyboard.problem and not keyboard.finished:
        return "Waiting", keyboard.problem, ""
    if keyboard.notice:
        return keyboard.notice.title, keyboard.notice.text, "Escape: quit" * keyboard.notice.final
    if not keyboard.followed:
        return "Waiting", f"{NO_MARKERS}. Check that TCP Tagging is on in the Acquisition Server's preferences.", ""
    if keyboard.setup is None or not keyboard.hearing:
        advice = "No EEG is arriving. Check that the headset is on and that the scenario is playing."
        return "Waiting for the speller", advice + " Typing goes on by itself once it is.", ""
    return None


def instruction(showing: Showing) -> str:
    """What the user should do now."""
    if showing.setup.paradigm.ranks:
        return "Count each time you see " + ("this picture" if showing.lesson else "what you are looking for")
    if (cue := showing.trial.cue) is None:
        if showing.trial.resting:
            return "Resting. To go on, select resume"
        target = "the group with your key" if showing.picks_region else "your key"
    elif showing.picks_region:
        target = "the marked group"
    else:
        target = f"“{name}”" if (name := label(showing, showing.options[cue], False)).strip("↑") else "the marked key"
    if showing.pattern.family == "imagery":
        return f"Imagine moving the hand on the side of {target}"
    if showing.setup.paradigm.look == "one-place":
        return f"Watch the middle, and count each time you see {target}"
    return f"Look at {target} and count its flashes" if showing.pattern.family == "flash" else f"Look at {target}"


def label(showing: Showing, keys: tuple[int, ...], shift: bool) -> str:
    """What stands on a key, or on the way back."""
    if not keys:
        return "↩ back"
    key = showing.setup.layout.keys[keys[0]]
    if key.action == "pause" and showing.trial.resting:
        return "resume"
    return showing.suggestion(keys[0]) or (typed_by(key, shift) if key.label == key.text else key.label)
