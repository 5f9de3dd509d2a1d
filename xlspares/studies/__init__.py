"""The studies. Each is a subpackage that declares one `STUDY`; the modules here serve them all."""

import importlib
import pkgutil

from xlspares.errors import InputError
from xlspares.studies.declaration import AnyStudy


def all_studies() -> list[AnyStudy]:
    """In the order of the ribbon."""
    return sorted((find_study(name) for name in study_names()), key=lambda study: study.position)


def find_study(name: str) -> AnyStudy:
    name = name.strip().lower().replace("-", "_")
    if name not in study_names():
        raise InputError(f"There is no study '{name}'. The studies are: {', '.join(study_names())}.")
    study: AnyStudy = importlib.import_module(f"{__name__}.{name}").STUDY
    return study


def study_names() -> list[str]:
    """Without loading any study."""
    return [module.name for module in pkgutil.iter_modules(__path__) if module.ispkg]
