"""The one set of writers: batches of rows in, a Parquet, Arrow, CSV or xlsx file out."""
