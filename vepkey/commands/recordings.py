"""info, train, replay and evaluate."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from vepkey.commands.console import result, say
from vepkey.commands.options import Decoder, Json, ProfileFile, Report, Rule, SignalFlags
from vepkey.preferences import Preferences

if TYPE_CHECKING:
    from eeg_io import Recording
    from speller import Profile
    from speller.calibration.meanings import Meanings

File = Annotated[Path, Argument(help="A recording: .ov, CSV, GDF, EDF, XDF, or another format in docs/files.md.")]
Frequencies = Annotated[str, Option(help="For OpenViBE's SSVEP demo: the Hz of Label_01 onwards, such as 20,15,12.")]
Files = Annotated[list[Path], Argument(metavar="FILE...", help="Labelled recordings of one person, in time order.")]


@dataclass(frozen=True)
class MarkerFlags:
    """What the markers mean, in a recording that is not vepkey's."""

    markers: Annotated[
        str, Option(help='What markers or whole files mean: "2=target,1=other", "1=30Hz,2=20Hz" or "a.csv=12Hz,...".')
    ] = ""
    seconds: Annotated[float | None, Option(help="With --markers: how long the flicker lasts after its marker.")] = None
    frequencies: Frequencies = ""

    def __post_init__(self) -> None:
        if self.markers and self.frequencies:
            raise ValueError("give --markers or --frequencies, not both; --markers names the frequencies itself")

    def hertz(self) -> list[float] | None:
        """The frequencies, given as in "13, 21, 17", or None if there are none."""
        text = self.frequencies
        try:
            return [float(part) for part in re.split(r"[,; ]+", text.strip()) if part] or None
        except ValueError:
            raise ValueError(
                f"--frequencies takes numbers separated by commas, such as 13,21,17; got {text!r}"
            ) from None

    def meanings(self, recordings: list["Recording"]) -> "Meanings | None":
        """Those that the user gave, or else those that the markers' own words give."""
        from speller.calibration.meanings import Meanings
        from vepkey.experiments import evident_meanings

        if self.markers:
            return Meanings.parse(self.markers)
        evident = None if self.frequencies else evident_meanings(recordings)
        if self.seconds is not None and not evident:
            raise ValueError('--seconds goes with --markers, as in --markers "1=30Hz,2=20Hz" --seconds 3')
        return evident

    def trials(self, recordings: list[tuple[Path, "Recording"]], profile: "Profile | None" = None) -> "Profile":
        """The labelled trials of all the recordings together. They may hold only some of the profile's frequencies."""
        from vepkey.experiments import experiment, joined_trials, labelled_trials

        hertz, meanings = self.hertz(), self.meanings([recording for _, recording in recordings])
        if meanings is None:
            return joined_trials(recordings, lambda _, recording: labelled_trials(recording, hertz))
        flicker = profile.courses.get("ssvep") if profile else None
        trained = list(flicker.decoder_args["frequencies"]) if flicker and meanings.frequencies else []
        offered = trained if set(meanings.frequencies) < set(trained) else meanings.frequencies
        if len(offered) == 1:
            raise ValueError("the decoders tell frequencies apart, so --markers needs two or more")
        return experiment(recordings, meanings, self.seconds, _warn, offered)


def info(file: File, *, signal: SignalFlags, as_json: Json = False) -> None:
    """What a recording holds."""
    from speller.calibration.meanings import marker_name
    from stimulations.codes import split
    from vepkey.sessions.replaying import first_setup

    recording = signal.read(file)
    samples, setup = recording.eeg.shape[1], first_setup(recording)
    codes = Counter(code for _, code in recording.markers if setup is None or not split(code)[0])
    counts = {recording.labels.get(code, f"0x{code:04X}"): count for code, count in codes.most_common(24)}
    listed = [f", {marker_name(code, recording.labels)} x {count}" for code, count in codes.most_common(24)]
    data = {"fs": recording.fs, "channels": recording.channels, "samples": samples, "events": len(recording.markers)}
    data |= {"seconds": samples / recording.fs, "codes": counts, "gaps": recording.gaps, "notes": recording.notes}
    data |= {"lost_samples": recording.lost_samples}
    losses = f"{len(recording.gaps)} gaps and {recording.lost_samples} samples known to be lost"
    lines = [
        f"{samples} samples at {recording.fs:g} Hz ({samples / recording.fs:.1f} s), with {losses}",
        f"{len(recording.channels)} channels: {', '.join(recording.channels)}",
        f"{len(recording.markers)} events" + "".join(listed),
    ]
    if setup:
        lines.append(f"A {setup.paradigm.name} session on the layout {setup.layout.name}, at {setup.refresh:g} Hz")
    result(as_json, data | {"paradigm": setup and setup.paradigm.name}, *lines)


