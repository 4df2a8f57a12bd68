"""Varied repeat units, none twice: vinyl and step-growth backbones, with side groups grown at random."""

import random
import re

_ATOM = re.compile(r"\[[^]]*]|Cl|Br|[BCNOSPFIcnos]")
_BACKBONES = [
    "*CC({})*", "*CC(C(=O)O{})*", "*CC(C)(C(=O)O{})*", "*CC(C(=O)N{})*", "*CC(*)c1ccc({})cc1", "*CC(O{})*",
    "*O[Si](C)({})*", "*N=P(O{})(O{})*", "*OCC({})*", "*CC=C({})C*", "*C=CC1CC(*)C({})C1", "*c1cc({})c(*)s1",
    "*O{link}OC(=O){link}C(*)=O", "*N{link}NC(=O){link}C(*)=O", "*O{link}OC(=O)N{link}NC(*)=O", "*O{link}OC(*)=O",
    "*N1C(=O)c2ccc(cc2C1=O){link}c1ccc2C(=O)N(C(=O)c2c1){link}*", "*Oc1ccc(cc1){link}c1ccc(*)c({})c1", "[*]{link}[*]",
    "[*]NC({})C([*])=O", "[*]c1ccc2c(c1)C({})({})c1cc([*])ccc12",
]  # fmt: skip
# Ring numbers from 3 up, so that they may stand inside a backbone's rings.
_LINKS = [
    "C", "CC", "CCCC", "C(C)", "C(C)(C)", "COC", "CSC", "CC(O)C", "C=C", "C#C", "C(F)(F)", "C(C(F)(F)F)", "C(=O)",
    "CC(=O)OC", "CC(=O)NC", "CN(C)C", "CS(=O)(=O)C", "C(Cl)", "C(C#N)", "C[Si](C)(C)C", "c3ccc(cc3)", "c3cccc(c3)",
    "c3ccc(cc3OC)", "c3ccc(nc3)", "c3ccc(o3)", "c3ccc(s3)", "c3ccc4cc(ccc4c3)", "C3CCC(CC3)", "C3CCN(CC3)",
    "c3nnc(o3)", "c3cc(Br)c(cc3)", "c3ccc(cc3)N=Nc3ccc(cc3)",
]  # fmt: skip
_ENDS = [
    "C", "CO", "CN", "C(C)C", "C#N", "C(F)(F)F", "CCl", "C(=O)O", "C(=O)OC", "C(N)=O", "C=C", "C3CO3", "c3ccccc3",
    "c3ccc(O)cc3", "c3ccc(cc3)[N+](=O)[O-]", "c3ccncc3", "c3c[nH]cn3", "CP(=O)(OC)OC", "CS(=O)(=O)O", "C3CCCCC3",
]  # fmt: skip


def repeat_units(count: int, heavy_atoms: range = range(24, 37), seed: int = 0) -> list[str]:
    rng = random.Random(seed)

    def grown(slot: re.Match[str]) -> str:
        links = "".join(rng.choices(_LINKS, k=rng.randint(1, 5)))
        return links if slot[1] else links + rng.choice(_ENDS)

    units: dict[str, None] = {}
    while len(units) < count:
        unit = re.sub(r"\{(link)?}", grown, rng.choice(_BACKBONES))
        if len(_ATOM.findall(unit.replace("[*]", ""))) in heavy_atoms:
            units[unit] = None
    return list(units)
