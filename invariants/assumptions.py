"""What the proofs leave outside Z3, in the words that `capdom claims` shows."""

INDUCTION = "the induction principle"
CIRCLE = "an outerplanar graph has a circle order in which no edges cross"
MODEL = "the model describes the code (evaluated on runs)"
SUMS = "adding a step up over all vertices"
DUALITY = "weak LP duality"
BOOKKEEPING = "the steps' hypotheses follow from each other as the proof in the docs says"
SPARSE = "a bipartite planar graph has an orientation with out-degree 2"
LEVELS = "each level of a plane graph is outerplanar"

LADDER = (INDUCTION, CIRCLE, MODEL)
