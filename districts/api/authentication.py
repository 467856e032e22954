from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied

from districts.models import Token, User


class TokenAuthentication(authentication.TokenAuthentication):
    """`Authorization: Bearer <token>`, checked against the stored hashes."""

    keyword = "Bearer"

    def authenticate(self, request: Any) -> tuple[User, Token] | None:
        """A logger's token is stopped here, so that no view can forget to."""
        found = super().authenticate(request)
        view = request.parser_context["view"]
        if found and found[1].only_sends_logs and not getattr(view, "takes_logger_tokens", False):
            raise PermissionDenied("This token can only send a logger's values.")
        return found

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        tokens = Token.objects.select_related("member__user", "district")
        token = tokens.filter(digest=Token.digest_of(key), member__user__is_active=True).first()
        if token is None:
            raise AuthenticationFailed("This token is not known. It may have been revoked.")
        return token.member.user, token


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
