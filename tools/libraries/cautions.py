"""What a hazard level does not say of a built-in compound: that it is reactive, or worse than its statements."""

import polars as pl
from rdkit import Chem

from screen._substances.cautions import REACTIVE, UNDERSTATED

# Groups that react with water, air, the solute or themselves in ordinary use. Model-labelled.
_REACTIVE_GROUPS = {
    "acid halide": "[$([#6]=[O,S]),S,P,Si,B][F,Cl,Br,I]",
    "anhydride": "[#6](=O)[#8][#6]=O",
    "isocyanate or ketene": "[N,C]=C=[O,S]",
    "isocyanide": "[C-]#[N+]",
    "strained ring": "[O,N,S;r3,r4]",
    "aldehyde": "[CH1,CH2;!$(C[O,N])]=O",
    "acrylic": "[C;!R]=[C;!R][$(C=O),$(C#N),$([N+])]",
    "vinyl monomer": "[CH2]=C[a,O,S,N,Cl,Br]",
    "diene": "C=CC=C",
    "peroxide": "OO",
    "nitrate or nitrite": "[OX2][$(N=O)]",
    "polynitro": "C([N+](=O)[O-])[N+](=O)[O-]",
    "alkylating halide": "[Cl,Br,I][CX4][a,O,$(C=C),$(C#C),$(C=O);!$(C(=O)O)]",
    "alkylating ester": "[CX4]OS(=O)=O",
    "thiol": "[SX2H]",
    "amine": "[NX3;H1,H2;!$(N[!C]);!$(NC=*)]",
    "hydrazine": "[NX3;H1,H2][NX3]",
    "silicate or borate": "[Si,B](O[#6])O[#6]",
}

_CHEM21 = "hazardous or worse in Prat et al., Green Chem. 18 (2016) 288"
_UNDERSTATED = {
    "pyridine": _CHEM21,
    "sulfolane": _CHEM21,
    "nitromethane": _CHEM21,
    "carbon disulfide": _CHEM21,
    "pentane": _CHEM21,
    "diethyl ether": _CHEM21,
    "diisopropyl ether": _CHEM21,
    "tert-butyl methyl ether": _CHEM21,
    "1,3-dioxolane": "suppliers add H318 and H360 (model-labelled)",
}


def cautions(compounds: pl.DataFrame) -> pl.DataFrame:
    patterns = {group: Chem.MolFromSmarts(smarts) for group, smarts in _REACTIVE_GROUPS.items()}
    rows = []
    for name, cas, smiles in compounds.select("name", "cas", "smiles").drop_nulls().rows():
        molecule = Chem.MolFromSmiles(smiles)
        if groups := [group for group, pattern in patterns.items() if molecule.HasSubstructMatch(pattern)]:
            rows.append((cas, name, REACTIVE, ", ".join(groups)))
        elif name in _UNDERSTATED:
            rows.append((cas, name, UNDERSTATED, _UNDERSTATED[name]))
    return pl.DataFrame(rows, ["cas", "name", "caution", "reason"], orient="row")
