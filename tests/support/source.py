"""The files of the checkout that make up the package."""

from support.models import ROOT

_FOR_DEVELOPERS = {"benchmarks", "build", "demo", "dist", "docs", "fuzz", "requirements", "tests", "tools"}


def package_files():
    """Modules and their data, as paths from the root."""
    folders = [path.parent for path in ROOT.glob("*/*.py") if path.parent.name not in _FOR_DEVELOPERS]
    found = [*ROOT.glob("*.py"), *ROOT.glob("translations/*.json"), ROOT / "py.typed"]
    found += [path for folder in set(folders) for path in folder.rglob("*") if path.is_file()]
    relative = (path.relative_to(ROOT) for path in found)
    return {path.as_posix() for path in relative if not any(part.startswith((".", "__pyc")) for part in path.parts)}
