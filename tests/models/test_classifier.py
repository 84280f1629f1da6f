import numpy as np

from bopelites.models.classifier import Classifier


def test_classes_with_a_clear_border_are_predicted_with_confidence():
    X = np.linspace(0, 1, 12)[:, None]
    model = Classifier(3, False, np.ones(1), np.arange(1)).fit(X, np.repeat([0.0, 1.0], 6))
    probabilities = model.class_probabilities(np.array([[-0.1], [1.1]]))
    np.testing.assert_allclose(probabilities, np.eye(3)[:2], atol=1e-3)
    assert model.predict_mean(X).tolist() == [0] * 6 + [1] * 6


def test_the_temperature_is_learnt_from_how_well_the_classes_can_be_predicted():
    rng = np.random.default_rng(0)
    X, Q = rng.random((60, 2)), rng.random((500, 2))

    def mean_confidence(y):
        model = Classifier(2, False, np.ones(2), np.arange(2)).fit(X, y * 1.0)
        return model.class_probabilities(Q).max(axis=1).mean()

    assert mean_confidence(X[:, 0] > 0.5) > 0.9999
    assert mean_confidence(rng.random(60) > 0.5) < 0.6
