"""Springs that resist a change in the dot product of two sums of vectors."""

from dataclasses import dataclass

import numpy as np

from shellcap.arrays import Floats, Ints


@dataclass(frozen=True)
class Springs:
    """Each has a row of `vectors`, and their weights in its two sums."""

    vectors: Ints
    left: Floats
    right: Floats
    stiffness: Floats

    @classmethod
    def between(cls, first: Ints, second: Ints, stiffness: Floats) -> "Springs":
        """On the products of single vectors."""
        left, right = np.eye(2)[:, None].repeat(len(first), axis=1)
        return cls(np.stack([first, second], axis=1), left, right, stiffness)

    @classmethod
    def joined(cls, parts: "list[Springs]") -> "Springs":
        """Several sets as one. Short rows repeat their last vector, with no weight."""
        parts = parts or [cls.between(np.zeros(1, int), np.zeros(1, int), np.zeros(1))]
        widest = max(part.vectors.shape[1] for part in parts)
        padding = [((0, 0), (0, widest - part.vectors.shape[1])) for part in parts]
        pairs = list(zip(parts, padding, strict=True))
        return cls(
            np.concatenate([np.pad(part.vectors, pad, "edge") for part, pad in pairs]),
            np.concatenate([np.pad(part.left, pad) for part, pad in pairs]),
            np.concatenate([np.pad(part.right, pad) for part, pad in pairs]),
            np.concatenate([part.stiffness for part in parts]),
        )

    @property
    def forms(self) -> Floats:
        """H, such that each product is the sum of H V_i . V_j / 2."""
        return self.left[:, :, None] * self.right[:, None] + self.right[:, :, None] * self.left[:, None]

    def rates(self, vectors: Floats) -> Floats:
        """Those of each product by its own vectors, in the shape that all the `vectors` have."""
        own = vectors[self.vectors]
        left, right = (np.einsum("sv,svc->sc", side, own)[:, None] for side in (self.left, self.right))
        return self.left[..., None] * right + self.right[..., None] * left

    def matrices(self, vectors: Floats, forces: Floats | None) -> Floats:
        """The tangent of each, by component and then by vector."""
        rates = self.rates(vectors).mT.reshape(len(self.vectors), -1)
        found = self.stiffness[:, None, None] * rates[:, :, None] * rates[:, None]
        return found if forces is None else found + np.kron(np.eye(3), forces[:, None, None] * self.forms)
