"""Reading the files of data loggers and SCADA systems.

A file becomes rows (`sources`), each table is found (`starts`, `header`) and its columns
given roles (`layout`), and the rows stream into arrays (`gathering`). Only when every date has
been seen are the times settled (`tracks`, `clocks`) and the series put together (`joining`).
"""

from records.loggers.files.instants import instants
from records.loggers.files.likelihood import Likelihood, log_likelihood
from records.loggers.files.meaning import Meaning, guess_meaning
from records.loggers.files.parsed import LoggedColumn, ParsedLog
from records.loggers.files.reading import read_log

__all__ = [
    "Likelihood",
    "LoggedColumn",
    "Meaning",
    "ParsedLog",
    "guess_meaning",
    "instants",
    "log_likelihood",
    "read_log",
]
