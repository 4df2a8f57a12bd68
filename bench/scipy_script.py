"""The whole job without hsp-screen: python scipy_script.py SOLIDS.parquet LIQUIDS.parquet OUT.parquet"""

import sys

import numpy as np
import polars as pl
from scipy.spatial import cKDTree

solids, liquids = (pl.read_parquet(path) for path in sys.argv[1:3])
position = [2 * pl.col("delta_d"), "delta_p", "delta_h"]
down, across = (side.select(position).to_numpy(order="c") for side in (solids, liquids))
ra, rows = cKDTree(across, balanced_tree=False).query(down, 3, workers=-1)
names = {"solid": solids["name"].gather(np.arange(len(down)).repeat(3)), "liquid": liquids["name"].gather(rows.ravel())}
pl.DataFrame(names | {"ra": ra.ravel().astype(np.float32)}).write_parquet(sys.argv[3])
