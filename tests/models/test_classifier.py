import numpy as np

from bopelites.models.classifier import Classifier


def test_classes_with_a_clear_border_are_predicted_with_confidence():
    X = np.linspace(0, 1, 12)[:, None]
    model = Classifier(3, False, np.ones(1), np.arange(1)).fit(X, np.repeat([0.0, 1.0], 6))
    probabilities = model.class_probabilities(np.array([[-0.1], [1.1]]))
    np.testing.assert_allclose(probabilities, np.eye(3)[:2], atol=1e-3)
    assert model.predict_mean(X).tolist() == [0] * 6 + [1] * 6
