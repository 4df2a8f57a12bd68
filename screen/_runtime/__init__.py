"""What every layer stands on: errors, threads, memory, progress, storage and the cluster."""
