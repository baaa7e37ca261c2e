"""Words in headings. Each list is a regular expression over lower-case words without accents.

The words for places are in `places/headings.py`.
"""


def _any(text: str) -> str:
    """Alternatives separated by white space; an underscore stands for a space within one."""
    return "|".join(text.split()).replace("_", " ")


ORDER = _any(r"(?:order|invoice)_?(?:id|number|no|num|nr|code|ref\w*)(?!_count) ^(?:order|invoice|name)$")

DATE_NOUN = _any(r"\w*date dt \w*datum fecha datetime timestamp")
DATE = f"{DATE_NOUN}|" + _any("created ordered placed purchased")
TIME = _any("time day when")
ORDER_DATE = _any(r"order\w* created purchase\w* sales? placed ^date$")
DATE_FILLER = _any("at on of time utc")
OTHER_DATE = _any(r"ship\w* deliver\w* due updated modified cancel\w* return\w* paid")
NOT_THE_ORDER = _any("customer account user product first last")
PERSONAL_DATE = _any(r"\w*birth\w* dob sign_?up regist\w* joined since")

QUANTITY = _any(r"""
    \w*quanti[td]\w* \w*qty\w* qte demand (?<!housing_)units \w*menge anzahl aantal antal cantidad unidades
    pieces pcs \w*数量\w* 수량
""")
GOODS = _any("orders shipments packages parcels items deliveries requests")
PACKAGING = _any("cartons? box(?:es)? pallets? packages? parcels? shipments? units?")
POPULATION = _any("population pop households")
COUNT = f"{GOODS}|{POPULATION}|" + _any("count volume customers visits freq frequency units")
HOW_MANY = _any(r"^(?:number|no|num|nr|count)_of_\w+")
ORDERED = _any("orders ordered purchased sold total")
SOLD = _any("orders ordered purchased sold shipped delivered")
MEASURE = _any(r"volume weight kgs? lbs? oz tons? tonnes? lit(?:er|re)s? ml gallons? gal cubic")
LINE_ID = _any(r"\w*id number no nr ref\w* tracking receipt timestamp")
PAID = _any(r"total amount sales revenue price paid net gross subtotal value umsatz betrag")
MAY_BE_NEGATIVE = _any(r"profit margin discount\w* tax\w* fees? adjust\w* rebate\w* promo\w* balance change")
OTHER_QUANTITY = _any(
    r"return(?:ed)? refund\w* cancel\w* back_?order\w* hand stock available pack case min max [my]td cum\w*"
)
CLEARLY_MONEY = _any("sales revenue amount spend value umsatz usd eur dollars")
MONEY = f"{CLEARLY_MONEY}|total"
IDENTIFIER = _any(r"id ids key index idx code sku phone fax \w*fips rank unnamed row\w* number no nr num")
# These rule a column out even beside a word for quantity.
RATE = _any(r"""
    rates? pct percent\w* share ratio median density prices? cost discount margin moe error rating score
    growth per_(?:order|capita|case)
""")
# These do so only where there is no such word.
NOT_DEMAND = _any(r"""
    invoice ref line plus_?4 \w*zip4 ext avg average mean per tax profit age income year fy quarter month week
    days? hour area a(?:land|water)\w* store customer account zone region territory district tracking po route
    distance miles km msrp cbsa county tract state type class group status elevation altitude accuracy
    capacity lead unit
""")

VALUE = _any(r"values? rewards? wert valor valeur")
PRICE = _any(r"prices? pr bid fare offer score rating preis prix precio ability")
VALUE_WEIGHT = (
    _any(r"^weights? ^count ^n$ ^p$ freq\w* prob\w* ^mass$ ^customers$ ^bookings$") + f"|^(?:{QUANTITY})$"
)
# Under these, five digits are no ZIP code.
OTHER_NUMBER = "|".join(
    [
        QUANTITY,
        COUNT,
        MONEY,
        PRICE,
        DATE,
        VALUE,
        _any(r"\w*fips county id number no salary income order weight"),
    ]
)
ADDRESS = _any("city state address street county")

PRODUCT = _any(r"""
    products? produ[ck]t[eo]? produit (?:line_?)?items? \w*sku asin article artikel\w* articulo stock_?code
    product(?:id|name|code) item(?:id|name|code) upc ean ^description$ ^title$ 商品\w*
""")
PRODUCT_NAME = _any(r"\w*name title bezeichnung ^(?:products?|produ[ck]t[eo]?|produit|item|article|artikel)$")
PRODUCT_CODE = _any(r"\w*sku \w*id \w*code number no nr asin upc ean")
CATEGORY = _any(r"""
    \w*[ck]ategor\w* (?:product|item)_?(?:type|line|group|family|class) department dept warengruppe
""")
ABOUT_A_PRODUCT = f"{QUANTITY}|{CLEARLY_MONEY}|" + _any(r"""
    prices? cost total subtotal tax\w* discount count weight status date url image requires shipping
    fulfil\w* customer buyer location country condition currency length size colou?r note promotion invoice
    created updated
""")
STATUS = _any(r"\w*status estado statut stato situacao (?:order|payment)_state")
KIND = _any(r"(?:type|kind|typ|tipo|transaction)$")
OTHER_STATUS = _any(r"""
    customer buyer marital account member\w* e?mail sms return\w* review product stock tax address sync
    notes? comments? reason policy method payment_type
""")

USUAL = f"{DATE}|{QUANTITY}|{COUNT}|{VALUE}|{PRICE}|weights?|sales|coordinates|location|labels"