def train(
    files: Files,
    *,
    profile: ProfileFile = None,
    decoder: Decoder = "",
    meaning: MarkerFlags,
    report: Report = None,
    signal: SignalFlags,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """Make a profile from recordings of a calibration, or of your own experiment."""
    from speller.calibration.store import default_profile_path, keep
    from speller.recorded import judged, trained
    from vepkey.reports.page import require_page, write_report

    require_page(report)
    made, notes = trained(meaning.trials([(file, signal.read(file)) for file in files]), decoder)
    say(*(f"Left out, because {note}" for note in notes))
    made, verdict = judged(made)
    kept = keep(made, profile or default_profile_path(made.paradigm, user.name))
    if report:
        write_report(report, made, verdict)
    result(as_json, {"profile": str(kept.path), **verdict.as_dict()}, verdict.title, verdict.text, kept.text)


def replay(
    file: File,
    *,
    profile: Annotated[Path | None, Option(help="The profile, if it is not the one in your vepkey folder.")] = None,
    decoder: Decoder = "",
    rule: Rule = "",
    meaning: MarkerFlags,
    signal: SignalFlags,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """The decisions that a recording leads to."""
    from stimulations.codes import is_session
    from vepkey.reports.decisions import replay_lines
    from vepkey.sessions import replaying
    from vepkey.sessions.replaying_trials import replay_stock, replay_trials

    recording = signal.read(file)
    if rule not in ("", "default") and (meaning.markers or not is_session(recording.markers)):
        raise ValueError("--rule is for sessions of vepkey's keyboard; other trials are decided whole, so leave it out")
    try:
        loaded = replaying.profile_for(recording, profile, user.name)
    except ValueError as error:
        if profile or decoder or rule or not (score := replaying.copy_score_of(recording)).setup:
            raise
        say(f"Nothing is decided afresh, because {error}.")
        data: dict[str, Any] = {
            "typed": "",
            **replaying.describe([]),
            "why_nothing": None,
            **replaying.copy_fields(score),
        }
        result(as_json, data, *replay_lines(data))
        return
    if meaning.meanings([recording]):
        data = replay_trials(meaning.trials([(file, recording)], loaded), loaded, decoder)
    elif is_session(recording.markers):
        data = replaying.replay_ours(recording, loaded, decoder, rule)
    else:
        data = replay_stock(recording, loaded, decoder, meaning.hertz())
    result(as_json, data, *replay_lines(data))


def evaluate(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Labelled recordings, or those of copy-spelling.")],
    *,
    decoder: Annotated[str, Option(help="Compare only these with the default: names, module:Class or FILE.py.")] = "",
    names: Annotated[str, Option(help='How the files are named, such as "{person}-{condition}.ov".')] = "",
    csv: Annotated[Path | None, Option(help="Also write each person's figures, and the means, to this file.")] = None,
    meaning: MarkerFlags,
    report: Report = None,
    signal: SignalFlags,
    as_json: Json = False,
) -> None:
    """Compare decoders on labelled recordings, or sum up a study by person and condition."""
    from speller.calibration.verdict import give_verdict
    from vepkey.reports.evaluation import compare, summary_lines
    from vepkey.reports.page import require_page, write_report
    from vepkey.reports.study import cell_of, copy_study, decoder_study
    from vepkey.reports.study_output import require_table, study_lines, write_page, write_table

    def trials_of(named: list[tuple[Path, "Recording"]]) -> "Profile":
        trials = meaning.trials(named)
        return replace(trials, decoders=dict.fromkeys(trials.courses, "default"))

    require_page(report)
    require_table(csv)
    recordings = [(file, signal.read(file)) for file in files]
    people = {cell_of(file, names).person for file in files}
    study = None if decoder or meaning.markers else copy_study(recordings, names, _warn)
    data: dict[str, Any] = {}
    if study is None and len(files) > 1 and people == {""} and not names:
        say(f"The {len(files)} recordings are pooled as one person's. If they are not, say whose they are by --names.")
    if study is None and (names or csv or len(people) > 1):
        study, data = decoder_study(recordings, names, trials_of, decoder)
    if study is None:
        trials = trials_of(recordings)
        data, verdict = compare(trials, decoder), give_verdict(trials)
        if report:
            write_report(report, trials, verdict, data)
        lines = *summary_lines(trials, data), "", verdict.title, verdict.text
        result(as_json, data | {"verdict": verdict.as_dict()}, *lines)
        return
    if csv:
        write_table(csv, study)
    if report:
        write_page(report, study)
    say(*(f"Skipped {name}: {reason}" for name, reason in data.get("skipped", {}).items()))
    data |= {"rows": study.rows, "means": study.means(), "differences": study.differences()}
    result(as_json, data, *study_lines(study))


def _warn(file: Path, note: str) -> None:
    say(f"{file.name}: {note}")
