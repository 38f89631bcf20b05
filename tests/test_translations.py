"""Every text has a translation with the same placeholders, and QGIS's language chooses it."""

import ast
import re
import runpy
from string import Formatter

import pytest
from qgis.core import QgsApplication, QgsProcessingException, QgsSettings
from samples import sample_parameters
from support import ROOT, Run, layer

from gauss_krueger.core import WGS84, GaussKrueger, GaussKruegerError
from gauss_krueger.core.translation import tr, use_catalogue
from gauss_krueger.ui.languages import FOLDER, read_catalogue, use_language_of_qgis
from gauss_krueger.ui.toolbox.provider import ALGORITHMS

SCRIPT = runpy.run_path(str(ROOT / "scripts" / "translations.py"))
TEXTS = SCRIPT["texts"]()
LANGUAGES = sorted({"de", "ru", "zh", *(path.stem for path in FOLDER.glob("*.po"))})
SENTENCE = re.compile(r"[A-Z][a-z]*( \S+){3,}[.?]")


@pytest.fixture
def speak():
    def set_language(locale):
        QgsSettings().setValue("locale/overrideFlag", True)
        QgsSettings().setValue("locale/userLocale", locale)
        use_language_of_qgis()

    yield set_language
    QgsSettings().remove("locale")
    use_catalogue({})


def placeholders(text):
    return sorted(
        {(name, form) for _, name, form, _ in Formatter().parse(text) if name is not None}
    )


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_text_is_translated_with_its_placeholders(language):
    catalogue = read_catalogue(FOLDER / f"{language}.po")
    assert [text for text in TEXTS if text not in catalogue] == [], "run scripts/translations.py"
    assert [text for text in catalogue if text not in TEXTS] == [], "run scripts/translations.py"
    assert [text for text in TEXTS if placeholders(text) != placeholders(catalogue[text])] == []
    assert [text for text in TEXTS if SENTENCE.fullmatch(text) and text == catalogue[text]] == []


def unmarked_sentences(path):
    """Docstrings are for developers, and so are Python's own errors."""
    tree, exempt = ast.parse(path.read_text("utf-8")), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr):
            exempt.add(node.value)
        elif isinstance(node, ast.Call) and ast.unparse(node.func) == "ValueError":
            exempt.update(node.args)
    for node in ast.walk(tree):
        if isinstance(node, (ast.Constant, ast.JoinedStr)) and node not in exempt:
            text = node.value if isinstance(node, ast.Constant) else ast.unparse(node)[2:-1]
            if isinstance(text, str) and SENTENCE.fullmatch(text) and text not in TEXTS:
                yield text


def test_no_sentence_bypasses_the_catalogues():
    assert [text for path in SCRIPT["source_files"]() for text in unmarked_sentences(path)] == []


@pytest.mark.parametrize(
    ("locale", "word"),
    [
        ("de", "Meridiankonvergenz"),
        ("de_CH", "Meridiankonvergenz"),
        ("ru_RU", "Сближение меридианов"),
        ("zh-Hans", "子午线收敛角"),
        ("zh_CN", "子午线收敛角"),
        ("zh-Hant", "Convergence"),
        ("fi", "Convergence"),
    ],
)
def test_the_language_is_that_of_qgis(speak, locale, word):
    speak(locale)
    assert tr("Convergence") == word


def test_the_cores_messages_and_large_numbers_follow(speak):
    speak("de")
    with pytest.raises(GaussKruegerError, match="Maßstab"):
        GaussKrueger(WGS84, scale=0)
    assert tr("{count:,}", count=25000).split() == ["25", "000"]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", [algorithm.NAME for algorithm in ALGORITHMS])
def test_every_algorithm_speaks_the_language_and_keeps_its_keys(speak, language, name, tmp_path):
    def words():
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"gausskrueger:{name}")
        parameters = algorithm.parameterDefinitions()
        texts = [algorithm.displayName(), *algorithm.paragraphs(), *(p.help() for p in parameters)]
        return [p.name() for p in parameters], texts

    keys, english = words()
    speak(language)
    assert words()[0] == keys
    assert set(words()[1]).isdisjoint(english)
    log = Run(name, **next(sample_parameters(name, tmp_path))).log
    assert not re.search(r"[{}]|\b(the|is|are|with)\b", log.infos + log.warnings)


def test_an_error_is_translated(speak):
    speak("ru")
    with pytest.raises(QgsProcessingException, match=r"[а-я]{5}"):
        Run("reproject", INPUT=layer(["Point(15 50)"]), TARGET_CRS="EPSG:32633", TOLERANCE=-1)
