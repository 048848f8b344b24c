"""Weighted, uncentred principal components (Bozik and Bell 1987, section 3)."""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats

# A singular value this small beside the first is rounding error, and its direction is arbitrary.
RANK_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Components:
    """γ_t ≈ Λβ_t with Λ'WΛ = I. `loadings` is Λ, [variable, component]; `scores` is β, [time, component]."""

    loadings: Floats
    scores: Floats

    @property
    def count(self) -> int:
        return self.loadings.shape[1]

    def approximation(self, count: int | None = None) -> Floats:
        """Λβ_t from the first `count` components, [time, variable]."""
        return self.scores[:, :count] @ self.loadings[:, :count].T


def weighted_components(values: Floats, weights: Floats, count: int) -> Components:
    """Minimise Σ_t (γ_t - Λβ_t)' W (γ_t - Λβ_t), where W = diag(`weights`) and `values` is [time, variable].

    W^½ Λ holds the leading eigenvectors of Σ_t W^½ γ_t γ_t' W^½, each signed so that its largest element
    is positive. Values of lower rank than `count` give fewer components.
    """
    root = np.sqrt(weights)
    weighted = values * root
    _, singular, vectors = np.linalg.svd(weighted, full_matrices=False)
    vectors = vectors[singular >= RANK_TOLERANCE * singular[0]][:count]
    largest = vectors[np.arange(len(vectors)), np.abs(vectors).argmax(axis=1)]
    vectors = vectors.T * np.sign(largest)
    return Components(vectors / root[:, None], weighted @ vectors)
