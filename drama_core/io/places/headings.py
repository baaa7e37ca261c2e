"""What a column's heading says about the part of an address in it, and about whose address that is."""

from dataclasses import dataclass

from drama_core.io.tables.cells import mentions, without_words, words

PARTS = {
    "postal": r"\w*zip(?:code)?s?[35]?|\w*postal\w*|\w*post ?codes?|\w*plz|postleitzahl|cep|cap|cp|pin ?code"
    r"|npa|postnummer|postnr|eircode|kod pocztowy|psc|\w*[邮郵][编便政]\w*",
    "country": r"\w*country\w*|ctry|cntry|(?:liefer|rechnungs|ziel)?land|pais|pays|paese|nazione"
    r"|nation|kraj|国家?",
    "county": r"county\w*|parish|cnty|countyfp",
    "city": r"(?!capacity)\w*city|cities|town|suburb|locality|municipality|(?:wohn|liefer)?ort"
    r"|stadt|ville|commune|ciudad"
    r"|cidade|municipio|localidad|poblacion|citta|comune|plaats|woonplaats|stad|miasto|城市",
    "state": r"\w*state(?:fp|name|code)?|st|stusps|provinc\w*|prov|bundesland|estado|uf|prefecture|canton",
    "address": r"\w*addr\w*|\w*adress\w*|anschrift|direccion|endereco|indirizzo|location|place|destination"
    r"|dest|(?:ship|deliver|bill) to|market|metro",
}
_NO_PLACE = r"e ?mail|ip|url|phone|tax|population|pop|count|lat\w*|lon|lng|longitude|plus ?4|zip ?4"
DELIVERY, UNSAID, PAYER, SENDER = 1.0, 0.9, 0.55, 0.4
_SIDES = {
    SENDER: r"origin\w*|orig|from|warehouse|whse|plant|seller|store|source|pick ?up|sender|shipper|vendor"
    r"|supplier|manufactur\w*|start|birth\w*|absender\w*",
    PAYER: r"bill\w*|sold|invoice|payment|payer|card|rechnung\w*|factur\w*",
    DELIVERY: r"ship\w*|deliver\w*|dest\w*|to|recipient|consignee|receiver|drop ?off|end|liefer\w*|versand\w*"
    r"|livraison|entrega|envio",
}


@dataclass(frozen=True)
class Heading:
    name: str
    words: str
    part: str  # a key of PARTS, or empty
    side: float  # how likely such an address is to be where the order goes
    owner: frozenset[str]  # the words that say whose it is, such as "customer"

    def says(self, alternatives: str) -> bool:
        return mentions(self.words, alternatives)


def read_heading(name: str) -> Heading:
    text = words(str(name))
    part = next((part for part, pattern in PARTS.items() if mentions(text, pattern)), "")
    side = next((side for side, pattern in _SIDES.items() if mentions(text, pattern)), UNSAID)
    owner = without_words(text, rf"{PARTS.get(part, '')}|code|name|prefix|iso\d?|region|abbr\w*")
    return Heading(name, text, "" if mentions(text, _NO_PLACE) else part, side, frozenset(owner.split()))


def companions(anchor: Heading, part: str, headings: list[Heading]) -> list[Heading]:
    """The columns that may hold another part of the same address, likeliest first."""
    fitting = [
        each
        for each in headings
        if each.part == part
        and each is not anchor
        and (each.side in (anchor.side, UNSAID) or (anchor.side, each.side) == (UNSAID, DELIVERY))
    ]
    return sorted(fitting, key=lambda each: (each.side != anchor.side, len(each.owner ^ anchor.owner)))
