"""The columns of a price file, under our headings and the exchanges' own."""

from dataclasses import replace

from ncdex_delivery.contracts.vocabulary import COMMODITY, EXPIRY, INSTRUMENT
from ncdex_delivery.tables import Field

LAST_TRADED = ("LastTradedDate", "last trade date")
_DATE = Field(
    "date",
    "Date",
    "date",
    ("price date", "trade date", "TradDt", "trading date"),
    True,
    fallbacks=("day", *LAST_TRADED),
)
CENTRE = Field(
    "centre",
    "Centre",
    "text",
    (
        "center",
        "delivery centre",
        "delivery center",
        "basis centre",
        "basis center",
        "ex-basis delivery centre",
        "location",
    ),
    role="detail",
)
SPOT_FIELDS = (
    replace(
        _DATE, aliases=(*_DATE.aliases, "poll date", "date and time", "timestamp"), time_into="time"
    ),
    Field(
        "price",
        "Price",
        "money",
        ("spot price", "spot", "polled price", "polled spot price", "last polled spot price"),
        required=True,
        fallbacks=("rate", "UndrlygPric", "underlying price"),
    ),
    Field("time", "Time", "time", ("poll time", "polling time", "price time")),
)
CLOSING_FIELDS = (
    _DATE,
    Field(
        "price",
        "Price",
        "money",
        ("closing price", "close", "close price", "closing", "ClsPric"),
        True,
    ),
)
OWNER_FIELDS = (COMMODITY, CENTRE, EXPIRY, INSTRUMENT)
_OTHERS = (
    "open", "high", "low", "close", "opening price", "open price", "high price", "low price",
    "closing price", "close price", "change", "% change", "previous close", "prev close",
    "previous closing price", "last price", "LTP", "settlement price", "settle price", "spot price",
    "underlying price", "strike price", "volume", "quantity", "quantity traded today", "measure",
    "no of trades", "trades", "value", "traded value", "traded value in lacs", "open interest",
    "OI", "arrivals",
    # The UDiFF bhavcopy
    "BizDt", "Sgmt", "Src", "FinInstrmId", "FinInstrmNm", "FininstrmActlXpryDt", "StrkPric",
    "OpnPric", "HghPric", "LwPric", "ClsPric", "LastPric", "PrvsClsgPric", "UndrlygPric",
    "SttlmPric", "OpnIntrst", "ChngInOpnIntrst", "TtlTradgVol", "TtlTrfVal", "TtlNbOfTxsExctd",
    "SsnId", "NewBrdLotQty",
)  # fmt: skip
OTHER_FIGURES = Field("aside", "it is another of the day's figures", "text", _OTHERS, role="aside")
