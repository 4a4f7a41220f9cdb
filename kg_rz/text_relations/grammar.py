"""The English wordings by which `slots.py` reads a sentence, which is in lower case."""

import re


def _any(words: str) -> str:
    """A pattern for any of these words. `_` stands for a blank."""
    return f"(?:{'|'.join(words.split()).replace('_', ' ')})"


def _word(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b{_any(words)}\b")


#: A longer text says too much to be read by its wording.
LONGEST = 240
_IS = _any("is are am will_be shall_be must_be should_be has_been have_been")
_WAS = f"(?:{_IS}|was|were)"
_WHEN = _any("on at in for by")

#: For each slot, the verbs that fill it.
_VERBS = {
    "home": rf"(?:lives?|resides?|{_IS} (?:living|based|located|situated|headquartered)) "
    r"(?:in|at|on)"
    r"|(?:has |have )?(?:moved|relocated) to",
    "origin": rf"(?:{_IS}|comes?) from|grew up in",
    "birth": rf"{_WAS} born (?:in|on|at)",
    "death": r"(?:died|passed away) (?:in|on|at|of)",
    "employer": rf"(?:works?|{_IS} working|{_IS} employed) (?:at|for|by)",
    "job": rf"(?:works?|{_IS} working|{_IS} employed) as",
    "workplace": r"works? (?:in|from|out of)",
    "school": rf"(?:stud(?:y|ies)|{_IS} (?:studying|enrolled|a student)) at",
    "spouse": rf"{_IS} (?:married to|engaged to|dating)",
    "boss": rf"reports? to|{_IS} (?:managed|led|headed|chaired|run|coached|supervised) by",
    "owner": r"belongs? to(?! (?:the|an?) )"
    rf"|{_IS} (?:owned by|assigned to|registered to|leased to)",
    "name": rf"{_IS} (?:called|named|titled)|goes by",
    "car": r"drives?",
    "price": rf"costs?|{_IS} priced at|sells? for",
    "pay": r"earns?",
    "weight": r"weighs?",
    "length": r"lasts?|takes?(?= \d)",
    "setting": rf"{_IS} (?:set|configured|capped|limited|fixed|pinned) (?:to|at)|defaults? to",
    "place": rf"{_IS} (?:hosted|stored|kept|parked|held|staying) (?:in|on|at)",
    "language": rf"{_WAS} (?:written|implemented) in",
    "material": rf"{_WAS} made (?:of|from)",
    "start": rf"(?:starts?|begins?|opens?|departs?|leaves?|launch(?:es)?|ships?) {_WHEN}",
    "end": rf"(?:ends?|closes?|finish(?:es)?|expires?|arrives?|renews?) {_WHEN}",
    "date": rf"{_IS} (?:due|scheduled|planned|booked)(?: {_WHEN})?|takes? place {_WHEN}"
    rf"|(?:{_WAS} )?(?:rescheduled|postponed) (?:to|for|until)",
    **{
        done: rf"{_WAS} {done} (?:in|on)"
        for done in ("founded", "established", "built", "signed", "opened")
    },
    # A work comes out at one time, but on many labels and in many journals.
    **{done: rf"{_WAS} {done} (?:in|on)(?= .*\b\d{{4}}\b)" for done in ("released", "published")},
    **{
        f"{done} by": rf"{_WAS} {done} by"
        for done in ("written", "directed", "composed", "painted", "invented")
    },
}
_SUBJECT = r"(?P<subject>\S+(?: \S+){0,7}?)"
VERBS = {
    slot: re.compile(rf"{_SUBJECT} (?:{verbs}) (?P<value>.+)") for slot, verbs in _VERBS.items()
}
# A thing is in one place, while a person can be in a choir and in a team.
VERBS["spot"] = re.compile(rf"(?=(?:the|my|our) ){_SUBJECT} {_IS} (?:in|at) (?P<value>.+)")

_NOUN = r"(?P<noun>[\w-]+(?: [\w-]+){0,4}?)"
_OWNER = r"(?P<owner>\S+(?: \S+){0,4}?)"
_EQUALS = rf"(?: (?:{_WAS}|equals)|:) (?:set to )?(?P<value>.+)"
#: The ways to name the one thing of its kind that a subject has.
DEFINITE = [
    re.compile(form)
    for form in (
        rf"{_OWNER}(?:'s|s') {_NOUN}{_EQUALS}",
        rf"(?:the )?{_NOUN} (?:of|for) {_OWNER}{_EQUALS}",
        rf"(?P<value>\S+(?: \S+){{0,3}}?) {_IS} {_OWNER}(?:'s|s') {_NOUN}",
        rf"(?P<value>\S+(?: \S+){{0,3}}?) {_IS} the {_NOUN} (?:of|for|at) {_OWNER}",
        rf"{_NOUN}{_EQUALS}",
    )
]
#: Nouns that have one value of any kind. Other nouns count only with a number, date or colour.
ATTRIBUTE = _word(
    """
    favou?rite preferred default primary main current native first last only official
    address age airline author bank birthday birthplace boss branch budget capital captain carrier
    ceo cfo chair city code colou?r contact country cto currency database date day deadline dentist
    destination director doctor dose editor email employer father format gate gp head headquarters
    home hometown host husband id insurer job landlord language lead leader level licen[cs]e limit
    location major manager mayor method mode model mother name nationality number occupation office
    owner partner password plan platform president price priority profession provider rate region
    role room salary seat size spouse state status supervisor supplier surname system theme tier
    time timezone title type url username vendor venue version wife zone
    """
)
ONE_OF_MANY = re.compile(
    _any(
        """
        friend brother sister sibling son daughter child kid cousin aunt uncle colleague neighbou?r
        hobby interest skill goal allergy pet customer client member feature
        """
    )
    + "s?$|^(?:a|an|one|some|there|it|he|she|they|this|that)\\b"
)
#: These start a description, of which many can be true.
NO_VALUE = re.compile(r"(?:\w{2,}ing|\w{2,}ed|very|quite|too|good|available|open|able)\b")
COLOUR = _word("black white grey gray silver red orange yellow green blue purple pink brown beige")

_NUMBER = _any(
    """
    one two three four five six seven eight nine ten eleven twelve fifteen twenty thirty forty fifty
    sixty hundred once twice (?:ground|first|second|third|fourth|fifth|sixth|top)(?=_floor)
    """
)
_DATE = _any(
    """
    (?:mon|tues|wednes|thurs|fri|satur|sun)days? january february march april may(?=_\\d|$)
    (?<=\\d_)may june july august september october november december
    """
)
_PIECE = rf"(?:[$€£#v]?\d[\w.,:%/-]*(?<![.,])|\b{_NUMBER}\b|\b{_DATE}\b)"
QUANTITY = re.compile(rf"(?<![\w-]){_PIECE}(?: (?:{_PIECE}|[ap]m\b|million|billion|thousand))*")
CLOCK = re.compile(r"(?:at )?(?:\d\d?(?::\d\d| ?[ap]\.?m\b)|noon|midnight)")
LEAD_IN = re.compile(r"^(?:(?:on|at|in|by|the|about|around|next|room|floor|version|port) )+")
PRESENT = re.compile(r"(?<= )(?:is|are|am|has|have|shall|must|should|will|can|[a-z]{2,}[^\Ws']s)\b")
#: With these, another number is another event, or a further member of a list.
EVENT_OR_LIST = _word(
    """
    (?<!is_)(?<!are_)(?<!be_)[a-z]{2,}[^\\We]ed was were had went ran took met saw won bought sold
    paid spent gave got made wrote read flew drove sent ate swam left came did lost been
    supports? accepts? includes? offers? contains? covers? handles? likes? loves? enjoys? owns?
    plays? visits? attends? teach(?:es)? goes available open compatible works?_(?:on|with) runs?_on
    (?:has|have)_an? (?:mon|tues|wednes|thurs|fri|satur|sun)days? at_least at_most more_than
    """
)

FILLER = re.compile(
    r"(?:^| )(?:now|currently|still|actually|recently|just|already|these days|today"
    r"|new(?= [a-z]+ is))\b"
)
#: A sentence with one of these states no value outright.
UNSURE = _word(
    """
    not no never n't \\w+n't cannot also too might maybe perhaps could would wants? hopes? if or
    sometimes often used_to formerly previously former previous
    """
)
ARTICLE = re.compile(r"\b(?:the|a|an)\b|'s\b")
PLURAL = re.compile(r"s\b|(?<=child)ren\b")
REMARK = re.compile(r"[;(]|, (?!\d)| (?:with|and|since|because|but|where|who|which|as|near|after) ")
CONDITION = re.compile(
    rf" (?:during|until|when|while|(?:in|on|at) (?:the )?(?:{_DATE}|(?:19|20)\d\d|summer|winter|"
    r"spring|autumn|weekends?|weekdays?|night|mornings?|evenings?))\b.*"
)
