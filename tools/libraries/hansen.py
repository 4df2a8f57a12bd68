"""Hansen parameters of compounds, each from the best table that has it."""

import math

import polars as pl
from chemicals import solubility

from tools.libraries.reference import DELTAS, by_cas, curated, published, reference

BAILON = "Bailón-Moreno 2024"
RIOS = "Díaz de los Ríos 2022"
HSPIPY = "HSPiPy"

# Acetonitrile with a misprinted δH, and cyclohexanone with the parameters of tetrahydrofuran.
_MISPRINTED_ROWS = [25, 43]
# The paper gives no CAS number for these isomer mixtures; the tables of `chemicals` do.
_MIXTURES = {"tricresyl phosphate": "1330-78-5", "xylene (mixed isomers)": "1330-20-7"}
# Its values lie far from those of every other source.
_OUTLYING_SOURCE = "Macchia"
_DISAGREEMENT = 2.0  # Ra, MPa^0.5


def bailon_liquids() -> pl.DataFrame:
    """Tables A1 and A2, with the table that a row stands in as its `exposed_h`."""
    tables = [
        reference("bailon2024_a1_liquids").with_columns(exposed_h=False),
        reference("bailon2024_a2_polar_liquids").with_columns(exposed_h=True),
    ]
    cas = pl.coalesce("cas", pl.col("liquid").replace_strict(_MIXTURES, default=None))
    return pl.concat(tables, how="diagonal_relaxed").with_columns(cas=cas).drop_nulls("cas")


def all_hansen_rows() -> pl.DataFrame:
    """Every usable row of every source, best source first."""
    bailon = bailon_liquids().filter(~pl.col("no").is_in(_MISPRINTED_ROWS)).drop_nulls(DELTAS)
    sources = {
        BAILON: bailon.select("cas", *DELTAS),
        RIOS: _from_chemicals("manuel_ruben_2022_data"),
        HSPIPY: _from_chemicals("hspipy_data"),
    }
    rows = pl.concat(table.with_columns(hansen_source=pl.lit(source)) for source, table in sources.items())
    return rows.filter(~pl.col("cas").is_in(list(by_cas(curated("left_out"), "reason"))))


def hansen_parameters() -> pl.DataFrame:
    """One row per CAS number, with the paper's `exposed_h` where it has one."""
    # N,N-dimethylformamide stands in both tables. The paper counts amides as exposed, so Table A2 wins.
    labels = bailon_liquids().group_by("cas").agg(pl.col("exposed_h").any())
    best = all_hansen_rows().unique("cas", keep="first", maintain_order=True)
    return best.join(labels, on="cas", how="left", maintain_order="left")


def newer_solvents() -> pl.DataFrame:
    """One source's values for each, never a mean: the nearest to the other sources, or of two the first listed."""
    rows = []
    for cas, sources in published("more_solvents").rows_by_key("cas", named=True).items():
        usual = [source for source in sources if not source["source"].startswith(_OUTLYING_SOURCE)]
        chosen = min(usual, key=lambda source: sum(_ra(source, other) for other in usual))
        disputes = [
            "{source} gives {delta_d:g}, {delta_p:g}, {delta_h:g} (Ra {ra:.1f})".format(**other, ra=_ra(chosen, other))
            for other in sources
            if _ra(chosen, other) >= _DISAGREEMENT
        ]
        note = f"Sources disagree: {'; '.join(disputes)}" if disputes else None
        rows.append({"cas": cas, **{d: chosen[d] for d in DELTAS}, "hansen_source": chosen["source"], "note": note})
    return pl.DataFrame(rows)


def _ra(one: dict, other: dict) -> float:
    return math.hypot(*(weight * (one[delta] - other[delta]) for weight, delta in zip((2, 1, 1), DELTAS, strict=True)))


def _from_chemicals(name: str) -> pl.DataFrame:
    table = getattr(solubility, name)
    megapascal_roots = (table.to_numpy() / 1000).round(2)
    return pl.DataFrame({"cas": list(table.index), **dict(zip(DELTAS, megapascal_roots.T, strict=True))})
