"""The models by name. Each is imported only when it is used."""

from importlib import import_module

from screen._models.model import Model
from screen._runtime.errors import InputError, check_choice

MODEL_NAMES = (
    "hansen",
    "hansen-anchored",
    "hansen-split",
    "murase",
    "neumann",
    "li-neumann",
    "girifalco-good",
    "owrk",
    "wu",
    "vocg",
    "psp",
    "lattice",
)


def find_model(name: str) -> Model:
    name = str(name).strip().lower().replace("_", "-")
    if name == "fowkes":
        raise InputError("Fowkes's model is owrk with no polar part. Use the model owrk, with gamma_polar set to 0.")
    check_choice("model", name, MODEL_NAMES)
    model: Model = import_module(f"screen._models.{name.replace('-', '_')}").MODEL
    return model


def all_models() -> list[Model]:
    return [find_model(name) for name in MODEL_NAMES]
