"""The command line. Modules here import the engine only inside functions, so that `--help` stays quick."""
