"""Build the extension with Blender's own builder, which the bpy package contains, and validate it.

python tools/build_zip.py FOLDER
"""

import io
import json
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import distribution
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUNDLED = ("segno",)
"""The pure-Python packages that neither Blender nor Bonsai brings along."""
_FROM_PIP = ("INSTALLER", "REQUESTED", "RECORD", "direct_url.json")


def wheel_of(name: str) -> tuple[str, bytes]:
    """The file name and the content of an installed package's wheel. So the pin holds, and no network is needed."""
    package, content = distribution(name), io.BytesIO()
    stem = f"{name}-{package.version}"
    files = [each for each in package.files or () if each.hash and each.parts[0] != ".." and each.name not in _FROM_PIP]
    record = [f"{each},{each.hash.mode}={each.hash.value},{each.size}" for each in files]
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as wheel:
        for each in files:
            wheel.writestr(str(each), each.read_binary())
        wheel.writestr(f"{stem}.dist-info/RECORD", "\n".join([*record, f"{stem}.dist-info/RECORD,,\n"]))
    return f"{stem}-py3-none-any.whl", content.getvalue()


def bundle(archive: Path) -> None:
    """Add the wheels, and name them in the archive's manifest. The checkout has neither."""
    wheels = {f"wheels/{name}": content for name, content in map(wheel_of, BUNDLED)}
    with zipfile.ZipFile(archive) as built:
        files = {name: built.read(name) for name in built.namelist()} | wheels
    listed = f"wheels = {json.dumps([f'./{name}' for name in wheels])}\n"
    files["blender_manifest.toml"] = listed.encode() + files["blender_manifest.toml"]
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as bundled:
        for name, content in files.items():
            bundled.writestr(name, content)


def main(folder: Path) -> int:
    package = Path(str(distribution("bpy").locate_file("bpy")))
    (builder,) = package.glob("**/addons_core/bl_pkg/cli/blender_ext.py")
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text(encoding="utf-8"))
    archive = folder / f"{manifest['id']}-{manifest['version']}.zip"
    folder.mkdir(parents=True, exist_ok=True)

    def run(*arguments: str | Path) -> int:
        return subprocess.call([sys.executable, builder, *arguments])

    if status := run("build", "--source-dir", ROOT, "--output-filepath", archive):
        return status
    bundle(archive)
    return run("validate", archive)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
