import numpy as np
import pytest
from scipy.special import softmax
from toy_responses import code, hierarchical, noise, shifted

from benchmarks.datasets import code_people
from classifiers import CodeDecoder


def random_codes(keys, frames, seed=0, hold=1):
    return np.random.default_rng(seed).integers(2, size=(keys, frames // hold)).repeat(hold, axis=1)


def fitted(codes, y, **options):
    train = code(codes, y, **options)
    facts = train.facts
    return CodeDecoder(codes, facts["fs"], facts["frame_rate"], facts["delays"]).fit(train.X, train.y, train.shown)


@pytest.mark.parametrize(
    ("codes", "fs", "frame_rate"),
    [
        (shifted(32), 128, 60),
        (shifted(32), 600, 120),
        (hierarchical(), 256, 60),
        (random_codes(70, 160), 128, 75),
        (random_codes(16, 300, hold=2), 128, 144),
        (random_codes(16, 128, hold=4), 250, 60),
    ],
)
def test_keys_that_calibration_never_showed_are_decoded(codes, fs, frame_rate):
    options = {"fs": fs, "frame_rate": frame_rate, "delays": np.linspace(0.012, 0, len(codes))}
    test = code(codes, np.arange(len(codes))[-8:], seed=1, **options)
    assert fitted(codes, np.arange(8), **options).score(test.X, test.y) == 1


def test_a_headset_delay_of_100_ms_is_learned():
    train, test = (code(shifted(32), np.arange(12) + 9 * s, seed=s, delays=np.full(32, 0.1)) for s in (0, 1))
    assert CodeDecoder(shifted(32), 128).fit(train.X, train.y).score(test.X, test.y) == 1


def test_a_screen_that_scans_faster_than_was_said_is_found_out():
    said = np.linspace(0, 0.016, 8)
    train = code(shifted(), np.arange(16) % 8, fs=240, delays=said / 2)
    assert np.ptp(CodeDecoder(shifted(), 240, delays=said).fit(train.X, train.y).delays_) == pytest.approx(
        0.008, abs=0.003
    )


def test_endless_codes_may_change_from_trial_to_trial_and_in_number():
    decoder = fitted(random_codes(8, 130), np.arange(8), shown=[random_codes(8, 130, seed) for seed in range(8)])
    shown = [random_codes(20, 130, seed) for seed in range(10, 15)]
    test = code(None, [19, 3, 12, 0, 8], shown=shown, seed=1)
    assert decoder.predict(test.X, codes=shown).tolist() == [19, 3, 12, 0, 8]


def test_what_is_peculiar_to_a_key_is_learned_from_its_repeats():
    codes = shifted(4)
    quirk = 0.4 * np.tile(np.random.default_rng(5).normal(size=(4, 1, 126)), 2) * np.eye(8)[:, :1]
    train, test = (code(codes, np.arange(24) % 4, fs=120, strength=0.1, seed=seed) for seed in (0, 1))
    margins = []
    for size in (0, 1):
        decoder = CodeDecoder(codes, 120).fit(train.X + size * quirk[train.y], train.y)
        scores = decoder.log_likelihood(test.X + size * quirk[test.y])
        margins.append(np.mean(scores[np.arange(24), test.y] - scores[:, -1]))
    assert margins[1] > margins[0] + 3


@pytest.mark.parametrize("fs", [128, 600])
def test_streaming_equals_batch_across_a_dropped_frame_and_in_a_long_trial(fs):
    decoder, shown = fitted(shifted(), np.arange(16) % 8, fs=fs), np.tile(shifted(), 13)
    shown = np.insert(shown, 100, shown[:, 99], axis=1)
    trial = code(None, [5], seconds=13, fs=fs, shown=[shown], seed=1).X[0]
    for codes in (None, shown):
        stream, samples = decoder.stream(), 0
        for chunk in np.hsplit(trial, np.sort(np.random.default_rng(0).integers(trial.shape[1], size=80))):
            samples += chunk.shape[1]
            last = stream.update(chunk, None if codes is None else codes[:, : int(samples / fs * 60) + 1])
        assert np.allclose(np.diff(last), np.diff(decoder.log_likelihood([trial], [codes])[0]), atol=1e-6)
    assert last.argmax() == 5


def test_no_response_and_a_foreign_code_are_both_nobody_looking():
    decoder = fitted(shifted(), np.arange(8))
    foreign = code(random_codes(6, 130), np.arange(6), seed=1).X
    for X in (noise(np.random.default_rng(1), 6, 270), foreign):
        assert softmax(decoder.log_likelihood(X), axis=1)[:, -1].min() > 0.99


def test_scored_step_by_step_a_response_shows_its_key_and_an_artefact_shows_none():
    codes = random_codes(16, 600, hold=2)
    decoder = fitted(codes, np.arange(8))

    def scores(eeg):
        stream = decoder.gain_stream(stepwise=True)
        return [stream.update(chunk) for chunk in np.array_split(eeg, 8, axis=1)]

    looking = scores(code(codes, [11], seed=1).X[0])[-1].max(axis=0)
    assert looking.argmax() == 11 and looking[11] > 10
    for seed in range(5):
        random, idle = np.random.default_rng(seed), code(codes, [11], seed=seed, strength=0.0).X[0]
        idle[:, -32:] += 18 * random.normal(size=(len(idle), 1)) * random.normal(size=32)
        *_, before, after = scores(idle)
        assert (after - before).max() < 4


def test_a_trial_alone_shows_its_key_or_that_there_is_none():
    codes = random_codes(50, 400)
    looking, away = (code(codes, [37], seconds=6, strength=strength).X[0] for strength in (0.5, 0))
    decoder = CodeDecoder(codes, 128)
    stream = decoder.blind_stream()
    *_, last = (stream.update(chunk) for chunk in np.array_split(looking, 50, axis=1))
    assert softmax(last)[37] > 0.999
    assert np.allclose(last, decoder.blind_stream().update(looking))
    assert np.allclose(last, decoder.blind_stream(tempered=False).update(looking))
    assert softmax(decoder.blind_stream().update(away)).max() < 0.5


def test_what_cannot_work_is_refused_by_name():
    train = code(shifted(), np.arange(8))
    with pytest.raises(ValueError, match="cannot be told apart"):
        CodeDecoder(shifted()[[0, 1, 0]], 128).fit(train.X[:3], train.y[:3])
    with pytest.raises(ValueError, match="too little calibration"):
        CodeDecoder(shifted(), 128).fit(train.X[:1], train.y[:1])
    with pytest.raises(ValueError, match="too short"):
        fitted(shifted(), np.arange(8)).predict(train.X[..., :5])
    with pytest.raises(ValueError, match="delays"):
        CodeDecoder(shifted(), 128, delays=np.arange(8) * 3.6).fit(train.X, train.y)
    with pytest.raises(ValueError, match="Gold or random"):
        CodeDecoder(shifted(), 128).blind_stream()


def test_42_seconds_of_real_eeg_are_enough(shared):
    right = []
    for person in code_people(shared / "eeg"):
        train, test = person.short_calibration()
        decoder = CodeDecoder(person.codes, train.fs, person.frame_rate, person.delays).fit(train.X, train.y)
        right.append(decoder.score(test.crop(1.05).X, test.y))
    assert np.mean(right) > 0.83
