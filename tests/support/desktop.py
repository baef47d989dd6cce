"""Start the real QGIS desktop under Xvfb, and play a scene in it.

A scene is a script of ``tests/ui/scenes`` with ``play(user)``. It fails by raising, or if any
exception reaches QGIS's own handler.
"""

import os
import shutil
import subprocess
from pathlib import Path

from checkout import ROOT


def profile(folder, language="en", linked=True):
    """An empty profile with the plugin enabled, and the checkout linked into it unless told otherwise."""
    home = Path(folder) / "profiles" / "default"
    (home / "python" / "plugins").mkdir(parents=True)
    if linked:
        (home / "python" / "plugins" / "exutoire").symlink_to(ROOT)
    (home / "QGIS").mkdir()
    (home / "QGIS" / "QGIS3.ini").write_text(
        f"[PythonPlugins]\nexutoire={str(linked).lower()}\nprocessing=true\n"
        f"[locale]\noverrideFlag=true\nuserLocale={language}\nglobalLocale={'fr_FR' if language == 'fr' else 'en_US'}\n"
        "[qgis]\ncheckVersion=false\naskToSaveProjectChanges=false\n"
        "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n"
        "[app]\naskToSaveMemoryLayers=false\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n"
        "minTaskLengthForSystemNotification=3600\n"  # with no desktop, QGIS tells of slow tasks in the message bar
        "plugin_repositories\\official\\url=https://plugins.qgis.org/plugins/plugins.xml\n"
        "plugin_repositories\\official\\enabled=false\n"  # or the plugin manager would fetch its list
        "[fonts]\ndownloadMissingFonts=false\n"
        "[plugin-manager]\nautomatically-check-for-updates=false\n"
    )
    return home


def environment(folder):
    """The variables under which QGIS uses that profile, and the system's Python."""
    kept = {
        key: value for key, value in os.environ.items() if key not in ("QT_QPA_PLATFORM", "PYTHONPATH", "PYTHONHOME")
    }
    kept.setdefault("EXUTOIRE_DEM_URL", "off")
    return {**kept, "PATH": "/usr/bin:/bin", "QGIS_CUSTOM_CONFIG_PATH": str(folder), "XDG_RUNTIME_DIR": str(folder)}


def play(scene, folder, language="en", linked=True, **variables):
    """`scene` is a name, or the path of a script. Its files, screenshots included, are left in `folder`."""
    profile(folder, language, linked)
    command = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24", shutil.which("qgis.bin") or "qgis"]
    command += [
        "--nologo",
        "--noversioncheck",
        "--profiles-path",
        str(folder),
        "--code",
        str(Path(__file__).with_name("user.py")),
    ]
    script = scene if isinstance(scene, Path) else ROOT / "tests" / "ui" / "scenes" / f"{scene}.py"
    names = {"SCENE": str(script), "FOLDER": str(folder), **variables}
    done = subprocess.run(
        command,
        env={**environment(folder), **names},
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    verdict = Path(folder) / "verdict.txt"
    assert verdict.exists(), f"QGIS stopped with {done.returncode}: {done.stderr[-3000:]}"
    assert verdict.read_text() == "ok", verdict.read_text()
    assert done.returncode == 0, done.stderr[-3000:]
