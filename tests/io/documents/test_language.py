import re
from string import Formatter

import pytest

from masslab.calc.forms.words import joined, symbols, tr
from masslab.io.documents.language import Language, language_from, to_ascii
from support.phrases import catalogues, source_phrases


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_every_phrase_has_a_translation_and_every_translation_a_phrase():
    phrases = source_phrases()
    translated = {english for catalogue in catalogues().values() for english in catalogue}
    assert {phrase: path for phrase, path in phrases.items() if phrase not in translated} == {}
    assert translated - phrases.keys() == set()


def test_translations_are_chinese_keep_their_placeholders_and_agree():
    seen = {}
    for catalogue in catalogues().values():
        for english, chinese in catalogue.items():
            assert placeholders(chinese) == placeholders(english), english
            assert re.search("[\u4e00-\u9fff]", chinese), english
            assert seen.setdefault(english, chinese) == chinese


def test_every_phrase_has_an_ascii_spelling():
    assert [phrase for phrase in source_phrases() if to_ascii(phrase).count("?") != phrase.count("?")] == []


def test_users_text_is_neither_translated_nor_formatted():
    assert Language("zh").say(joined([tr("Customer"), "Customer {x} V_1"], ": ")) == "送检单位：Customer {x} V_1"
    assert Language("both").say(tr("Customer")) == "送检单位\nCustomer"


def test_a_rule_sets_terms_replace_the_programs_words_and_never_a_users():
    language = Language("zh").with_terms({"送检单位": "委托方", "委托": "x", "M1-2": "M12"})
    assert language.say(joined([tr("Customer"), "送检单位 M1-2", symbols("M1-2")], " ")) == "委托方 送检单位 M1-2 M12"
    assert language.with_terms({}).say(tr("Customer")) == "送检单位"


def test_terms_leave_placeholders_and_longer_words_alone():
    language = Language().with_terms({"mass": "{weight}", "": "x", "{mass}": "y"})
    assert language.say(symbols("masslab: mass {mass}", mass="1 g")) == "masslab: {weight} 1 g"


@pytest.mark.parametrize(
    ("environ", "flag", "expected"),
    [
        ({"LANG": "zh_CN.UTF-8"}, "", Language("zh")),
        ({"LANG": "zh_CN.UTF-8", "LC_ALL": "en_GB.UTF-8"}, "", Language("en")),
        ({"LANG": "zh_CN.UTF-8"}, "en", Language("en")),
        ({"MASSLAB_LANG": "zh"}, "", Language("zh")),
        ({"LANG": "zh_CN.UTF-8", "TERM": "linux"}, "", Language("en", ascii=True)),
        ({"LANG": "zh_CN.GBK"}, "", Language("en", ascii=True)),
        ({"LANG": "C"}, "", Language("en", ascii=True)),
        ({"LANG": "C"}, "zh", Language("zh")),
    ],
)
def test_language_follows_the_locale_and_the_terminal(environ, flag, expected):
    assert language_from(environ, flag) == expected
