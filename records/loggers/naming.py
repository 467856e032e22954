"""Finding the logger and the channel that a file or a batch names."""

from core.errors import InputError
from core.names import tidied
from districts.models import District
from records.loggers.models import Channel, Logger

MOST_CHANNELS = 1000  # of one logger
LONGEST_NAME, LONGEST_UNIT = 180, 16  # so that a name with its unit still fits


def find_logger(district: District, name: str) -> Logger | None:
    alike = (
        logger for logger in Logger.objects.of(district) if tidied(logger.name) == tidied(name)
    )
    return next(alike, None)


def _plain_unit(unit: str) -> str:
    return tidied(unit).replace(" ", "")


class ChannelFinder:
    """A logger's channels by name. One that is not on record is made, but not saved."""

    def __init__(self, logger: Logger) -> None:
        self.logger = logger
        self._by_name = (
            {channel.name: channel for channel in logger.channels.all()} if logger.pk else {}
        )

    def find(self, name: str, unit: str) -> Channel:
        """A column that now comes in another unit is another channel, or the two would mix."""
        name, unit = name[:LONGEST_NAME].strip(), unit[:LONGEST_UNIT]
        channel = self._by_name.get(name)
        if channel and unit and _plain_unit(channel.unit_in_file) not in ("", _plain_unit(unit)):
            name = f"{name} ({unit})"
            channel = self._by_name.get(name)
        if channel:
            return channel
        if len(self._by_name) >= MOST_CHANNELS:
            raise InputError(f"a logger may have at most {MOST_CHANNELS:,} channels")
        self._by_name[name] = Channel(
            district=self.logger.district, logger=self.logger, name=name, unit_in_file=unit
        )
        return self._by_name[name]
