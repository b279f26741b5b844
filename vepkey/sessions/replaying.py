"""Decisions from a recording of vepkey's keyboard."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from itertools import groupby
from pathlib import Path
from typing import Any

from eeg_io import Recording
from keyboard_ui.composer import Composer
from keyboard_ui.copier import WEARERS_OWN
from speller import Profile, Settings, Speller
from speller.calibration import store
from speller.copy_score import CopyScore
from speller.decoding.session import Selection
from speller.diagnosis import Diagnosis
from speller.settings import choose_decoders
from stimulations.copying import left_standing
from stimulations.layouts.editing import Change, Draft
from stimulations.protocol.messages import Outcome, Ready, Setup, Trial
from stimulations.protocol.reader import MessageReader
from stimulations.protocol.wire import Message

BLOCK_SAMPLES = 256


def first_setup(recording: Recording) -> Setup | None:
    """The first session that the keyboard announced; None if the recording is not ours."""
    return next((message for message in _messages(recording) if isinstance(message, Setup)), None)


def profile_for(recording: Recording, path: Path | None, person: str) -> Profile | None:
    """The profile at ``path``, or else the one that the session was typed with, if it used one."""
    setup = first_setup(recording)
    if path:
        return store.as_typed_with(Profile.load(path), path, setup.profile if setup else 0)
    if setup is None or not setup.profile:
        return None
    usual = store.default_profile_path(setup.paradigm.name, person)
    if profile := store.find(setup.profile, usual):
        # Nobody asked for this profile's decoders, so the session's own hold.
        return replace(profile, decoders=dict.fromkeys(profile.decoders, "default"))
    raise ValueError(f"the session was typed with a profile that is not at {usual}; give it, or another, as --profile")


def copy_score_of(recording: Recording) -> CopyScore:
    """From its markers alone."""
    score = CopyScore(recording.fs)
    for block in recording.blocks(max(recording.eeg.shape[1], 1)):
        score.add(block.markers)
    return score


def describe(selections: Sequence[Selection]) -> dict[str, Any]:
    """``selections`` names the keys; ``decisions`` has every stage's choice in full."""
    keys = [selection.name for selection in selections if selection.key is not None]
    return {"selections": keys, "decisions": [asdict(selection) for selection in selections]}


def replay_ours(recording: Recording, profile: Profile | None, decoder: str = "", rule: str = "") -> dict[str, Any]:
    """Decide a session of vepkey's keyboard again.

    Parameters
    ----------
    recording : Recording
    profile : Profile or None
        Without one, the recording's own calibration is used.
    decoder : str
        As ``--decoder`` takes it. Otherwise the profile's is used, unless that is the default; then the session's.
    rule : str
        The stopping rule, as ``--rule`` takes it.

    Returns
    -------
    dict
        "typed", "selections" and "decisions"; "recorded", which is what the keyboard typed at the time; "ranking" in a
        paradigm that ranks; and "why_nothing", which is a sentence if no key was selected, and otherwise None.
        After copy-spelling, "copy" is the result at the time, and "copy_replayed" is that of these decisions.
    """
    settings = Settings(decoder=_decoders_for(recording, profile, decoder), rule=rule)
    speller = Speller(recording.fs, recording.channels, settings, profile=profile)
    composer, selections = _composer_of(recording), []
    before = composer.text
    for block in recording.blocks(BLOCK_SAMPLES):
        speller.push(*block)
        for selection in speller.selections:
            selections.append(selection)
            if selection.key is not None and speller.setup:
                composer.press(speller.setup.layout.all_keys[selection.key], selection.suggestion)
    typed = composer.text.removeprefix(before)
    result = {"typed": typed, "recorded": _typed_at_the_time(recording), **describe(selections), "why_nothing": None}
    if speller.copy_score.setup:
        result |= copy_fields(speller.copy_score) | _copy_replayed(speller.copy_score, selections)
    if speller.scores and speller.setup:
        result["ranking"] = [key.text for key, _ in speller.setup.layout.ranked(speller.scores)]
    elif not result["selections"]:
        result["why_nothing"] = _why_nothing(recording, speller.overall_diagnosis)
    return result


def copy_fields(score: CopyScore) -> dict[str, Any]:
    """Those of a replay that need no decoder."""
    copy = score.result()
    assert copy
    return {"copy": copy, "recorded": "\n".join(line["typed"] for line in copy["lines"] if line["typed"])}


