"""The app's models, each defined beside its subject, but for one that two subjects share."""

from analysis.crops.models import Crop
from analysis.models.actions import Action
from analysis.plans.models import CropPlan, Planting
from analysis.season.models import AdoptedPlan

__all__ = ["Action", "AdoptedPlan", "Crop", "CropPlan", "Planting"]
