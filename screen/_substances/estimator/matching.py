"""Count a SMARTS pattern in every molecule of a graph at once.

RDKit takes a call for each pattern and molecule, which together cost ten times as much as parsing. Here a pattern
grows a bond at a time over all its partial matches. That needs patterns without rings, and knows only the parts of
SMARTS that `groups.py` uses.
"""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from screen._substances.estimator.graphs import Graph

_TOKEN = re.compile(r"!?\$\([^()]*\)|[^&,;]+|[,;]")
_NUMBERED = re.compile(r"([#HXrx+-])(\d*)")
_ORDERS = {"-": 1, "=": 2, "#": 3}


class _Step(NamedTuple):
    """A further atom of a pattern, and its bond to an earlier one."""

    earlier: int
    bond: str
    atom: str


class Matcher:
    """Remembers what each atom and bond of the graph fits, since the patterns have much in common."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._degree = np.diff(graph.first_bond)
        self._atoms: dict[str, np.ndarray] = {}
        self._bonds: dict[str, np.ndarray] = {}

    def count(self, smarts: str, molecules: int) -> np.ndarray:
        """The number of different sets of atoms that match, in each molecule or repeat unit."""
        atoms = len(self._degree)
        matches = self._matches(smarts)
        if matches.shape[1] > 1 and len(matches):
            matches.sort(axis=1)
            # The same match one unit along the chain is not another.
            matches -= matches[:, :1] // atoms * atoms
            matches = matches[np.lexsort(matches.T)]
            matches = matches[np.append(True, (matches[1:] != matches[:-1]).any(axis=1))]
        return np.bincount(self._graph.molecule[matches[:, 0]], minlength=molecules)

    def _matches(self, smarts: str) -> np.ndarray:
        """A row of atoms for each way of laying the pattern on the graph."""
        graph, atoms = self._graph, len(self._degree)
        first, steps = _compiled(smarts)
        matches = np.flatnonzero(self._fitting_atoms(first))[:, None]
        for step in steps:
            if not len(matches):
                break
            atom = matches[:, step.earlier] % atoms
            degree = self._degree[atom]
            match = np.repeat(np.arange(len(matches)), degree)
            bond = np.arange(len(match)) + (graph.first_bond[atom + 1] - np.cumsum(degree))[match]
            fits = self._fitting_bonds(step.bond)[bond] & self._fitting_atoms(step.atom)[graph.neighbour[bond] % atoms]
            match, bond = match[fits], bond[fits]
            reached = graph.neighbour[bond] + (matches[:, step.earlier] - atom)[match]
            matches = matches[match]
            matches = np.column_stack([matches, reached])[(matches != reached[:, None]).all(axis=1)]
        return matches

    def _fitting_atoms(self, query: str) -> np.ndarray:
        if query not in self._atoms:
            self._atoms[query] = self._combined(query[1:-1]) if query[0] == "[" else self._primitive(query)
        return self._atoms[query]

    def _combined(self, expression: str) -> np.ndarray:
        """`&` binds tighter than `,` (or), and that tighter than `;` (and)."""
        everything = np.ones(len(self._degree), bool)
        clauses, options, terms = everything, ~everything, everything
        for token in [*_TOKEN.findall(expression), ";"]:
            if token not in ",;":
                terms = terms & self._fitting_atoms(token)
                continue
            options, terms = options | terms, everything
            if token == ";":
                clauses, options = clauses & options, ~everything
        return clauses

    def _primitive(self, query: str) -> np.ndarray:
        graph = self._graph
        if query[0] == "!":
            return ~self._fitting_atoms(query[1:])
        if query[0] == "$":
            return np.bincount(self._matches(query[2:-1])[:, 0], minlength=len(self._degree)) > 0
        if numbered := _NUMBERED.fullmatch(query):
            values = {
                "#": graph.element,
                "H": graph.hydrogens,
                "X": graph.hydrogens + self._degree,
                "r": graph.smallest_ring,
                "x": graph.ring_bonds,
                "+": graph.charge,
                "-": -graph.charge,
            }
            return values[numbered[1]] == int(numbered[2] or 1)
        kinds = {"*": graph.element > 0, "a": graph.aromatic, "A": ~graph.aromatic, "R": graph.ring_bonds > 0}
        if query in kinds:
            return kinds[query]
        element = Chem.GetPeriodicTable().GetAtomicNumber(query.capitalize())
        return (graph.element == element) & (graph.aromatic == query.islower())

    def _fitting_bonds(self, query: str) -> np.ndarray:
        if query not in self._bonds:
            order = self._graph.order
            others = {"": order < 2, "~": order > 0, "@": self._graph.in_ring}
            self._bonds[query] = others[query] if query in others else order == _ORDERS[query]
        return self._bonds[query]


@cache
def _compiled(smarts: str) -> tuple[str, list[_Step]]:
    """The first atom and the steps from it, in RDKit's spelling, which writes every `&` out."""
    pattern = Chem.MolFromSmarts(smarts)
    atoms = [atom.GetSmarts() for atom in pattern.GetAtoms()]
    steps = [
        _Step(bond.GetBeginAtomIdx(), bond.GetSmarts(), atoms[bond.GetEndAtomIdx()]) for bond in pattern.GetBonds()
    ]
    return atoms[0], steps