def _copy_replayed(score: CopyScore, selections: list[Selection]) -> dict[str, Any]:
    """Each line is typed anew, and each decision gets the keys that were wanted."""
    assert score.setup and score.setup.copy
    keys, lines = score.setup.layout.all_keys, []
    answered = [(each, each.answer) for each in score.attempts if each.answer]
    for _, of_line in groupby(answered, lambda pair: pair[0].line):
        composer = Composer()
        for attempt, answer in of_line:
            if answer.key is not None and keys[answer.key].action not in WEARERS_OWN:
                key, stands = keys[answer.key], not (score.setup.copy.mend or attempt.answer_is_right)
                composer.press(left_standing(key, answer.suggestion) if stands else key, answer.suggestion)
        lines.append(composer.text)
    wanted = {answer: [*map(attempt.showing.name_of, attempt.wanted)] for attempt, answer in answered}
    decisions = [asdict(each) | {"wanted": wanted.get(each, [])} for each in selections]
    return {"typed": "\n".join(filter(None, lines)), "decisions": decisions, "copy_replayed": score.replayed()}


def _decoders_for(recording: Recording, profile: Profile | None, wanted: str) -> str:
    """``wanted``, with the profile's decoders for the stages that it leaves open. A plug-in must be named again."""
    setup = first_setup(recording)
    if profile is None or setup is None:
        return wanted
    profile.require(paradigm=setup.paradigm.name)
    recorded = setup.paradigm.decoders
    stored = {family: name for family, name in profile.decoders.items() if family in recorded and name != "default"}
    if not stored:
        return wanted
    chosen = choose_decoders(wanted, recorded | stored, setup.paradigm.name)
    return ",".join(f"{family}={name}" for family, name in chosen.items())


def _why_nothing(recording: Recording, fault: Diagnosis | None) -> str:
    """Why a replay of vepkey's keyboard selected no key. ``fault`` is what was wrong with the equipment or profile."""
    outcomes, typing = [], False
    for message in _messages(recording):
        if isinstance(message, Trial):
            typing = message.cue is None
        elif isinstance(message, Outcome) and typing:
            outcomes.append(message)
    if not outcomes:
        return "The recording holds no whole trial of typing. To score the cued trials of a calibration, use evaluate."
    if all(outcome.problem for outcome in outcomes):
        return f"Every trial was broken off. {outcomes[-1].problem}."
    if fault:
        return f"The decoder found no key. {fault.text}"
    if all(outcome.option is None for outcome in outcomes):
        return "The decoder was never sure enough of a key, and the recorded session selected none either."
    return (
        "The decoder found no key in the time that the recorded trials lasted, and a replay cannot make them longer. "
        "Type with this decoder, or record trials of a fixed length with --set seconds=4."
    )


def _messages(recording: Recording) -> Iterator[Message]:
    """What the keyboard said, in order."""
    reader = MessageReader()
    for _, code in recording.markers:
        if message := reader.feed(code):
            yield message


def _typed_at_the_time(recording: Recording) -> str:
    """From the keyboard's own reports of its text, whatever today's decoders and rules of editing would make of it."""
    text = before = ""
    draft: Draft | None = None
    change: Change | None = None  # that of the key which was selected since that draft
    for message in _messages(recording):
        if isinstance(message, Outcome):
            change = message.change or change
        elif isinstance(message, Ready):
            if draft is None:
                text = before = message.draft.tail
            elif change:
                beyond_tail = message.draft.length - len(message.draft.tail) - draft.length
                kept = change.added[:beyond_tail] if beyond_tail > 0 else ""
                text = text[: max(len(text) + beyond_tail, 0)] + kept + message.draft.tail
            draft, change = message.draft, None
    return (text + (change.added if change else "")).removeprefix(before)


def _composer_of(recording: Recording) -> Composer:
    """One with the session's rules for capitals and spaces, and the earlier text on which those depend."""
    drafts = (message.draft for message in _messages(recording) if isinstance(message, Ready))
    draft = next((each for each in drafts if each.tidy), Draft())
    composer = Composer(tidy=draft.tidy, language=draft.language)
    composer.journal.type(draft.tail)
    return composer
