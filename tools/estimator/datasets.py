"""The compounds that the estimator learns from, and the polymers that it is checked on."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
from rdkit import Chem, DataStructs
from rdkit.Chem import rdFingerprintGenerator
from rdkit.ML.Cluster import Butina

from screen._substances.estimator.structures import count_groups
from tools.libraries.reference import DATA_FOLDER, DELTAS

FOLDS = 5
# Tanimoto distance between Morgan fingerprints of radius 2: a cluster takes in all that is 30 % like its centre.
CLUSTER_DISTANCE = 0.7
# Version 1 must keep its numbers, so its training set is fixed. A new version should take the library's isomers.
_TRAINING_ROWS = 1_162
_OTHER_ISOMERS = {"dipropylene glycol": "CCC(O)OC(O)CC", "dipropylene glycol monomethyl ether": "COC(C)COC(C)CO"}


class Examples(NamedTuple):
    """Structures with known values. An unknown volume is NaN."""

    names: np.ndarray
    smiles: np.ndarray
    counts: np.ndarray
    deltas: np.ndarray
    volumes: np.ndarray

    def subset(self, rows: np.ndarray) -> "Examples":
        return Examples(*(column[rows] for column in self))


def compounds() -> Examples:
    """The built-in compounds that the shipped weights learnt from."""
    table = pl.read_parquet(DATA_FOLDER / "compounds.parquet").head(_TRAINING_ROWS).drop_nulls("smiles")
    return _examples(table.with_columns(smiles=pl.col("name").replace_strict(_OTHER_ISOMERS, default=pl.col("smiles"))))


def polymers(library: str) -> Examples:
    """The solids of a built-in library that have one repeat unit, leaving out those noted as doubtful."""
    table = pl.read_parquet(DATA_FOLDER / f"{library}.parquet")
    trusted = table.filter(~pl.col("note").fill_null("").str.contains("doubtful|poor fit|as printed"))
    units = pl.read_csv(Path(__file__).with_name("repeat_units.csv"))
    return _examples(trusted.join(units, on="name", maintain_order="left").with_columns(molar_volume=np.nan))


def clusters(examples: Examples) -> list[tuple[int, ...]]:
    """Butina clusters of similar structures."""
    generator = rdFingerprintGenerator.GetMorganGenerator(radius=2)
    prints = [generator.GetFingerprint(Chem.MolFromSmiles(smiles)) for smiles in examples.smiles]
    distances = 1 - np.array([DataStructs.BulkTanimotoSimilarity(one, prints) for one in prints])
    return list(Butina.ClusterData(distances, len(prints), CLUSTER_DISTANCE, isDistData=True))


def folds(groups: list[tuple[int, ...]], seed: int) -> np.ndarray:
    """A fold number for each example, with every group whole and the folds about equal."""
    fold_of = np.full(sum(map(len, groups)), -1)
    sizes = np.zeros(FOLDS)
    for index in np.random.default_rng(seed).permutation(len(groups)):
        smallest = sizes.argmin()
        fold_of[list(groups[index])] = smallest
        sizes[smallest] += len(groups[index])
    return fold_of


def _examples(table: pl.DataFrame) -> Examples:
    counts = count_groups(table["smiles"].to_list())
    columns = (table["name"], table["smiles"], counts.groups, table.select(DELTAS), table["molar_volume"])
    return Examples(*map(np.asarray, columns)).subset(np.array([reason is None for reason in counts.reasons]))
