"""The structural groups that the estimator counts. Changing them means training again."""

# McGowan's atomic volumes in cm³/mol. These are also the only elements that the estimator knows.
ATOM_VOLUMES = {
    "C": 16.35, "H": 8.71, "N": 14.39, "O": 12.43, "F": 10.48, "Cl": 20.95, "Br": 26.21, "I": 34.53,
    "S": 22.91, "P": 24.87, "Si": 26.83, "B": 18.32,
}  # fmt: skip
BOND_VOLUME = -6.56

# SMARTS by name, filed under an element that they need, so that most are never tried on a given molecule.
PATTERNS = {
    "C": {
        "methyl": "[CX4H3]",
        "methylene": "[CX4H2]",
        "methine": "[CX4H1]",
        "quaternary carbon": "[CX4H0]",
        "alkene": "C=C",
        "alkene end": "[CX3H2]",
        "alkyne": "C#C",
        "alkyne end": "[CX2H1]",
        "cumulated carbon": "[CX2](=*)=*",
        "conjugation": "[C,c;X3,X2]-[C,c;X3,X2]",
        "aromatic CH": "[cH1]",
        "aromatic C": "[cH0]",
        "ring fusion": "[a;x3]",
        "aliphatic ring atom": "[A;R]",
        "strained ring atom": "[r3,r4]",
    },
    "O": {
        "hydroxyl": "[OX2H]",
        "alcohol": "[OX2H][CX4]",
        "primary alcohol": "[OX2H][CX4;H2,H3]",
        "phenol": "[OX2H]c",
        "hydroxyl on a heteroatom": "[OX2H][!#6]",
        "hydroxyl near an acceptor": "[OX2H][#6]~[#6]~[O,N]",
        "carboxylic acid": "[OX2H]C=O",
        "ether": "[OX2H0]([#6;!$(C=O)])[#6;!$(C=O)]",
        "cyclic ether": "[OX2;R;!$(OC=O)]",
        "aryl or vinyl ether": "[OX2H0;!$(OC=O)][c,$(C=C)]",
        "acetal": "O[CX4]O",
        "aromatic O": "o",
        "carbonyl": "O=[#6]",
        "ring carbonyl": "O=[#6;R]",
        "aldehyde": "O=[CH1][#6]",
        "ketone": "O=[#6]([#6])[#6]",
        "conjugated carbonyl": "O=C[c,$(C=C),$(C#C)]",
        "dicarbonyl": "O=CC=O",
        "ester": "O=[#6][#8X2][#6]",
        "lactone": "O=[#6]@[#8X2]",
        "carbonate": "O=C(O)O",
        "anhydride": "O=COC=O",
        "acyl halide": "O=C[F,Cl,Br,I]",
    },
    "N": {
        "NH2": "[NX3;H2,H3]",
        "NH": "[#7H1]",
        "amine": "[NX3;+0;!$(N[a]);!$(N*=[O,S])]",
        "tertiary amine": "[NX3H0;+0;!$(N*=[O,S])]",
        "aniline": "[NX3;+0]a",
        "amide": "[#7X3][#6]=[O,S]",
        "amide with H": "[#7X3;!H0][#6]=[O,S]",
        "nitrile": "N#C",
        "nitro": "[N+](=O)[O-]",
        "aromatic nitro": "c[N+](=O)[O-]",
        "pyridine N": "[nX2]",
        "pyrrole N": "[nX3]",
        "imine": "[NX2]=*",
        "isocyanate": "N=C=[O,S]",
        "N-N bond": "[#7]~[#7]",
        "cationic N": "[#7+]",
    },
    "S": {
        "thiol": "[SX2;!H0]",
        "sulfide": "[SX2H0]",
        "aromatic S": "s",
        "thiocarbonyl": "S=[#6]",
        "sulfoxide": "[SX3]~[OX1]",
        "sulfonyl": "[SX4](~[OX1])~[OX1]",
    },
    "P": {"phosphoryl": "P~[OX1]"},
    "Si": {"siloxane bond": "[Si]O"},
    "F": {"aryl fluoride": "Fc", "CF2": "[CX4](F)F", "CF3": "C(F)(F)F", "fluorinated CH": "[C;!H0]F"},
    "Cl": {
        "aryl chloride": "Clc",
        "vinyl chloride": "ClC=C",
        "CCl2": "ClCCl",
        "CCl3": "ClC(Cl)Cl",
        "chlorinated CH": "[C;!H0]Cl",
    },
    "Br": {"aryl bromide": "Brc"},
}

# The columns of a row of counts.
COUNTED = (*ATOM_VOLUMES, "bonds", "rings", *(name for patterns in PATTERNS.values() for name in patterns))
