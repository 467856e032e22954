"""The app's models, each defined beside its subject."""

from records.canals.models import Reach, SeepageTest
from records.energy.metering import HourRead, MeteredDay, MeterRead
from records.energy.models import Bill, Duty, EnergyBudget, PowerMeter
from records.invoices.models import BillingAddress, BillingRun, Invoice, InvoiceSettings, Mailing
from records.ledger.models import AllotmentChange, Terms, Transfer
from records.loggers.models import Alert, Channel, LoggedBlock, LoggedMonth, Logger
from records.loggers.watch import AlertWatch
from records.orders.models import Order, OrdersSeen
from records.places.models import Imagery, MapFile, Place
from records.pools.models import Pool
from records.pools.rules import SwitchingRule
from records.rounds.models import Reading
from records.rounds.stops import Gauge, Route, Site, Stop, Turnout, TurnoutShare
from records.tariffs.models import Tariff, TariffVersion
from records.water.models import Delivery, GaugedVolume, Source
from records.water.months import AccountMonth, DeliveryMonth
from records.weather.models import WeatherDay, WeatherStation

__all__ = [
    "AccountMonth",
    "Alert",
    "AlertWatch",
    "AllotmentChange",
    "Bill",
    "BillingAddress",
    "BillingRun",
    "Channel",
    "Delivery",
    "DeliveryMonth",
    "Duty",
    "EnergyBudget",
    "Gauge",
    "GaugedVolume",
    "HourRead",
    "Imagery",
    "Invoice",
    "InvoiceSettings",
    "LoggedBlock",
    "LoggedMonth",
    "Logger",
    "Mailing",
    "MapFile",
    "MeterRead",
    "MeteredDay",
    "Order",
    "OrdersSeen",
    "Place",
    "Pool",
    "PowerMeter",
    "Reach",
    "Reading",
    "Route",
    "SeepageTest",
    "Site",
    "Source",
    "Stop",
    "SwitchingRule",
    "Tariff",
    "TariffVersion",
    "Terms",
    "Transfer",
    "Turnout",
    "TurnoutShare",
    "WeatherDay",
    "WeatherStation",
]
