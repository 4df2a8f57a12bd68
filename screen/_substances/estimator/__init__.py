"""Hansen parameters from structure: SMILES → group counts → regression → the gaps of a table."""
