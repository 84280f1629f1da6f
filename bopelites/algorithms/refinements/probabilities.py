"""Refinements of eq. 6, the probability that a point lands in a niche."""

import numpy as np

from ...core.acquisition import probability_in
from ...spaces.niches import Niches
from ..posterior import Posterior
from ..sparse import MIN_PROBABILITY, Pairs, likely_niches
from ..step import Features, Probabilities


def skip_far_niches(features: Features, niches: Niches) -> Pairs:
    """Pair each point with its likely niches only, so that the cost does not grow with the grid."""
    return likely_niches(features.mean, features.std, niches)


def only_niche(chosen: int) -> Probabilities:
    """Pair every point with one niche, so that the sum is that niche's constrained EI (eq. 7)."""

    def probabilities(features: Features, niches: Niches) -> Pairs:
        point = np.arange(len(features.rows))
        niche = np.full(len(features.rows), chosen)
        return Pairs(point, niche, probability_in(features.mean, features.std, niches, niche))

    return probabilities


def weigh_classes(posterior: Posterior, given_classes: Probabilities) -> Probabilities:
    """For a feature that is a class, take each class as given, and weigh it by its probability.

    A case is a point together with one class for each such feature.
    """
    if not posterior.classifiers:
        return given_classes

    def probabilities(features: Features, niches: Niches) -> Pairs:
        X = posterior.cube.encode(features.rows)
        point_of_case = np.arange(len(X))
        case_probability = np.ones(len(X))
        mean = features.mean
        for feature, classifier in posterior.classifiers.items():
            joint = classifier.class_probabilities(X)[point_of_case] * case_probability[:, None]
            parent, class_index = np.nonzero(joint > MIN_PROBABILITY)
            point_of_case = point_of_case[parent]
            case_probability = joint[parent, class_index]
            mean = mean[parent]
            mean[:, feature] = class_index

        cases = Features(features.rows[point_of_case], mean, features.std[point_of_case])
        case, niche, probability = given_classes(cases, niches)
        possible = probability > 0
        probability = probability * case_probability[case]
        return Pairs(point_of_case[case[possible]], niche[possible], probability[possible])

    return probabilities
