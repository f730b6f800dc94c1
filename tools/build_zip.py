"""Build the extension with Blender's own builder, which the bpy package contains, and validate it.

python tools/build_zip.py FOLDER
"""

import subprocess
import sys
import tomllib
from importlib.metadata import distribution
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main(folder: Path) -> int:
    package = Path(str(distribution("bpy").locate_file("bpy")))
    (builder,) = package.glob("**/addons_core/bl_pkg/cli/blender_ext.py")
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text(encoding="utf-8"))
    archive = folder / f"{manifest['id']}-{manifest['version']}.zip"
    folder.mkdir(parents=True, exist_ok=True)

    def run(*arguments: str | Path) -> int:
        return subprocess.call([sys.executable, builder, *arguments])

    return run("build", "--source-dir", ROOT, "--output-filepath", archive) or run("validate", archive)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
