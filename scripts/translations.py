"""Brings the catalogues in i18n up to date with the source, keeping what is translated.

Usage: python3 scripts/translations.py [NEW_LANGUAGE_CODE]
"""

from __future__ import annotations

import ast
import json
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEAD = """# Gauss-Krüger for QGIS. These translations are machine-made; corrections are welcome.
# Keep each {{placeholder}} exactly as it is. Their order may change.
msgid ""
msgstr ""
"Language: {language}\\n"
"MIME-Version: 1.0\\n"
"Content-Type: text/plain; charset=UTF-8\\n"
"Content-Transfer-Encoding: 8bit\\n"
"""


def source_files() -> list[Path]:
    """Return the plugin's modules."""
    return sorted([*(ROOT / "core").rglob("*.py"), *(ROOT / "ui").rglob("*.py")])


def texts() -> dict[str, str]:
    """Return each English text, with the first file that has it."""
    found: dict[str, str] = {}
    for path in source_files():
        nodes = [n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if hasattr(n, "lineno")]
        for node in sorted(nodes, key=lambda node: node.lineno):
            for text in _texts_of(node):
                found.setdefault(text, path.relative_to(ROOT).as_posix())
    return found


def _texts_of(node: ast.AST) -> Iterator[str]:
    """Yield the argument of tr or translatable, and an algorithm's title and description."""
    if isinstance(node, ast.Call) and ast.unparse(node.func) in ("tr", "translatable"):
        if isinstance(node.args[0], ast.Constant):
            yield node.args[0].value
    elif isinstance(node, ast.ClassDef) and "Algorithm" in map(ast.unparse, node.bases):
        for statement in node.body:
            if isinstance(statement, ast.Assign):
                names = [n.id for n in ast.walk(statement.targets[0]) if isinstance(n, ast.Name)]
                if "TITLE" in names:
                    values = getattr(statement.value, "elts", [statement.value])
                    yield ast.literal_eval(values[names.index("TITLE")])
        for paragraph in (ast.get_docstring(node) or "").split("\n\n"):
            yield " ".join(paragraph.split())


def write_catalogue(path: Path, translations: dict[str, str]) -> int:
    """Write a PO file, and return how many of its texts have no translation."""
    entries, missing = [HEAD.format(language=path.stem)], 0
    for english, source in texts().items():
        pair = english, translations.get(english, "")
        msgid, msgstr = (json.dumps(text, ensure_ascii=False) for text in pair)
        entries.append(f"#: {source}\nmsgid {msgid}\nmsgstr {msgstr}\n")
        missing += english not in translations
    path.write_text("\n".join(entries), "utf-8")
    return missing


if __name__ == "__main__":
    from qgis_app import finish

    from gauss_krueger.ui.languages import FOLDER, read_catalogue

    FOLDER.mkdir(exist_ok=True)
    for path in sorted({*FOLDER.glob("*.po"), *(FOLDER / f"{code}.po" for code in sys.argv[1:])}):
        missing = write_catalogue(path, read_catalogue(path) if path.exists() else {})
        print(f"{path.name}: {missing} to translate")
    finish()
