"""The app's models, each defined beside its subject."""

from districts.district import District, DistrictRow
from districts.history.models import HistoryEntry
from districts.imports.models import Drop, ImportableRow, Upload
from districts.jobs.models import Job, JobPart
from districts.land.models import Account, Parcel, ParcelCrop, ServiceArea
from districts.people.models import Invitation, Membership, Role, Token, User
from districts.setup.models import Logo
from districts.submissions.models import Submission

__all__ = [
    "Account",
    "District",
    "DistrictRow",
    "Drop",
    "HistoryEntry",
    "ImportableRow",
    "Invitation",
    "Job",
    "JobPart",
    "Logo",
    "Membership",
    "Parcel",
    "ParcelCrop",
    "Role",
    "ServiceArea",
    "Submission",
    "Token",
    "Upload",
    "User",
]
