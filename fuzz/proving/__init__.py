"""`capdom prove --lemmas`: a user's lemmas, decided for all costs on every small instance."""
