import numpy as np
import pytest
from scipy.stats import multivariate_normal
from sklearn.metrics import roc_auc_score
from toy_responses import CHANNELS, flash

from classifiers import RDA, AveragingLDA, FisherSVM, GaussianSVM, IncrementalSVM, LinearSVM, P300Decoder
from classifiers.discriminant import Discriminant, tuned_discriminant
from classifiers.p300.evidence import FlashLikelihoodRatio, as_evidence
from classifiers.p300.mixed_effects import EffectsModel


def test_the_score_of_an_average_is_the_average_of_the_scores():
    data = flash()
    decoder = AveragingLDA(128.0, CHANNELS).fit(data.X, data.y)
    assert decoder.picks_ == [5, 6, 4]
    averaged = decoder.decision_function(data.X[:10].mean(axis=0, keepdims=True))
    assert averaged == pytest.approx(decoder.decision_function(data.X[:10]).mean())


def test_rda_follows_the_lectures_equations():
    X, y = np.random.default_rng(0).normal(size=(40, 3)), (np.arange(40) < 10).astype(int)
    own = [np.cov(X[y == label].T, bias=True) for label in (0, 1)]
    joint = []
    for label, prior in enumerate((0.75, 0.25)):
        shrunk = 0.7 * own[label] + 0.3 * (0.75 * own[0] + 0.25 * own[1])
        covariance = 0.8 * shrunk + 0.2 / 3 * np.trace(shrunk) * np.eye(3)
        joint.append(multivariate_normal(X[y == label].mean(axis=0), covariance).logpdf(X) + np.log(prior))
    assert np.allclose(Discriminant(X, y).regularise(0.3, 0.2).log_ratio(X), joint[1] - joint[0])


def test_the_search_regularises_few_rows_more_than_correlated_noise():
    rng, y = np.random.default_rng(0), np.arange(200) % 2
    few = rng.normal(size=(200, 100)) + 0.2 * y[:, None]
    correlated = rng.normal(size=(200, 5)) + 30 * rng.normal(size=(200, 1)) * [1, 2, 3, 4, 5] + y[:, None]
    assert tuned_discriminant(few, y).regularisation > 0.3
    assert tuned_discriminant(correlated, y).regularisation < 0.05


def test_fisher_scores_are_the_gradient_and_have_unit_information():
    X = np.random.default_rng(0).normal(size=(5000, 4)) * [3, 2, 1, 1]
    model = EffectsModel(X, effects=2)
    scores, before = model.fisher_scores(X), model.log_density(X)
    assert np.allclose(np.cov(scores.T), np.eye(7), atol=0.12)
    model.variances[2:] *= 1 + 1e-6  # the noise, whose information is 2 dimensions / 2
    assert np.allclose((model.log_density(X) - before) / 1e-6, scores[:, -1], atol=1e-3)


def test_the_gaussian_fisher_kernel_works_too():
    train, test = flash(), flash(seed=1)
    scores = FisherSVM(128.0, kernel="gaussian").fit(train.X, train.y).decision_function(test.X)
    assert roc_auc_score(test.y, scores) > 0.9


def test_the_incremental_svm_keeps_only_support_vectors_and_loses_little():
    sittings, test = [flash(seed=seed) for seed in range(3)], flash(seed=9)
    decoder, kept = IncrementalSVM(128.0), 0
    for sitting in sittings:
        decoder.partial_fit(sitting.X, sitting.y)
        assert decoder.svm_.shape_fit_[0] == kept + len(sitting.y)
        assert len(decoder.labels_) == kept + np.sum(decoder.svm_.support_ >= kept)
        kept = len(decoder.labels_)
    assert kept < 0.7 * 3 * len(test.y)
    full = GaussianSVM(128.0).fit(np.vstack([each.X for each in sittings]), np.hstack([each.y for each in sittings]))
    assert np.corrcoef(decoder.decision_function(test.X), full.decision_function(test.X))[0, 1] > 0.98
    assert decoder.fit(test.X, test.y).svm_.shape_fit_[0] == len(test.y)


@pytest.mark.parametrize("density", ["gaussian", "kde"])
def test_evidence_gives_honest_odds_and_none_without_a_response(density):
    test, means = flash(800, strength=0.35, seed=9), []
    for train in (flash(800, strength=0.35, seed=seed) for seed in range(3)):
        ratios = FlashLikelihoodRatio(LinearSVM(128.0), density).fit(train.X, train.y).decision_function(test.X)
        assert roc_auc_score(test.y, ratios) > 0.75
        means.append(np.exp(ratios[test.y == 0]).mean())
    # True likelihood ratios average one over the flashes that are no target.
    assert np.mean(means) == pytest.approx(1, abs=0.25)
    absent = flash(800, strength=0)
    ratios = FlashLikelihoodRatio(LinearSVM(128.0), density).fit(absent.X, absent.y).decision_function(test.X)
    assert np.abs(ratios).mean() < 0.2


@pytest.mark.parametrize("density", ["gaussian", "kde"])
def test_a_huge_artefact_counts_no_more_than_a_clear_response(density):
    data = flash()
    evidence = FlashLikelihoodRatio(LinearSVM(128.0), density).fit(data.X, data.y)
    assert evidence.decision_function(1000 * data.X).max() <= evidence.decision_function(data.X).max() + 0.1


def test_as_evidence_chooses_the_density():
    default = P300Decoder(128.0)
    assert as_evidence(default) is default
    assert as_evidence(RDA(128.0)).density == "kde"
    assert as_evidence(LinearSVM(128.0)).density == "gaussian"


def test_unusable_epochs_are_explained():
    data = flash()
    with pytest.raises(ValueError, match="flat"):
        LinearSVM(128.0).fit(0 * data.X, data.y)
    with pytest.raises(ValueError, match="before the P300"):
        LinearSVM(128.0).fit(data.X[..., :20], data.y)
    with pytest.raises(ValueError, match="96 samples, got 64"):
        LinearSVM(128.0).fit(data.X, data.y).predict(data.X[..., :64])
    with pytest.raises(ValueError, match="0 targets and 180 other"):
        FlashLikelihoodRatio(LinearSVM(128.0)).fit(data.X, 0 * data.y)
    with pytest.raises(ValueError, match="'gaussian' or 'kde'"):
        FlashLikelihoodRatio(LinearSVM(128.0), "histogram").fit(data.X, data.y)
