from django.db import models

from districts.district import DistrictRow


class AlertWatch(DistrictRow):
    """How far the background check of a district's logs has come. Its workers take turns by it."""

    in_history = False

    checked_at = models.DateTimeField(null=True)
    revision = models.UUIDField(null=True)  # the district's, when it was last checked
    stamps = models.JSONField(default=dict)  # by station id, the state of its log then
    mail_tried_at = models.DateTimeField(null=True)
    mailed_on = models.DateField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["district"], name="records_alertwatch_key")]

    def __str__(self) -> str:
        return "the watch on the logs"
