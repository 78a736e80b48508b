from itertools import permutations

import pytest

from inspections.rules.names import fold
from inspections.words.stems import stem
from inspections.words.word_forms import forms_of

ONE_WORD_EACH = """
    ползун ползуна ползуну ползуном ползуне ползуны ползунов ползунами ползунах
    дверь двери дверью дверей дверям дверями дверьми двері дверима
    ось оси осью осей осями вісь осі віссю
    гребень гребня гребнем гребни гребней
    гребінь гребеня гребенем гребені гребенів
    колесо колеса колёс колёсами коліс
    колодка колодки колодок колодкой колодці
    гайка гайки гаек гайкой
    палец пальца пальцы пальцев
    узел узла узлы узлов
    окно окна окон окнами
    стекло стекла стёкол
    шов шва швы швов
    отвір отвору отвори отворів
    подъём подъёма подъёмы подъёмом подъёмов
    система системы систем системами
    прокат проката прокатом
    запись записи записей
    течь течи течью
    сиденье сиденья сидений сиденьями
    освещение освещения освещением освещении
    освітлення освітленням освітленні
    батарея батареи батарей батареями
    тяговый тягового тяговая тяговые тяговых тяговому
    гальмівний гальмівного гальмівна гальмівної гальмівні
    закрывается закрываются закрываться
    зачиняється зачиняються
    скрип скрипит скрипят
    door doors
    brake brakes braking braked
    battery batteries
    stop stops stopped stopping
    crack cracks cracked cracking
    bearing bearings
    glass glasses
    packet packets
    axle axles"""
WORDS = [line.split() for line in ONE_WORD_EACH.strip().splitlines()]


@pytest.mark.parametrize("forms", WORDS)
def test_the_forms_of_a_word_share_a_stem_and_each_leads_to_all(forms):
    assert {stem(form) for form in forms} == {stem(forms[0])}
    assert [pair for pair in permutations(forms, 2) if fold(pair[1]) not in forms_of(pair[0])] == []


@pytest.mark.parametrize(
    "pair",
    [
        *("ось осмотр", "ось освещение", "дверь двор", "мост место", "ток тек", "пара парк"),
        *("колесо колея", "wheel wheelset", "car card", "pin pen", "flat float", "1011 101"),
    ],
)
def test_other_words_stay_apart(pair):
    one, other = pair.split()
    assert stem(one) != stem(other)
    assert fold(other) not in forms_of(one)


def test_case_and_look_alike_letters_make_no_difference():
    assert stem("ДВEPИ") == stem("дверь")


@pytest.mark.parametrize("odd", ["", " ", "я", "ой", "еее", "ььь", "'", "№", "a" * 500])
def test_what_is_no_word_is_still_found_as_itself(odd):
    assert isinstance(stem(odd), str)
    assert fold(odd) in forms_of(odd)
