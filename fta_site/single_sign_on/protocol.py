"""The exchange with the provider: Authlib's code flow, with state, nonce and PKCE."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse

from fta_site.single_sign_on.configuration import Provider, is_protected

TIMEOUT_SECONDS = 10


class ProviderError(Exception):
    """The provider could not be reached, refused, or gave an answer that cannot be trusted."""


class Claims(NamedTuple):
    """What the provider says of someone. Only the subject tells who they are."""

    subject: str
    username: str = ""
    first_name: str = ""
    last_name: str = ""
    verified_email: str = ""
    groups: tuple[str, ...] = ()


def begin(provider: Provider, request: HttpRequest, return_address: str) -> HttpResponse:
    with _client(provider) as client:
        return client.authorize_redirect(request, return_address)


def finish(provider: Provider, request: HttpRequest) -> Claims:
    with _client(provider) as client:
        expected = {"iss": client.server_metadata["issuer"], "aud": provider.client_id}
        options = {claim: {"essential": True, "value": value} for claim, value in expected.items()}
        token = client.authorize_access_token(request, claims_options=options)
        if not (token.get("id_token") and isinstance(said := token.get("userinfo"), Mapping) and said.get("sub")):
            raise ProviderError("its answer has no ID token")
        more: Mapping[str, Any] = {}
        is_brief = "email" not in said or _claim(said, provider.groups_claim) is None
        if is_brief and client.server_metadata.get("userinfo_endpoint"):
            more = client.userinfo(token=token)
            if more.get("sub") != said["sub"]:
                raise ProviderError("its user information is about someone other than its ID token")
    return claims_of(said, more, provider.groups_claim)


def claims_of(token: Mapping[str, Any], more: Mapping[str, Any], groups_claim: str) -> Claims:
    said = {**more, **token}

    def text(name: str, most: int = 150) -> str:
        value = said.get(name)
        return "".join(filter(str.isprintable, value)).strip()[:most] if isinstance(value, str) else ""

    subject = str(token["sub"])
    if len(subject) > 255 or not subject.isprintable():
        raise ProviderError("its name for the person cannot be stored")
    # An address counts as verified only if the same answer gives it and says so.
    email = said.get("email")
    is_verified = any(
        each.get("email") == email and each.get("email_verified") in (True, "true") for each in (token, more)
    )
    first, _, last = text("name").partition(" ")
    groups = _claim(said, groups_claim)
    return Claims(
        subject=subject,
        username=(text("preferred_username") or text("email")).partition("@")[0] or text("name") or subject,
        first_name=text("given_name") or first,
        last_name=text("family_name") or last,
        verified_email=email if is_verified and email == text("email", 254) else "",
        groups=tuple(map(str, groups if isinstance(groups, list) else [groups] if groups else [])),
    )


def _claim(claims: Mapping[str, Any], name: str) -> Any:
    """By its whole name, or by a path such as realm_access.roles."""
    if name in claims:
        return claims[name]
    value: Any = claims
    for step in name.split("."):
        value = value.get(step) if isinstance(value, Mapping) else None
    return value


@contextmanager
def _client(provider: Provider) -> Iterator[Any]:
    """Made afresh for each step, so that the provider's new keys and addresses need no restart."""
    # These are slow to load, and most installations never use them.
    from authlib.common.errors import AuthlibBaseError
    from authlib.integrations.django_client import OAuth
    from joserfc.errors import JoseError
    from requests import RequestException

    client = OAuth().register(
        "provider",
        client_id=provider.client_id,
        client_secret=provider.client_secret,
        server_metadata_url=f"{provider.issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={"scope": provider.scopes, "code_challenge_method": "S256", "default_timeout": TIMEOUT_SECONDS},
    )
    try:
        _check(client.load_server_metadata(), provider)
        yield client
    except (AuthlibBaseError, JoseError, RequestException, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise ProviderError(f"{type(error).__name__}: {error}") from error


def _check(metadata: dict[str, Any], provider: Provider) -> None:
    if str(metadata.get("issuer")).rstrip("/") != provider.issuer.rstrip("/"):
        raise ProviderError(f"it calls itself {metadata.get('issuer')}, and WEAKLINK_OIDC_ISSUER is {provider.issuer}")
    for name in ("authorization_endpoint", "token_endpoint", "jwks_uri", "userinfo_endpoint"):
        if name in metadata and not is_protected(metadata[name]):
            raise ProviderError(f"its {name} does not use HTTPS")
    # Only signatures by the provider's published keys count.
    offered = metadata.get("id_token_signing_alg_values_supported") or []
    by_key = [name for name in offered if name != "none" and not name.startswith("HS")]
    metadata["id_token_signing_alg_values_supported"] = by_key or ["RS256"]
