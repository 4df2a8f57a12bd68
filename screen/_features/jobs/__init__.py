"""Writing a screen: to one file, or to a folder of Parquet parts that can be resumed, verified and shared out."""
