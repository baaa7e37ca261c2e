"""The words for places: what a heading says about the part of an address under it, and whose that is."""

from collections.abc import Sequence
from dataclasses import dataclass

from drama_core.io.tables.cells import mentions, without_words

LAT = r"\w*latitud\w*|(?:cust|ship|dest|geo|intpt)?lat\d?|breite\w*|纬度|緯度"
LON = r"\w*longitud\w*|(?:cust|ship|dest|geo|intpt)?(?:lon|lng|long)\d?|lange(?:ngrad)?|经度|経度"
Y, X = (rf"^(?:point |coord\w* )?{axis}(?: ?coord\w*)?$" for axis in "yx")
FOREIGN_CODE = (
    r"\w*plz|postleitzahl|cep|pin ?code|cod\w+ postal|postnummer|postnr|eircode|kod pocztowy"
    r"|\w*[邮郵][编便政]\w*"
)
POSTAL = rf"\w*zip(?:code)?s?[35]?|zcta\w*|\w*postal\w*|\w*post ?codes?|{FOREIGN_CODE}"
PARTS = {
    "postal": f"{POSTAL}|cap|cp|npa|psc",  # the last four have other meanings too
    "country": r"\w*country\w*|ctry|cntry|(?:liefer|rechnungs|ziel)?land|pais|pays|paese|nazione"
    r"|nation|kraj|国家?",
    "county": r"county\w*|parish|cnty",
    "city": r"(?!capacity)\w*city|cities|town|suburb|locality|municipality|(?:wohn|liefer)?ort|stadt|ville"
    r"|commune|ciudad|cidade|municipio|localidad|poblacion|citta|comune|plaats|woonplaats|stad|miasto|城市",
    "state": r"\w*state(?:fp|name|code)?|st|stusps|provinc\w*|prov|bundesland|estado|uf|prefecture|canton",
    "address": r"\w*addr\w*|\w*adress\w*|anschrift|direccion|endereco|indirizzo|location|place|destination"
    r"|dest|(?:ship|deliver|bill) to|market|metro",
}
PLACE_WORDS = "|".join([*PARTS.values(), LAT, LON, Y, X, r"coord\w*"])
_NO_PART = r"e ?mail|ip|url|phone|population|pop|count|lat|latitude|lon|lng|longitude|plus ?4|zip ?4|ext"
DELIVERY, UNSAID, PAYER, SENDER = 1.0, 0.9, 0.55, 0.4
_SIDES = {
    SENDER: r"origin\w*|orig|from|warehouse|whse|dc|depot|hub|plant|seller|store|shop|restaurant|merchant"
    r"|source|pick ?up|sender|shipper|vendor|supplier|manufactur\w*|start|depart(?:ure)?|birth\w*"
    r"|absender\w*",
    PAYER: r"bill\w*|sold|invoice|payment|payer|card|rechnung\w*|factur\w*",
    DELIVERY: r"ship\w*|deliver\w*|dest\w*|to|recipient|consignee|receiver|drop(?:off)?|end|arrival|liefer\w*"
    r"|versand\w*|livraison|entrega|envio",
}


@dataclass(frozen=True)
class Heading:
    name: str
    words: str
    part: str  # a key of PARTS, or empty
    side: float  # how likely such an address is to be the one that is wanted
    owner: frozenset[str]  # the words that say whose it is, such as "customer"

    def says(self, alternatives: str) -> bool:
        return mentions(self.words, alternatives)


def read_heading(name: str, texts: Sequence[str], ships_from: bool = False) -> Heading:
    """`texts` has its words in each header row. With `ships_from`, the sender's address is what is wanted."""
    text = " ".join(texts)
    part = next((part for part, pattern in PARTS.items() if mentions(text, pattern)), "")
    side = next((side for side, pattern in _SIDES.items() if mentions(text, pattern)), UNSAID)
    if ships_from and side != PAYER:
        side = DELIVERY if side == SENDER else UNSAID
    owner = without_words(text, rf"{PARTS.get(part, '')}|code|name|prefix|iso\d?|region|abbr\w*")
    return Heading(name, text, "" if mentions(text, _NO_PART) else part, side, frozenset(owner.split()))
