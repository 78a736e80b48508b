"""One stem for the forms of a word, in Russian, Ukrainian and English.

Snowball has no Ukrainian, and a heading or a remark does not say which language it is in.
"""

import re
from functools import lru_cache

from inspections.rules.names import fold

SHORTEST = 3
_OF_NOUNS = """
    а я о е ы и у ю ь й і є ом ем єм ам ям ах ях ов ев ів ами ями ові еві єві ой ей ою ею єю
    ия ии ию ие ий ием ией иям иями иях ія ії ію ій ією іям іями іях ея еи еей еям еями еях
    ья ье ьи ью ьем ьев ьям ьями ьях ьми има"""
_OF_ADJECTIVES = """
    ый ая яя ое ее ые ую юю ої ым им ім ых их іх ыми ими іми ого его ому ему ього ьому ьої ьою"""
_OF_VERBS = """
    ет ют ут ит ат ят ать ять ить еть ает ают яет яют ует уют ється ються ає яє ує ають яють ують
    ють уть ати ити ется ются утся ится атся ятся ается аются яется яются уется уются аться яться
    иться ається аються яється яються ується уються"""
ENDINGS = frozenset(fold(f"{_OF_NOUNS} {_OF_ADJECTIVES} {_OF_VERBS}").split())
ENGLISH_ENDINGS = frozenset({"s", "es", "ed", "ing", "e", "y", "i", "ies", "ied", "ings", "ying"})
_ANY_ENDING = ENDINGS | ENGLISH_ENDINGS
_LONGEST = max(map(len, _ANY_ENDING))
# Folding gives a Russian word Latin letters too, but never one of these.
_ENGLISH = re.compile("[dfgjlnqrsuvwz]")

# Words whose stem is too short for the rules, or changes at its start.
_IRREGULAR = """
    ось оси осью осей осям осями осях вісь осі віссю
    яма ямы яме яму ямой ям ямам ямами ямах ями ямі ямою
    шов шва шву швом шве швы швов швам швами швах шві шви швів
    лёд льда льду льдом льде лід льоду льодом льоді
    юз юза юзу юзом юзе юзі
    use uses used using"""
FAMILIES = {
    word: family
    for line in _IRREGULAR.strip().splitlines()
    for family in [tuple(fold(line).split())]
    for word in family
}

VOWELS = fold("аеиоуыэюяіє")
CONSONANTS = fold("бвгджзклмнпрстфхцчшщ")
# What «гребень», «отвір» and «пальцы» have, and «гребня», «отвору» and «палец» lack.
FLEETING = re.compile(f"(?:(?<=...)|(?<=^[{VOWELS}].))[{fold('еоіь')}](?=[{CONSONANTS}]$)")
_AFTER_A_VOWEL = re.compile(f"(?<=[{VOWELS}]){fold('е')}(?=[{fold('кц')}]$)")  # «гаек», «гайка»
_DOUBLED = re.compile(r"(?<=..)([^\W\d])\1$")  # “stopped”


def endings_for(folded: str) -> frozenset[str]:
    return ENGLISH_ENDINGS if _ENGLISH.search(folded) else _ANY_ENDING


def without_ending(folded: str) -> str:
    """Less its longest ending, if enough is left."""
    endings = endings_for(folded)
    cuts = range(max(SHORTEST, len(folded) - _LONGEST), len(folded))
    return next((folded[:cut] for cut in cuts if folded[cut:] in endings), folded)


@lru_cache(maxsize=8192)
def stem(word: str) -> str:
    """Equal for «ползун» and «ползуна». It is a key, and need not be a real stem."""
    rest = fold(word)
    if rest in FAMILIES:
        return FAMILIES[rest][0]
    # Again and again, since «подъём» itself ends as «рельсом» does.
    while (shorter := without_ending(rest)) != rest:
        rest = shorter
    rest = FLEETING.sub("", _AFTER_A_VOWEL.sub("й", _DOUBLED.sub(r"\1", rest)))
    return re.sub("(?<=..)ц$", fold("к"), rest)  # «колодка», «на колодці»
