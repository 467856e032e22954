from django.db import models

from districts.district import District, DistrictRow, unique_in_district


class Logo(DistrictRow):
    """A PNG. It has a table of its own, because every request loads the district's row."""

    in_history = False

    content = models.BinaryField()

    class Meta:
        constraints = [unique_in_district()]

    def __str__(self) -> str:
        return "Logo"

    @classmethod
    def png_of(cls, district: District) -> bytes:
        """Empty where the district has none."""
        logo = cls.objects.of(district).first()
        return bytes(logo.content) if logo else b""
