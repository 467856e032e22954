"""The page on which members make and revoke their own API tokens."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from districts.access import MEMBERS, OFFICE, DistrictRequest, allow
from districts.models import Membership, Token
from districts.submissions.middleware import saved_without_redirect


class TokenForm(forms.Form):
    name = forms.CharField(label="What it is for", label_suffix="", max_length=80)
    only_sends_logs = forms.BooleanField(label="It can only send a logger's values", required=False)


def _token_form(member: Membership, data: Any = None) -> TokenForm:
    form = TokenForm(data)
    if not OFFICE.allows(member.role, "POST"):
        del form.fields["only_sends_logs"]
    return form


@allow(MEMBERS)
@never_cache
def tokens_page(request: DistrictRequest) -> HttpResponse:
    form, secret = _token_form(request.member, request.POST or None), None
    form.initial["only_sends_logs"] = "for_logger" in request.GET
    if form.is_valid():
        secret = Token.issue(request.member, **form.cleaned_data)
        form = _token_form(request.member)
        saved_without_redirect(
            request, "The token was made, and is shown only once. If you missed it, make another."
        )
    context = {"form": form, "secret": secret, "tokens": request.member.tokens.all()}
    return TemplateResponse(request, "districts/people/tokens.html", context)


@allow(MEMBERS)
@require_POST
def revoke_token(request: DistrictRequest, pk: int) -> HttpResponse:
    get_object_or_404(request.member.tokens, pk=pk).delete()
    messages.success(request, "The token no longer works.")
    return redirect(request.district.url("tokens"))
