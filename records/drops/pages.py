"""The page on which files are dropped, and the one review of them all."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse

from core.errors import InputError
from core.web.forms import sentence
from districts.access import OFFICE, DistrictRequest, allow
from districts.imports.answers import AnswersForm
from districts.imports.models import State
from districts.imports.pages import LIMITS, undo_and_say
from districts.jobs.pages import while_unfinished
from districts.models import Drop, Job, ServiceArea, Upload
from records.drops.holdings import DELIVERIES, GAUGED, NOTHING, choices, register_of
from records.drops.job import DropJob, process
from records.drops.receiving import receive_drop, undo_drop
from records.drops.review import FileReview, Review
from records.models import Logger, PowerMeter
from records.office.files.water.sites import DELIVERED, PUMPED


class HoldsForm(forms.Form):
    holds = forms.ChoiceField(label="It holds", label_suffix="", required=False)

    def __init__(self, file: FileReview, data: Any = None) -> None:
        super().__init__(data, initial={"holds": file.holds}, prefix=f"file{file.upload}")
        unsorted = [] if file.holds else [("", "Choose…")]
        self.fields["holds"].choices = [*unsorted, *choices().items()]  # type: ignore[attr-defined]


@dataclass(frozen=True)
class FileForms:
    file: FileReview
    holds: HoldsForm
    answers: AnswersForm

    @classmethod
    def of(cls, file: FileReview, data: Any = None) -> "FileForms":
        preview = file.preview
        answers = AnswersForm(
            preview.questions, data, preview.views, file.outcomes, f"file{file.upload}"
        )
        return cls(file, HoldsForm(file, data), answers)


@allow(OFFICE)
def drop_page(request: DistrictRequest) -> HttpResponse:
    if request.method == "POST":
        try:
            if not request.FILES.getlist("files"):
                raise InputError("choose at least one file")
            drop = receive_drop(request.member, request.FILES.getlist("files"))
        except InputError as error:
            messages.error(request, sentence(str(error)))
        else:
            return redirect(request.district.url("drop-review", drop.pk))
    return TemplateResponse(request, "records/drops/drop.html", {"limits": LIMITS})


@allow(OFFICE)
def review_page(request: DistrictRequest, pk: int) -> HttpResponse:
    drop = get_object_or_404(Drop.objects.of(request.district), pk=pk)
    if request.method == "POST":
        _act(request, drop)
        return redirect(request.path)
    if drop.job and (unfinished := while_unfinished(request, drop.job)):
        return unfinished
    if drop.state != State.PREVIEW:
        return _outcome_page(request, drop)
    review = DropJob().result(drop.job) if drop.job else Review([])
    context = {
        "files": [FileForms.of(file) for file in review.files],
        "importing": [file for file in review.files if file.will_import],
        "blocked": [
            each for each in review.files if not each.preview.ready and each.holds != NOTHING
        ],
        "was_approved": drop.job and drop.job.parameters["approved"] is not None,
    }
    return TemplateResponse(request, "records/drops/review.html", context)


def _outcome_page(request: DistrictRequest, drop: Drop) -> HttpResponse:
    district = request.district
    unsupplied = ServiceArea.objects.of(district).filter(stations=None, part_of=None)
    context = {
        "drop": drop,
        "uploads": drop.uploads.defer("content", "replaced").order_by("imported_at", "pk"),
        "loggers": Logger.objects.filter(channels__blocks__upload__drop=drop).distinct(),
        "needs_links": unsupplied.exists()
        or PowerMeter.objects.of(district).filter(station=None).exists(),
    }
    return TemplateResponse(request, "records/drops/outcome.html", context)


def _act(request: DistrictRequest, drop: Drop) -> None:
    if "undo" in request.POST and drop.state == State.IMPORTED:
        undo_and_say(request, partial(undo_drop, drop))
    elif drop.state != State.PREVIEW or (drop.job and drop.job.is_pending):
        return
    elif drop.job is None or drop.job.state != Job.State.DONE:
        process(drop, request.member)
    else:
        review = DropJob().result(drop.job)
        corrected = [_correct(drop, FileForms.of(file, request.POST)) for file in review.files]
        # A corrected answer changes what will be written, so that is shown before it is.
        is_approved = "import" in request.POST and not any(corrected)
        process(drop, request.member, review.effects if is_approved else None)


def _correct(drop: Drop, forms_of_file: FileForms) -> bool:
    """Keep what the user changed about one file. Returns whether there was anything."""
    file, corrections = forms_of_file.file, forms_of_file.answers.corrections()
    holds = forms_of_file.holds.is_valid() and forms_of_file.holds.cleaned_data["holds"]
    holds = holds or file.holds
    if holds in (DELIVERIES, GAUGED) and "water_is" in corrections:
        holds = DELIVERIES if corrections["water_is"] == DELIVERED else GAUGED
    elif holds != file.holds:
        corrections = {
            key: answer for key, answer in corrections.items() if key.startswith("header")
        }
        if holds in (DELIVERIES, GAUGED) and file.holds in (DELIVERIES, GAUGED):
            corrections["water_is"] = DELIVERED if holds == DELIVERIES else PUMPED
    if holds == file.holds and not corrections:
        return False
    upload = Upload.objects.defer("content").get(drop=drop, pk=file.upload)
    upload.answers |= corrections
    upload.holds = holds
    upload.register = "" if holds in ("", NOTHING) else register_of(holds).name
    upload.save(update_fields=["answers", "holds", "register"])
    return True
