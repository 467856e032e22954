import hashlib
import secrets
import uuid
from datetime import datetime, timedelta

from django.contrib.auth.models import AbstractUser
from django.core import signing
from django.db import models
from django.urls import reverse
from django.utils import timezone

from core.languages import LANGUAGES
from districts.district import District, DistrictRow, unique_in_district
from districts.land.models import Account


class User(AbstractUser):
    first_name = last_name = None  # type: ignore[assignment]
    name = models.CharField("full name", max_length=120, blank=True)
    language = models.CharField(
        max_length=5,
        choices=LANGUAGES,
        blank=True,
        help_text="For the rider's page and My water. If none, English.",
    )

    def __str__(self) -> str:
        return self.name or self.username

    def get_full_name(self) -> str:
        return str(self)

    def get_short_name(self) -> str:
        return str(self)


class Role(models.TextChoices):
    MANAGER = "manager", "Manager"
    STAFF = "staff", "Office staff or pump operator"
    RIDER = "rider", "Ditch rider"
    BOARD = "board", "Board member"
    WATER_USER = "water-user", "Water user"


class Place(DistrictRow):
    """What someone may do in a district."""

    role = models.CharField(max_length=12, choices=Role)
    accounts = models.ManyToManyField(
        Account,
        blank=True,
        related_name="%(class)ss",
        verbose_name="own accounts",
        help_text="They can see these whatever their role: directors are water users too.",
    )

    class Meta:
        abstract = True


class Membership(Place):
    district = models.ForeignKey(District, models.CASCADE, editable=False, related_name="members")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships", editable=False)

    class Meta:
        ordering = ["user__username"]
        constraints = [unique_in_district("user")]
        verbose_name = "person"
        verbose_name_plural = "people"

    def __str__(self) -> str:
        return str(self.user)

    @property
    def lookup_name(self) -> str:
        return self.user.username

    def is_last_manager(self) -> bool:
        managers = Membership.objects.filter(district=self.district_id, role=Role.MANAGER)
        return list(managers.values_list("pk", flat=True)) == [self.pk]

    def governs(self, user: User) -> bool:
        """A login may serve several districts, and only a manager of them all may reset it."""
        managed = self.user.memberships.filter(role=Role.MANAGER).values("district")
        return not user.memberships.exclude(district__in=managed).exists()

    def visible_accounts(self) -> models.QuerySet[Account]:
        if self.role in (Role.MANAGER, Role.STAFF, Role.BOARD):
            return Account.objects.of(self.district)
        return self.accounts.all()


class Invitation(Place):
    """Its link is signed with the secret key, so a copy of the database does not yield it."""

    GOOD_FOR = timedelta(days=14)
    SALT = "invitation"

    name = models.CharField("full name", max_length=120)
    email = models.EmailField(blank=True)
    code = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return f"the invitation for {self.name}"

    @property
    def expires_at(self) -> datetime:
        return self.updated_at + self.GOOD_FOR

    @property
    def path(self) -> str:
        return reverse("join", args=[signing.Signer(salt=self.SALT, sep=".").sign(self.code.hex)])

    @classmethod
    def opened_by(cls, signed: str) -> "Invitation | None":
        try:
            code = signing.Signer(salt=cls.SALT, sep=".").unsign(signed)
        except signing.BadSignature:
            return None
        fresh = Invitation.objects.filter(updated_at__gt=timezone.now() - cls.GOOD_FOR)
        return fresh.filter(code=code).first()


class Token(DistrictRow):
    """An API key that acts as one member of one district. Only its hash is kept."""

    member = models.ForeignKey(Membership, models.CASCADE, related_name="tokens", editable=False)
    name = models.CharField("what it is for", max_length=80)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    only_sends_logs = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def digest_of(secret: str) -> str:
        # A fast hash is enough: unlike a password, 256 random bits cannot be guessed.
        return hashlib.sha256(secret.encode()).hexdigest()

    @classmethod
    def issue(cls, member: Membership, name: str, only_sends_logs: bool = False) -> str:
        """Make a token and return its secret, which cannot be had again."""
        secret = secrets.token_urlsafe(32)
        cls.objects.create(
            district=member.district,
            member=member,
            name=name,
            digest=cls.digest_of(secret),
            only_sends_logs=only_sends_logs,
        )
        return secret
